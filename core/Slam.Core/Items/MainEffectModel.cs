namespace Slam.Core;

/// <summary>
/// An intercept and one effect for each required attribute, added on a link (Example 3 of the paper).
/// </summary>
internal sealed record MainEffectModel(string Name, Link Link) : ItemModel
{
    public override string Name { get; } = Name;

    public override Link Link { get; } = Link;

    internal override bool IsSaturated => false;

    internal override void Maximize(
        ReadOnlySpan<double> successes,
        ReadOnlySpan<double> trials,
        Monotonicity order,
        Span<double> probabilities
    )
    {
        // With one attribute there is no interaction to leave out. With more, both orders say "no effect is negative".
        if (probabilities.Length <= 2)
        {
            CombinationRates.Estimate(successes, trials, order, probabilities);
        }
        else
        {
            MainEffectNewton.Maximize(Link, successes, trials, order != Monotonicity.None, probabilities);
        }
    }

    internal override int ParameterCount(ReadOnlySpan<double> trials) =>
        trials.ContainsAnyInRange(double.NegativeInfinity, EmptyTrials)
            ? Design(trials).Rank
            : int.Log2(trials.Length) + 1;

    internal override bool IsEstimable(ReadOnlySpan<double> trials, int combination) =>
        trials[combination] > EmptyTrials || Design(trials).Spans(Row(combination, trials.Length));

    /// <summary>Which effects a combination has: the intercept, then one for each attribute.</summary>
    internal static double[] Row(int combination, int combinations) =>
        [1, .. Enumerable.Range(0, int.Log2(combinations)).Select(b => (double)((combination >> b) & 1))];

    /// <summary>The span of the rows of the combinations that have trials.</summary>
    internal static PivotedCholesky Design(ReadOnlySpan<double> trials)
    {
        var gram = LowerTriangle.Zero(int.Log2(trials.Length) + 1);
        for (var combination = 0; combination < trials.Length; combination++)
        {
            var row = trials[combination] > EmptyTrials ? (combination << 1) | 1 : 0;
            for (var a = 0; row >> a != 0; a++)
            {
                for (var b = 0; b <= a; b++)
                {
                    gram[a][b] += (row >> a) & (row >> b) & 1;
                }
            }
        }

        return new(gram, 1e-10);
    }
}
