namespace Slam.Core;

/// <summary>Asks an E-step to keep each row's log-likelihood, and perhaps its heavy pairs.</summary>
/// <param name="Earlier">The counts of the step before.</param>
/// <param name="MostPairs">The mean number of pairs a row beyond which they are of no use; 0 asks for none.</param>
internal sealed record RowNotes(ItemCounts Earlier, double MostPairs = 0);

/// <summary>
/// One part of an estimator's state: some persons, their population, and the E-step on them. Parts share the items and
/// nothing else.
/// </summary>
internal sealed record StatePart
{
    /// <summary>Takes the E-step.</summary>
    public StatePart(
        Sample sample,
        PatternList population,
        PatternLayout layout,
        double[] theta,
        BlockMap? map,
        ValueList<double>? logRest = null,
        RowNotes? notes = null
    )
    {
        (Sample, Population, Layout, LogRest) = (sample, population, layout, logRest);
        RowLogLikelihoods = notes is null ? null : new double[sample.Rows.PersonCount];
        Pairs = notes is { MostPairs: > 0 } ? new(sample, layout, notes.Earlier, notes.MostPairs) : null;
        var factors = new Factors(layout, theta, population.Weights, population.Rule.Power);
        Statistics = SufficientStatistics.Sum(
            sample,
            layout,
            factors,
            map,
            new(logRest?.Items, RowLogLikelihoods, Pairs)
        );
    }

    public Sample Sample { get; }

    public PatternList Population { get; private init; }

    public PatternLayout Layout { get; }

    /// <summary>The logarithm of a fixed addition to each row's likelihood, if there is one.</summary>
    public ValueList<double>? LogRest { get; }

    public SufficientStatistics Statistics { get; private init; }

    /// <summary>Null unless asked for.</summary>
    public double[]? RowLogLikelihoods { get; private init; }

    /// <summary>Null unless asked for.</summary>
    public HeavyPairs? Pairs { get; private init; }

    /// <summary>After a sparse E-step, roughly how many persons a whole one would place otherwise.</summary>
    public double Misplaced { get; private init; }

    public double Objective => Statistics.LogLikelihood - Population.Penalty(Sample.Size);

    public bool IsSparse => SparseSum is not null;

    private SparseSum? SparseSum { get; init; }

    /// <summary>This part at other parameters. A sparse part stays so until notes are asked for.</summary>
    public StatePart At(double[] theta, double[] potentials, BlockMap? map, RowNotes? notes)
    {
        var population = Population with { Potentials = ValueList.Own(potentials) };
        if (SparseSum is null || notes is not null)
        {
            return new(Sample, population, Layout, theta, map, LogRest, notes);
        }

        var (statistics, misplaced) = SparseSum.At(theta, population.Weights, map ?? BlockMap.Sequential);
        return this with { Population = population, Statistics = statistics, Misplaced = misplaced };
    }

    /// <summary>This part, which has noted its heavy pairs, with the light ones frozen for the steps that follow.</summary>
    public StatePart Sparse(double[] theta, BlockMap? map) =>
        this with
        {
            Pairs = null,
            RowLogLikelihoods = null,
            SparseSum = new(
                Pairs!,
                RowLogLikelihoods!,
                Statistics,
                theta,
                Population.Weights,
                map ?? BlockMap.Sequential
            ),
        };

    /// <summary>This part with other patterns.</summary>
    public StatePart Over(PatternLayout layout, double[] theta, double[] potentials, BlockMap? map) =>
        new(Sample, new(layout.Patterns, ValueList.Own(potentials), Population.Rule), layout, theta, map, LogRest);

    /// <summary>This part under another rule. The E-step is taken again only if it differs.</summary>
    public StatePart Under(ShareRule rule, double[] theta, BlockMap? map) =>
        rule.HasPlainEStep && Population.Rule.HasPlainEStep
            ? this with
            {
                Population = Population with { Rule = rule },
            }
            : new(Sample, Population with { Rule = rule }, Layout, theta, map, LogRest);

    // The layout and the statistics follow from the rest and the state's item parameters.
    public bool Equals(StatePart? other) =>
        other is not null && (Population, LogRest, Sample) == (other.Population, other.LogRest, other.Sample);

    public override int GetHashCode() => Population.Potentials.GetHashCode();
}

/// <summary>Values for everything that an estimator moves.</summary>
/// <param name="Items">The items.</param>
/// <param name="Potentials">Each part's Δ.</param>
internal readonly record struct Estimates(ItemEstimates Items, double[][] Potentials)
{
    public double[] Theta => Items.Theta;
}
