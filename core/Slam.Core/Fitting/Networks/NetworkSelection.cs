namespace Slam.Core;

/// <summary>From responses and a test to a fitted network.</summary>
internal static class NetworkSelection
{
    public const string Unsettled = "unsettled-graph";

    private const int Beam = 256;
    private const int MostListed = 100;
    private const int MostStarts = 5;

    // With fewer answers to some item, the learned prior matters more than exactness.
    private const int LeastExactAnswers = 100;

    public static Fit Fit(
        Responses responses,
        MeasurementModel measurement,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        if (GroupSelection.Applies(responses, settings))
        {
            return GroupSelection.Fit(responses, measurement, settings, map, progress, Fit, (groups, all) =>
                groups.WithNetworks(all, progress)
            );
        }

        var found = Estimate([responses], measurement, settings, map, progress);
        var (model, counts, settled) = (found.Models[0], found.Counts, found.Settled);
        progress?.Invoke(new("network: log-likelihood", 0, 1));
        var (listed, network, logLikelihood) = Described(model, responses, settings, map);
        var persons = responses.InformativePersons();
        var size = persons.Sum(responses.Weight);
        return new Fit
        {
            Settings = settings,
            Model = listed,
            Network = network,
            Estimable = counts.Estimable(),
            Persons = persons.Length,
            SampleSize = size,
            Candidates = listed.Patterns.Count,
            LogSpaceSize = model.Q.AttributeCount * Math.Log(2),
            LogLikelihood = logLikelihood,
            ParameterCount = counts.ParameterCount() + NetworkFit.ParameterCount(model, settings.Prerequisites),
            StopReason = settled ? StopReason.Converged : StopReason.IterationLimit,
            Route = found.Route,
            StartsAtBest = found.StartsAtBest,
            IsSampled = new(found.IsSampled),
            Warnings =
            [
                .. FitWarnings.OfNetwork(model, responses, persons.Length, size, settled ? null : found.Iterations),
                .. found.Warnings,
                .. ReversedItems.Warnings(counts),
            ],
        }.Under(responses);
    }

    /// <summary>A network for each of several sets of persons who share the items.</summary>
    public static NetworkEstimates Estimate(
        Responses[] parts,
        MeasurementModel measurement,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        var (rows, schedule) = (
            Array.ConvertAll(parts, part => ChainRows.Of(part)),
            new NetworkSchedule(settings, map, progress)
        );
        var (size, first) = (rows.Sum(part => part.Size), Start(0));
        (NetworkState State, bool Settled, List<string> Route) Start(int start) =>
            schedule.Run(rows, measurement, new RandomKey(settings.Seed).Split(start));

        // The search for a graph is greedy. Unless the starts are given, it is repeated until two end alike, while that is
        // cheap: a start costs ten times as much in a log or with the general ability.
        var isSlow = settings.GeneralAbility || parts.Any(PopulationSelection.IsLog);
        var (cost, hadChoices) = (
            (isSlow ? 10 : 1) * NetworkSchedule.AnswerCost * rows.Sum(part => part.AnswerCount),
            schedule.HadChoices(first.State)
        );
        var most =
            settings.Starts > 1 || !hadChoices
                ? settings.Starts
                : (int)Math.Min(MostStarts, 1 + settings.Budget.Times(Effort.Restarts, cost));
        if (most == 1)
        {
            return Finish(parts, first, settings, map, progress) with
            {
                Warnings = hadChoices ? [FitWarnings.Unconfirmed(Unsettled, "network", starts: 1)] : [],
            };
        }

        // Ends are alike if they differ by less than the price of an edge.
        var (runs, values) = (new[] { first }.ToList(), new List<double> { schedule.Criterion(first.State) });
        int Within(double gap) => values.Count(value => value <= values.Min() + gap);
        var price = 2 * EdgeSearch.Cost(size, measurement.Q.AttributeCount);
        while (runs.Count < most && (runs.Count < settings.Starts || Within(price) < 2))
        {
            runs.Add(Start(runs.Count));
            values.Add(schedule.Criterion(runs[^1].State));
        }

        // The sampler's noise moves the criterion by about the root of N.
        var atBest = Within(Math.Max(price, Math.Sqrt(size)));
        return Finish(parts, runs[values.IndexOf(values.Min())], settings, map, progress) with
        {
            StartsAtBest = settings.Starts > 1 ? atBest : 1,
            Warnings = atBest > 1 ? [] : [FitWarnings.Unconfirmed(Unsettled, "network", runs.Count)],
        };
    }

    /// <summary>The estimates at the end of stochastic EM, made exact where the patterns are few.</summary>
    public static NetworkEstimates Finish(
        Responses[] parts,
        (NetworkState State, bool Settled, List<string> Route) run,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        var (state, items, counts) = (run.State, run.State.Items.Moderated(), run.State.Counts!);
        NetworkModel[] models =
        [
            .. state.Parts.Select(part => new NetworkModel(items.Parameters, part.Network, items.Slopes)),
        ];
        var model = models[0];
        if (!model.IsListable || Enumerable.Range(0, model.Q.ItemCount).Any(j => counts.Answers(j) < LeastExactAnswers))
        {
            return new(models, counts, run.Settled, [.. run.Route], state.Iteration) { IsSampled = true };
        }

        progress?.Invoke(new("network: exact EM", 0, 1));
        var samples = Array.ConvertAll(parts, part => Sample.From(part, map));
        var affordable = settings.Budget.Times(
            Effort.ExactEm,
            samples.Sum(sample => 1000.0 + sample.Rows.PersonCount)
                * (1 << model.Q.AttributeCount)
                * Math.Max(model.Q.ItemCount, 40)
        );
        var iterations = (int)Math.Min(settings.Stopping.MaxIterations, Math.Max(affordable, 10));
        var exact = ExactNetworkState.Init(state, items with { Prior = ItemPrior.Flat }, samples);
        while (!(exact.Change < settings.Stopping.Tolerance) && exact.Iteration < iterations)
        {
            exact = exact.Step(map);
        }

        return new(
            [.. exact.Parts.Select(part => new NetworkModel(exact.Items.Parameters, part.Network, []))],
            exact.Counts!,
            run.Settled || exact.Change < settings.Stopping.Tolerance,
            [.. run.Route, "The patterns are few enough for exact EM, which gave the final estimates."],
            state.Iteration
        );
    }

    /// <summary>What a fit or a group holds of a network.</summary>
    public static (SlamModel Listed, Reported<NetworkFit> Network, double LogLikelihood) Described(
        NetworkModel model,
        Responses responses,
        FitSettings settings,
        BlockMap map
    )
    {
        var (evidence, (listed, share)) = (
            FittedModel.Of(model).Evidence(responses, settings.Budget, map),
            Listed(model)
        );
        var network = Reported<NetworkFit>.Of(new(model, share, evidence.Error));
        return (FittedModel.Of(listed, network).Listed, network, evidence.LogLikelihood);
    }

    /// <summary>The commonest patterns as a list, and their real total.</summary>
    public static (SlamModel Model, double Share) Listed(NetworkModel model)
    {
        var commonest = NetworkShares
            .Commonest(model.Network, model.Q.AttributeCount <= 10 ? int.MaxValue : Beam)
            .OrderByDescending(entry => entry.LogShare)
            .Take(MostListed)
            .ToArray();
        var top = commonest[0].LogShare;
        var kept = commonest.Where(entry => entry.LogShare > top - 10).OrderBy(entry => entry.Pattern).ToArray();
        double[] sizes = [.. kept.Select(entry => Math.Exp(entry.LogShare - top))];
        return (
            new(model.Items, [.. kept.Select(entry => entry.Pattern)], ValueList.Own(Proportion.Of(sizes))),
            Math.Min(1, sizes.Sum() * Math.Exp(top))
        );
    }
}

/// <summary>Networks that share their items, and how they were reached.</summary>
internal sealed record NetworkEstimates(
    NetworkModel[] Models,
    ItemCounts Counts,
    bool Settled,
    ValueList<string> Route,
    int Iterations
)
{
    public int StartsAtBest { get; init; } = 1;

    public bool IsSampled { get; init; }

    public ValueList<Warning> Warnings { get; init; } = [];
}
