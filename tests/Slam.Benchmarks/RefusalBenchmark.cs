using System.IO.Compression;
using System.Text;

namespace Slam.Benchmarks;

/// <summary>Times the refusal of a request beyond each stated limit.</summary>
internal sealed class RefusalBenchmark() : BenchmarkCommand("refusals", "Times the refusal of input beyond each limit.")
{
    protected override void Run(Bench bench)
    {
        string Write(string name, string piece, int times, Func<Stream, Stream>? pack = null)
        {
            using var file = File.Create(bench.PathOf(name));
            using var stream = new BufferedStream(pack?.Invoke(file) ?? file, 1 << 16);
            var bytes = Encoding.UTF8.GetBytes(piece);
            for (var i = 0; i < times; i++)
            {
                stream.Write(bytes);
            }

            return file.Name;
        }

        static string Line(int cells, Func<int, bool> isOne) =>
            string.Join(',', Enumerable.Range(0, cells).Select(at => isOne(at) ? '1' : '0')) + "\n";
        static Stream Gzip(Stream file) => new GZipStream(file, CompressionLevel.Optimal);

        var (two, twoQ) = (Write("two", "1,0\n0,1\n", 10), Write("two-q", "1,0\n0,1\n", 1));
        var forty = Write("forty", Line(40, j => j % 2 == 0) + Line(40, j => j % 2 == 1), 100);
        var fortyQ = Write("forty-q", string.Concat(Enumerable.Range(0, 40).Select(j => Line(40, k => k == j))), 1);
        var patterns = Write(
            "patterns",
            string.Concat(Enumerable.Range(0, (1 << 20) + 1).Select(n => $"{n:B40}\n")),
            1
        );
        (string Limit, string Says, string[] Arguments)[] cases =
        [
            ("K = 2,000", "1,024 attributes", [two, "--q", Write("wide-q", Line(2000, k => k % 2 == 0), 6000)]),
            ("J = 5,000,000", "100,000 items", [two, "--q", Write("long-q", "1,0\n", 5_000_000)]),
            ("A line of 200 MB", "4 MiB", [Write("line", "1,", 100_000_000), "--q", twoQ]),
            ("2,000,000 cells a row", "200,000 cells", [Write("cells", Line(2_000_000, _ => true), 10), "--q", twoQ]),
            ("gzip of 1 GB of equal rows", "100 times", [Write("rows.gz", "1,0\n", 250_000_000, Gzip), "--q", twoQ]),
            ("gzip of 100 MB of empty rows", "empty rows", [Write("empty.gz", ",,,\n", 25_000_000, Gzip), "--q", twoQ]),
            ("A workbook of 1 GB of spaces", "unpacks", [Workbook(bench.PathOf("book.xlsx")), "--q", twoQ]),
            (
                "GDINA item of 40 attributes",
                "12",
                [two, "--q", Write("dense-q", Line(40, _ => true), 2), "--model", "gdina"]
            ),
            ("`--select none` at K = 40", "candidate", [forty, "--q", fortyQ, "--select", "none"]),
            ("2^20 + 1 listed patterns", "1,048,576 patterns", [forty, "--q", fortyQ, "--patterns", patterns]),
        ];

        MarkdownTable.Start(
            "`slam fit` until it exits with status 2; one run each.",
            "Request",
            "Seconds",
            "Processor seconds",
            "Peak MB"
        );
        foreach (var (limit, says, arguments) in cases)
        {
            var run = bench.Refusal(["fit", .. arguments]);
            if (!run.Output.Contains(says, StringComparison.Ordinal))
            {
                throw new BenchmarkException($"{limit} was refused for another reason: {run.Output}");
            }

            MarkdownTable.Row([
                limit,
                .. new[] { run.Seconds, run.ProcessorSeconds, run.Megabytes }.Select(MarkdownTable.Figure),
            ]);
        }
    }

    private static string Workbook(string path)
    {
        using var zip = ZipFile.Open(path, ZipArchiveMode.Create);
        using var part = zip.CreateEntry("xl/workbook.xml").Open();
        var spaces = Encoding.UTF8.GetBytes(new string(' ', 1_000_000));
        for (var i = 0; i < 1000; i++)
        {
            part.Write(spaces);
        }

        return path;
    }
}
