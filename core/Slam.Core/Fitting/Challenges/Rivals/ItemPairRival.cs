using static System.FormattableString;

namespace Slam.Core;

/// <summary>
/// Items that depend on each other beyond the attributes. Under the model, the residuals of two answers from a posterior
/// draw are uncorrelated, also where earlier answers chose the later items.
/// </summary>
internal static class ItemPairRival
{
    private const int MostItems = 500;

    // For all pairs together, by the step-up rule of Benjamini and Hochberg (1995).
    private const double Level = 1e-4;
    private const double LeastCorrelation = 0.1;

    public static Challenger Challenger { get; } = new("item-pairs", Hear);

    private static Reported<Objections> Hear(Hearing hearing)
    {
        var (names, weights) = (hearing.Fit.Model.Q.ItemNames, hearing.Rows.Weights.Items);
        if (names.Count is < 2 or > MostItems)
        {
            return Reported<Objections>.Not($"it takes from 2 to {MostItems} items");
        }

        var residuals = Residuals(hearing);
        var squares = Array.ConvertAll(residuals, own => Array.ConvertAll(own, value => value * value));
        var answered = Array.ConvertAll(residuals, own => Array.ConvertAll(own, value => value == 0 ? 0f : 1));
        float[] Weighted(float[] values) => [.. values.Select((value, i) => value * weights[i])];
        (int, int, double Correlation, double P)[] Suspects(int a)
        {
            var (own, square, given) = (Weighted(residuals[a]), Weighted(squares[a]), Weighted(answered[a]));
            double Statistic(int b) => Math.Pow(own.Dot(residuals[b]), 2) / square.Dot(squares[b]);
            double Correlation(int b) =>
                own.Dot(residuals[b]) / Math.Sqrt((double)square.Dot(answered[b]) * given.Dot(squares[b]));
            return
            [
                .. Enumerable
                    .Range(0, a)
                    .Where(b => Statistic(b) > 10 && Math.Abs(Correlation(b)) > LeastCorrelation)
                    .Select(b => (b, a, Correlation(b), ChiSquare.UpperTail(Statistic(b), 1))),
            ];
        }

        var suspects = hearing.Map.Map(names.Count, Suspects).SelectMany(own => own).OrderBy(pair => pair.P).ToArray();
        var step = Level / (names.Count * (names.Count - 1) / 2);
        var pairs = suspects[
            ..Enumerable.Range(1, suspects.Length).LastOrDefault(rank => suspects[rank - 1].P < rank * step)
        ];
        if (pairs.Length == 0)
        {
            return Reported<Objections>.Of(
                new("no two items clearly depend on each other beyond the model") { IsOpen = suspects.Length > 0 }
            );
        }

        var (first, second, correlation, _) = pairs.MaxBy(pair => Math.Abs(pair.Correlation));
        var finding = Invariant(
            $"in {pairs.Length} {(pairs.Length == 1 ? "pair" : "pairs")}, items depend on each other beyond the model, most of all {names[first]} and {names[second]} (residual correlation {correlation:F2})"
        );
        return Reported<Objections>.Of(
            new(finding)
            {
                Warning = new(
                    Challenges.Misfit,
                    $"The model misfits: {finding}. Such items may share a passage, or a skill that Q leaves out."
                ),
            }
        );
    }

    // Item by person; 0 where there is no answer.
    private static float[][] Residuals(Hearing hearing)
    {
        var (posterior, responses, random) = (hearing.Draws, hearing.Rows.Responses, hearing.Key.Split(2).Stream());
        float[][] residuals =
        [
            .. Enumerable.Range(0, responses.ItemCount).Select(_ => new float[responses.PersonCount]),
        ];
        for (var person = 0; person < responses.PersonCount; person++)
        {
            var (at, left) = (posterior.Starts[person], random.NextDouble());
            while (at < posterior.Starts[person + 1] - 1 && (left -= posterior.Draws[at].Mass) > 0)
            {
                at++;
            }

            var (pattern, _, ability) = posterior.Draws[at];
            foreach (var code in responses.Lists.Of(person))
            {
                var chance = posterior.Items.Chance(
                    code >> 1,
                    posterior.Patterns[pattern],
                    posterior.AbilitySlopes,
                    ability
                );
                residuals[code >> 1][person] = (float)((code & 1) - chance);
            }
        }

        return residuals;
    }
}
