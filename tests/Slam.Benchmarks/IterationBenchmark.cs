using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Slam.Core;

namespace Slam.Benchmarks;

/// <summary>One EM iteration on one core, over all 1,024 patterns of the paper's design at K = 10.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class EmIteration
{
    private EstimatorState? state;

    /// <summary>N.</summary>
    [Params(1_000, 10_000, 100_000, 1_000_000)]
    public int Persons { get; set; }

    /// <summary>Draws the data. Noise 0.3 keeps nearly all rows distinct, so that the work grows with N.</summary>
    [GlobalSetup]
    public void Draw()
    {
        var data = SimulationDesign.TwoParameter(10, Persons, 0.3).WithPatternCount(1024).Draw(new(1));
        state = Estimator.Em.Init(Sample.From(data.Responses), data.Model);
    }

    /// <summary>The M-step and the next E-step.</summary>
    [Benchmark]
    public EstimatorState Step() => Estimator.Em.Step(state!);
}

internal sealed class IterationBenchmark()
    : BenchmarkCommand("iteration", "Time and allocation of one EM iteration as N grows.")
{
    protected override void Run(Bench bench)
    {
        // In this process, because a generated project would inherit the solution's analyzers and output layout.
        var job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithWarmupCount(2)
            .WithIterationCount(Math.Max(3, bench.Runs));
        var config = ManualConfig
            .CreateEmpty()
            .AddJob(job)
            .AddColumnProvider(DefaultColumnProviders.Instance)
            .AddLogger(NullLogger.Instance)
            .WithArtifactsPath(bench.PathOf("results"));
        var summary = BenchmarkRunner.Run<EmIteration>(config);
        if (summary.Reports.IsEmpty || summary.Reports.Any(report => !report.Success))
        {
            var causes = summary.ValidationErrors.Select(error => error.Message);
            throw new BenchmarkException($"BenchmarkDotNet failed. {string.Join(' ', causes)}");
        }

        MarkdownExporter.GitHub.ExportToLog(summary, ConsoleLogger.Default);
    }
}
