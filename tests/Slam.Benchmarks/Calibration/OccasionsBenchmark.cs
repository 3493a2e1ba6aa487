using System.CommandLine;
using System.Diagnostics;
using Slam.Core;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>Whether the intervals of gain and loss, the test of drift and the persons' changes keep their promises.</summary>
internal sealed class OccasionsBenchmark : BenchmarkCommand
{
    private const int Everybody = 100_000;

    private static readonly (string Name, OccasionDesign Design, int Runs)[] Table =
    [
        ("k4", Of(PopulationShape.Ability, 4, 1000), 200),
        ("k4-three-absent", Of(PopulationShape.Ability, 4, 1500, 3).WithAbsence(0.2), 40),
        ("k4-200", Of(PopulationShape.Ability, 4, 200), 60),
        ("k4-25", Of(PopulationShape.Ability, 4, 25), 100),
        ("k30", Of(PopulationShape.Ability, 30, 1000), 12),
        ("k30-graph", Of(PopulationShape.Graph, 30, 1000), 8),
    ];

    private readonly Option<string[]> rows;
    private readonly Option<double> part;
    private readonly Option<long> seed;

    public OccasionsBenchmark()
        : base("occasions", "Coverage of the intervals of gain and loss, false flags of drift, and persons' changes.")
    {
        rows = AddRows(Table.Select(row => row.Name));
        part = AddOption("--part", "The part of each row's usual runs to make.", 1.0);
        seed = AddOption("--seed", "The seed of the models and of their persons.", 1L);
    }

    protected override void Run(Bench bench)
    {
        Start(
            "Default fits, without the challenges, on one thread. An interval is 1.96 standard errors each way, and the truth is the rate "
                + $"among {Everybody:N0} other persons. A person's change of an attribute is the likeliest of gain, loss and neither.",
            "Row",
            "Runs",
            "Transitions",
            "Gain covered",
            "Loss covered",
            "Withheld",
            "Mean error",
            "Runs with drift flagged",
            "Change right / promised",
            "Seconds"
        );
        foreach (var (name, design, usual) in Table.Where(row => bench.Get(rows).Contains(row.Name)))
        {
            var (key, runs) = (new RandomKey(bench.Get(seed)), Math.Max(1, (int)(usual * bench.Get(part))));
            var all = (design with { First = design.First with { Persons = Everybody, MissingRate = 0.999 } }).Draw(
                key
            );
            var truth = Enumerable
                .Range(0, design.Count - 1)
                .SelectMany(t => all.Q.AttributeNames.Select((_, k) => (Gain: all.Gain(k, t), Loss: all.Loss(k, t))))
                .ToArray();
            var (figures, changes) = (
                new List<(bool IsGain, double? Miss, double Error)>(),
                new List<(double Right, double Promised)>()
            );
            var (flagged, seconds, kind) = (0, 0.0, "");
            for (var run = 1; run <= runs; run++)
            {
                var drawn = design.DrawFrom(run * (long)Everybody, key);
                var before = Process.GetCurrentProcess().TotalProcessorTime;
                var test = MeasurementModel.From(drawn.Q, ItemModel.Dina).WithMonotonicity(Monotonicity.Full);
                var fit = PopulationSelection.Fit(
                    drawn.Responses,
                    test,
                    FitSettings.Default.WithChallenges(false).WithSeed(run)
                );
                seconds += (Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds / runs;
                (flagged, kind) = (
                    flagged + fit.Warnings.Count(warning => warning.Code == "item-drift"),
                    fit.Fitted.OverOccasions!.Law.Name
                );
                foreach (var (own, real) in fit.Transitions.Zip(truth))
                {
                    figures.Add(
                        (
                            true,
                            own.GainError.IsAvailable ? own.Gain.Value - real.Gain : null,
                            own.GainError.OrNull() ?? 0
                        )
                    );
                    figures.Add(
                        (
                            false,
                            own.LossError.IsAvailable ? own.Loss.Value - real.Loss : null,
                            own.LossError.OrNull() ?? 0
                        )
                    );
                }

                changes.AddRange(Changes(fit, drawn));
            }

            var stated = figures.Where(one => one.Miss is not null).ToArray();
            string Covered(bool isGain) =>
                $"{stated.Where(one => one.IsGain == isGain).Average(one => Math.Abs(one.Miss!.Value) <= 1.96 * one.Error ? 1.0 : 0):P1}";
            Row(
                name,
                $"{runs}",
                kind,
                Covered(true),
                Covered(false),
                $"{1 - ((double)stated.Length / figures.Count):P1}",
                $"{stated.Average(one => one.Error):F3}",
                $"{flagged}",
                $"{changes.Average(one => one.Right):F3} / {changes.Average(one => one.Promised):F3}",
                Figure(seconds)
            );
        }
    }

    private static OccasionDesign Of(PopulationShape shape, int attributes, int persons, int occasions = 2) =>
        new(PopulationDesign.From(shape, attributes, persons), occasions);

    private static IEnumerable<(double Right, double Promised)> Changes(Fit fit, OccasionSimulation drawn)
    {
        var occasions = drawn.Responses.Occasions;
        var persons = Classifier
            .FromFit(fit)
            .ClassifyRange(drawn.Responses, 0, Math.Min(300, drawn.Responses.PersonCount), BlockMap.Sequential)
            .Persons;
        foreach (var (row, person) in persons.Index())
        {
            foreach (
                var (k, (gained, lost)) in person
                    .Gained.Zip(person.Lost)
                    .Index()
                    .Where(one => one.Item.First.IsAvailable)
            )
            {
                var (path, t) = (drawn.Paths[occasions.Persons[row]], occasions.Members[row]);
                double[] chances = [lost.Value, 1 - gained.Value - lost.Value, gained.Value];
                yield return (
                    chances[1 + (path[t].Has(k) ? 1 : 0) - (path[t - 1].Has(k) ? 1 : 0)] == chances.Max() ? 1 : 0,
                    chances.Max()
                );
            }
        }
    }
}
