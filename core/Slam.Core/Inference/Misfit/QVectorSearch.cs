namespace Slam.Core;

/// <summary>
/// Finds one item's best q-vector by adding, dropping and swapping attributes, so that 2^K vectors are never listed.
/// A vector scores its PVAF less the price of its combinations and of its changes. The prices keep the current vector where a
/// sparse set of patterns cannot tell it from others, and where a gain is no more than sampling noise.
/// </summary>
internal sealed class QVectorSearch
{
    // The usual rule accepts a PVAF of 0.95, so a new attribute has to explain the other 5%.
    internal const double LeastGain = 0.05;

    private readonly ItemModel model;
    private readonly AttributePattern current;
    private readonly int[] required;
    private readonly (ulong[] Pattern, double Excess, double Trials)[] cells;
    private readonly double variance;
    private readonly double noise;
    private readonly double luck;

    /// <summary>The search for one item, with these patterns as the labels of the model's classes.</summary>
    public QVectorSearch(PatternCounts counts, ValueList<AttributePattern> patterns, int item)
    {
        var q = counts.Items.Measurement.Q;
        (model, current, required) = (counts.Items.Measurement.Models[item], q.Rows[item], q.AttributesOfItem[item]);
        int[] held =
        [
            .. Enumerable.Range(0, patterns.Count).Where(l => counts.Trials(l, item) > ItemModel.EmptyTrials),
        ];
        var (right, all) = (held.Sum(l => counts.Successes(l, item)), held.Sum(l => counts.Trials(l, item)));
        cells =
        [
            .. held.Select(l =>
                (
                    patterns[l].Words,
                    counts.Successes(l, item) - (counts.Trials(l, item) * right / all),
                    counts.Trials(l, item)
                )
            ),
        ];
        variance = cells.Sum(cell => cell.Excess * cell.Excess / cell.Trials);

        // In units of PVAF: BIC's price of one parameter, and EBIC's price of one choice among K attributes.
        var unit = Math.Max((right * (1 - (right / all))) - variance, 1) / all / variance;
        noise = unit * Math.Log(Math.Max(all, 8));
        luck = noise + (2 * unit * Math.Log(current.Length));
    }

    /// <summary>The suggestion and its score, which is zero for an item too weak to tell q-vectors apart.</summary>
    public (QSuggestion Suggestion, double Score) Suggest()
    {
        if (!(variance > 1e-9))
        {
            var none = Reported<double>.Not(
                cells.Length == 0 ? PosteriorSums.Unanswered : "every pattern has the same success rate"
            );
            return (new(current, current, none, none), 0);
        }

        var (near, afresh) = (Climb(required), Climb(Neighbours([]).MaxBy(Score)!));
        var best = Score(afresh) > Score(near) + 1e-9 ? afresh : near;
        best = best == required ? best : Pruned(best);
        var suggestion = new QSuggestion(
            current,
            AttributePattern.FromAttributes(current.Length, best),
            Reported<double>.Of(Explain(required).Pvaf),
            Reported<double>.Of(Explain(best).Pvaf)
        );
        return (suggestion, luck < 2 * LeastGain ? Score(best) : 0);
    }

    private int[] Climb(int[] start)
    {
        var (best, score) = (start, Score(start));
        for (int[]? from = null; from != best; )
        {
            foreach (var next in Neighbours(from = best))
            {
                (best, score) = Score(next) is var reached && reached > score + 1e-9 ? (next, reached) : (best, score);
            }
        }

        return best;
    }

    // A wrong q-vector bends the posteriors its own way, so once it falls, its attributes must earn their place too.
    private int[] Pruned(int[] vector)
    {
        var whole = Explain(vector);
        var smaller = Smaller(vector)
            .Where(rest => rest.Length > 0)
            .Select(rest => (Vector: rest, Part: Explain(rest)))
            .Where(rest =>
                rest.Part.Combinations < whole.Combinations
                && rest.Part.Rises
                && rest.Part.Pvaf > whole.Pvaf - LeastGain
            )
            .OrderByDescending(rest => rest.Part.Pvaf)
            .FirstOrDefault()
            .Vector;
        return smaller is null || vector.All(current.Has) ? vector : Pruned(smaller);
    }

    private static int[][] Smaller(int[] vector) =>
        [.. vector.Select(dropped => vector.Where(k => k != dropped).ToArray())];

    private IEnumerable<int[]> Neighbours(int[] vector)
    {
        var smaller = Smaller(vector);
        var canGrow = model.IsTwoParameter || vector.Length < Limits.AttributesPerMultiParameterItem;
        return smaller
            .Where(rest => rest.Length > 0)
            .Concat(
                from rest in canGrow ? smaller.Prepend(vector) : smaller
                from added in Enumerable.Range(0, current.Length)
                where !vector.Contains(added)
                select (int[])[.. rest, added]
            );
    }

    private double Score(int[] vector)
    {
        var (pvaf, combinations, rises) = Explain(vector);
        var kept = vector.Count(current.Has);
        var (added, dropped) = (vector.Length - kept, required.Length - kept);
        var parameters = model.IsTwoParameter ? 2 : combinations;

        // A vector whose capable combination does worse than average explains the item only by reversing an attribute.
        return (rises || added + dropped == 0 ? pvaf : 0)
            - (noise * parameters)
            - (added * Math.Max(LeastGain, luck))
            - (dropped * (model.IsTwoParameter ? luck : noise / 2));
    }

    private (double Pvaf, int Combinations, bool Rises) Explain(int[] vector)
    {
        var sums = new (double Excess, double Trials)[model.GroupCount(vector.Length)];
        foreach (var (pattern, excess, trials) in cells)
        {
            ref var sum = ref sums[model.GroupOf(pattern, vector)];
            sum = (sum.Excess + excess, sum.Trials + trials);
        }

        var (between, combinations) = (0.0, 0);
        foreach (var (excess, trials) in sums)
        {
            between += trials > 0 ? excess * excess / trials : 0;
            combinations += trials > 0 ? 1 : 0;
        }

        return (Math.Min(between / variance, 1), combinations, sums[^1].Excess >= -1e-9);
    }
}
