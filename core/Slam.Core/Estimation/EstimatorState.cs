namespace Slam.Core;

/// <summary>
/// An estimator's parameters with the E-step at exactly those parameters. Immutable; equal by content.
/// </summary>
public sealed record EstimatorState
{
    internal EstimatorState(
        Estimator estimator,
        Sample sample,
        PatternLayout layout,
        double[] theta,
        double[] potentials,
        BlockMap? map,
        bool keepRows = false
    )
    {
        (Estimator, Sample, Layout, Theta) = (estimator, sample, layout, theta);
        Potentials = ValueList.Own(potentials);
        RowLogLikelihoods = keepRows ? new double[sample.Rows.PersonCount] : null;
        var factors = new Factors(layout, theta, estimator.Weights(potentials), estimator.Power);
        Statistics = SufficientStatistics.Sum(sample, layout, factors, map, new(estimator.LogRest, RowLogLikelihoods));
    }

    /// <summary>The estimator that made this state.</summary>
    public Estimator Estimator { get; internal init; }

    /// <summary>The data.</summary>
    public Sample Sample { get; }

    /// <summary>The paper's Δ, one a pattern; the proportions are Δ over its sum.</summary>
    public ValueList<double> Potentials { get; }

    /// <summary>The E-step at these parameters.</summary>
    public SufficientStatistics Statistics { get; }

    /// <summary>The steps taken so far.</summary>
    public int Iteration { get; internal init; }

    /// <summary>The largest move of a probability or proportion in the last step; infinite before the first.</summary>
    public double Change { get; internal init; } = double.PositiveInfinity;

    /// <summary>The candidates, their proportions and the item parameters.</summary>
    public SlamModel Model =>
        new(new(Layout.Measurement, Theta), Layout.Patterns, ValueList.Own(Estimator.Shares(Potentials.Items)));

    /// <summary>
    /// What the estimator maximises: the log-likelihood for EM, the variational bound for FP-VEM, and for PEM the
    /// penalised log-likelihood written in Δ ≥ c instead of p. No step from a feasible state lowers it.
    /// </summary>
    public double Objective =>
        Statistics.LogLikelihood
        - Estimator.Penalty(Potentials.Items, Sample.Size)
        - (Estimator.Prior?.Penalty(Theta) ?? 0);

    internal PatternLayout Layout { get; }

    internal double[] Theta { get; }

    /// <summary>Null unless asked for.</summary>
    internal double[]? RowLogLikelihoods { get; }

    /// <inheritdoc/>
    public bool Equals(EstimatorState? other) =>
        other is not null
        && (Iteration, Change, Estimator, Potentials, Model, Sample)
            == (other.Iteration, other.Change, other.Estimator, other.Potentials, other.Model, other.Sample);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Iteration, Potentials);

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Estimator}, step {Iteration}: objective {Objective:F4}, change {Change:G3}");

    /// <summary>This state of some patterns, put back at their indices among the others.</summary>
    internal EstimatorState Within(
        PatternLayout whole,
        double[] others,
        int[] indices,
        BlockMap? map,
        bool keepRows = false
    )
    {
        double[] potentials = [.. others];
        for (var a = 0; a < indices.Length; a++)
        {
            potentials[indices[a]] = Potentials[a];
        }

        return new(Estimator, Sample, whole, Theta, potentials, map, keepRows) { Iteration = Iteration };
    }

    /// <summary>The largest move of a probability or proportion from here to these parameters.</summary>
    internal double MoveTo(double[] theta, double[] potentials) =>
        Math.Max(
            Estimator.Distance(theta, Theta),
            Estimator.Distance(Estimator.Shares(potentials), Estimator.Shares(Potentials.Items))
        );
}

/// <summary>The end of a run.</summary>
/// <param name="State">The last state.</param>
/// <param name="Stopping">The rule that the run followed.</param>
/// <param name="StopReason">Why it ended.</param>
public sealed record EstimatorResult(EstimatorState State, StoppingRule Stopping, StopReason StopReason);
