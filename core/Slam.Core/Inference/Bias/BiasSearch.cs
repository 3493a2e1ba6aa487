using Test = Slam.Core.Reported<(double Statistic, int Df, double P)>;

namespace Slam.Core;

/// <summary>
/// Tests every item for bias against anchors that are themselves unbiased. A biased anchor shifts the groups' mastery and
/// so makes its neighbours look biased. So the worst item is freed, the model is fitted again, and so on until no anchor is
/// flagged; each freed item is then tested with the others free.
/// </summary>
internal static class BiasSearch
{
    // A longer test has this many rounds at most, and frees several items in each.
    private const int MostRounds = 10;

    // Two groups are compared in the effect if each gave this many answers, or if they gave the most.
    private const int LeastAnswers = 30;

    /// <summary>The tests, and whether flagged items had to stay among the anchors.</summary>
    /// <param name="first">The fit.</param>
    /// <param name="deferral">Why the tests are to be left out, if they are.</param>
    public static (ValueList<Reported<ItemBias>> Items, bool HasBiasedAnchors) Run(
        Checks first,
        string? deferral = null
    )
    {
        var (responses, map) = (first.Responses, first.Map);
        var (q, parts) = (first.Fit.Model.Q, Array.ConvertAll(first.Sums, sums => sums.Responses));
        var items = Enumerable.Range(0, q.ItemCount);
        var obstacle = deferral
            ?? (
                first.Parameters.Free.Excess is [_, ..] excess
                    ? excess
                    : responses.ComplexSurvey?.Summary.Shortage ?? ""
            );
        if (obstacle.Length > 0)
        {
            return ([.. items.Select(_ => Reported<ItemBias>.Not(obstacle))], false);
        }

        Checks Freeing(Checks from, IEnumerable<int> some) =>
            new(
                from.Model.Refit(from.Fit with { Settings = from.Fit.Settings.WithFreedItems(some) }, parts, map),
                responses,
                map
            );
        var (current, freed, tests) = (first, first.Fit.Settings.FreedItems.ToHashSet(), new Test[q.ItemCount]);

        // The item whose last test was made with just the other freed items free.
        int? settled = null;
        while (true)
        {
            var scores = new BiasScores(current);
            map.Run(q.ItemCount, j => tests[j] = freed.Contains(j) ? tests[j] : scores.Of(j));
            var level = ItemBias.Level / items.Count(j => !freed.Contains(j) && tests[j].IsAvailable);
            int[] worst =
            [
                .. items
                    .Where(j => !freed.Contains(j) && tests[j].IsAvailable && tests[j].Value.P < level)
                    .OrderBy(j => (tests[j].Value.P, tests[j].Value.Df - tests[j].Value.Statistic))
                    .Where(j => LeavesAnchors(q, freed, j) && freed.Add(j))
                    .Take(((q.ItemCount / 2) + MostRounds - 1) / MostRounds),
            ];
            if (worst.Length == 0)
            {
                break;
            }

            (current, settled) = (Freeing(current, freed), worst.Length == 1 ? worst[0] : null);
        }

        foreach (var j in freed.Where(j => j != settled))
        {
            tests[j] = new BiasScores(Freeing(current, freed.Except([j]))).Of(j);
        }

        var adjusted = Holm(tests);
        return (
            [
                .. items.Select(j =>
                    first.Fit.Model.Measurement.IsHeld(j)
                        ? Reported<ItemBias>.Not(HeldItem.Reason)
                        : tests[j].Select(test => WithEffect(current.Sums, j, test, adjusted[j]))
                ),
            ],
            items.Any(j => !freed.Contains(j) && adjusted[j] < ItemBias.Level && !LeavesAnchors(q, freed, j))
        );
    }

    // Only the majority of an attribute's items can say what the attribute is, and so which items are the biased ones.
    private static bool LeavesAnchors(QMatrix q, HashSet<int> freed, int item) =>
        q.AttributesOfItem[item]
            .All(k => 2 * (q.ItemsOfAttribute[k].Count(freed.Contains) + 1) <= q.ItemsOfAttribute[k].Length);

    private static double[] Holm(Test[] tests)
    {
        int[] order =
        [
            .. Enumerable.Range(0, tests.Length).Where(j => tests[j].IsAvailable).OrderBy(j => tests[j].Value.P),
        ];
        var (adjusted, highest) = (Array.ConvertAll(tests, _ => 1.0), 0.0);
        foreach (var (rank, j) in order.Index())
        {
            adjusted[j] = highest = Math.Clamp((order.Length - rank) * tests[j].Value.P, highest, 1);
        }

        return adjusted;
    }

    // Mantel and Haenszel's odds ratio, with the expected answers of each combination of the item's attributes as the strata.
    private static ItemBias WithEffect(
        PosteriorSums[] groups,
        int item,
        (double Statistic, int Df, double P) test,
        double adjusted
    )
    {
        ItemBias Between(int one, int other)
        {
            var (a, b) = (groups[one].Counts, groups[other].Counts);

            // A quarter of an answer on each side keeps the ratio finite.
            var (above, below, gaps, weights) = (0.25, 0.25, 0.0, 1e-300);
            for (var cell = 0; cell < a.TrialsOn(item).Length; cell++)
            {
                var (m, n) = (a.TrialsOn(item)[cell], b.TrialsOn(item)[cell]);
                var (x, y, all) = (a.SuccessesOn(item)[cell], b.SuccessesOn(item)[cell], m + n + 1e-300);
                (above, below) = (above + (x * (n - y) / all), below + (y * (m - x) / all));
                (gaps, weights) = (gaps + (Math.Abs((x * n) - (y * m)) / all), weights + (m * n / all));
            }

            return new(test.Statistic, test.Df, test.P, adjusted, Math.Log(above / below), gaps / weights, one, other);
        }

        double[] answers = [.. groups.Select(group => group.Counts.Answers(item))];
        int[] compared =
        [
            .. Enumerable
                .Range(0, groups.Length)
                .OrderByDescending(g => answers[g])
                .Where((g, rank) => rank < 2 || answers[g] >= LeastAnswers),
        ];
        return compared.SelectMany(one => compared.Except([one]), Between).MaxBy(bias => bias.Effect)!;
    }
}
