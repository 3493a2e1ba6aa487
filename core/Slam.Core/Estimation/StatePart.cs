namespace Slam.Core;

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
        bool keepRows = false
    )
    {
        (Sample, Population, Layout, LogRest) = (sample, population, layout, logRest);
        RowLogLikelihoods = keepRows ? new double[sample.Rows.PersonCount] : null;
        var factors = new Factors(layout, theta, population.Weights, population.Rule.Power);
        Statistics = SufficientStatistics.Sum(sample, layout, factors, map, new(logRest?.Items, RowLogLikelihoods));
    }

    public Sample Sample { get; }

    public PatternList Population { get; private init; }

    public PatternLayout Layout { get; }

    /// <summary>The logarithm of a fixed addition to each row's likelihood, if there is one.</summary>
    public ValueList<double>? LogRest { get; }

    public SufficientStatistics Statistics { get; }

    /// <summary>Null unless asked for.</summary>
    public double[]? RowLogLikelihoods { get; }

    public double Objective => Statistics.LogLikelihood - Population.Penalty(Sample.Size);

    /// <summary>This part at other parameters.</summary>
    public StatePart At(double[] theta, double[] potentials, BlockMap? map, bool keepRows) =>
        new(Sample, Population with { Potentials = ValueList.Own(potentials) }, Layout, theta, map, LogRest, keepRows);

    /// <summary>This part with other patterns.</summary>
    public StatePart Over(
        PatternLayout layout,
        double[] theta,
        double[] potentials,
        BlockMap? map,
        bool keepRows = false
    ) =>
        new(
            Sample,
            new(layout.Patterns, ValueList.Own(potentials), Population.Rule),
            layout,
            theta,
            map,
            LogRest,
            keepRows
        );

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
/// <param name="Theta">The items' probabilities, flat over all groups.</param>
/// <param name="Potentials">Each part's Δ.</param>
internal readonly record struct Estimates(double[] Theta, double[][] Potentials);
