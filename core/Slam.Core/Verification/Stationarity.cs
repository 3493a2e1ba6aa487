using static Slam.Core.Definitions;

namespace Slam.Core;

/// <summary>
/// Whether EM has come to rest: each share is the mean posterior, and no short move that an item's model allows raises
/// the expected log-likelihood, which is concave. A move that raises it raises the likelihood too.
/// </summary>
internal static class Stationarity
{
    // The last step moved less than the tolerance. The next may be somewhat longer.
    private const double Tolerances = 20;
    private const double LongestStep = 0.02;
    private const int MostTied = 10;

    public static IEnumerable<Doubt?> Doubts(Fit fit, PlainCounts counts)
    {
        var (model, step) = (fit.Model, Math.Max(Tolerances * fit.Settings.Stopping.Tolerance, 1e-6));
        if (step > LongestStep)
        {
            yield return Doubt.Open("The fit's tolerance is so loose that almost any estimate would pass.");
            yield break;
        }

        foreach (var (l, pattern) in model.Patterns.Index())
        {
            yield return Doubt.UnlessNear(
                model.Proportions[l],
                counts.Members[l] / counts.Size,
                step,
                $"The mean posterior of pattern {pattern}"
            );
        }

        foreach (var j in Range(model.Q.ItemCount).Except(fit.HeldItems))
        {
            var theta = model.Items.Probabilities(j);
            int[] held =
            [
                .. Range(theta.Count).Where(combination => counts.Trials[j][combination] > ItemModel.EmptyTrials),
            ];
            var moves = IsAdditive(model.Measurement, j) ? EffectMoves(theta.Count) : GroupMoves(theta, held, step);
            yield return Doubt.Unless(
                !moves?.Any(move => Gain(model, counts, j, held, move, step) > 1e-10 * counts.Size),
                $"Other probabilities of {model.Q.ItemNames[j]} have a higher likelihood."
            );
        }
    }

    // The order can hold back only combinations that are level, so they move in every combination.
    private static IEnumerable<Func<int, int>>? GroupMoves(ValueList<double> theta, int[] held, double step)
    {
        List<List<int>> ties = [];
        foreach (var combination in held.OrderBy(combination => theta[combination]))
        {
            if (ties.Count == 0 || theta[combination] - theta[ties[^1][^1]] > step)
            {
                ties.Add([]);
            }

            ties[^1].Add(combination);
        }

        return ties.Any(tie => tie.Count > MostTied)
            ? null
            : from tie in ties
            from subset in Enumerable.Range(1, (1 << tie.Count) - 1)
            from sign in new[] { 1, -1 }
            select (Func<int, int>)(g => tie.IndexOf(g) is >= 0 and var at ? sign * ((subset >> at) & 1) : 0);
    }

    // On the link a main-effect item is a sum over these sets of combinations, so any move trades one set for another.
    private static IEnumerable<Func<int, int>> EffectMoves(int combinations)
    {
        Func<int, int>[] sets =
        [
            _ => 0,
            _ => 1,
            .. Range(int.Log2(combinations))
                .SelectMany(b => new Func<int, int>[] { g => (g >> b) & 1, g => (~g >> b) & 1 }),
        ];
        return from up in sets from down in sets select (Func<int, int>)(g => up(g) - down(g));
    }

    private static double Gain(
        SlamModel model,
        PlainCounts counts,
        int item,
        int[] held,
        Func<int, int> move,
        double step
    )
    {
        var (test, theta) = (model.Measurement, model.Items.Probabilities(item));
        var additive = IsAdditive(test, item);
        var link = additive ? test.Models[item].Link : Link.Identity;
        var slope = held.Where(g => move(g) != 0).Select(g => link.Slope(theta[g])).DefaultIfEmpty(1).Max();

        // An empty combination of a saturated item can take whatever value the order needs.
        double[] moved =
        [
            .. theta.Select(
                (value, g) =>
                    additive || held.Contains(g)
                        ? link.Invert(link.Apply(value) + (move(g) * step / slope))
                        : double.NaN
            ),
        ];
        double Expected(int g, double value) =>
            (counts.Successes[item][g] * Math.Log(value))
            + ((counts.Trials[item][g] - counts.Successes[item][g]) * Math.Log(1 - value));
        return
            moved.Any(value => Math.Abs(value - 0.5) > 0.5 - ItemModel.Bound + 1e-12) || !IsInOrder(test, item, moved)
            ? 0
            : held.Sum(g => Expected(g, moved[g]) - Expected(g, theta[g]));
    }
}
