using static System.FormattableString;

namespace Slam.Core;

/// <summary>The automatic route: a solution path where that is affordable, then pattern search, then plain EM.</summary>
internal static class AutoSelection
{
    // The search runs on growing parts of a large sample. The last shows a pattern of one person in 10,000 twenty times.
    private const int FirstRows = 16_000;
    private const int LastRows = 200_000;

    // Rows × candidates × items in one step of the path.
    private const double MostPathWork = 4e8;

    // Beyond this nearly every person is screened to a pattern of their own, and the path keeps them all.
    private const int MostScreenedAttributes = 30;

    public static Selection Run(FitContext context, CandidateSet? listed, bool isStandard)
    {
        var (sample, settings) = (context.Sample, context.Settings);
        var logSize = listed?.LogSpaceSize ?? context.Space.LogSize();
        var search = SearchContext.From(sample.Thin(FirstRows, context.Key.Split(-2)), context.Space, logSize, settings.Gamma, context.Map);
        var traced = isStandard && WantsPath(context, listed)
            ? Selection.Among(context with { Settings = settings with { Method = SelectionMethod.FpVem } }, listed ?? CandidateSet.Screen(context))
            : null;
        context.Report("pattern search", 0, 1);
        var seeds = Seeds.Fresh(search, context.Key.Split(-3));
        var best = Descent.Descend(Relocation.Settle(search, seeds, search.Prior.Means));
        if (traced is not null && Descent.Descend(search.Refit(traced.Refit.State.Model), best) is var fromPath && fromPath.Improves(best))
        {
            best = fromPath;
        }

        // Each stage learns the prior from the set that the last one found.
        var state = Persist(context, new(best.Calibrated(), context.Key.Split(-4)), patience: 2);
        var restarts = state.Restarts;
        state = Persist(context, new(state.Trial.Calibrated(), context.Key.Split(-5)), patience: 10);
        restarts += state.Restarts;
        if (sample.Rows.PersonCount > FirstRows)
        {
            search = state.Trial.Context.On(sample.Thin(LastRows, context.Key.Split(-6)));
            state = Persist(context, new(search.Refit(state.Model), context.Key.Split(-7)), patience: 2);
            restarts += state.Restarts;
        }

        context.Report("estimation", 0, 1);
        var refit = context.Run(Estimator.Em, state.Model);
        if (Estimator.ThresholdedEm.Selected(refit.State, settings.ThresholdPersons).Count < refit.State.Potentials.Count)
        {
            refit = SolutionPath.Refit(context, refit.State with { Estimator = Estimator.ThresholdedEm });
        }

        refit = context.Polish(refit);
        var start = seeds.Select(seed => seed.Pattern).Distinct().Order();
        var candidates = traced?.Candidates ?? listed ?? new(SlamModel.FromEqualShares(state.Model.Items, start), Screened: true, logSize);
        var origin = traced is null
            ? Invariant($"With no path traced, pattern search started from {start.Count()} patterns fitted to small groups of similar persons.")
            : "Pattern search started from that set, and from patterns fitted to small groups of similar persons.";
        var part = ReferenceEquals(search.Sample, sample) ? "" : Invariant($" It saw a random {search.Sample.Persons} of the persons; the estimates use all.");
        var outcome = Invariant($"After {restarts} restarts its best set had {state.Model.Patterns.Count} patterns.{part}");
        if (refit.State.Potentials.Count < state.Model.Patterns.Count)
        {
            outcome += Invariant($" Of them {refit.State.Potentials.Count} lie above the threshold.");
        }

        if (traced is not null && search.On(sample).Criterion.Ebic.Of(refit.State) > traced.Criterion + 1)
        {
            outcome += " The path's set has a lower EBIC; the search also weighs the item parameters, which EBIC ignores.";
        }

        return new(refit, state.Trial.Context.On(sample).Criterion.Of(refit.State), candidates, traced?.Path, [.. traced?.Route ?? [], origin, outcome]);
    }

    private static bool WantsPath(FitContext context, CandidateSet? listed)
    {
        var (rows, q) = (context.Sample.Rows.PersonCount, context.Measurement.Q);
        return context.Settings.Grid.Count > 0 || context.Settings.Explore > 0
            || context.Settings.Screening is ScreeningMethod.Gibbs or ScreeningMethod.Variational
            || ((double)rows * (listed?.Count ?? rows) * q.ItemCount <= MostPathWork && (listed is not null || q.AttributeCount <= MostScreenedAttributes));
    }

    private static SearchState Persist(FitContext context, SearchState first, int patience) =>
        PatternSearch.States(first, context.Map).First(state =>
        {
            context.Report("pattern search", state.Restarts, state.Restarts - state.Returns + patience);

            // In a large set some detail can nearly always be improved, and each restart is dear.
            return state.Returns >= patience || state.FailedRestarts >= 3 * patience || state.Restarts >= Math.Max(12, 600 / state.Trial.Patterns.Count);
        });
}
