namespace Slam.Core;

/// <summary>
/// The automatic route: a solution path where that is affordable, then pattern search, then plain EM.
/// </summary>
internal static class AutoSelection
{
    // The search runs on growing parts of a large sample. The last shows a pattern of one person in 10,000 twenty
    // times.
    private const int FirstRows = 16_000;
    private const int LastRows = 200_000;

    // Beyond this nearly every person is screened to a pattern of their own, and the path keeps them all.
    private const int MostScreenedAttributes = 30;

    // Log-likelihoods that differ by less belong to the same peak.
    private const double SamePeak = 0.01;

    public static Selection Run(FitContext context, CandidateSet? listed, bool isStandard)
    {
        var (sample, settings) = (context.Sample, context.Settings);
        var logSize = listed?.LogSpaceSize ?? context.Space.LogSize();
        var byPath = context with { Settings = settings with { Method = SelectionMethod.FpVem } };
        var traced =
            isStandard && WantsPath(context, listed)
                ? Selection.Among(byPath, listed ?? CandidateSet.Screen(context))
                : null;

        context.Report("pattern search", 0, 1);
        var part = sample.Thin(FirstRows, context.Key.Split(-2));
        var search = SearchContext.From(part, context.Space, logSize, settings.Gamma, context.Map);
        var earlier = context.Start;
        var seeds = earlier?.Shares(context.Space, part.Size) ?? Seeds.Fresh(search, context.Key.Split(-3));
        var best = Descent.Descend(
            earlier is null
                ? Relocation.Settle(search, seeds, search.Prior.Means)
                : search.Refit(seeds, earlier.Items.Flat.Items)
        );
        if (traced is not null)
        {
            var fromPath = Descent.Descend(search.Refit(traced.Refit.State.Model), best);
            best = fromPath.Improves(best) ? fromPath : best;
        }

        (best, var restarts, var isRough) = RestartInStages(context, best);
        var refit = Estimate(context, best.State.Model);
        var criterion = best.Context.On(sample).Criterion;
        var start = SlamModel.FromEqualShares(
            best.State.Model.Items,
            seeds.Select(seed => seed.Pattern).Distinct().Order()
        );
        var origin = earlier is null
            ? "patterns fitted to small groups of similar persons."
            : "patterns of the earlier fit.";
        List<string> route = traced is null
            ? [$"With no path traced, pattern search started from {start.Patterns.Count} {origin}"]
            : [.. traced.Route, $"Pattern search started from that set, and from {origin}"];
        route.Add($"After {restarts} restarts its best set had {best.Patterns.Count} patterns.");
        if (refit.State.Potentials.Count < best.Patterns.Count)
        {
            route.Add($"Of them {refit.State.Potentials.Count} lie above the threshold.");
        }

        if (!ReferenceEquals(best.Context.Sample, sample))
        {
            route.Add($"It saw a random {best.Context.Sample.Persons} of the persons; the estimates use all.");
        }

        if (criterion.Ebic.Of(refit.State) > traced?.Criterion + 1)
        {
            route.Add("The path's set has a lower EBIC, but EBIC ignores the item parameters and the search does not.");
        }

        var candidates = traced?.Candidates ?? listed ?? new(start, Screened: true, logSize);
        return new(refit, criterion.Of(refit.State, context.Map), candidates, traced?.Path, [.. route])
        {
            IsRough = isRough,
        };
    }

    /// <summary>
    /// A set fits at least as well as any part of it. Where the path has a part that fits better, EM ended on a lower
    /// peak, and starts again from the path's.
    /// </summary>
    public static Selection NotBelowPath(FitContext context, Selection found)
    {
        var (height, patterns) = (found.Refit.State.Statistics.LogLikelihood, found.Patterns.ToHashSet());
        var (point, part) = (found.Path?.Points ?? [])
            .Zip(found.Path?.Models ?? [])
            .Where(point =>
                point.First.LogLikelihood > height + SamePeak && point.First.Patterns.All(patterns.Contains)
            )
            .DefaultIfEmpty()
            .MaxBy(point => point.First?.LogLikelihood);
        if (point is null)
        {
            return found;
        }

        var shares = part.Patterns.Zip(part.Proportions).ToDictionary();
        double[] padded =
        [
            .. found.Patterns.Select(pattern => shares.GetValueOrDefault(pattern, 0.1 / context.Sample.Size)),
        ];
        var refit = Estimate(context, new(part.Items, found.Patterns, [.. Proportion.Of(padded)]));
        if (refit.State.Statistics.LogLikelihood < point.LogLikelihood - SamePeak)
        {
            refit = context.Polish(context.Run(Estimator.Em, part));
        }

        return found with
        {
            Refit = refit,
            Route =
            [
                .. found.Route,
                $"The path fitted {point.Patterns.Count} of them better. From its estimates, EM kept {refit.State.Potentials.Count}.",
            ],
        };
    }

    // The first two stages each learn the prior from the set found before them; the third looks at more persons.
    private static (Trial Best, int Restarts, bool IsRough) RestartInStages(FitContext context, Trial trial)
    {
        var first = Persist(context, new(trial.Calibrated(), context.Key.Split(-4)), patience: 2);
        var second = Persist(context, new(first.Trial.Calibrated(), context.Key.Split(-5)), patience: 10);
        var isRough = second.Returns < second.Restarts;
        if (context.Sample.Rows.PersonCount <= FirstRows)
        {
            return (second.Trial, first.Restarts + second.Restarts, isRough);
        }

        var wider = second.Trial.Context.On(context.Sample.Thin(LastRows, context.Key.Split(-6), context.Map));
        var third = Persist(context, new(wider.Refit(second.Model), context.Key.Split(-7)), patience: 2);
        return (third.Trial, first.Restarts + second.Restarts + third.Restarts, isRough);
    }

    private static EstimatorResult Estimate(FitContext context, SlamModel found)
    {
        context.Report("estimation", 0, 1);
        var run = context.Run(Estimator.ThresholdedEm, found);
        var kept = Estimator.ThresholdedEm.Selected(run.State, context.Settings.ThresholdPersons);
        return context.Polish(kept.Count < found.Patterns.Count ? SolutionPath.Refit(context, run.State) : run);
    }

    private static bool WantsPath(FitContext context, CandidateSet? listed)
    {
        var (rows, q) = (context.Sample.Rows.PersonCount, context.Measurement.Q);
        return context.Settings.Grid.Count > 0
            || context.Settings.Explore > 0
            || context.Settings.Screening is ScreeningMethod.Gibbs or ScreeningMethod.Variational
            || (
                context.Settings.Budget.Affords(Effort.Path, (double)rows * (listed?.Count ?? rows) * q.ItemCount)
                && (listed is not null || q.AttributeCount <= MostScreenedAttributes)
            );
    }

    private static SearchState Persist(FitContext context, SearchState first, int patience) =>
        PatternSearch
            .States(first with { StaysNear = context.Settings.Start is not null }, context.Map)
            .First(state =>
            {
                context.Report("pattern search", state.Restarts, state.Restarts - state.Returns + patience);

                // A set of all the patterns has none to gain from a restart.
                var isWhole =
                    Math.Log(state.Trial.Patterns.Count + 0.5) > state.Trial.Context.Criterion.Ebic.LogSpaceSize;

                // In a large set some detail can nearly always be improved, and each restart is dear.
                return state.Returns >= (isWhole ? 1 : patience)
                    || state.FailedRestarts >= 3 * patience
                    || state.Restarts >= Math.Max(12, 600 / state.Trial.Patterns.Count);
            });
}
