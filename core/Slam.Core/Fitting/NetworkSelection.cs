namespace Slam.Core;

/// <summary>From responses and a test to a fitted network.</summary>
internal static class NetworkSelection
{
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
        var (rows, schedule) = (ChainRows.Of(responses), new NetworkSchedule(settings, map, progress));
        var runs = Enumerable
            .Range(0, settings.Starts)
            .Select(start => schedule.Run([rows], measurement, new RandomKey(settings.Seed).Split(start)))
            .Select(run => (Run: run, Value: settings.Starts > 1 ? schedule.Criterion(run.State) : 0))
            .ToArray();
        var ((state, settled, route), best) = runs.MinBy(run => run.Value);
        var (model, counts) = (Moderated(state), Counts(state));
        if (
            model.IsListable
            && Enumerable.Range(0, model.Q.ItemCount).All(j => counts.TrialsOn(j).ToArray().Sum() >= LeastExactAnswers)
        )
        {
            progress?.Invoke(new("network: exact EM", 0, 1));
            var sample = Sample.From(responses, map);
            var affordable =
                MostExactWork
                / (1 << model.Q.AttributeCount)
                / (1000.0 + sample.Rows.PersonCount)
                / Math.Max(model.Q.ItemCount, 40);
            var stopping = settings.Stopping with
            {
                MaxIterations = (int)Math.Min(settings.Stopping.MaxIterations, Math.Max(affordable, 10)),
            };
            (model, counts, var converged) = ExactNetworkEm.Run(
                sample,
                model,
                state.Parts[0].Rule,
                state.Given,
                stopping,
                map
            );
            settled |= converged;
            route.Add("The patterns are few enough for exact EM, which gave the final estimates.");
        }

        progress?.Invoke(new("network: log-likelihood", 0, 1));
        var (evidence, (listed, share)) = (NetworkEvidence.Of(model, responses, map), Listed(model));
        int[] persons = [.. Enumerable.Range(0, responses.PersonCount).Where(responses.IsInformative)];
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
            Route = [.. route],

            // The sampler's noise moves the criterion by about the root of N.
            StartsAtBest = runs.Count(run => run.Value <= best + Math.Sqrt(size)),
            Warnings =
            [
                .. FitWarnings.OfNetwork(model, responses, persons.Length, size, settled ? null : state.Iteration),
            ],
        }.Under(responses);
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
        var pairs = state.Counts.Chunk(2).ToArray();
        return ItemCounts.Own(
            state.Model.Measurement,
            [.. pairs.Select(pair => (double)pair[1].Sum())],
            [.. pairs.Select(pair => (double)(pair[0] + pair[1]).Sum())]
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
