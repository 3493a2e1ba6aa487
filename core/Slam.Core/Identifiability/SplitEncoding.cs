namespace Slam.Core;

/// <summary>
/// Conditions A and B, or A* and B*, as clauses about a colouring of the items (S1, S2, the rest) and the altered
/// entries of Γ. Pairs of patterns are added one at a time.
/// </summary>
internal sealed class SplitEncoding(PatternColumns set, Func<int, bool> alterable, Budget budget)
{
    public const int Rest = 0;

    private readonly SatSolver solver = new(budget);
    private readonly int[]?[] colours = new int[]?[set.Q.ItemCount];
    private readonly Dictionary<int, int>?[] raised = new Dictionary<int, int>?[set.Q.ItemCount];
    private readonly Dictionary<(int Colour, int Low, int High), int> separations = [];
    private readonly Dictionary<(AttributePattern Row, Gate Gate, bool Alterable), int[]> lastOfKind = [];

    public Verdict Solve() => solver.Solve();

    /// <summary>Items that no clause mentions take the colours in turn, which satisfies most distant pairs.</summary>
    public int ColourOf(int item) =>
        colours[item] is { } literals
            ? (
                solver.IsTrue(literals[1]) ? 1
                : solver.IsTrue(literals[2]) ? 2
                : Rest
            )
            : (item + 1) % 3;

    public bool MayBeAltered(int item) => raised[item] is not null && ColourOf(item) != Rest;

    public bool IsAltered(int item, int pattern) =>
        raised[item]!.TryGetValue(Tie(item, pattern), out var literal) && solver.IsTrue(literal);

    /// <summary>Requires the conditions for one pair of patterns.</summary>
    public void Add(int first, int second)
    {
        budget.Spend(set.Q.ItemCount);
        int up = solver.NewLiteral(true),
            down = solver.NewLiteral(true);
        List<int> inRest = [];
        List<(int Item, int First, int Second)> entries = [];
        for (var j = 0; j < set.Q.ItemCount; j++)
        {
            var differs = set.IsCapable(j, first) != set.IsCapable(j, second);
            if (differs)
            {
                inRest.Add(Colour(j, Rest));
            }

            if (differs || (alterable(j) && !set.IsCapable(j, first) && Tie(j, first) != Tie(j, second)))
            {
                entries.Add((j, Entry(j, first), Entry(j, second)));
            }
        }

        // The two orders agree; the columns differ in both sets; and an ordered pair differs in the rest.
        BothOrNeither(up, entries);
        BothOrNeither(down, entries.ConvertAll(entry => (entry.Item, entry.Second, entry.First)));
        solver.Add(up, down);
        solver.Add([up, .. inRest]);
        solver.Add([down, .. inRest]);
    }

    // Both S1 and S2 have an item whose entries are 0 and 1 if `both` is true, and neither has if it is false.
    private void BothOrNeither(int both, List<(int Item, int Low, int High)> entries)
    {
        for (var colour = 1; colour <= 2; colour++)
        {
            List<int> some = [both ^ 1];
            foreach (var (item, low, high) in entries)
            {
                if (low != SatSolver.True && high != SatSolver.False)
                {
                    some.Add(Separation(Colour(item, colour), low, high));
                    solver.Add(both, some[^1] ^ 1);
                }
            }

            solver.Add([.. some]);
        }
    }

    private int Separation(int colour, int low, int high)
    {
        if (low == SatSolver.False && high == SatSolver.True)
        {
            return colour;
        }

        if (!separations.TryGetValue((colour, low, high), out var literal))
        {
            literal = separations[(colour, low, high)] = solver.NewLiteral(false);
            solver.Add(literal ^ 1, colour);
            solver.Add(literal ^ 1, low ^ 1);
            solver.Add(literal ^ 1, high);
            solver.Add(literal, colour ^ 1, low, high ^ 1);
        }

        return literal;
    }

    private int Colour(int item, int colour)
    {
        if (colours[item] is not { } literals)
        {
            var guess = ColourOf(item);
            literals = colours[item] = [
                solver.NewLiteral(guess == 0),
                solver.NewLiteral(guess == 1),
                solver.NewLiteral(guess == 2),
            ];
            solver.Add(literals);
            for (var c = 0; c < 3; c++)
            {
                solver.Add(literals[c] ^ 1, literals[(c + 1) % 3] ^ 1);
            }

            // Items of one kind can trade places, so only the order S1, S2, rest among them needs trying.
            var kind = (set.Q.Rows[item], set.Test.Measurement.Models[item].Gate, alterable(item));
            if (lastOfKind.TryGetValue(kind, out var before))
            {
                solver.Add(before[Rest] ^ 1, literals[Rest]);
                solver.Add(before[1], literals[1] ^ 1);
            }

            lastOfKind[kind] = literals;
        }

        return literals[colour];
    }

    private int Entry(int item, int pattern)
    {
        if (set.IsCapable(item, pattern) || !alterable(item))
        {
            return set.IsCapable(item, pattern) ? SatSolver.True : SatSolver.False;
        }

        var (combinations, tie) = (raised[item] ??= [], Tie(item, pattern));
        return combinations.TryGetValue(tie, out var literal) ? literal : combinations[tie] = solver.NewLiteral(false);
    }

    // Equal for the patterns that agree on the item's attributes.
    private int Tie(int item, int pattern)
    {
        var required = set.Test.Required(item);
        if (required.Length < 32)
        {
            return ItemModel.Gdina.GroupOf(set.Patterns[pattern].Words, required);
        }

        budget.Spend((long)pattern * required.Length);
        var own = set.Patterns[pattern].Intersect(set.Q.Rows[item]);
        return Array.FindIndex(set.Patterns.Items, other => other.Intersect(set.Q.Rows[item]) == own);
    }
}
