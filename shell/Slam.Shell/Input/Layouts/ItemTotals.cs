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
        for (; counted < current.Count; counted++, persons++)
        {
            Tally(right, current.Right(counted));
            Tally(missing, current.HasMissing ? current.Missing(counted) : []);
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

    private static void Tally(long[] counts, ReadOnlySpan<ulong> bits)
    {
        for (var j = 0; j < counts.Length && !bits.IsEmpty; j++)
        {
            counts[j] += Core.Bits.Get(bits, j);
        }
    }
}
