using System.CommandLine;
using System.Globalization;
using System.IO.Compression;
using Slam.Core;
using Slam.Shell;

namespace Slam.Benchmarks;

/// <summary>Times reading alone. Each read has a process of its own, so that its peak memory is the reader's.</summary>
internal sealed class ReadBenchmark : BenchmarkCommand
{
    private const int Items = 60;

    private static readonly Form[] Forms =
    [
        new("0 and 1"),
        new("ids, 10% NA") { Ids = true, MissingShare = 0.1 },
        new("1.0 and 0.0") { Decimals = ".0" },
        new("columns reversed") { Reversed = true },
        new("gzip") { Packed = true },
    ];

    private readonly Option<int[]> persons;
    private readonly Option<string[]> once;

    public ReadBenchmark()
        : base("read", "Reads large response files in several forms.")
    {
        persons = AddOption<int[]>("--persons", "The sizes to read.", [1_000_000, 10_000_000]);
        once = AddOption<string[]>(
            "--once",
            "Only read these responses and this Q, and print the number of persons.",
            []
        );
    }

    protected override void Run(Bench bench)
    {
        if (bench.Get(once) is [var responsesPath, var qPath])
        {
            Console.Write(DatasetReader.Read(responsesPath, qPath).Value.Responses.PersonCount);
            return;
        }

        var (responses, q) = (bench.PathOf("responses"), bench.PathOf("q.csv"));
        File.WriteAllLines(q, Enumerable.Range(1, Items).Select(j => $"i{j},{j % 2},{1 - (j % 2)}"));
        MarkdownTable.Start(
            $"`DatasetReader.Read` of {Items} items, as a whole .NET process; median of {bench.Runs}.",
            "Persons",
            "Form",
            "File, MB",
            "Seconds",
            "Processor seconds",
            "Peak MB"
        );
        string[] self =
            Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
                ? [typeof(ReadBenchmark).Assembly.Location]
                : [];
        foreach (var (count, form) in bench.Get(persons).SelectMany(count => Forms.Select(form => (count, form))))
        {
            Write(responses, count, form);
            var run = Enumerable
                .Range(0, bench.Runs)
                .Select(_ =>
                    ProcessRun.WithMemory(
                        Environment.ProcessPath!,
                        [.. self, Name, "--once", responses, q],
                        bench.PathOf("memory.txt")
                    )
                )
                .OrderBy(run => run.Seconds)
                .ElementAt(bench.Runs / 2);
            if (run.Output != $"{count}")
            {
                throw new BenchmarkException($"Read {run.Output} persons of {count}.");
            }

            double[] figures = [new FileInfo(responses).Length / 1e6, run.Seconds, run.ProcessorSeconds, run.Megabytes];
            MarkdownTable.Row([MarkdownTable.Figure(count), form.Name, .. figures.Select(MarkdownTable.Figure)]);
        }
    }

    private static void Write(string path, int persons, Form form)
    {
        using var file = File.Create(path);
        using var writer = new StreamWriter(
            form.Packed ? new GZipStream(file, CompressionLevel.Fastest) : file,
            bufferSize: 1 << 16
        );
        var names = Enumerable.Range(1, Items).Select(j => $"i{(form.Reversed ? Items + 1 - j : j)}");
        writer.WriteLine(string.Join(',', form.Ids ? names.Prepend("id") : names));
        var random = new Random(2019);
        var (zero, one) = ("0" + form.Decimals, "1" + form.Decimals);
        for (var i = 0L; i < persons; i++)
        {
            // A multiplier prime to 10^9 gives distinct ids in no order, the hardest case for finding repeats.
            writer.Write(
                form.Ids ? (i * 387_420_489 % 1_000_000_000).ToString("D9", CultureInfo.InvariantCulture) + "," : ""
            );
            var bits = random.NextInt64();
            for (var j = 0; j < Items; j++)
            {
                var missing = form.MissingShare > 0 && random.NextDouble() < form.MissingShare;
                writer.Write(
                    missing ? "NA"
                    : Bits.Get([(ulong)bits], j) == 1 ? one
                    : zero
                );
                writer.Write(j + 1 < Items ? ',' : '\n');
            }
        }
    }

    private sealed record Form(
        string Name,
        bool Ids = false,
        double MissingShare = 0,
        string Decimals = "",
        bool Reversed = false,
        bool Packed = false
    );
}
