namespace Slam.Benchmarks;

/// <summary>Data that a benchmark fits. Equal by content, so that rows on the same data can share work.</summary>
internal abstract record DataSet
{
    /// <summary>The folder with the files, which are written first if they are simulated.</summary>
    public abstract string Folder(Bench bench);
}

/// <summary>Real data.</summary>
/// <param name="Option">The option that names their folder.</param>
/// <param name="Name">Their own folder inside that one, if any.</param>
internal sealed record RealData(string Option, string Name = "") : DataSet
{
    public override string Folder(Bench bench) =>
        Path.Combine(bench.Get(Option), Name) is var folder && Directory.Exists(folder)
            ? folder
            : throw new BenchmarkException($"There is no folder '{folder}'. Name the real data with {Option}.");
}

/// <summary>What <c>slam simulate</c> writes.</summary>
/// <param name="Options">Its options, with spaces between them.</param>
/// <param name="Q">The rows of a fixed Q as bit strings, with spaces between them.</param>
internal sealed record SimulatedData(string Options, string Q = "") : DataSet
{
    public override string Folder(Bench bench)
    {
        if (Q == "")
        {
            return bench.Simulate(Options);
        }

        var (rows, file) = (Q.Split(' '), bench.PathOf($"q-{Q.GetHashCode():x}.csv"));
        File.WriteAllLines(
            file,
            [
                "item," + string.Join(',', rows[0].Select((_, k) => $"A{k + 1}")),
                .. rows.Select((row, j) => $"Item{j + 1},{string.Join(',', row.ToCharArray())}"),
            ]
        );
        return bench.Simulate(Options, "--q", file);
    }
}
