namespace Slam.Core;

/// <summary>
/// A Metropolis move across a chain of prerequisites: an attribute is dropped with all that rests on it, or gained with a
/// part of that. Single flips would have to pass through states that the answers all but rule out.
/// </summary>
internal sealed class Branches(NetworkTables tables, Chain chain)
{
    // Beyond these log-odds the answers have nearly settled a branch, so it is tried seldom.
    private const float Settled = 5;

    private readonly NetworkNode[] nodes = tables.Model.Network.Nodes.Items;
    private readonly ulong[] pattern = new ulong[Bits.Words(tables.Model.Q.AttributeCount)];
    private readonly int[] flips = new int[tables.Model.Q.AttributeCount];

    /// <summary>Offers each branch a move.</summary>
    /// <param name="leanings">For each of the chain's places, rough log-odds that do not depend on its state.</param>
    /// <param name="random">The draws.</param>
    public void Sweep(ReadOnlySpan<float> leanings, ref RandomStream random)
    {
        foreach (var k in chain.Attributes)
        {
            if (
                tables.Dependents[k].Length > 0
                && (Math.Abs(leanings[chain.PlaceOf(k)]) < Settled || random.NextInt(4) == 0)
            )
            {
                Offer(k, leanings, ref random);
            }
        }
    }

    private void Offer(int root, ReadOnlySpan<float> leanings, ref RandomStream random)
    {
        chain.Save(pattern);
        var (isHeld, count, proposal) = (Bits.Get(pattern, root) == 1, 1, 1.0);
        if (!IsAllowed(root))
        {
            return;
        }

        flips[0] = chain.PlaceOf(root);
        Bits.Set(pattern, root);
        foreach (var k in tables.Dependents[root])
        {
            var (holds, isOpen) = (chain.IsSampled(k) && Bits.Get(pattern, k) == 1, chain.IsSampled(k) && IsAllowed(k));

            // No move would lead back to an attribute that is held without its prerequisite.
            if (holds && !(isHeld && isOpen))
            {
                return;
            }

            if (isOpen)
            {
                var chance = Math.Clamp(0.5 + (leanings[chain.PlaceOf(k)] / 5), 0.1, 0.9);
                holds = isHeld ? holds : random.NextDouble() < chance;
                proposal *= holds ? chance : 1 - chance;
                if (holds)
                {
                    Bits.Set(pattern, k);
                    flips[count++] = chain.PlaceOf(k);
                }
            }
        }

        // In this order every state on the way is a possible one.
        flips.AsSpan(0, isHeld ? count : 0).Reverse();
        chain.Offer(flips.AsSpan(0, count), isHeld ? proposal : 1 / proposal, ref random);
    }

    private bool IsAllowed(int k) => nodes[k].Leak >= Chain.TightLeak || nodes[k].IsOpen(pattern);
}
