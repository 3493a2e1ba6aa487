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
    private const int ListedPairs = 10;

    /// <summary>The fit of a model's items to these responses.</summary>
    public static ItemFit Of(SlamModel model, Responses responses, BlockMap? map = null)
    {
        var sums = FittedModel.Of(model).Sum(responses, map ?? BlockMap.Sequential);
        return From([sums], PairTables.Of(sums, Effort.Usual));
    }

    /// <summary>The groups' squared RMSD count by their answers.</summary>
    internal static ItemFit From(PosteriorSums[] groups, Reported<PairTables> tables)
    {
        Reported<double> Rmsd(int j)
        {
            var all = groups.Select(own => (Rmsd: own.Rmsd(j), Answers: own.Counts.Answers(j))).ToArray();
            var known = Array.FindAll(all, own => own.Rmsd.IsAvailable);
            return known.Length == 0
                ? all.MaxBy(own => own.Answers).Rmsd
                : Reported<double>.Of(
                    Math.Sqrt(
                        known.Sum(own => own.Answers * Math.Pow(own.Rmsd.Value, 2)) / known.Sum(own => own.Answers)
                    )
                );
        }

        return new(ValueList.Own(groups[0].Map.Map(groups[0].Model.Q.ItemCount, Rmsd)), Worst(tables));
    }

    private static Reported<ValueList<ItemPairFit>> Worst(Reported<PairTables> tables) =>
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
