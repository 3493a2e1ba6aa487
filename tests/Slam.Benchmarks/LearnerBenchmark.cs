using System.Diagnostics;
using Slam.Core;

namespace Slam.Benchmarks;

/// <summary>What a service pays to take in one answer and to ask for one item's probability, under a static model.</summary>
internal sealed class LearnerBenchmark()
    : BenchmarkCommand("learner", "The time and memory of one answer and one prediction for a learner of a static fit.")
{
    private const int Learners = 60;
    private const int Answers = 50;

    protected override void Run(Bench bench)
    {
        MarkdownTable.Start(
            $"Means over {Learners} learners' first {Answers} answers. Times are the processor's.",
            ["Model", "ms", "KB"]
        );
        Row("5 attributes, 180 items", PopulationShape.Ability, QDesign.Anchored(5, 180), slope: 0);
        Row("A graph of 30 attributes, 300 items", PopulationShape.Graph, QDesign.Anchored(30, 300), slope: 0);
        Row(
            "A log: 123 attributes, 17,000 items, general ability",
            PopulationShape.Ability,
            QDesign.Random(123, 17_000, 2),
            0.6
        );
    }

    private static void Row(string name, PopulationShape shape, QDesign q, double slope)
    {
        var drawn = new PopulationDesign(shape, q, Learners).Draw(new(1));
        var (model, items) = (drawn.Model.Value, drawn.Items.Measurement.Q.ItemCount);
        var start = Learner.FromNetwork(slope > 0 ? model.WithAbilitySlopes(Enumerable.Repeat(slope, items)) : model);
        void Serve()
        {
            for (var person = 0; person < Learners; person++)
            {
                var learner = start;
                for (var at = 0; at < Answers; at++)
                {
                    var item = (person + (at * (items / Answers))) % items;
                    learner.Probability(item);
                    learner = learner.Observe(item, drawn.Persons.Responses.Answer(person, item));
                }
            }
        }

        Serve();
        var (time, bytes) = (Process.GetCurrentProcess().TotalProcessorTime, GC.GetAllocatedBytesForCurrentThread());
        Serve();
        MarkdownTable.Row(
            name,
            MarkdownTable.Figure(
                (Process.GetCurrentProcess().TotalProcessorTime - time).TotalMilliseconds / (Learners * Answers)
            ),
            MarkdownTable.Figure((GC.GetAllocatedBytesForCurrentThread() - bytes) / 1024.0 / (Learners * Answers))
        );
    }
}
