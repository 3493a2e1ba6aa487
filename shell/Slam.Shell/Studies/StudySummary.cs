using System.Text.Json.Serialization;
using Slam.Core;

namespace Slam.Shell;

/// <summary>An average over replications.</summary>
/// <param name="Mean">NaN if the count is 0.</param>
/// <param name="StandardError">The Monte Carlo standard error of the mean; NaN if the count is below 2.</param>
/// <param name="Count">The replications that it applies to.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record MonteCarloEstimate(double Mean, double StandardError, int Count)
{
    /// <summary>Half the width of the 95% interval; 0 where there is none.</summary>
    internal double Margin => new MonteCarloMean(Mean, StandardError, Count).Margin;

    internal static MonteCarloEstimate Of(MonteCarloMean mean) => new(mean.Mean, mean.StandardError, mean.Count);
}

/// <summary>One method in one cell. Patterns are compared by class, as in <see cref="PatternRecovery"/>.</summary>
public sealed record StudyRow
{
    internal StudyRow(
        ValueList<StudyFactor> factors,
        ValueList<PublishedResult> published,
        string method,
        StudyTrial[] trials
    )
    {
        (Factors, Published, Method, Replications) = (factors, published, method, trials.Length);
        var measures = new StudyMeasures(trials);
        TruePositiveRate = MonteCarloEstimate.Of(measures.TruePositiveRate);
        Precision = MonteCarloEstimate.Of(measures.Precision);
        Accuracy = MonteCarloEstimate.Of(measures.Accuracy);
        ExactRecovery = MonteCarloEstimate.Of(measures.ExactRecovery);
        SelectedSize = MonteCarloEstimate.Of(measures.SelectedSize);
        ProportionRmse = MonteCarloEstimate.Of(measures.ProportionRmse);
        ScreeningCoverage = MonteCarloEstimate.Of(measures.ScreeningCoverage);
        SureScreening = MonteCarloEstimate.Of(measures.SureScreening);
        ScreenedSize = MonteCarloEstimate.Of(measures.ScreenedSize);
        Convergence = MonteCarloEstimate.Of(measures.Convergence);
        Seconds = MonteCarloEstimate.Of(measures.Seconds);
        NetworkChosen = MonteCarloEstimate.Of(measures.NetworkChosen);
        AttributeAccuracy = MonteCarloEstimate.Of(measures.AttributeAccuracy);
        TrueModelAccuracy = MonteCarloEstimate.Of(measures.TrueModelAccuracy);
        PromisedAccuracy = MonteCarloEstimate.Of(measures.PromisedAccuracy);
        OrdersFound = MonteCarloEstimate.Of(measures.OrdersFound);
        OrderPrecision = MonteCarloEstimate.Of(measures.OrderPrecision);
        FalseOrders = MonteCarloEstimate.Of(measures.FalseOrders);
        AnyFalseOrder = MonteCarloEstimate.Of(measures.AnyFalseOrder);
        OneAbility = MonteCarloEstimate.Of(measures.OneAbility);
        Misfit = MonteCarloEstimate.Of(measures.Misfit);
        Settled = MonteCarloEstimate.Of(measures.Settled);
        WholeQ = MonteCarloEstimate.Of(measures.WholeQ);
        QEntries = MonteCarloEstimate.Of(measures.QEntries);
        AttributeCount = MonteCarloEstimate.Of(measures.AttributeCount);
        SilentlyWrong = MonteCarloEstimate.Of(measures.SilentlyWrong);
        WholeGamma = MonteCarloEstimate.Of(measures.WholeGamma);
        FreeMarked = MonteCarloEstimate.Of(measures.FreeMarked);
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

    /// <summary>How often the fit is a network. This and the next six need a design or a method that goes beyond lists.</summary>
    public MonteCarloEstimate NetworkChosen { get; }

    /// <summary>The share of the attributes that the persons' most probable patterns have right.</summary>
    public MonteCarloEstimate AttributeAccuracy { get; }

    /// <summary>The same under the true model, if that is a list or a network.</summary>
    public MonteCarloEstimate TrueModelAccuracy { get; }

    /// <summary>What a diagnosis states that share to be, where it is not withheld.</summary>
    public MonteCarloEstimate PromisedAccuracy { get; }

    /// <summary>The share of the true orders that are supported, both as pairs of the transitive closure.</summary>
    public MonteCarloEstimate OrdersFound { get; }

    /// <summary>The share of the supported orders that are true, where the population has any.</summary>
    public MonteCarloEstimate OrderPrecision { get; }

    /// <summary>The number of supported orders that are false.</summary>
    public MonteCarloEstimate FalseOrders { get; }

    /// <summary>How often some supported order is false.</summary>
    public MonteCarloEstimate AnyFalseOrder { get; }

    /// <summary>How often the fit warns that one ability predicts as well.</summary>
    public MonteCarloEstimate OneAbility { get; }

    /// <summary>How often it warns that the model misfits.</summary>
    public MonteCarloEstimate Misfit { get; }

    /// <summary>The part of the mastery shares that are settled.</summary>
    public MonteCarloEstimate Settled { get; }

    /// <summary>How often the whole Q is right, up to the order of its columns. This and the next five need a method that learns or revises Q.</summary>
    public MonteCarloEstimate WholeQ { get; }

    /// <summary>The share of Q's entries that are right.</summary>
    public MonteCarloEstimate QEntries { get; }

    /// <summary>How often the number of attributes is right.</summary>
    public MonteCarloEstimate AttributeCount { get; }

    /// <summary>How often Q is wrong, with no warning about it and no entry marked as unsure or free.</summary>
    public MonteCarloEstimate SilentlyWrong { get; }

    /// <summary>How often Γ is right, where the true population is a list.</summary>
    public MonteCarloEstimate WholeGamma { get; }

    /// <summary>The share marked as free, among the entries that can be flipped with no change to a list's Γ.</summary>
    public MonteCarloEstimate FreeMarked { get; }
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
