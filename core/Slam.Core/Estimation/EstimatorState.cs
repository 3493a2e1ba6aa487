namespace Slam.Core;

/// <summary>
/// An estimator's parameters with the E-step at exactly those parameters: all that the next step depends on. Immutable;
/// equal by content.
/// </summary>
public sealed record EstimatorState
{
    /// <summary>The parts must have taken their E-steps at these items.</summary>
    internal EstimatorState(ItemEstimates items, params StatePart[] parts) => (Items, Parts) = (items, parts);

    /// <summary>The estimator that made this state.</summary>
    public Estimator Estimator => Estimator.Following(First.Population.Rule);

    /// <summary>The data.</summary>
    public Sample Sample => First.Sample;

    /// <summary>The paper's Δ, one a pattern; the proportions are Δ over its sum.</summary>
    public ValueList<double> Potentials => First.Population.Potentials;

    /// <summary>The E-step at these parameters.</summary>
    public SufficientStatistics Statistics => First.Statistics;

    /// <summary>The steps taken so far.</summary>
    public int Iteration { get; internal init; }

    /// <summary>The largest move of a probability or proportion in the last step; infinite before the first.</summary>
    public double Change { get; internal init; } = double.PositiveInfinity;

    /// <summary>The candidates, their proportions and the item parameters.</summary>
    public SlamModel Model => new(Items.Parameters, Layout.Patterns, ValueList.Own(First.Population.Shares));

    /// <summary>
    /// What the estimator maximises: the log-likelihood for EM, the variational bound for FP-VEM, and for PEM the
    /// penalised log-likelihood written in Δ ≥ c instead of p. No step from a feasible state lowers it.
    /// </summary>
    public double Objective => Parts.Sum(part => part.Objective) - Items.Prior.Penalty(Theta);

    /// <summary>The items. Their prior is flat in every state that users can make.</summary>
    internal ItemEstimates Items { get; }

    internal double[] Theta => Items.Theta;

    /// <summary>A state that users make has one part, which its public members show.</summary>
    internal StatePart[] Parts { get; private init; }

    internal StatePart First => Parts[0];

    internal PatternLayout Layout => First.Layout;

    internal Estimates Estimates => new(Items, Array.ConvertAll(Parts, part => part.Population.Potentials.Items));

    /// <summary>The counts of all parts together.</summary>
    internal ItemCounts Counts
    {
        get
        {
            var counts = First.Statistics.Counts;
            foreach (var part in Parts.AsSpan(1))
            {
                counts = counts.Add(part.Statistics.Counts);
            }

            return counts;
        }
    }

    /// <inheritdoc/>
    public bool Equals(EstimatorState? other) =>
        other is not null
        && (Iteration, Change, Items) == (other.Iteration, other.Change, other.Items)
        && Parts.SequenceEqual(other.Parts);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Iteration, Potentials);

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Estimator}, step {Iteration}: objective {Objective:F4}, change {Change:G3}");

    /// <summary>The M-step alone: the items from all counts, and each population by its own rule.</summary>
    internal Estimates Update() =>
        new(
            Items.Update(Counts, null),
            Array.ConvertAll(Parts, part => part.Population.Update(part.Statistics.ExpectedPersons))
        );

    /// <summary>The state that follows at these estimates.</summary>
    internal EstimatorState Advance(Estimates next, BlockMap? map, RowNotes? notes = null)
    {
        var parts = new StatePart[Parts.Length];
        for (var p = 0; p < parts.Length; p++)
        {
            parts[p] = Parts[p].At(next.Theta, next.Potentials[p], map, notes);
        }

        return new(next.Items, parts) { Iteration = Iteration + 1, Change = MoveTo(next) };
    }

    /// <summary>This state of one part, which has noted its heavy pairs, with sparse E-steps from here on.</summary>
    internal EstimatorState Sparse(BlockMap? map) => this with { Parts = [First.Sparse(Theta, map)] };

    internal EstimatorState Step(BlockMap? map) => Advance(Update(), map);

    /// <summary>This state with every population under a rule.</summary>
    internal EstimatorState Under(ShareRule rule, BlockMap? map) =>
        First.Population.Rule == rule
            ? this
            : this with
            {
                Parts = Array.ConvertAll(Parts, part => part.Under(rule, Theta, map)),
                Change = rule.HasPlainEStep && First.Population.Rule.HasPlainEStep ? Change : double.PositiveInfinity,
            };

    /// <summary>A state of one part, with the estimates that some of its patterns reached by themselves.</summary>
    internal EstimatorState Rejoined(
        EstimatorState some,
        int[] indices,
        double[] others,
        BlockMap? map,
        RowNotes? notes = null
    )
    {
        double[] potentials = [.. others];
        for (var a = 0; a < indices.Length; a++)
        {
            potentials[indices[a]] = some.Potentials[a];
        }

        return new(Items.At(some.Theta), First.At(some.Theta, potentials, map, notes)) { Iteration = some.Iteration };
    }

    /// <summary>The largest move of a probability or proportion from here to these estimates.</summary>
    internal double MoveTo(Estimates next) => Math.Max(Proportion.Distance(next.Theta, Theta), SharesMoveTo(next));

    internal double SharesMoveTo(Estimates next)
    {
        var largest = 0.0;
        for (var p = 0; p < Parts.Length; p++)
        {
            var move = Proportion.Distance(Proportion.Of(next.Potentials[p]), Parts[p].Population.Shares);
            largest = Math.Max(largest, move);
        }

        return largest;
    }

    /// <summary>Whether every population's rule allows a jump along the path from here to a later state.</summary>
    internal bool MayExtrapolateTo(EstimatorState later)
    {
        var may = true;
        for (var p = 0; may && p < Parts.Length; p++)
        {
            var (from, to) = (Parts[p].Population, later.Parts[p].Population);
            may = from.Rule.MayExtrapolate(from.Potentials.Items, to.Potentials.Items);
        }

        return may;
    }
}
