namespace Slam.Core;

/// <summary>How well the model explains the association of two items.</summary>
/// <param name="First">The index of one item.</param>
/// <param name="Second">The index of the other, which is larger.</param>
/// <param name="Observed">Their correlation among the persons who answered both.</param>
/// <param name="Expected">Their correlation under the model.</param>
/// <param name="Z">How far their odds ratio is from the model's, as a standard normal variable.</param>
/// <param name="P">The two-sided p-value of Z, with Bonferroni's adjustment for the number of pairs.</param>
public sealed record ItemPairFit(int First, int Second, double Observed, double Expected, double Z, double P);

/// <summary>Which items the model explains worst.</summary>
/// <param name="Rmsd">
/// For each item, the root mean square difference between a pattern's success rate and its probability under the model,
/// with the patterns weighted by their expected persons. Under a network, the cells of the item's own attributes and the
/// general ability take the place of the patterns.
/// </param>
/// <param name="WorstPairs">The ten item pairs with the largest |Z|, worst first.</param>
public sealed record ItemFit(ValueList<Reported<double>> Rmsd, Reported<ValueList<ItemPairFit>> WorstPairs)
{
    internal const string Unanswered = "nobody answered the item";

    private const int ListedPairs = 10;

    // With fewer answers over a network's many cells, the RMSD is nearly all chance: a log's rarest items would seem its worst.
    private const int LeastAnswers = 30;

    /// <summary>The fit of a model's items to these responses.</summary>
    public static ItemFit Of(SlamModel model, Responses responses, BlockMap? map = null)
    {
        var counts = new ExpectedCounts(model, responses, map);
        return From(counts, PairTables.Of(counts));
    }

    internal static ItemFit From(ExpectedCounts counts, Reported<PairTables> tables) =>
        new(ValueList.Own(counts.Map.Map(counts.Model.Q.ItemCount, j => RmsdOf(counts, j))), Worst(tables));

    internal static ItemFit From(NetworkCounts counts, Reported<PairTables> tables) =>
        new([.. Enumerable.Range(0, counts.Model.Q.ItemCount).Select(j => RmsdOf(counts, j))], Worst(tables));

    private static Reported<double> RmsdOf(NetworkCounts counts, int item)
    {
        var (squares, all, firsts) = (0.0, 0.0, counts.Tables.Cells.FirstCells);
        for (var cell = firsts[item]; cell < firsts[item + 1]; cell += 2)
        {
            var trials = counts.Cells[cell] + counts.Cells[cell + 1];
            var excess = counts.Cells[cell + 1] - (trials * counts.Chance(cell));
            (squares, all) = (squares + (excess * (excess / (trials + 1e-20f))).Sum(), all + trials.Sum());
        }

        return Math.Round(all) >= LeastAnswers
            ? Reported<double>.Of(Math.Sqrt(squares / all))
            : Reported<double>.Not(all > 0 ? $"the item has fewer than {LeastAnswers} answers" : Unanswered);
    }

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

    internal static Reported<ValueList<ItemPairFit>> Worst(Reported<PairTables> tables) =>
        tables.IsAvailable
            ? tables.Value.Effects.Select(effects => Worst(tables.Value, effects))
            : Reported<ValueList<ItemPairFit>>.Not(tables.Reason);

    private static ValueList<ItemPairFit> Worst(PairTables tables, Func<int, double> effects)
    {
        var (worst, count) = (new PriorityQueue<(PairTable Pair, double Z), double>(), 0);
        foreach (var pair in tables.Pairs())
        {
            var z = pair.Z(effects(count));
            worst.Enqueue((pair, z), Math.Abs(z));
            if (++count > ListedPairs)
            {
                worst.Dequeue();
            }
        }

        return
        [
            .. from entry in worst.UnorderedItems
            orderby entry.Priority descending
            let pair = entry.Element.Pair
            select new ItemPairFit(
                pair.First,
                pair.Second,
                pair.Observed.Correlation,
                pair.Expected.Correlation,
                entry.Element.Z,
                Math.Min(1, count * MathNet.Numerics.SpecialFunctions.Erfc(entry.Priority / Math.Sqrt(2)))
            ),
        ];
    }
}
