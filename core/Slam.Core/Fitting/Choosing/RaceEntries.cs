namespace Slam.Core;

/// <summary>The list and the network of a race: each fitted to some persons, roughly or in full, and scored on others. A working buffer.</summary>
internal sealed class RaceEntries(MeasurementModel test, FitSettings settings, RandomKey key, BlockMap map)
{
    // A pattern is found from a seed among its persons. With this many seeds to each, few patterns get none.
    private const int SeedsAPattern = 6;

    private const int RoughIterations = 10;
    private const int Sweeps = 8;

    private readonly PatternSpace space = new(test, [], settings.Prerequisites);

    /// <summary>The patterns of the last list, by which the next knows how many to look for.</summary>
    public int Patterns { get; private set; } = int.MaxValue / SeedsAPattern;

    /// <summary>Each judge's log-likelihood under a list. Where a descent is too dear, patterns are only moved and dropped.</summary>
    public double[] List(ChainRows rows, ChainRows judges, bool isRough)
    {
        var search = SearchContext.From(Sample.From(rows.Gather(), map), space, space.LogSize(), settings.Gamma, map);
        var seeds = Seeds.Fresh(
            search,
            key,
            Math.Max(2, Math.Min(rows.Count / SeedsAPattern, SeedsAPattern * Patterns))
        );
        var list = Relocation.Settle(search, seeds, search.Prior.Means);
        while (DropMove.Improve(list) is var fewer && fewer.Improves(list))
        {
            list = fewer;
        }

        // A descent costs about a hundred E-steps.
        if (
            settings.Budget.Affords(
                isRough ? Effort.Heat : Effort.Race,
                100.0 * rows.Count * list.Patterns.Count * test.Q.ItemCount
            )
        )
        {
            list = Descent.Descend(list.Calibrated());
        }

        Patterns = list.Patterns.Count;
        return Scores(new(new(test, list.Theta), list.Patterns, list.State.Model.Proportions), judges);
    }

    /// <summary>The same under a network. A rough one has no learned edges.</summary>
    public double[] Network(ChainRows rows, ChainRows judges, bool isRough)
    {
        // The search for edges costs some 10,000 multiplications for each pair of attributes.
        var state =
            !isRough && settings.Budget.Affords(Effort.Race, 1e4 * Math.Pow(test.Q.AttributeCount, 2))
                ? new NetworkSchedule(settings, map, null).Run([rows], test, key).State
                : NetworkEstimator.Iterate(
                    NetworkEstimator.InitParts([rows], test, key, settings.Prerequisites, false),
                    RoughIterations,
                    map,
                    _ => { }
                );
        return state.Model is { IsListable: true } network
            ? Scores(network.Expand(), judges)
            : NetworkEvidence.ByRow(state.Model, judges, Sweeps, map).LogLikelihoods;
    }

    private double[] Scores(SlamModel list, ChainRows judges)
    {
        var (layout, logs) = (new PatternLayout(test, list.Patterns), new double[judges.Count]);
        SufficientStatistics.Sum(
            new(judges.Gather(), judges.Count, map),
            layout,
            new(layout, list.Items.Flat.Items, list.Proportions.Items, 1),
            map,
            new(null, logs)
        );
        return logs;
    }
}
