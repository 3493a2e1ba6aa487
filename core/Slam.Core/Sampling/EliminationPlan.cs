namespace Slam.Core;

/// <summary>
/// An order in which a network's attributes can be summed out one at a time (bucket elimination), with the indices that each
/// sum reads. It follows from Q and the graph alone, so it serves every person.
/// </summary>
internal sealed class EliminationPlan
{
    // The most states of all cliques together: a person then costs what a well-mixed chain does. Among few attributes the
    // rare dense test may cost eight times that, so that no chain is needed there.
    private const int MostStates = 1 << 13;
    private const int FewAttributes = 20;

    private const int MostItems = 2000;

    private EliminationPlan(Clique[] cliques) => (Cliques, States) = (cliques, cliques.Sum(clique => clique.States));

    /// <summary>In the order of elimination.</summary>
    public Clique[] Cliques { get; }

    public int States { get; }

    /// <summary>For each item, the clique that reads it.</summary>
    public Factor[] Homes =>
        field ??= [
            .. Cliques
                .SelectMany((clique, c) => clique.Items.Select(item => (item.Source, Home: item with { Source = c })))
                .OrderBy(item => item.Source)
                .Select(item => item.Home),
        ];

    /// <summary>Null if the sums would be too large.</summary>
    public static EliminationPlan? Of(ItemCells cells, Network network)
    {
        var (q, count) = (cells.Measurement.Q, network.AttributeCount);
        int[][] families = [.. network.Nodes.Select(int[] (node, k) => [k, .. node.Parents])];
        if (
            count > 64
            || q.ItemCount > MostItems
            || Order([.. families, .. q.AttributesOfItem], count) is not { } scopes
        )
        {
            return null;
        }

        var ranks = scopes.Index().ToDictionary(scope => scope.Item[0], scope => scope.Index);
        int First(IEnumerable<int> attributes) => attributes.Select(k => ranks[k]).DefaultIfEmpty(0).Min();
        var items = Enumerable.Range(0, q.ItemCount).ToLookup(j => First(q.AttributesOfItem[j]));
        var nodes = Enumerable.Range(0, count).ToLookup(k => First(families[k]));
        var earlier = Enumerable.Range(0, count).Where(c => scopes[c].Length > 1).ToLookup(c => First(scopes[c][1..]));
        return new([
            .. scopes.Select(
                (scope, c) =>
                {
                    ulong[] patterns =
                    [
                        .. Enumerable.Range(0, 1 << scope.Length).Select(state => Spread(scope, state)),
                    ];
                    Factor Reading(int source, Func<ulong, int> place) => new(source, [.. patterns.Select(place)]);
                    int StateOf(int k, ulong pattern) =>
                        (4 * k) + (network.Nodes[k].IsOpen([pattern]) ? 2 : 0) + (int)((pattern >> k) & 1);
                    return new Clique(
                        scope[0],
                        scope[1..],
                        [.. items[c].Select(j => Reading(j, pattern => cells.Offset(j, [pattern])))],
                        [.. nodes[c].Select(k => Reading(k, pattern => StateOf(k, pattern)))],
                        [
                            .. earlier[c]
                                .Select(from => Reading(from, pattern => Gathered(scopes[from].AsSpan(1), pattern))),
                        ]
                    );
                }
            ),
        ]);
    }

    /// <summary>The state of some attributes in a pattern: bit b is the b-th.</summary>
    public static int Gathered(ReadOnlySpan<int> attributes, ulong pattern)
    {
        var state = 0;
        for (var b = 0; b < attributes.Length; b++)
        {
            state |= (int)((pattern >> attributes[b]) & 1) << b;
        }

        return state;
    }

    private static ulong Spread(int[] attributes, int state)
    {
        var pattern = 0UL;
        for (var b = 0; b < attributes.Length; b++)
        {
            pattern |= (ulong)((state >> b) & 1) << attributes[b];
        }

        return pattern;
    }

    // Each attribute, followed by its neighbours when its turn comes. The next is the one that links the fewest strangers.
    private static int[][]? Order(int[][] factors, int count)
    {
        var (neighbours, scopes, states) = (new ulong[count], new List<int[]>(), 0.0);
        void Link(int[] attributes)
        {
            var all = attributes.Aggregate(0UL, (set, k) => set | (1UL << k));
            Array.ForEach(attributes, k => neighbours[k] |= all);
        }

        Array.ForEach(factors, Link);
        for (var left = Enumerable.Range(0, count).ToList(); left.Count > 0; )
        {
            var remaining = left.Aggregate(0UL, (set, k) => set | (1UL << k));
            int[] Around(int k) => [.. left.Where(other => other != k && ((neighbours[k] >> other) & 1) == 1)];
            var next = left.MinBy(k =>
                Around(k).Sum(other => (int)ulong.PopCount(neighbours[k] & remaining & ~neighbours[other]))
            );
            scopes.Add([next, .. Around(next)]);
            if ((states += Math.Pow(2, scopes[^1].Length)) > (count <= FewAttributes ? 8 : 1) * MostStates)
            {
                return null;
            }

            Link(scopes[^1]);
            left.Remove(next);
        }

        return [.. scopes];
    }

    /// <summary>An item, a node or an earlier clique, and for each state of a clique the place in its table.</summary>
    internal sealed record Factor(int Source, int[] Places);

    /// <summary>One attribute's sum. Bit 0 of a state is the attribute, and the others are the rest.</summary>
    internal sealed record Clique(int Attribute, int[] Rest, Factor[] Items, Factor[] Nodes, Factor[] Earlier)
    {
        public int States => 2 << Rest.Length;
    }
}
