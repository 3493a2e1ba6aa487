using static System.FormattableString;

namespace Slam.Core;

/// <summary>Where a fit does not mean what the fit that it went on from meant.</summary>
internal static class RefitWarnings
{
    // A change in a probability that would change who counts as a master.
    private const double Material = 0.1;

    // The chance that any held item is named while all still hold.
    public const double Level = 0.01;

    public static IEnumerable<Warning> Of(Fit fit, Fit start, StartValues values, HashSet<int> answered)
    {
        var (test, q) = (fit.Model.Measurement, fit.Model.Q);
        string[] changed =
        [
            .. q.ItemNames.Where(
                (_, j) =>
                    values.Match.Named[j] >= 0
                    && (values.Match.Items[j] < 0 || (fit.Settings.HoldItems && values.IsCarried(j) && !test.IsHeld(j)))
            ),
        ];
        if (changed.Length > 0)
        {
            yield return new(
                "changed-items",
                $"These items have other attributes than in the earlier fit, or another model, or parameters by group, and were estimated anew: {Warning.Listing(changed)}."
            );
        }

        int[] Links(int k) => [.. q.ItemsOfAttribute[k].Where(j => values.IsCarried(j) && answered.Contains(j))];

        // A new threshold of mastery moves the lowest or the highest probability of all the attribute's items the same way.
        double Move(int k, Func<Fit, int, double?> end) =>
            Links(k).Average(j => end(fit, j) - end(start, values.Match.Items[j])) ?? 0;
        string[] unlinked =
        [
            .. q.AttributeNames.Where(
                (_, k) =>
                    values.Match.Attributes[k] >= 0
                    && Links(k).Length == 0
                    && q.ItemsOfAttribute[k].Any(answered.Contains)
            ),
        ];
        if (unlinked.Length > 0)
        {
            yield return new(
                "unlinked-start",
                $"No answered item of {Warning.Listing(unlinked)} was in the earlier fit, so mastery may not mean what it meant there. Give some earlier items too."
            );
        }

        string[] moved =
        [
            .. q.AttributeNames.Where(
                (_, k) =>
                    Math.Max(Math.Abs(Move(k, FitReading.LowChance)), Math.Abs(Move(k, FitReading.HighChance)))
                    > Material
            ),
        ];
        if (moved.Length > 0)
        {
            yield return new(
                "moved-attribute",
                Invariant(
                    $"The items of {Warning.Listing(moved)} moved by more than {Material} from the earlier fit, so mastery does not mean quite the same in the two. "
                ) + "To keep the earlier meaning, hold the items (FitSettings.HoldItems)."
            );
        }

        // What was in doubt about the items stays so while they are held.
        const string Inherited = "In the fit whose items are held: ";
        foreach (var warning in start.Warnings.Where(own => fit.Settings.HoldItems && own.Code == Rivals.OneAbility))
        {
            yield return warning.Message.StartsWith(Inherited, StringComparison.Ordinal)
                ? warning
                : new(warning.Code, Inherited + warning.Message);
        }
    }

    /// <summary>The held items whose expected counts are far from their probabilities, and by more than chance.</summary>
    public static IEnumerable<Warning> OfHeldItems(Fit fit, Responses responses, BlockMap map)
    {
        if (!fit.Settings.HoldItems)
        {
            return [];
        }

        var (test, held) = (fit.Model.Measurement, fit.HeldItems);
        ItemCounts[] groups =
        [
            .. fit.Parts()
                .Zip(fit.PartsOf(fit.Attentive(responses, map)), (group, part) => group.Fitted.Sum(part, map).Counts),
        ];
        bool Misfits(int j)
        {
            var (item, statistic, gaps, answers, df) = (test.HeldAt(j)!, 0.0, 0.0, 0.0, 0);
            foreach (var (combination, theta) in item.Probabilities.Index())
            {
                var (chance, all, right) = (
                    AbilityLanes.Logistic((float)Logistic.LogOdds(theta), (float)item.Slope),
                    default(AbilityLanes),
                    0.0
                );
                foreach (var own in groups.Select(counts => counts.AtAbilities(test.Offsets[j] + combination)))
                {
                    (all, right) = (all + own.Wrong + own.Right, right + own.Right.Sum());
                }

                // The deviance, since one slip on an item that nobody was to miss is no evidence.
                var (count, expected) = ((double)all.Sum(), (double)(all * chance).Sum());
                static double Term(double seen, double due) =>
                    seen > 1e-6 ? 2 * seen * Math.Log(seen / Math.Max(due, 1e-9)) : 0;
                statistic += Term(right, expected) + Term(count - right, count - expected);
                (gaps, answers, df) = (gaps + Math.Abs(right - expected), answers + count, df + (count > 1e-6 ? 1 : 0));
            }

            return gaps > Material * answers
                && df > 0
                && ChiSquare.UpperTail(Math.Max(statistic, 0), df) < Level / held.Count;
        }

        string[] names = [.. held.Where(Misfits).Select(j => test.Q.ItemNames[j])];
        return names.Length == 0
            ? []
            :
            [
                new(
                    "held-item-misfit",
                    $"The held parameters no longer describe the answers to {Warning.Listing(names)}, which bends the mastery of their attributes. "
                        + "Give such an item a new name to have it estimated anew."
                ),
            ];
    }
}
