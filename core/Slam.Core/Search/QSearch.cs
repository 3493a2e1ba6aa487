namespace Slam.Core;

/// <summary>An entry of Q.</summary>
/// <param name="Item">Its row.</param>
/// <param name="Attribute">Its column.</param>
public readonly record struct QEntry(int Item, int Attribute);

/// <summary>What happened in one step of the search for Q.</summary>
/// <param name="Added">The entries that became 1.</param>
/// <param name="Dropped">The entries that became 0.</param>
public sealed record QStep(ValueList<QEntry> Added, ValueList<QEntry> Dropped);

/// <summary>
/// Learns Q with the items and the network: every item adds, drops or swaps attributes, as the other items' answers
/// suggest, at a cost of ½ log N a parameter, and 0.3 log N or log K an entry. No row becomes empty.
/// </summary>
public static class QSearch
{
    private const int PooledIterations = 4;
    private const int Finalists = 2;
    private const int MostMoves = 3;

    // Each further attribute doubles the combinations of a multi-parameter item.
    internal const int MostMultiParameter = 5;

    /// <summary>Four steps of stochastic EM, then the best row for every item.</summary>
    public static NetworkState Step(NetworkState state, BlockMap? map = null) => StepWithInfo(state, map).State;

    /// <summary>The state that <see cref="Step"/> gives, with the entries that changed.</summary>
    public static Transition<NetworkState, QStep> StepWithInfo(NetworkState state, BlockMap? map = null)
    {
        Require.That(!state.Model.HasGeneralAbility, nameof(state), "Q is learned without the general ability.");
        var rows = state.Parts[0].Chains;
        var next = Revise(state, ItemAnswers.Of(rows), new(rows.Size, null), map ?? BlockMap.Sequential);
        return new(next, Between(state.Model.Q, next.Model.Q));
    }

    internal static QStep Between(QMatrix before, QMatrix after)
    {
        static ValueList<QEntry> Only(QMatrix one, QMatrix other) =>
            [.. one.Rows.SelectMany((row, j) => row.Except(other.Rows[j]).Attributes.Select(k => new QEntry(j, k)))];
        return new(Only(after, before), Only(before, after));
    }

    internal static NetworkState Revise(NetworkState state, ItemAnswers[] answers, RowPrices prices, BlockMap map)
    {
        var drawn = NetworkEstimator.Drawing(state, PooledIterations, map);
        var draws = PersonDraws.Of(
            state.Parts[0].Chains,
            state.Model.Q.AttributeCount,
            [.. drawn.Select(step => step.Parts[0].Patterns.Items)]
        );
        return drawn[^1].WithItems(Improved(drawn[^1].Items.Parameters, draws, answers, prices, map));
    }

    /// <summary>The items with their best rows; those that keep their row keep their probabilities.</summary>
    internal static ItemParameters Improved(
        ItemParameters items,
        PersonDraws draws,
        ItemAnswers[] answers,
        RowPrices prices,
        BlockMap map
    )
    {
        var (test, q) = (items.Measurement, items.Measurement.Q);
        var rows = map.Map(q.ItemCount, j => Best(new(draws, answers[j], items, j), j, q.AttributesOfItem[j], prices));
        bool Stays(int j) => rows[j].Attributes.SequenceEqual(q.AttributesOfItem[j]);
        return Enumerable.Range(0, q.ItemCount).All(Stays)
            ? items
            : new(
                test.WithQ(
                    q.WithRows(rows.Select(row => AttributePattern.FromAttributes(q.AttributeCount, row.Attributes)))
                ),
                [.. rows.SelectMany((row, j) => Stays(j) ? test.Slice(items.Flat.Items, j).ToArray() : row.Theta)]
            );
    }

    /// <summary>The rows that one drop, or the addition or a swap of one of these attributes, leads to.</summary>
    internal static IEnumerable<int[]> Neighbours(int[] row, IEnumerable<int> added, ItemModel model)
    {
        int[][] smaller = [.. row.Select(dropped => row.Where(k => k != dropped).ToArray())];
        var bases = model.IsTwoParameter || row.Length < MostMultiParameter ? smaller.Prepend(row) : smaller;
        return smaller
            .Where(rest => rest.Length > 0)
            .Concat(added.SelectMany(k => bases.Select(rest => rest.Append(k).Order().ToArray())));
    }

    private static FittedRow Best(RowLikelihood likelihood, int item, int[] row, RowPrices prices)
    {
        var best = likelihood.Fit(row);
        double Value(FittedRow fitted) => prices.Value(item, likelihood, fitted);

        // A row that explains no more than chance would is never taken: an item that nobody is capable of stays so.
        var chance = likelihood.Fit([]).LogLikelihood + prices.Parameter + Math.Log(likelihood.AttributeCount);
        for (var move = 0; move < MostMoves; move++)
        {
            var current = best;
            var added = likelihood
                .Promising(current, Finalists)
                .Union(prices.Given?.AttributesOfItem[item] ?? [])
                .Except(current.Attributes);
            foreach (var trial in Neighbours(current.Attributes, added, likelihood.Model).Select(likelihood.Fit))
            {
                // The margin keeps rows that fit alike from taking turns.
                best =
                    trial.LogLikelihood > chance && Value(trial) > Math.Max(Value(best), Value(current) + 0.5)
                        ? trial
                        : best;
            }

            if (ReferenceEquals(best, current))
            {
                break;
            }
        }

        return best;
    }
}
