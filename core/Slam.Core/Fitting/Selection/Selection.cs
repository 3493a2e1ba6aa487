namespace Slam.Core;

/// <summary>What one start of a method ends with.</summary>
/// <param name="Refit">Plain EM on the selected patterns.</param>
/// <param name="Criterion">What the method minimises, by which starts are compared.</param>
/// <param name="Candidates">What it started from.</param>
/// <param name="Path">The solution path, if it traced one.</param>
/// <param name="Route">What it did.</param>
internal sealed record Selection(
    EstimatorResult Refit,
    double Criterion,
    CandidateSet Candidates,
    SolutionPath? Path,
    ValueList<string> Route
)
{
    /// <summary>Whether the search met other peaks than the one that it ended on.</summary>
    public bool IsRough { get; init; }

    public ValueList<AttributePattern> Patterns => Refit.State.Layout.Patterns;

    /// <summary>The paper's methods, and maximum likelihood.</summary>
    public static Selection Among(FitContext context, CandidateSet candidates)
    {
        var settings = context.Settings;
        var ebic = new Ebic(context.Sample.Size, candidates.LogSpaceSize, settings.Gamma);
        Selection Chosen(EstimatorResult refit, SolutionPath? path, string how) =>
            new(refit, ebic.Of(refit.State), candidates, path, [candidates.Description, how]);
        if (settings.Method is SelectionMethod.None or SelectionMethod.Threshold)
        {
            context.Report("estimation", 0, 1);
            if (settings.Method == SelectionMethod.None)
            {
                return Chosen(
                    context.Polish(context.Run(Estimator.Em, candidates.Start)),
                    null,
                    "Plain EM fitted them all."
                );
            }

            var run = context.Run(Estimator.ThresholdedEm, candidates.Start);
            var refit = context.Polish(SolutionPath.Refit(context, run.State));
            refit = run.StopReason == StopReason.Converged ? refit : refit with { StopReason = run.StopReason };
            return Chosen(refit, null, $"Plain EM left {refit.State.Potentials.Count} of them above the threshold.");
        }

        var grid = settings.Grid.Count > 0 ? settings.Grid : SolutionPath.PaperGrid(settings.Method);
        var path = SolutionPath.Trace(context, candidates.Start, grid, ebic);
        var best = path.Points.MinBy(point => point.Ebic)!;
        var (name, symbol) = best.Tuning < 0 ? ("PEM", "λ") : ("FP-VEM", "Υ");
        return Chosen(
            path.Best,
            path,
            FormattableString.Invariant($"Of {grid.Count} points on the {name} path, {symbol} = {best.Tuning} ")
                + $"had the lowest EBIC, with {best.Patterns.Count} patterns."
        );
    }
}
