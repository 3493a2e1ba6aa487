namespace Slam.Shell;

/// <summary>The right and the given answers to each item so far, which a closing row of totals or means must equal.</summary>
internal sealed class ItemTotals(int items)
{
    private readonly long[] right = new long[items];
    private readonly long[] missing = new long[items];
    private long persons;
    private ResponseBuilder? batch;
    private int counted;

    /// <summary>Counts the persons of the batch that have not been counted yet.</summary>
    public void Add(ResponseBuilder current)
    {
        (counted, batch) = (current == batch ? counted : 0, current);
        var tallies = new ulong[2][] { new ulong[8 * Core.Bits.Words(items)], new ulong[8 * Core.Bits.Words(items)] };
        while (counted < current.Count)
        {
            for (var end = Math.Min(current.Count, counted + byte.MaxValue); counted < end; counted++, persons++)
            {
                Tally(tallies[0], current.Right(counted));
                Tally(tallies[1], current.HasMissing ? current.Missing(counted) : []);
            }

            Empty(tallies[0], right);
            Empty(tallies[1], missing);
        }
    }

    /// <summary>Whether the cells are, to their printed digits, the sums, counts, means or percentages of the items.</summary>
    public bool Explain(string[] cells)
    {
        (double Value, double Slack)[] numbers = [.. cells.Select(Parse)];
        bool Are(Func<int, double> figure, double mostSlack) =>
            numbers
                .Index()
                .All(cell =>
                    cells[cell.Index].Length == 0
                    || Math.Abs(cell.Item.Value - figure(cell.Index)) <= Math.Min(cell.Item.Slack, mostSlack)
                );
        double Given(int j) => persons - missing[j];
        return persons >= 3
            && (
                Are(j => right[j], 0)
                || Are(Given, 0)
                || Are(j => right[j] / Given(j), 0.051)
                || Are(j => right[j] / (double)persons, 0.051)
                || Are(j => 100 * right[j] / Given(j), 0.51)
                || Are(j => 100.0 * right[j] / persons, 0.51)
            );
    }

    private static (double, double) Parse(string cell)
    {
        var text = cell.TrimEnd('%', ' ');
        var decimals = text.AsSpan().LastIndexOfAny('.', ',') is >= 0 and var mark ? text.Length - mark - 1 : 0;
        return (Cells.Number(text), Math.Max(0.51 * Math.Pow(10, -decimals), 1e-6));
    }

    // Each byte of a tally counts one item, so that a word of answers takes eight additions.
    private static void Tally(ulong[] tallies, ReadOnlySpan<ulong> bits)
    {
        for (var at = 0; at < 8 * bits.Length; at++)
        {
            tallies[at] += (bits[at >> 3] >> (at & 7)) & 0x0101_0101_0101_0101;
        }
    }

    private static void Empty(ulong[] tallies, long[] counts)
    {
        for (var j = 0; j < counts.Length; j++)
        {
            counts[j] += (byte)(tallies[((j >> 6) << 3) + (j & 7)] >> (j & 56));
        }

        Array.Clear(tallies);
    }
}
