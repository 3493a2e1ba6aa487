namespace Slam.Core;

/// <summary>
/// How one attribute is mastered: with chance σ(intercept + slope × ability) by those who hold all its parents, and
/// with the chance of the leak by the others.
/// </summary>
/// <param name="Parents">The indices of its parents, in rising order.</param>
/// <param name="Intercept">The log-odds of mastery at an ability of 0.</param>
/// <param name="Slope">The rise of the log-odds with a standard deviation of ability.</param>
/// <param name="Leak">The chance of mastery while a parent is lacking.</param>
public sealed record NetworkNode(ValueList<int> Parents, double Intercept, double Slope, double Leak)
{
    /// <summary>An attribute that depends on the general ability alone.</summary>
    public static NetworkNode Root(double intercept, double slope) => new([], intercept, slope, 0);

    /// <summary>This node with other parents.</summary>
    public NetworkNode WithParents(IEnumerable<int> parents, double leak = 0) =>
        this with
        {
            Parents = [.. parents.Order()],
            Leak = leak,
        };

    /// <summary>The chance of mastery with all parents held.</summary>
    public double ChanceAt(double ability) => Logistic.Chance(Intercept + (Slope * ability));

    internal bool IsOpen(ReadOnlySpan<ulong> pattern)
    {
        var open = 1;
        foreach (var parent in Parents.Items)
        {
            open &= Bits.Get(pattern, parent);
        }

        return open == 1;
    }
}

/// <summary>
/// A population that is too rich to list: a normal general ability, and a graph in which each attribute depends on that
/// and on its parents. Without edges it is the higher-order model of de la Torre and Douglas (2004). Immutable; equal by content.
/// </summary>
public sealed record Network
{
    internal Network(ValueList<NetworkNode> nodes)
    {
        Nodes = nodes;
        var children = nodes.Select(_ => new List<int>()).ToArray();
        foreach (var edge in Edges)
        {
            children[edge.Before].Add(edge.After);
        }

        Children = [.. children.Select(ValueList.From)];
        Order = ValueList.Own(Sorted([.. nodes.Select(node => node.Parents.Items)], k => k));
    }

    /// <summary>The 16 values that the ability takes, from −3.375 to 3.375 standard deviations.</summary>
    public static ValueList<double> Abilities { get; } =
    [.. Enumerable.Range(0, AbilityLanes.Count).Select(AbilityLanes.Ability)];

    /// <summary>The share of the persons at each of <see cref="Abilities"/>, where the mean ability is 0.</summary>
    public static ValueList<double> AbilityShares => AbilityDistribution.Standard.Shares;

    /// <summary>One node an attribute.</summary>
    public ValueList<NetworkNode> Nodes { get; private init; }

    /// <summary>The mean of the general ability. It is 0, except where the items depend on it: in a group, or under held items.</summary>
    public double AbilityMean => Ability.Mean;

    /// <summary>The number of attributes, K.</summary>
    public int AttributeCount => Nodes.Count;

    /// <summary>Every edge from a parent to its child. One with a large leak is a dependence and no prerequisite.</summary>
    public ValueList<Prerequisite> Edges =>
        [.. Nodes.SelectMany((node, k) => node.Parents.Select(parent => new Prerequisite(parent, k)))];

    /// <summary>Whether every pattern has a positive share: no prerequisite is without a leak.</summary>
    internal bool AllowsEveryPattern => Nodes.All(node => node.Parents.Count == 0 || node.Leak > 0);

    internal AbilityDistribution Ability { get; init; } = AbilityDistribution.Standard;

    internal ValueList<ValueList<int>> Children { get; }

    /// <summary>The attributes, each after its parents.</summary>
    internal ValueList<int> Order { get; }

    /// <summary>The network of these nodes, whose parents must form no cycle.</summary>
    public static Network From(IEnumerable<NetworkNode> nodes)
    {
        var all = ValueList.From(nodes);
        Require.InRange(all.Count, 1, Limits.Attributes, "The number of nodes");
        foreach (var (k, node) in all.Index())
        {
            Require.That(
                node.Parents.All(parent => parent >= 0 && parent < all.Count)
                    && node.Parents.SequenceEqual(node.Parents.Distinct().Order()),
                nameof(nodes),
                $"The parents of node {k} must be distinct attributes from 0 to {all.Count - 1}, in rising order."
            );
            Require.That(
                Math.Abs(node.Intercept) <= 30 && Math.Abs(node.Slope) <= 30 && node.Leak is >= 0 and < 1,
                nameof(nodes),
                $"Node {k} needs an intercept and a slope from -30 to 30, and a leak from 0 to below 1."
            );
        }

        var network = new Network(all);
        Require.That(network.Order.Count == all.Count, nameof(nodes), "The parents form a cycle.");
        return network;
    }

    /// <summary>This network with another mean ability, from −3 to 3.</summary>
    public Network WithAbilityMean(double mean) =>
        this with
        {
            Ability = new(Require.Number(mean, Math.Abs(mean) <= 3, "from -3 to 3")),
        };

    /// <summary>The share of the persons who have exactly this pattern.</summary>
    public double Probability(AttributePattern pattern)
    {
        Require.InRange(pattern.Length, AttributeCount, AttributeCount);
        double[] shares = [.. Ability.Shares];
        foreach (var (k, node) in Nodes.Index())
        {
            for (var m = 0; m < shares.Length; m++)
            {
                var chance = node.IsOpen(pattern.Words) ? node.ChanceAt(AbilityLanes.Ability(m)) : node.Leak;
                shares[m] *= pattern.Has(k) ? chance : 1 - chance;
            }
        }

        return shares.Sum();
    }

    /// <summary>The share of the persons who master each attribute. It is exact unless an attribute has more than ten ancestors; then it is simulated, to about 0.002.</summary>
    public ValueList<double> Mastery() => ValueList.Own(NetworkShares.Mastery(this));

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Network: {AttributeCount} attributes, {Edges.Count} edges";

    /// <summary>This graph with other values.</summary>
    internal Network WithValues(ValueList<NetworkNode> nodes) => this with { Nodes = nodes };

    /// <summary>Parents before children, and otherwise by rising priority. Attributes on or after a cycle are left out.</summary>
    internal static int[] Sorted(int[][] parents, Func<int, double> priority)
    {
        var children = parents
            .SelectMany((all, k) => all.Select(parent => (parent, k)))
            .ToLookup(edge => edge.parent, edge => edge.k);
        int[] waiting = [.. parents.Select(all => all.Length)];
        var ready = new PriorityQueue<int, (double, int)>(
            Enumerable.Range(0, parents.Length).Where(k => waiting[k] == 0).Select(k => (k, (priority(k), k)))
        );
        var order = new List<int>(parents.Length);
        while (ready.TryDequeue(out var k, out _))
        {
            order.Add(k);
            foreach (var child in children[k].Where(child => --waiting[child] == 0))
            {
                ready.Enqueue(child, (priority(child), child));
            }
        }

        return [.. order];
    }

    /// <summary>A pattern's state in every node, as 4k + 2 × open + held. Open means that all parents are held.</summary>
    internal int[] StatesOf(AttributePattern pattern) =>
        [.. Nodes.Select((node, k) => (4 * k) + (node.IsOpen(pattern.Words) ? 2 : 0) + Bits.Get(pattern.Words, k))];

    /// <summary>Each attribute's chance of mastery with all its parents held.</summary>
    internal double[] ChancesAt(double ability) => Array.ConvertAll(Nodes.Items, node => node.ChanceAt(ability));

    /// <summary>Draws a pattern into empty words, from <see cref="ChancesAt"/> an ability.</summary>
    internal void Draw(double[] chances, ref RandomStream random, Span<ulong> pattern)
    {
        foreach (var k in Order.Items)
        {
            var node = Nodes.Items[k];
            pattern[k >> 6] |= (random.NextDouble() < (node.IsOpen(pattern) ? chances[k] : node.Leak) ? 1UL : 0) << k;
        }
    }
}
