using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// Decides which of the orders that a fit shows the data support. The population proposes them; one test, the same for a
/// list and a network, judges them.
/// </summary>
internal static class PrerequisiteSupport
{
    private const double Rare = OrderTest.Rare;

    // An edge proposes an order when its leak is under this part of the rate with all parents held.
    private const double SmallLeak = 0.1;

    // The waves end after so many in a row that support nothing, or so many tests for each attribute.
    private const int BarrenWaves = 3;
    private const int TestsAnAttribute = 15;

    /// <summary>For each attribute, those that few of a list's persons have without it.</summary>
    public static AttributePattern[] Proposed(SlamModel model, BlockMap map)
    {
        var count = model.Q.AttributeCount;
        float[] sizes = [.. model.Proportions.Select(share => (float)share)];
        var holders = map.Map(count, k =>
            model.Patterns.Select(pattern => (float)Bits.Get(pattern.Words, k)).ToArray()
        );
        var shares = Array.ConvertAll(holders, own => (double)own.Dot(sizes));
        return map.Map(count, before =>
        {
            float[] lacking = [.. holders[before].Select((holds, l) => (1 - holds) * sizes[l])];
            bool Follows(int after) =>
                Math.Min(shares[after], 1 - shares[before]) is > 1e-6 and var scale
                && shares[before] > shares[after] + 1e-6
                && lacking.Dot(holders[after]) < Rare * scale;
            return AttributePattern.FromAttributes(count, Enumerable.Range(0, count).Where(Follows));
        });
    }

    /// <summary>The same from a network's edges.</summary>
    public static AttributePattern[] Proposed(NetworkModel model)
    {
        var (count, nodes, shares) = (model.Q.AttributeCount, model.Network.Nodes, model.Network.Mastery());

        // The rate with all parents held is at least the attribute's share over that of any one parent, but for the leak.
        var strict = model.Network.Edges.Where(edge =>
            nodes[edge.After].Leak
            <= SmallLeak * Math.Max(nodes[edge.After].ChanceAt(0), shares[edge.After] / shares[edge.Before])
        );
        return Closure(count, strict.Concat(Steep(model.Network, shares)));
    }

    /// <summary>For each attribute, all that come after it.</summary>
    public static AttributePattern[] Closure(int count, IEnumerable<Prerequisite> edges)
    {
        var (next, later) = (edges.ToLookup(edge => edge.Before, edge => edge.After), new AttributePattern[count]);

        // With the edges reversed, an attribute is met after all that follow it.
        foreach (var k in Network.Sorted([.. Enumerable.Range(0, count).Select(k => next[k].ToArray())], k => k))
        {
            later[k] = next[k]
                .Aggregate(AttributePattern.FromAttributes(count, next[k]), (all, after) => all.Union(later[after]));
        }

        return later;
    }

    // A steep ability can hold an order without any edge. The pairs follow the graph's own order, so that no cycle arises.
    private static IEnumerable<Prerequisite> Steep(Network network, ValueList<double> shares)
    {
        const int words = 256;
        var holders = NetworkShares.Holders(network, words);
        int[] order =
        [
            .. Network
                .Sorted([.. network.Nodes.Select(node => node.Parents.Items)], k => -shares[k])
                .Where(k => Math.Abs(network.Nodes[k].Slope) > 2),
        ];
        var exceptions = new ulong[words];
        bool Follows(int before, int after)
        {
            TensorPrimitives.OnesComplement<ulong>(holders[before], exceptions);
            TensorPrimitives.BitwiseAnd<ulong>(exceptions, holders[after], exceptions);
            return TensorPrimitives.PopCount<ulong>(exceptions) / (64.0 * words)
                < Rare * Math.Min(shares[after], 1 - shares[before]);
        }

        return order.SelectMany(
            (before, at) =>
                order
                    .Skip(at + 1)
                    .Where(after => Follows(before, after))
                    .Select(after => new Prerequisite(before, after))
        );
    }

    // The direct orders are tested first; where one fails, the orders that span it are direct in the next wave.
    public static ValueList<PrerequisiteFinding> Judge(
        AttributePattern[] proposed,
        Func<Prerequisite[], PrerequisiteFinding[]> test
    )
    {
        var (findings, later, known) = (
            new List<PrerequisiteFinding>(),
            proposed.ToArray(),
            Closure(proposed.Length, [])
        );
        for (int wave = 0, barren = 0, tests = 0; barren < BarrenWaves; wave++)
        {
            Prerequisite[] pairs =
            [
                .. later.SelectMany(
                    (own, before) =>
                        Direct(own, later)
                            .Except(known[before])
                            .Attributes.Select(after => new Prerequisite(before, after))
                ),
            ];
            if ((tests += pairs.Length) > TestsAnAttribute * later.Length && wave > 0)
            {
                break;
            }

            var judged = test(pairs);
            barren = judged.Any(finding => finding.Status == PrerequisiteStatus.Supported) ? 0 : barren + 1;
            findings.AddRange(judged.Where(finding => wave == 0 || finding.Status == PrerequisiteStatus.Supported));
            if (judged.All(finding => finding.Status == PrerequisiteStatus.Supported))
            {
                break;
            }

            foreach (var failed in judged.Where(finding => finding.Status != PrerequisiteStatus.Supported))
            {
                later[failed.Before] = later[failed.Before].With(failed.After, false);
            }

            known = Closure(
                later.Length,
                findings
                    .Where(finding => finding.Status == PrerequisiteStatus.Supported)
                    .Select(finding => finding.Pair)
            );
        }

        return Sorted(findings);
    }

    /// <summary>The supported ones first.</summary>
    public static ValueList<PrerequisiteFinding> Sorted(IEnumerable<PrerequisiteFinding> findings) =>
        [.. findings.OrderBy(finding => (finding.Status, finding.Before, finding.After))];

    private static AttributePattern Direct(AttributePattern own, AttributePattern[] later)
    {
        var beyond = new ulong[own.Words.Length];
        foreach (var between in own.Attributes)
        {
            TensorPrimitives.BitwiseOr<ulong>(beyond, later[between].Words, beyond);
        }

        return own.Except(new(own.Length, beyond));
    }
}
