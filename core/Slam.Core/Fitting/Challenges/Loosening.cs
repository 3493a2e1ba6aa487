namespace Slam.Core;

/// <summary>
/// A short estimation that starts where the fit's findings are false: exceptions to its orders are common, and the items
/// have forgotten their values. What the answers bear out comes back.
/// </summary>
/// <param name="Hearing">The persons and the orders.</param>
internal sealed record Loosening(Hearing Hearing)
{
    private const double Exceptions = 0.2;
    private const int Iterations = 20;
    private const int Averaged = 6;
    private const int LeastChains = 256;
    private const int MostAdded = 300;

    // A steeper ability would hold the orders by itself.
    private const double MostSlope = 2;

    /// <summary>The items' models.</summary>
    public MeasurementModel Test { get; init; } = Hearing.Fit.Model.Measurement;

    /// <summary>Above 0 the start has many masters and hard items, and below 0 few masters and easy items.</summary>
    public int Tilt { get; init; }

    private ItemParameters FirstItems =>
        ItemParameters.FromRange(Test, Logistic.Chance(-1.2 - (0.6 * Tilt)), Logistic.Chance(1.2 - (0.6 * Tilt)));

    /// <summary>A list with the patterns that would break its orders.</summary>
    public FittedModel Of(SlamModel list)
    {
        var (patterns, size) = (list.Patterns.Zip(list.Proportions).ToArray(), Hearing.Rows.Size);
        var exceptions = patterns
            .SelectMany(own => Breaking(own.First).Select(other => (First: other, Second: Exceptions * own.Second)))
            .OrderByDescending(other => other.Second)
            .DistinctBy(other => other.First)
            .Take(MostAdded);
        var all = patterns.Concat(exceptions).GroupBy(own => own.First, own => own.Second).ToArray();
        double[] shares =
        [
            .. all.Select(own => (own.Sum() + (1 / size)) * Math.Exp(2.0 * Tilt * own.Key.Count / own.Key.Length)),
        ];
        var start = new SlamModel(FirstItems, [.. all.Select(own => own.Key)], ValueList.Own(Proportion.Of(shares)));
        var first = Estimator.Em.Init(Sample.From(Hearing.Rows.Responses, Hearing.Map), start, Hearing.Map);
        var end = Estimator.Em.Run(first, new() { Tolerance = 3e-4, MaxIterations = 100 }, Hearing.Map).State.Model;

        // What EM has all but emptied is no parameter.
        var least = Math.Min(0.5 / size, end.Proportions.Max());
        var kept = end.Patterns.Zip(end.Proportions).Where(own => own.Second >= least).ToArray();
        return FittedModel.Of(
            new SlamModel(
                end.Items,
                [.. kept.Select(own => own.First)],
                ValueList.Own(Proportion.Of([.. kept.Select(own => own.Second)]))
            )
        );
    }

    /// <summary>A network on this graph, whose edges all leak.</summary>
    public FittedModel Of(Network graph, bool generalAbility)
    {
        NetworkNode Loose(NetworkNode node) =>
            new(
                node.Parents,
                (node.Parents.Count > 0 ? 1 : 0) + Tilt,
                Math.Clamp(node.Slope, -MostSlope, MostSlope),
                node.Parents.Count > 0 ? Math.Max(node.Leak, Exceptions) : 0
            );
        var chains = ChainRows.Of(Hearing.Rows.Responses, LeastChains);
        var state = NetworkEstimator.InitParts([chains], Test, Hearing.Key.Split(Tilt), [], generalAbility);
        state = state.WithParts(part => part with { Network = new([.. graph.Nodes.Select(Loose)]) }) with
        {
            Items = state.Items with { Parameters = FirstItems },
        };
        state = NetworkEstimator.Iterate(state, Iterations, Hearing.Map, _ => { });
        state = NetworkEstimator.Iterate(state.Averaging(), Averaged, Hearing.Map, _ => { });
        var items = state.Items.Moderated();
        return FittedModel.Of(new NetworkModel(items.Parameters, state.Parts[0].Network, items.Slopes));
    }

    private IEnumerable<AttributePattern> Breaking(AttributePattern pattern) =>
        Hearing
            .Orders.Where(order => pattern.Has(order.Before) == pattern.Has(order.After))
            .Select(order => pattern.Has(order.Before) ? order.Before : order.After)
            .Distinct()
            .Select(pattern.Flip);
}
