namespace Slam.Core;

/// <summary>The list and the network of a race: each fitted to some persons, roughly or in full, and scored on others. A working buffer.</summary>
internal sealed class RaceEntries(MeasurementModel test, FitSettings settings, RandomKey key, BlockMap map)
{
    // A pattern is found from a seed among its persons. With this many seeds to each, few patterns get none.
    private const int SeedsAPattern = 6;

    private const int RoughIterations = 10;
    private const int MostStarts = 3;

    // With no more attributes, two searches for a graph rarely end far apart.
    private const int FewAttributes = 10;

    private readonly PatternSpace space = new(test, [], settings.Prerequisites);

    /// <summary>The patterns of the last list, by which the next knows how many to look for.</summary>
    public int Patterns { get; private set; } = int.MaxValue / SeedsAPattern;

    /// <summary>Whether that list has more parameters than a network can have, which is three an attribute.</summary>
    public bool IsListLonger => Patterns - 1 > 3 * test.Q.AttributeCount;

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
        return Scores(new SlamModel(new(test, list.Theta), list.Patterns, list.State.Model.Proportions), judges);
    }

    /// <summary>
    /// The same under a network. A rough one has no learned edges. In a close call the graph gets further starts, as it would
    /// in the fit, so that a poor local optimum does not lose the race; the best is chosen without the judges.
    /// </summary>
    public double[] Network(ChainRows rows, ChainRows judges, bool isRough, Func<double[], bool>? isClose = null)
    {
        // The search for edges costs some 10,000 multiplications for each pair of attributes.
        if (isRough || !settings.Budget.Affords(Effort.Race, 1e4 * Math.Pow(test.Q.AttributeCount, 2)))
        {
            var first = NetworkEstimator.InitParts([rows], test, key, settings.Prerequisites, false);
            return Scores(NetworkEstimator.Iterate(first, RoughIterations, map, _ => { }).Model, judges);
        }

        var schedule = new NetworkSchedule(settings, map, null);
        var state = schedule.Run([rows], test, key).State;
        var scores = Scores(state.Model, judges);

        if (test.Q.AttributeCount <= FewAttributes || !schedule.HadChoices(state) || isClose?.Invoke(scores) != true)
        {
            return scores;
        }

        var more = (int)
            Math.Min(
                MostStarts - 1,
                settings.Budget.Times(Effort.Restarts, NetworkSchedule.AnswerCost * rows.AnswerCount)
            );
        var others = Enumerable.Range(1, more).Select(start => schedule.Run([rows], test, key.Split(-start)).State);
        return Scores(others.Prepend(state).MinBy(own => schedule.Criterion(own))!.Model, judges);
    }

    private double[] Scores(NetworkModel network, ChainRows judges) =>
        FittedModel.Of(network).LogLikelihoods(judges, map);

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
