using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.Intrinsics.X86;
using Slam.Core;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>
/// One whole EM iteration against just its two dense products in OpenBLAS, at the shape of TIMSS 2003.
/// </summary>
internal sealed class MachineBenchmark : BenchmarkCommand
{
    private const int Persons = 757;
    private const int Patterns = 1625;
    private const int Items = 23;

    private readonly Option<string> library;
    private readonly Option<bool> child;

    public MachineBenchmark()
        : base("machine", "Times one EM iteration on one core beside OpenBLAS's two dense products of the same shape.")
    {
        library = AddOption("--library", "The OpenBLAS library.", "libopenblas.so.0");
        child = AddOption("--products-only", "Time OpenBLAS as the environment sets it up.", false);
        child.Hidden = true;
    }

    protected override void Run(Bench bench)
    {
        if (bench.Get(child))
        {
            var blas = new OpenBlas(bench.Get(library));
            double Best(int m, int n, int k) =>
                blas.Products(m, n, k).Min(product => MedianSeconds(product, 4 * bench.Runs));
            Console.Write($"{Best(Persons, Patterns, Items) + Best(Items, Patterns, Persons)}|{blas.Configuration}");
            return;
        }

        var state = Start();
        var ours = MedianSeconds(() => Estimator.Em.Step(state), 200 * bench.Runs);
        MarkdownTable.Start(
            $"One core, {Persons} persons x {Patterns:N0} patterns x {Items} items, medians in process. "
                + "OpenBLAS works in doubles, and each product has its fastest storage order.",
            "Work",
            "ms",
            "ns a person and pattern",
            "Time over Slam's"
        );
        void Show(string work, double seconds) =>
            Row(work, Figure(seconds * 1e3), Figure(seconds * 1e9 / Persons / Patterns), Figure(seconds / ours));
        Show("Slam: a whole EM iteration, no pattern dropped", ours);
        foreach (var kernels in Kernels())
        {
            var (seconds, version) = Products(bench, kernels);
            Show($"{version}, {(kernels == "" ? "its own choice of" : kernels)} kernels: the two products", seconds);
        }
    }

    // An OpenBLAS older than the processor may not recognise it, so its kernels are also tried by name.
    private static string[] Kernels() =>
        Avx512DQ.VL.IsSupported ? ["", "Haswell", "SkylakeX"]
        : Avx2.IsSupported ? ["", "Haswell"]
        : [""];

    // The rows are distinct, so merging equal ones saves nothing.
    private static EstimatorState Start()
    {
        var data = SimulationDesign
            .From(QDesign.Random(13, Items))
            .WithPatternCount(Patterns)
            .WithPersons(2 * Persons)
            .Draw(new(1));
        var rows = Sample.From(data.Responses).Rows;
        var sample = Sample.From(Responses.FromRows(Enumerable.Range(0, Persons).Select(rows.Row)));
        return Estimator.Em.Init(sample, data.Model);
    }

    private static double MedianSeconds(Action work, int count) =>
        Enumerable
            .Range(0, count)
            .Select(_ =>
            {
                var start = Stopwatch.GetTimestamp();
                work();
                return Stopwatch.GetElapsedTime(start).TotalSeconds;
            })
            .Order()
            .ElementAt(count / 2);

    private (double Seconds, string Version) Products(Bench bench, string kernels)
    {
        string[] arguments = [Name, child.Name, library.Name, bench.Get(library), "--runs", $"{bench.Runs}"];
        var start = new ProcessStartInfo("dotnet", [typeof(MachineBenchmark).Assembly.Location, .. arguments]);
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        if (kernels != "")
        {
            start.Environment["OPENBLAS_CORETYPE"] = kernels;
        }

        var parts = ProcessRun.Of(start).Output.Split('|');
        return (double.Parse(parts[0], CultureInfo.InvariantCulture), string.Join(' ', parts[1].Split(' ').Take(2)));
    }
}
