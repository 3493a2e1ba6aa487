using Slam.Core;

namespace Slam.Shell;

/// <summary>An average over replications.</summary>
/// <param name="Mean">NaN if the count is 0.</param>
/// <param name="StandardError">The Monte Carlo standard error of the mean; NaN if the count is below 2.</param>
/// <param name="Count">The replications that it applies to.</param>
public sealed record MonteCarloEstimate(double Mean, double StandardError, int Count)
{
    internal static MonteCarloEstimate Of(IEnumerable<double> values)
    {
        double[] all = [.. values];
        var mean = all.Sum() / all.Length;
        var variance =
            all.Length < 2 ? double.NaN : all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1);
        return new(mean, Math.Sqrt(variance / all.Length), all.Length);
    }

    /// <summary>The square root, with its error by the delta method.</summary>
    internal MonteCarloEstimate Root() =>
        new(Math.Sqrt(Mean), Mean > 0 ? StandardError / (2 * Math.Sqrt(Mean)) : StandardError, Count);
}

/// <summary>One method in one cell. Patterns are compared by class, as in <see cref="PatternRecovery"/>.</summary>
public sealed record StudyRow
{
    internal StudyRow(
        ValueList<StudyFactor> factors,
        ValueList<PublishedResult> published,
        string method,
        Trial[] trials
    )
    {
        MonteCarloEstimate Over(Func<Trial, double> value) => MonteCarloEstimate.Of(trials.Select(value));
        MonteCarloEstimate OverScreened(Func<Trial, double> value) =>
            MonteCarloEstimate.Of(trials.Where(trial => trial.Screened > 0).Select(value));

        (Factors, Published, Method, Replications) = (factors, published, method, trials.Length);
        TruePositiveRate = Over(trial => trial.Recovery.TruePositiveRate);
        Precision = Over(trial => trial.Recovery.Precision);
        Accuracy = Over(trial => (trial.Recovery.TruePositiveRate + trial.Recovery.Precision) / 2);
        ExactRecovery = Over(trial => trial.Recovery.IsExact ? 1 : 0);
        SelectedSize = Over(trial => trial.Recovery.SelectedClasses);
        ProportionRmse = Over(trial => trial.Recovery.MeanSquaredError).Root();
        ScreeningCoverage = OverScreened(trial => (double)trial.Covered / trial.Recovery.TrueClasses);
        SureScreening = OverScreened(trial => trial.Covered == trial.Recovery.TrueClasses ? 1 : 0);
        ScreenedSize = OverScreened(trial => trial.Screened);
        Convergence = Over(trial => trial.Converged ? 1 : 0);
        Seconds = Over(trial => trial.Seconds);
    }

    /// <summary>The cell's levels.</summary>
    public ValueList<StudyFactor> Factors { get; }

    /// <summary>The cell's name.</summary>
    public string Cell => string.Join(' ', Factors);

    /// <summary>The paper's figures for the cell, of this and other methods.</summary>
    public ValueList<PublishedResult> Published { get; }

    /// <summary>The method's name.</summary>
    public string Method { get; }

    /// <summary>The replications that have ended.</summary>
    public int Replications { get; }

    /// <summary>TPR: the share of the true patterns that are selected.</summary>
    public MonteCarloEstimate TruePositiveRate { get; }

    /// <summary>1 − FDR: the share of the selected patterns that are true.</summary>
    public MonteCarloEstimate Precision { get; }

    /// <summary>The mean of TPR and 1 − FDR.</summary>
    public MonteCarloEstimate Accuracy { get; }

    /// <summary>How often exactly the true set is selected.</summary>
    public MonteCarloEstimate ExactRecovery { get; }

    /// <summary>The number of selected patterns.</summary>
    public MonteCarloEstimate SelectedSize { get; }

    /// <summary>
    /// The root mean squared error of the true patterns' proportions; a missed one is estimated as 0.
    /// </summary>
    public MonteCarloEstimate ProportionRmse { get; }

    /// <summary>The share of the true patterns among the screened ones, where the method screened.</summary>
    public MonteCarloEstimate ScreeningCoverage { get; }

    /// <summary>How often screening kept every true pattern, where the method screened.</summary>
    public MonteCarloEstimate SureScreening { get; }

    /// <summary>The number of screened patterns, where the method screened.</summary>
    public MonteCarloEstimate ScreenedSize { get; }

    /// <summary>How often the final estimation converged.</summary>
    public MonteCarloEstimate Convergence { get; }

    /// <summary>The wall-clock time of a fit: the one figure that a repeated run does not repeat.</summary>
    public MonteCarloEstimate Seconds { get; }
}

/// <summary>A study's statistics. Immutable; equal by content.</summary>
public sealed partial record StudySummary
{
    // Sorting makes the sums independent of the order in which threads and shards ended.
    internal StudySummary(StudyPlan plan, IEnumerable<Replication> replications)
    {
        (Name, Description, Seed, Replications) = (plan.Name, plan.Description, plan.Seed, plan.Replications);
        var byCell = replications
            .Where(done => done.Number < plan.Replications)
            .DistinctBy(done => done.Place)
            .OrderBy(done => done.Number)
            .ToLookup(done => done.Cell);
        Rows =
        [
            .. plan.Cells.SelectMany(
                (cell, c) =>
                    plan.Methods.Select(
                        (method, m) =>
                            new StudyRow(
                                cell.Factors,
                                cell.Published,
                                method.Name,
                                [.. byCell[c].Select(done => done.Trials[m])]
                            )
                    )
            ),
        ];
    }

    /// <summary>The study's name.</summary>
    public string Name { get; }

    /// <summary>What the study shows.</summary>
    public string Description { get; }

    /// <summary>The study's seed.</summary>
    public long Seed { get; }

    /// <summary>The replications planned for each cell.</summary>
    public int Replications { get; }

    /// <summary>Each cell's methods, cell after cell.</summary>
    public ValueList<StudyRow> Rows { get; }

    /// <summary>Whether every planned replication has ended.</summary>
    public bool IsComplete => Rows.All(row => row.Replications == Replications);

    /// <summary>The statistics as Markdown tables, after a comparison with the paper where it has figures.</summary>
    public string ToMarkdown() => string.Join('\n', StudyTables.Of(this).Select(table => table.ToMarkdown()));
}
