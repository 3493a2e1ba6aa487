namespace Slam.Benchmarks;

/// <summary>Prints a table row by row, so that a long benchmark shows its figures as they come.</summary>
internal static class MarkdownTable
{
    /// <summary>Prints the method, the hardware and the headers.</summary>
    public static void Start(string method, params string[] headers)
    {
        Console.WriteLine($"\n{method} {Bench.Hardware}.\n");
        Row(headers);
        Row([.. headers.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    /// <summary>A figure with three significant digits, or all of its whole ones; a dash for NaN.</summary>
    public static string Figure(double value) =>
        double.IsFinite(value) && value > 0
            ? value.ToString($"N{Math.Max(0, 2 - (int)Math.Floor(Math.Log10(value)))}", null)
            : "-";

    /// <summary>The power of the size with which a cost grew, given the factor by which each did; 1 is linear.</summary>
    public static string Power(double cost, double size) => cost > 0 ? $"{Math.Log(cost, size):F2}" : "-";
}
