namespace Slam.Core;

/// <summary>
/// An EM-type algorithm over a fixed list of candidate patterns, as <see cref="Init"/> and <see cref="Step"/>. The
/// algorithms share their E-step and the M-step of the items, and differ in how they weigh and update the patterns.
/// </summary>
public abstract record Estimator
{
    private protected Estimator(ShareRule rule) => Rule = rule;

    /// <summary>Plain EM: maximum likelihood, which selects every candidate.</summary>
    public static Estimator Em { get; } = Following(new PlainEm(Thresholded: false));

    /// <summary>The paper's baseline: the steps of plain EM, selecting the proportions above ρ.</summary>
    public static Estimator ThresholdedEm { get; } = Following(new PlainEm(Thresholded: true));

    internal ShareRule Rule { get; }

    /// <summary>Penalised EM, the paper's Algorithm 1.</summary>
    /// <param name="lambda">λ, negative.</param>
    /// <param name="floor">c, the least potential; positive.</param>
    public static Estimator Pem(double lambda, double floor = 0.01) =>
        Following(
            new PenalizedEm(Require.Number(lambda, lambda < 0, "negative"), ShareRule.CheckedMass(floor, nameof(floor)))
        );

    /// <summary>Fractional power variational EM, the paper's Algorithm 2.</summary>
    /// <param name="power">Υ, above 0 and at most 1; 1 is plain variational EM.</param>
    /// <param name="beta">β, the Dirichlet prior's parameter; positive.</param>
    public static Estimator FpVem(double power, double beta = 0.01) =>
        Following(
            new FractionalVem(
                Require.Number(power, power is > 0 and <= 1, "above 0 and at most 1"),
                ShareRule.CheckedMass(beta, nameof(beta))
            )
        );

    /// <summary>
    /// The first state: the model's item parameters, with Δ = N p. FP-VEM sets Δ = β as the paper does, whatever the
    /// proportions.
    /// </summary>
    public EstimatorState Init(Sample sample, SlamModel start, BlockMap? map = null)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return InitParts([(sample, start)], map);
    }

    /// <summary>One iteration. A state made by another estimator serves as a warm start.</summary>
    public EstimatorState Step(EstimatorState state, BlockMap? map = null) => state.Under(Rule, map).Step(map);

    /// <summary>The state that <see cref="Step"/> gives, with what happened on the way.</summary>
    public Transition<EstimatorState, EstimatorStep> StepWithInfo(EstimatorState state, BlockMap? map = null)
    {
        state = state.Under(Rule, map);
        var next = state.Step(map);
        return new(
            next,
            new(
                next.Objective - state.Objective,
                Proportion.Distance(state.Theta, next.Theta),
                state.SharesMoveTo(next.Estimates)
            )
        );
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
    public EstimatorResult Run(EstimatorState first, StoppingRule? stopping = null, BlockMap? map = null) =>
        Run(first, stopping ?? StoppingRule.Default, map, isRough: false);

    /// <summary>A rough run may end in a state whose E-step is sparse, and so only close to the whole one.</summary>
    internal EstimatorResult Run(EstimatorState first, StoppingRule stopping, BlockMap? map, bool isRough)
    {
        var last = (int)Math.Min(int.MaxValue, (long)first.Iteration + stopping.MaxIterations);
        var state = first.Under(Rule, map);

        // The two short cuts work within one list of patterns.
        state =
            state.Parts.Length > 1 ? Acceleration.Run(state, stopping.Tolerance, last, map)
            : Rule.Floor is { } floor ? new FloorEm(floor, stopping.Tolerance, last, isRough, map).Run(state)
            : ActiveSet.Run(state, stopping.Tolerance, last, map);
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

    internal static Estimator Following(ShareRule rule) => new RuleEstimator(rule);

    /// <summary>The first state of several samples, each with its own population and the first one's items.</summary>
    internal EstimatorState InitParts((Sample Sample, SlamModel Start)[] parts, BlockMap? map)
    {
        var theta = parts[0].Start.Items.Flat.Items;
        return new(
            new(parts[0].Start.Items, ItemPrior.Flat),
            Array.ConvertAll(parts, part => new StatePart(
                part.Sample,
                PatternList.Starting(part.Start, part.Sample.Size, Rule),
                new(part.Start.Measurement, part.Start.Patterns),
                theta,
                map
            ))
        );
    }

    internal int[] SelectedIndices(EstimatorState state, double thresholdPersons)
    {
        Require.Number(thresholdPersons, thresholdPersons >= 0, "at least 0");
        return (state.First.Population with { Rule = Rule }).Selected(
            state.Statistics.ExpectedPersons,
            thresholdPersons / state.Sample.Size
        );
    }

    private sealed record RuleEstimator : Estimator
    {
        public RuleEstimator(ShareRule rule)
            : base(rule) { }

        public override string ToString() => Rule.ToString();
    }
}
