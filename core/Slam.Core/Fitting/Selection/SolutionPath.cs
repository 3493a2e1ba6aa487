namespace Slam.Core;

/// <summary>The sets that an estimator selects along a grid, each run starting where the last one ended.</summary>
/// <param name="Points">One a tuning value.</param>
/// <param name="Models">The estimates at each of them.</param>
/// <param name="Best">Plain EM on the set with the lowest EBIC.</param>
/// <param name="Unconverged">The tuning values at which a run met its iteration limit.</param>
internal sealed record SolutionPath(
    ValueList<PathPoint> Points,
    ValueList<SlamModel> Models,
    EstimatorResult Best,
    ValueList<double> Unconverged
)
{
    /// <summary>The grid of the paper's simulations: λ = −0.2, …, −4 or Υ = 1, …, 0.3.</summary>
    public static ValueList<double> PaperGrid(SelectionMethod method) =>
        method == SelectionMethod.FpVem
            ? [.. Enumerable.Range(0, 8).Select(step => (10 - step) / 10.0)]
            : [.. Enumerable.Range(1, 20).Select(step => step / -5.0)];

    /// <summary>A negative value is PEM's λ, and a positive one FP-VEM's Υ.</summary>
    public static SolutionPath Trace(FitContext context, SlamModel start, ValueList<double> grid, Ebic ebic)
    {
        var (settings, map) = (context.Settings, context.Map);
        var (sets, unconverged) = (new List<ValueList<AttributePattern>>(), new List<double>());
        var refits = new Dictionary<ValueList<AttributePattern>, EstimatorResult>();

        // The path only has to find and rank the sets. The best is then estimated to the full tolerance.
        var stopping = settings.Stopping.WithTolerance(10 * Math.Min(settings.Stopping.Tolerance, 1));
        EstimatorState? state = null;
        foreach (var tuning in grid)
        {
            context.Report("solution path", sets.Count, grid.Count);
            var estimator = tuning < 0 ? Estimator.Pem(tuning, settings.Floor) : Estimator.FpVem(tuning, settings.Beta);
            var result = estimator.Run(
                state ?? estimator.Init(context.Sample, start, map),
                stopping,
                map,
                isRough: true
            );
            state = result.State;
            sets.Add(estimator.Selected(state, settings.ThresholdPersons));
            if (!refits.ContainsKey(sets[^1]))
            {
                refits[sets[^1]] = Refit(context with { Settings = settings with { Stopping = stopping } }, state);
            }

            if (result.StopReason != StopReason.Converged)
            {
                unconverged.Add(tuning);
            }
        }

        var best = sets.MinBy(set => ebic.Of(refits[set].State))!;
        refits[best] = context.Polish(context.Run(Estimator.Em, refits[best].State.Model));
        PathPoint Point(double tuning, EstimatorState refit) =>
            new(tuning, refit.Layout.Patterns, refit.Model.Proportions, refit.Statistics.LogLikelihood, ebic.Of(refit));
        return new(
            [.. grid.Zip(sets, (tuning, set) => Point(tuning, refits[set].State))],
            [.. sets.Select(set => refits[set].State.Model)],
            refits[best],
            [.. unconverged]
        );
    }

    /// <summary>
    /// Plain EM on the patterns that a state selects: EBIC needs that likelihood, not a penalised one.
    /// </summary>
    public static EstimatorResult Refit(FitContext context, EstimatorState state)
    {
        var kept = state.Estimator.SelectedIndices(state, context.Settings.ThresholdPersons);
        var start = new SlamModel(
            state.Model.Items,
            [.. kept.Select(l => state.Layout.Patterns[l])],
            [.. Proportion.Of([.. kept.Select(l => state.Potentials[l])])]
        );
        return context.Run(Estimator.Em, start);
    }
}
