using System.Diagnostics;
using Slam.Core;
using static System.FormattableString;

namespace Slam.Benchmarks;

/// <summary>Times persons' posteriors under true graphs, and holds the chains against exact sums where there are any.</summary>
internal sealed class SamplerBenchmark()
    : BenchmarkCommand("sampler", "The time and the error of a person's posterior under a network.")
{
    private const int Persons = 1000;

    protected override void Run(Bench bench)
    {
        MarkdownTable.Start(
            $"{Persons} persons a row; microseconds a person.",
            [
                "Design",
                "States",
                "Plain chain",
                "Own length",
                "Exact",
                "Plain: off by 0.05",
                "Own length: off by 0.05",
                "Worst",
            ]
        );
        foreach (
            var (count, shape, missing) in from count in (int[])[12, 18, 30]
            from shape in (PopulationShape[])[PopulationShape.Graph, PopulationShape.Ability]
            from missing in (double[])[0, 0.4]
            select (count, shape, missing)
        )
        {
            var drawn = PopulationDesign.From(shape, count, Persons).WithMissingRate(missing).Draw(new(count));
            var (model, responses) = (drawn.Model.Value, drawn.Persons.Responses);
            var tables = new NetworkTables(model, new(model.Measurement), BlockMap.Sequential);
            var sampled = new NetworkTables(model, tables.Cells, BlockMap.Sequential) { Plan = new(() => null) };
            var (plain, own) = (Scored(sampled, responses, false), Scored(sampled, responses, true));
            var exact = tables.Plan.Value is null ? default : Scored(tables, responses, true);
            string Off(double[][] some, Func<double[], string> figure) =>
                exact.Mastery is null ? "" : figure([.. some.Zip(exact.Mastery, Proportion.Distance)]);
            static string Many(double[] errors) =>
                Invariant($"{errors.Average(error => error <= 0.05 ? 0 : 100.0):F1}%");
            MarkdownTable.Row(
                Invariant($"{shape}, K = {count}, {100 * missing}% missing"),
                Invariant($"{tables.Plan.Value?.States}"),
                plain.Time,
                own.Time,
                exact.Time ?? "",
                Off(plain.Mastery, Many),
                Off(own.Mastery, Many),
                Off(own.Mastery, errors => Invariant($"{errors.Max():F2}"))
            );
        }
    }

    private static (double[][] Mastery, string Time) Scored(NetworkTables tables, Responses responses, bool isWhole)
    {
        using var posterior = new PersonPosterior(tables, 64, isWhole);
        var (start, all) = (Process.GetCurrentProcess().TotalProcessorTime, new double[Persons][]);
        for (var person = 0; person < Persons; person++)
        {
            posterior.Load(responses, person);
            posterior.Mode();
            posterior.Mastery(all[person] = new double[tables.Chances.Length]);
        }

        return (
            all,
            Invariant($"{(Process.GetCurrentProcess().TotalProcessorTime - start).TotalMicroseconds / Persons:F0}")
        );
    }
}
