namespace Slam.Core;

/// <summary>What a network says about whole patterns and single attributes, without a list of all 2^K.</summary>
internal static class NetworkShares
{
    private const int MostExactAncestors = 10;
    private const int Draws = 1 << 16;

    /// <summary>
    /// The commonest patterns first, with the logarithms of their shares, by a beam search through the attributes. With a
    /// beam as wide as the patterns are many, it misses none.
    /// </summary>
    public static (AttributePattern Pattern, double LogShare)[] Commonest(Network network, int width) =>
        [
            .. Beam(network, network.Order, width)
                .Select(part => (new AttributePattern(network.AttributeCount, part.Words), part.LogShare)),
        ];

    /// <summary>Whether an attribute's mastery is summed, and so smooth in the network's values.</summary>
    public static bool HasExactMastery(Network network, int attribute) =>
        Prerequisites
            .From(network.AttributeCount, network.Edges)
            .WithPrerequisites(AttributePattern.FromAttributes(network.AttributeCount, [attribute]))
            .Count
        <= MostExactAncestors + 1;

    public static double[] Mastery(Network network)
    {
        var ancestors = Prerequisites.From(network.AttributeCount, network.Edges);
        var simulated = new Lazy<double[]>(() => Simulated(network));
        double Of(int k)
        {
            var family = ancestors.WithPrerequisites(AttributePattern.FromAttributes(network.AttributeCount, [k]));
            return family.Count > MostExactAncestors + 1
                ? simulated.Value[k]
                : Beam(network, network.Order.Where(family.Has), int.MaxValue)
                    .Sum(part => Bits.Get(part.Words, k) * Math.Exp(part.LogShare));
        }

        return [.. Enumerable.Range(0, network.AttributeCount).Select(k => Math.Min(Of(k), 1))];
    }

    private static List<Part> Beam(Network network, IEnumerable<int> order, int width)
    {
        List<Part> beam = [new(new ulong[Bits.Words(network.AttributeCount)], network.Ability.Weights, 0)];
        foreach (var k in order)
        {
            var node = network.Nodes[k];
            var (holds, lacks) = (
                AbilityLanes.Logistic((float)node.Intercept, (float)node.Slope),
                AbilityLanes.Logistic((float)-node.Intercept, (float)-node.Slope)
            );
            var next = new List<Part>(2 * beam.Count);
            foreach (var part in beam)
            {
                var open = node.IsOpen(part.Words);
                next.Add(part.Times(open ? lacks : AbilityLanes.Fill((float)(1 - node.Leak)), part.Words));
                if (open || node.Leak > 1e-30)
                {
                    ulong[] words = [.. part.Words];
                    Bits.Set(words, k);
                    next.Add(part.Times(open ? holds : AbilityLanes.Fill((float)node.Leak), words));
                }
            }

            beam = next.Count > width ? [.. next.OrderByDescending(part => part.LogShare).Take(width)] : next;
        }

        return width == int.MaxValue ? beam : [.. beam.OrderByDescending(part => part.LogShare)];
    }

    /// <summary>For each attribute, its holders among simulated persons, as bits.</summary>
    public static ulong[][] Holders(Network network, int words)
    {
        var (random, shares) = (new RandomKey(0).Stream(), network.Ability.Weights);
        var (held, columns) = (
            new ulong[network.AttributeCount],
            network.Nodes.Select(_ => new ulong[words]).ToArray()
        );
        for (var word = 0; word < words; word++)
        {
            var ability = AbilityLanes.Ability(shares.Pick((word + 0.5) / words));
            foreach (var k in network.Order.Items)
            {
                Draw(network.Nodes[k], network.Nodes[k].ChanceAt(ability), held, out held[k], ref random);
                columns[k][word] = held[k];
            }
        }

        return columns;
    }

    // Sixty-four persons of one point at a time, a bit each. Returns those who hold all parents.
    private static ulong Draw(NetworkNode node, double chance, ulong[] held, out ulong holders, ref RandomStream random)
    {
        var open = ulong.MaxValue;
        foreach (var parent in node.Parents.Items)
        {
            open &= held[parent];
        }

        holders = (open & Coins(chance, ref random)) | (~open & Coins(node.Leak, ref random));
        return open;
    }

    private static double[] Simulated(Network network)
    {
        var (mastery, held) = (new double[network.AttributeCount], new ulong[network.AttributeCount]);
        var random = new RandomKey(0).Stream();
        for (var m = 0; m < AbilityLanes.Count; m++)
        {
            var words = (int)Math.Ceiling(network.Ability.Shares[m] * Draws / 64);
            double[] chances = [.. network.Nodes.Select(node => node.ChanceAt(AbilityLanes.Ability(m)))];
            for (var word = 0; word < words; word++)
            {
                foreach (var k in network.Order.Items)
                {
                    var node = network.Nodes[k];
                    var open = Draw(node, chances[k], held, out held[k], ref random);
                    mastery[k] +=
                        network.Ability.Shares[m]
                        / words
                        * (node.Leak + (ulong.PopCount(open) / 64.0 * (chances[k] - node.Leak)));
                }
            }
        }

        return mastery;
    }

    // Each binary digit of the chance, from the last to the first, halves the chance so far and perhaps adds a half.
    private static ulong Coins(double chance, ref RandomStream random)
    {
        var (coins, digits) = (0UL, Math.Min((int)((chance * (1 << 14)) + 0.5), (1 << 14) - 1));
        for (var place = 0; place < 14 && digits != 0; place++)
        {
            coins = ((digits >> place) & 1) == 1 ? coins | random.NextBits() : coins & random.NextBits();
        }

        return coins;
    }

    /// <summary>A pattern over the attributes so far, with the points of those who have it, scaled to sum to 1.</summary>
    private sealed record Part(ulong[] Words, AbilityLanes Abilities, double LogShare)
    {
        public Part Times(AbilityLanes chances, ulong[] words)
        {
            var product = Abilities * chances;
            var total = product.Sum();
            return new(words, (product * (1 / total)) + 1e-15f, LogShare + Math.Log(total));
        }
    }
}
