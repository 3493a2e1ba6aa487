using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// Decides which of the orders that a fit shows the data support. The population proposes them; one test, the same for a
/// list and a network, judges them.
/// </summary>
internal static class PrerequisiteSupport
{
    // An order is supported when its estimated exceptions are under this part of the scale, and common ones are rejected
    // at the one-sided 1% level by both routes.
    private const double Rare = ExceptionTest.Common / 2;
    private const double LeastEvidence = 5.41;

    // An edge proposes an order when its leak is under this part of the rate with all parents held.
    private const double SmallLeak = 0.1;
    private const int Waves = 3;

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
        FittedModel model,
        AttributePattern[] later,
        Responses responses,
        BlockMap map
    )
    {
        var (findings, test, known) = (
            new List<PrerequisiteFinding>(),
            model.Items.Measurement,
            Closure(later.Length, [])
        );

        // Only the evidence of the persons who are looked at counts.
        var most = Math.Clamp(400_000 / later.Length, 3000, 10_000);
        var posterior = new Lazy<PosteriorDraws>(() =>
            model.WeightedDraws(ChainRows.Of(responses, atLeast: 1).Thin(most, new(0)), map)
        );
        for (var wave = 0; wave < Waves; wave++)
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
            var judged = pairs.Length == 0 ? [] : Tested(test, pairs, posterior.Value, map);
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
                    .Select(finding => new Prerequisite(finding.Before, finding.After))
            );
        }

        return
        [
            .. findings
                .OrderBy(finding => finding.Status)
                .ThenBy(finding => finding.Before)
                .ThenBy(finding => finding.After),
        ];
    }

    private static AttributePattern Direct(AttributePattern own, AttributePattern[] later)
    {
        var beyond = new ulong[own.Words.Length];
        foreach (var between in own.Attributes)
        {
            TensorPrimitives.BitwiseOr<ulong>(beyond, later[between].Words, beyond);
        }

        return own.Except(new(own.Length, beyond));
    }

    private static PrerequisiteFinding[] Tested(
        MeasurementModel test,
        Prerequisite[] pairs,
        PosteriorDraws posterior,
        BlockMap map
    )
    {
        var results = new ExceptionResult[2 * pairs.Length];
        var byFlipped = Enumerable
            .Range(0, results.Length)
            .GroupBy(at => at % 2 == 0 ? pairs[at / 2].Before : pairs[at / 2].After)
            .ToArray();
        map.Run(byFlipped.Length, index =>
        {
            var exceptions = new ExceptionTest(posterior, byFlipped[index].Key);
            foreach (var at in byFlipped[index])
            {
                results[at] = exceptions.Of(pairs[at / 2].Before, pairs[at / 2].After);
            }
        });
        return
        [
            .. pairs.Select(
                (pair, at) =>
                {
                    var (losing, gaining) = (results[2 * at], results[(2 * at) + 1]);
                    var share = Math.Max(losing.Exceptions, gaining.Exceptions);
                    var status =
                        test.Implies(pair.Before, pair.After) ? PrerequisiteStatus.ImpliedByQ
                        : share < Rare * losing.Scale && Math.Min(losing.Evidence, gaining.Evidence) > LeastEvidence
                            ? PrerequisiteStatus.Supported
                        : PrerequisiteStatus.Uncertain;
                    return new PrerequisiteFinding(pair.Before, pair.After, Math.Clamp(share, 0, 1), status);
                }
            ),
        ];
    }
}
