namespace Slam.Core;

/// <summary>
/// An EM-type algorithm over a fixed list of candidate patterns, as <see cref="Init"/> and <see cref="Step"/>. The
/// algorithms share their E-step and the M-step of the items, and differ in how they weigh and update the patterns.
/// </summary>
public abstract record Estimator
{
    private protected Estimator() { }

    /// <summary>Plain EM: maximum likelihood, which selects every candidate.</summary>
    public static Estimator Em { get; } = new PlainEm(Thresholded: false);

    /// <summary>The paper's baseline: the steps of plain EM, selecting the proportions above ρ.</summary>
    public static Estimator ThresholdedEm { get; } = new PlainEm(Thresholded: true);

    /// <summary>The power of the likelihood in the E-step.</summary>
    internal virtual double Power => 1;

    /// <summary>Counts added to the M-step of the items; null in every estimator that users can make.</summary>
    internal ItemPrior? Prior { get; init; }

    /// <summary>The logarithm of a fixed addition to each row's likelihood; null likewise.</summary>
    internal double[]? LogRest { get; init; }

    /// <summary>Penalised EM, the paper's Algorithm 1.</summary>
    /// <param name="lambda">λ, negative.</param>
    /// <param name="floor">c, the least potential; positive.</param>
    public static Estimator Pem(double lambda, double floor = 0.01) =>
        new PenalizedEm(Require.Number(lambda, lambda < 0, "negative"), CheckedMass(floor, nameof(floor)));

    /// <summary>Fractional power variational EM, the paper's Algorithm 2.</summary>
    /// <param name="power">Υ, above 0 and at most 1; 1 is plain variational EM.</param>
    /// <param name="beta">β, the Dirichlet prior's parameter; positive.</param>
    public static Estimator FpVem(double power, double beta = 0.01) =>
        new FractionalVem(
            Require.Number(power, power is > 0 and <= 1, "above 0 and at most 1"),
            CheckedMass(beta, nameof(beta))
        );

    /// <summary>
    /// The first state: the model's item parameters, with Δ = N p. FP-VEM sets Δ = β as the paper does, whatever the
    /// proportions.
    /// </summary>
    public EstimatorState Init(Sample sample, SlamModel start, BlockMap? map = null)
    {
        ArgumentNullException.ThrowIfNull(sample);
        double[] potentials = [.. start.Proportions.Select(share => StartingPotential(share * sample.Size))];
        return new(this, sample, new(start.Measurement, start.Patterns), start.Items.Flat.Items, potentials, map);
    }

    /// <summary>One iteration. A state made by another estimator serves as a warm start.</summary>
    public EstimatorState Step(EstimatorState state, BlockMap? map = null)
    {
        state = Adopt(state, map);
        var (theta, potentials) = Update(state);
        return Advance(state, theta, potentials, map);
    }

    /// <summary>This state and all that follow it, computed on demand and without end.</summary>
    public IEnumerable<EstimatorState> States(EstimatorState first, BlockMap? map = null)
    {
        for (var state = first; ; state = Step(state, map))
        {
            yield return state;
        }
    }

    /// <summary>
    /// Steps until the rule says stop. It extrapolates where that raises the objective and sets idle patterns
    /// aside, so it is far quicker than <see cref="States"/>; its last step is an ordinary one over all patterns.
    /// </summary>
    public EstimatorResult Run(EstimatorState first, StoppingRule? stopping = null, BlockMap? map = null)
    {
        stopping ??= StoppingRule.Default;
        var last = (int)Math.Min(int.MaxValue, (long)first.Iteration + stopping.MaxIterations);
        var state = Converge(Adopt(first, map), stopping.Tolerance, last, map);
        return new(
            state,
            stopping,
            state.Change < stopping.Tolerance ? StopReason.Converged : StopReason.IterationLimit
        );
    }

    /// <summary>
    /// The patterns whose proportion exceeds ρ and whose Δ is above its least value, and always the commonest.
    /// </summary>
    /// <param name="state">Usually the last state of a run.</param>
    /// <param name="thresholdPersons">ρ × N; the paper's ρ = 1/(2N) is 0.5.</param>
    public ValueList<AttributePattern> Selected(EstimatorState state, double thresholdPersons = 0.5) =>
        [.. SelectedIndices(state, thresholdPersons).Select(l => state.Layout.Patterns[l])];

    /// <summary>c and β count persons; the upper bound keeps their sum over the patterns finite.</summary>
    internal static double CheckedMass(double value, string name) =>
        Require.Number(value, value is > 0 and <= 1e6, "positive and at most a million", name);

    internal static double[] Shares(double[] potentials)
    {
        var (shares, total) = (new double[potentials.Length], potentials.Sum());
        System.Numerics.Tensors.TensorPrimitives.Divide<double>(potentials, total, shares);
        return shares;
    }

    internal int[] SelectedIndices(EstimatorState state, double thresholdPersons)
    {
        Require.Number(thresholdPersons, thresholdPersons >= 0, "at least 0");
        var shares = Shares(state.Potentials.Items);
        var (threshold, expected) = (thresholdPersons / state.Sample.Size, state.Statistics.ExpectedPersons);
        var commonest = expected.IndexOf(expected.Max());

        // A strong penalty leaves so little in all that the least Δ, which stands for nobody, could pass the threshold.
        bool Passes(int l) => shares[l] > threshold && state.Potentials[l] > 1.001 * Potential(0);
        return [.. Enumerable.Range(0, shares.Length).Where(l => this == Em || Passes(l) || l == commonest)];
    }

    /// <summary>The M-step alone.</summary>
    internal (double[] Theta, double[] Potentials) Update(EstimatorState state)
    {
        var potentials = state.Statistics.ExpectedPersons.ToArray();
        for (var l = 0; l < potentials.Length; l++)
        {
            potentials[l] = Potential(potentials[l]);
        }

        return (state.Statistics.Maximize(state.Theta, Prior), potentials);
    }

    /// <summary>The state that follows at these parameters.</summary>
    internal EstimatorState Advance(
        EstimatorState state,
        double[] theta,
        double[] potentials,
        BlockMap? map,
        bool keepRows = false
    ) =>
        new(this, state.Sample, state.Layout, theta, potentials, map, keepRows)
        {
            Iteration = state.Iteration + 1,
            Change = state.MoveTo(theta, potentials),
        };

    /// <summary>The patterns' weights in the E-step.</summary>
    internal virtual double[] Weights(double[] potentials) => Shares(potentials);

    /// <summary>Δ from a pattern's expected persons.</summary>
    internal abstract double Potential(double expectedPersons);

    /// <summary>What the objective takes from the E-step's log-likelihood.</summary>
    internal abstract double Penalty(double[] potentials, double sampleSize);

    /// <summary>Whether a jump along the path from one state's Δ to a later one's would end where steps end.</summary>
    internal virtual bool MayExtrapolate(double[] earlier, double[] later) => true;

    /// <summary>At least one step, and on until one moves less than the tolerance or has the last number.</summary>
    private protected virtual EstimatorState Converge(
        EstimatorState first,
        double tolerance,
        int last,
        BlockMap? map
    ) => ActiveSet.Run(first, tolerance, last, map);

    private protected virtual double StartingPotential(double persons) => persons;

    internal static double Distance(double[] left, double[] right)
    {
        var largest = 0.0;
        for (var at = 0; at < left.Length; at++)
        {
            largest = double.MaxNative(largest, Math.Abs(left[at] - right[at]));
        }

        return largest;
    }

    // The E-steps of EM and PEM are one and the same.
    private EstimatorState Adopt(EstimatorState state, BlockMap? map) =>
        state.Estimator == this ? state
        : this is not FractionalVem && state.Estimator is not FractionalVem ? state with { Estimator = this }
        : new(this, state.Sample, state.Layout, state.Theta, state.Potentials.Items, map)
        {
            Iteration = state.Iteration,
        };
}
