namespace Slam.Core;

/// <summary>From responses and a test to a fitted network.</summary>
internal static class NetworkSelection
{
    public const string ExactStage = "The patterns are few enough for exact EM, which gave the final estimates.";

    private const int Beam = 256;
    private const int MostListed = 100;

    // With fewer answers to some item, the learned prior matters more than exactness.
    private const int LeastExactAnswers = 100;

    // Rows × patterns × items, over all steps of exact EM.
    private const double MostExactWork = 4e9;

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
            return GroupSelection.Fit(responses, measurement, settings, map, progress, Fit);
        }

        var found = Estimate([responses], measurement, settings, map, progress);
        var (model, counts, settled) = (found.Models[0], found.Counts, found.Settled);
        progress?.Invoke(new("network: log-likelihood", 0, 1));
        var (evidence, (listed, share)) = (NetworkEvidence.Of(model, responses, map), Listed(model));
        var persons = responses.InformativePersons();
        var size = persons.Sum(responses.Weight);
        return new Fit
        {
            Settings = settings,
            Model = listed,
            Network = Reported<NetworkFit>.Of(new(model, share, evidence.Error)),
            Estimable = counts.Estimable(),
            Persons = persons.Length,
            SampleSize = size,
            Candidates = listed.Patterns.Count,
            LogSpaceSize = model.Q.AttributeCount * Math.Log(2),
            LogLikelihood = evidence.LogLikelihood,
            ParameterCount = counts.ParameterCount() + NetworkFit.ParameterCount(model, settings.Prerequisites),
            StopReason = settled ? StopReason.Converged : StopReason.IterationLimit,
            Route = found.Route,
            StartsAtBest = found.StartsAtBest,
            Warnings = [.. FitWarnings.OfNetwork(model, responses, persons.Length, size, settled ? null : found.Steps)],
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
        var runs = Enumerable
            .Range(0, settings.Starts)
            .Select(start => schedule.Run(rows, measurement, new RandomKey(settings.Seed).Split(start)))
            .Select(run => (Run: run, Value: settings.Starts > 1 ? schedule.Criterion(run.State) : 0))
            .ToArray();
        var best = runs.MinBy(run => run.Value);

        // The sampler's noise moves the criterion by about the root of N.
        return Finish(parts, best.Run, settings, map, progress) with
        {
            StartsAtBest = runs.Count(run => run.Value <= best.Value + Math.Sqrt(rows.Sum(part => part.Size))),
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
        var (state, model, counts) = (run.State, Moderated(run.State), Counts(run.State));
        NetworkModel[] models =
        [
            .. state.Parts.Select(part => new NetworkModel(model.Items, part.Network, model.AbilitySlopes)),
        ];
        if (
            !model.IsListable
            || Enumerable.Range(0, model.Q.ItemCount).Any(j => counts.TrialsOn(j).ToArray().Sum() < LeastExactAnswers)
        )
        {
            return new(models, counts, run.Settled, [.. run.Route], state.Iteration);
        }

        progress?.Invoke(new("network: exact EM", 0, 1));
        var samples = Array.ConvertAll(parts, part => Sample.From(part, map));
        var affordable =
            MostExactWork
            / (1 << model.Q.AttributeCount)
            / samples.Sum(sample => 1000.0 + sample.Rows.PersonCount)
            / Math.Max(model.Q.ItemCount, 40);
        var stopping = settings.Stopping with
        {
            MaxIterations = (int)Math.Min(settings.Stopping.MaxIterations, Math.Max(affordable, 10)),
        };
        (models, counts, var converged) = ExactNetworkEm.Run(
            [.. samples.Zip(models, state.Parts.Select(part => part.Rule))],
            state.Given,
            stopping,
            map
        );
        return new(models, counts, run.Settled || converged, [.. run.Route, ExactStage], state.Iteration);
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

    private static ItemCounts Counts(NetworkState state)
    {
        var pairs = state.Items.Counts.Chunk(2).ToArray();
        return ItemCounts.Own(
            state.Model.Measurement,
            [.. pairs.Select(pair => (double)pair[1])],
            [.. pairs.Select(pair => (double)pair[0] + pair[1])]
        );
    }

    // An item's chances are averaged over what is not known about its easiness, in MacKay's (1992) approximation. Without
    // that, items that few answered would promise too much.
    private static NetworkModel Moderated(NetworkState state)
    {
        var (model, test) = (state.Model, state.Model.Measurement);
        var (theta, slopes) = (model.Items.Flat.ToArray(), model.AbilitySlopes.ToArray());
        for (var j = 0; j < state.Items.Doubts.Count; j++)
        {
            var factor = 1 / Math.Sqrt(1 + (Math.PI / 8 * state.Items.Doubts[j]));
            var own = test.Slice(theta, j);
            double[] chances = [.. own.ToArray().Select(chance => Logistic.Chance(factor * Logistic.LogOdds(chance)))];
            test.Models[j].Maximize(chances, [.. chances.Select(_ => 1.0)], test.Monotonicity, own);
            if (model.HasGeneralAbility)
            {
                slopes[j] *= factor;
            }
        }

        return new(new(test, theta), model.Network, ValueList.Own(slopes));
    }
}

/// <summary>Networks that share their items, and how they were reached.</summary>
internal sealed record NetworkEstimates(
    NetworkModel[] Models,
    ItemCounts Counts,
    bool Settled,
    ValueList<string> Route,
    int Steps
)
{
    public int StartsAtBest { get; init; } = 1;
}
