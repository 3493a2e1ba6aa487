using MathNet.Numerics.Distributions;

namespace Slam.Core;

/// <summary>
/// Items whose persons were picked by their other answers, as in a multistage or adaptive test. The likelihood may ignore
/// that, but an item's margins are then not those of everybody.
/// </summary>
internal static class RoutedItems
{
    // The chance that booklets which were dealt at random are taken for routed ones, at most.
    private const double Level = 0.001;

    // Where some items are routed, a route can also pick the middling persons. Only what nearly all answered is then safe.
    private const double NearlyAll = 0.9;

    /// <summary>For each row of Q, whether those who answered it differ from everybody by more than a random part would.</summary>
    public static bool[] Of(Responses given, ItemSteps steps)
    {
        var (responses, items) = (given.AtLeast(steps), given.ItemCount);
        if (!responses.HasMissing)
        {
            return new bool[items];
        }

        var (persons, lists) = (responses.InformativePersons(), responses.Lists);
        var (answers, right, sums, squares) = (
            new double[items],
            new double[items],
            new double[items],
            new double[items]
        );
        foreach (var person in persons)
        {
            var weight = responses.Weight(person);
            foreach (var code in lists.Of(person))
            {
                answers[code >> 1] += weight;
                right[code >> 1] += weight * (code & 1);
            }
        }

        // A person's surplus of right answers over what the items' shares give. Its mean over everybody is 0.
        foreach (var person in persons)
        {
            var (weight, surplus) = (responses.Weight(person), 0.0);
            foreach (var code in lists.Of(person))
            {
                surplus += (code & 1) - (right[code >> 1] / answers[code >> 1]);
            }

            foreach (var code in lists.Of(person))
            {
                sums[code >> 1] += weight * surplus;
                squares[code >> 1] += weight * surplus * surplus;
            }
        }

        var (least, size) = (Normal.InvCDF(0, 1, 1 - (Level / 2 / items)), persons.Sum(responses.Weight));
        bool[] picked = [.. sums.Zip(squares, (sum, square) => Math.Abs(sum) > (least * Math.Sqrt(square)) + 1e-6)];
        return picked.Contains(true)
            ? [.. picked.Zip(answers, (isPicked, count) => isPicked || (count > 0 && count < NearlyAll * size))]
            : picked;
    }

    /// <summary>Groups may differ both in mastery and in their booklets, so routing is looked for within each.</summary>
    public static IEnumerable<Warning> Warnings(QMatrix q, IEnumerable<Responses> groups)
    {
        var routed = groups.Select(group => Of(group, q.Steps)).ToArray();
        string[] names = [.. q.ItemNames.Where((_, j) => routed.Any(group => group[j]))];
        if (names.Length > 0)
        {
            yield return new(
                "routed-items",
                $"Who answered {Warning.Listing(names)} depends on how they did, as in a routed or adaptive test. "
                    + "M2, SRMSR and the item pairs leave these items out. The estimates hold if recorded answers alone "
                    + "decided who got an item, but not if persons skipped what they could not do."
            );
        }
    }

    /// <summary>The fit with that warning. In a log it goes without saying.</summary>
    public static Fit WithRoutedItems(this Fit fit, Responses responses) =>
        !responses.HasMissing || PopulationSelection.IsLog(responses)
            ? fit
            : fit with
            {
                Warnings = [.. fit.Warnings, .. Warnings(fit.Model.Q, fit.PartsOf(responses))],
            };
}
