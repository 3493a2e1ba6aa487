namespace Slam.Core;

/// <summary>How well the model explains the association of two items.</summary>
/// <param name="First">The index of one item.</param>
/// <param name="Second">The index of the other, which is larger.</param>
/// <param name="Observed">Their correlation among the persons who answered both.</param>
/// <param name="Expected">Their correlation under the model.</param>
/// <param name="Z">The difference of the two after Fisher's transformation, in standard errors.</param>
/// <param name="P">The two-sided p-value of Z, with Bonferroni's adjustment for the number of pairs.</param>
public sealed record ItemPairFit(int First, int Second, double Observed, double Expected, double Z, double P);

/// <summary>Which items the model explains worst.</summary>
/// <param name="Rmsd">
/// For each item, the root mean square difference between a pattern's success rate and its probability under the model,
/// with the patterns weighted by their expected persons.
/// </param>
/// <param name="WorstPairs">The ten item pairs with the largest |Z|, worst first.</param>
public sealed record ItemFit(ValueList<Reported<double>> Rmsd, Reported<ValueList<ItemPairFit>> WorstPairs)
{
    internal const string Unanswered = "nobody answered the item";

    private const int ListedPairs = 10;

    /// <summary>The fit of a model's items to these responses.</summary>
    public static ItemFit Of(SlamModel model, Responses responses, BlockMap? map = null)
    {
        var counts = new ExpectedCounts(model, responses, map);
        return From(counts, PairTables.Of(counts));
    }

    internal static ItemFit From(ExpectedCounts counts, Reported<PairTables> tables) =>
        new(ValueList.Own(counts.Map.Map(counts.Model.Q.ItemCount, j => RmsdOf(counts, j))), tables.Select(Worst));

    private static Reported<double> RmsdOf(ExpectedCounts counts, int item)
    {
        var (squares, all) = (0.0, 0.0);
        for (var l = 0; l < counts.Model.Patterns.Count; l++)
        {
            var trials = counts.Trials(l, item);
            var excess =
                counts.Successes(l, item) - (trials * counts.Model.Items.Probability(item, counts.Model.Patterns[l]));
            (squares, all) = (squares + (trials > 0 ? excess * excess / trials : 0), all + trials);
        }

        return all > 0 ? Reported<double>.Of(Math.Sqrt(squares / all)) : Reported<double>.Not(Unanswered);
    }

    private static ValueList<ItemPairFit> Worst(PairTables tables)
    {
        var (worst, count) = (new PriorityQueue<ItemPairFit, double>(), 0);
        foreach (var pair in tables.Correlations())
        {
            worst.Enqueue(pair, Math.Abs(pair.Z));
            if (++count > ListedPairs)
            {
                worst.Dequeue();
            }
        }

        return
        [
            .. worst
                .UnorderedItems.OrderByDescending(entry => entry.Priority)
                .Select(entry => entry.Element with { P = Math.Min(1, entry.Element.P * count) }),
        ];
    }
}
