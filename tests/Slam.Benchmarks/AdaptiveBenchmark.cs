using System.CommandLine;
using System.Diagnostics;
using Slam.Core;
using Slam.Shell;

namespace Slam.Benchmarks;

/// <summary>Calibrates a bank of 10K items on some persons, and tests others.</summary>
internal sealed class AdaptiveBenchmark : BenchmarkCommand
{
    private const int Calibrating = 3000;
    private const int RandomForms = 5;

    private static readonly (string Name, PopulationShape Shape, int Attributes, int Length)[] Designs =
    [
        ("graph-30", PopulationShape.Graph, 30, 30),
        ("graph-100", PopulationShape.Graph, 100, 50),
        ("ability-30", PopulationShape.Ability, 30, 60),
    ];

    private readonly Option<int> persons;
    private readonly Option<long> seed;
    private readonly Option<string[]> rows;
    private readonly Option<bool> forms;

    public AdaptiveBenchmark()
        : base("adaptive", "The accuracy and speed of adaptive tests, and the accuracy of assembled forms.")
    {
        persons = AddOption("--persons", "The persons who take each test.", 500);
        seed = AddOption("--seed", "The seed of the bank and the persons.", 1L);
        forms = AddOption("--forms", "Whether to assemble fixed forms too.", true);
        rows = AddRows(Designs.Select(design => design.Name));
    }

    protected override void Run(Bench bench)
    {
        using var map = new ParallelBlockMap();
        MarkdownTable.Start(
            $"{bench.Get(persons)} persons, after a fit to {Calibrating} others; seed {bench.Get(seed)}. Times are the processor's.",
            ["Design", "Test", "Items", "Right", "Promised", "ms an item"]
        );
        foreach (
            var (name, shape, attributes, length) in Designs.Where(design => bench.Get(rows).Contains(design.Name))
        )
        {
            var key = new RandomKey(bench.Get(seed));
            var design = new PopulationDesign(shape, QDesign.Anchored(attributes, 10 * attributes), Calibrating);
            var (known, others) = (design.Draw(key), design.DrawFrom(Calibrating, bench.Get(persons), key).Persons);
            var fit = Analysis.Of(Dataset.From(known.Items.Measurement.Q, known.Persons.Responses), map: map).Fit;
            var (start, rule) = (Learner.Start(fit), TestRule.Default.WithLength(length));
            void Row(string test, Learner[] learners, string time = "")
            {
                var stated = learners
                    .SelectMany(
                        (one, at) =>
                            one.Mastery.Select(
                                (p, k) => (P: p, Holds: others.Patterns[at % others.Patterns.Count].Has(k))
                            )
                    )
                    .ToArray();
                MarkdownTable.Row(
                    name,
                    test,
                    $"{learners.Average(one => one.Answers.Count):F1}",
                    $"{stated.Average(one => (one.P > 0.5) == one.Holds ? 1 : 0):F4}",
                    $"{stated.Average(one => Math.Max(one.P, 1 - one.P)):F4}",
                    time
                );
            }

            Learner[] Taking(IEnumerable<int> items) =>
                [
                    .. others.Patterns.Select(
                        (_, person) =>
                            start.ObserveAll(
                                items.Select(item => new ItemScore(item, others.Responses.Answer(person, item)))
                            )
                    ),
                ];

            foreach (var (test, own) in new[] { ("adaptive", rule), ("until 0.9", TestRule.Default.WithUntil(0.9)) })
            {
                var (adaptive, before) = (
                    AdaptiveTest.FromFit(fit, own),
                    Process.GetCurrentProcess().TotalProcessorTime
                );
                Learner[] learners =
                [
                    .. others.Patterns.Select(
                        (_, person) => adaptive.Give(start, item => others.Responses.Answer(person, item)).Learner
                    ),
                ];
                var spent = Process.GetCurrentProcess().TotalProcessorTime - before;
                Row(
                    test,
                    learners,
                    MarkdownTable.Figure(spent.TotalMilliseconds / learners.Sum(one => one.Answers.Count))
                );
            }

            if (bench.Get(forms))
            {
                var assembled = FixedForm.Assemble(fit, rule, bench.Get(seed), map);
                Row($"assembled, expecting {assembled.Accuracy[^1].Attributes.Average():F4}", Taking(assembled.Items));
                int[] Random(int form) =>
                    [
                        .. Enumerable
                            .Range(0, 10 * attributes)
                            .Zip(key.Split(9).Split(form).Uniforms())
                            .OrderBy(one => one.Second)
                            .Take(length)
                            .Select(one => one.First),
                    ];
                Row("random", [.. Enumerable.Range(0, RandomForms).SelectMany(form => Taking(Random(form)))]);
            }
        }
    }
}
