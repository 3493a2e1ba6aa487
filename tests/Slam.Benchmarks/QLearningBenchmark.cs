using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Benchmarks;

/// <summary>How often Q is learned and revised rightly from groups, with and without biased items, and from partial credit.</summary>
internal sealed class QLearningBenchmark : BenchmarkCommand
{
    private const int Attributes = 4;
    private const int Persons = 2000;

    // Three items for each attribute alone, the six pairs, and two triples.
    private static readonly QMatrix Items = QMatrix.FromPatterns(
        "1000 0100 0010 0001 1000 0100 0010 0001 1000 0100 0010 0001 1100 0011 1010 0101 1001 0110 1110 0111"
            .Split(' ')
            .Select(AttributePattern.Parse)
    );

    private static readonly Design[] Designs =
    [
        new("groups", Items, [], 0),
        new("2 biased by 1", Items, [0, 13], 1),
        new("5 biased by 1", Items, [0, 1, 2, 3, 12], 1),
        new("5 biased by 2", Items, [0, 1, 2, 3, 12], 2),
        new("steps, other attribute", Stepped((row, next) => next), null, 0),
        new("steps, same attribute", Stepped((row, next) => row), null, 0),
        new("steps, one more attribute", Stepped((row, next) => row.With(next.Attributes[0], true)), null, 0),
    ];

    private readonly Option<int> replications;
    private readonly Option<long> seed;

    public QLearningBenchmark()
        : base("q-learning", "How often Q is learned and revised rightly with groups and partial credit.")
    {
        replications = AddOption("--replications", "Data sets for each row.", 20);
        seed = AddOption("--seed", "The seed of the data sets.", 1L);
    }

    protected override void Run(Bench bench)
    {
        using var map = new ParallelBlockMap();
        MarkdownTable.Start(
            $"{bench.Get(replications)} data sets a row, N = 2,000, K = 4, DINA with noise 0.15, seed {bench.Get(seed)}.",
            "Design",
            "K right",
            "Q right",
            "Entries right",
            "Wrong with no doubt",
            "Revision right",
            "Bias flagged, true Q",
            "Bias flagged, learned Q"
        );
        foreach (var (row, design) in Designs.Index())
        {
            var key = new RandomKey(bench.Get(seed)).Split(row);
            var runs = map.Map(bench.Get(replications), r => Replicate(design, key.Split(r)));
            string Flagged(Func<Outcome, int> count) =>
                design.Biased is [_, ..] biased ? $"{runs.Sum(count)} of {runs.Length * biased.Length}" : "";
            MarkdownTable.Row(
                design.Name,
                $"{runs.Count(run => run.Learned.Attributes == Attributes)}",
                $"{runs.Count(run => run.Learned.WrongEntries == 0)}",
                $"{100 * runs.Average(run => run.Learned.ShareRight):F1}%",
                $"{runs.Count(run => run.Learned.WrongEntries > 0 && !run.ShowsDoubt)}",
                $"{runs.Count(run => run.IsMended)}",
                Flagged(run => run.FlaggedWithTruth),
                Flagged(run => run.Flagged)
            );
        }
    }

    // Each of the first eight items gets a second step, whose row follows from its own and the next item's.
    private static QMatrix Stepped(Func<AttributePattern, AttributePattern, AttributePattern> second)
    {
        var q = Items.WithSteps(Items.Rows.Select((_, j) => j < 8 ? 2 : 1));
        return q.WithRows(
            q.Rows.Select((row, at) => q.Steps.IsLater(at) ? second(row, Items.Rows[q.Steps.ItemOf(at) + 1]) : row)
        );
    }

    private static Outcome Replicate(Design design, RandomKey key)
    {
        var (q, responses) = (design.Q, Draw(design, key.Split(0)));
        var fit = QLearning.Learn(responses, QRequest.Between(2, 7).WithSteps(q.Steps.Counts));
        var spoiled = MeasurementModel.From(LearningRecovery.Flipped(q, 0.05, key.Split(1)), ItemModel.Dina);
        int Flagged(Func<Fit> fitted) =>
            design.Biased is [_, ..] biased
                ? ItemBias
                    .Of(fitted(), responses)
                    .Where((test, j) => biased.Contains(j) && test is { IsAvailable: true, Value.IsFlagged: true })
                    .Count()
                : 0;
        return new(
            QRecovery.Of(q, fit.Model.Q),
            fit.Warnings.Any(warning => QLearning.WarningCodes.Contains(warning.Code))
                || fit.LearnedQ.Value.Certainty.Any(row => row.Min() < LearnedQ.Sure),
            QLearning.Revise(responses, spoiled).Model.Q == q,
            Flagged(() => PopulationSelection.Fit(responses, MeasurementModel.From(q, ItemModel.Dina))),
            Flagged(() => fit)
        );
    }

    // Mastery follows one ability. The second group, every other person, is weaker and finds the biased items harder.
    private static Responses Draw(Design design, RandomKey key)
    {
        var (q, random, scores) = (design.Q, key.Stream(), new int[Persons][]);
        for (var person = 0; person < Persons; person++)
        {
            var isSecond = design.Biased is not null && person % 2 == 1;
            var ability = MathNet.Numerics.Distributions.Normal.InvCDF(isSecond ? -0.3 : 0.3, 1, random.NextDouble());
            var pattern = AttributePattern.None(Attributes);
            for (var k = 0; k < Attributes; k++)
            {
                pattern = pattern.With(k, random.NextDouble() < Logistic.Chance(ability));
            }

            scores[person] = new int[q.Steps.Counts.Count];
            foreach (var (at, row) in q.Rows.Index())
            {
                var item = q.Steps.ItemOf(at);
                var odds =
                    Logistic.LogOdds(pattern.Covers(row) ? 0.85 : 0.15)
                    - (isSecond && design.Biased!.Contains(at) ? design.Shift : 0);
                var isReached = scores[person][item] == q.Steps.StepOf(at) - 1;
                scores[person][item] += isReached && random.NextDouble() < Logistic.Chance(odds) ? 1 : 0;
            }
        }

        var responses = StepAnswers.FromScores(q, scores);
        return design.Biased is null ? responses : responses.WithGroups(scores.Select((_, person) => $"{person % 2}"));
    }

    /// <summary>Without groups <c>Biased</c> is null. The shift is in logits.</summary>
    private sealed record Design(string Name, QMatrix Q, int[]? Biased, double Shift);

    private sealed record Outcome(QRecovery Learned, bool ShowsDoubt, bool IsMended, int FlaggedWithTruth, int Flagged);
}
