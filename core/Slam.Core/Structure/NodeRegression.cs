namespace Slam.Core;

/// <summary>All that a node learns from.</summary>
/// <param name="Holders">At each point, the persons with all its parents who hold the attribute.</param>
/// <param name="Others">Those who do not.</param>
/// <param name="ClosedHolders">The persons who lack a parent and hold the attribute.</param>
/// <param name="ClosedOthers">Those who do not.</param>
internal readonly record struct NodeCounts(
    AbilityLanes Holders,
    AbilityLanes Others,
    float ClosedHolders,
    float ClosedOthers
)
{
    public float Persons => (Holders + Others).Sum() + ClosedHolders + ClosedOthers;

    /// <summary>From the persons in each node's four states, at 4k + 2 × open + held.</summary>
    public static NodeCounts[] From(AbilityLanes[] states) =>
        [
            .. states
                .Chunk(4)
                .Take(states.Length / 4)
                .Select(own => new NodeCounts(own[3], own[2], own[1].Sum(), own[0].Sum())),
        ];

    public NodeCounts Toward(NodeCounts next, float rate) =>
        new(
            Holders + ((next.Holders - Holders) * rate),
            Others + ((next.Others - Others) * rate),
            float.Lerp(ClosedHolders, next.ClosedHolders, rate),
            float.Lerp(ClosedOthers, next.ClosedOthers, rate)
        );
}

/// <summary>
/// A network's update rule: for each node a logistic regression on the ability, under normal priors that all nodes share,
/// so that an attribute on which few persons were tested gets typical values.
/// </summary>
internal sealed record NodeRegression(double Intercept, double InterceptVariance, double Slope, double SlopeVariance)
{
    // Imagined holders among those who lack a parent. A leak of exactly 0 could never grow again.
    private const double LeakCount = 0.02;

    public static NodeRegression Vague { get; } = new(0, 9, 1, 2);

    /// <summary>The bound on a slope's size. A steeper curve would rise between two points of the ability.</summary>
    public double MostSlope { get; init; } = 5;

    /// <summary>A floor under learned leaks. Chains never break an edge that does not leak, so a wrong one would confirm itself.</summary>
    public double LeastLeak { get; init; }

    /// <summary>The log-likelihood of the counts under a node.</summary>
    public static double LogLikelihood(NetworkNode node, NodeCounts counts)
    {
        var (b, a) = ((float)node.Intercept, (float)node.Slope);
        return (
                (counts.Holders * AbilityLanes.LogLogistic(b, a)) + (counts.Others * AbilityLanes.LogLogistic(-b, -a))
            ).Sum()
            + (counts.ClosedHolders * Math.Log(Math.Max(node.Leak, 1e-30)))
            + (counts.ClosedOthers * Math.Log(1 - node.Leak));
    }

    /// <summary>The M-step of all nodes, and the priors that their spread suggests.</summary>
    /// <param name="network">The present values.</param>
    /// <param name="counts">Each node's counts.</param>
    /// <param name="given">The attributes whose parents were given, and so never leak.</param>
    public (Network Network, NodeRegression Rule) Update(
        Network network,
        ValueList<NodeCounts> counts,
        AttributePattern given
    )
    {
        var nodes = new NetworkNode[counts.Count];
        var (seen, b, bb, a, aa) = (0, 0.0, 0.0, 0.0, 0.0);
        for (var k = 0; k < nodes.Length; k++)
        {
            (nodes[k], var varianceB, var varianceA) = Fit(network.Nodes[k], counts[k], given.Has(k), iterations: 2);
            if (counts[k].Persons > 0)
            {
                var (ownB, ownA) = (nodes[k].Intercept, nodes[k].Slope);
                (seen, b, bb, a, aa) = (
                    seen + 1,
                    b + ownB,
                    bb + (ownB * ownB) + varianceB,
                    a + ownA,
                    aa + (ownA * ownA) + varianceA
                );
            }
        }

        // Three imagined nodes with the vague variances keep a handful of real ones from narrowing the priors.
        var rule =
            seen == 0
                ? this
                : this with
                {
                    Intercept = b / seen,
                    InterceptVariance = (bb - (b * b / seen) + (3 * Vague.InterceptVariance)) / (seen + 3),
                    Slope = a / seen,
                    SlopeVariance = (aa - (a * a / seen) + (3 * Vague.SlopeVariance)) / (seen + 3),
                };
        return (network.WithValues(ValueList.Own(nodes)), rule);
    }

    /// <summary>Newton's steps from a node's present values, and the variances of the result.</summary>
    public (NetworkNode Node, double InterceptVariance, double SlopeVariance) Fit(
        NetworkNode node,
        NodeCounts counts,
        bool neverLeaks,
        int iterations
    )
    {
        var (z, persons) = (AbilityLanes.Abilities, counts.Holders + counts.Others);
        var (b, a, varianceB, varianceA) = (node.Intercept, Math.Clamp(node.Slope, -MostSlope, MostSlope), 0.0, 0.0);
        for (var iteration = 0; iteration < iterations; iteration++)
        {
            var chance = AbilityLanes.Logistic((float)b, (float)a);
            var (residual, weight) = (
                counts.Holders - (persons * chance),
                persons * chance * (AbilityLanes.Fill(1) - chance)
            );
            var (riseB, riseA) = (
                residual.Sum() + ((Intercept - b) / InterceptVariance),
                (residual * z).Sum() + ((Slope - a) / SlopeVariance)
            );
            var (bb, ab, aa) = (
                weight.Sum() + (1 / InterceptVariance),
                (weight * z).Sum(),
                (weight * z * z).Sum() + (1 / SlopeVariance)
            );
            var determinant = Math.Max((bb * aa) - (ab * ab), 1e-6 * bb * aa);
            var moveA =
                Math.Clamp(a + Math.Clamp(((bb * riseA) - (ab * riseB)) / determinant, -1, 1), -MostSlope, MostSlope)
                - a;
            (b, a) = (Math.Clamp(b + Math.Clamp((riseB - (ab * moveA)) / bb, -1.5, 1.5), -12, 12), a + moveA);
            (varianceB, varianceA) = (aa / determinant, bb / determinant);
        }

        var leak =
            neverLeaks || node.Parents.Count == 0
                ? 0
                : Math.Max(
                    LeastLeak,
                    (counts.ClosedHolders + LeakCount) / (counts.ClosedHolders + counts.ClosedOthers + 1)
                );
        return (new(node.Parents, b, a, Math.Min(leak, 0.999)), varianceB, varianceA);
    }
}
