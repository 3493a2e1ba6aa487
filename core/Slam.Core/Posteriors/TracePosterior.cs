using System.Runtime.Intrinsics;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>A learner's skills after their last attempt. Given the ability they are independent, so no patterns are listed.</summary>
internal sealed class TracePosterior(TraceModel model) : IPosterior
{
    private readonly TraceRun run = new(model.Tables);

    public int Count => throw WithoutStates();

    public double Heaviest => throw WithoutStates();

    public double LogEvidence { get; private set; }

    public WeightedState this[int state] => throw WithoutStates();

    /// <summary>The refusal of all that needs a person to have one pattern through all their answers.</summary>
    public static ArgumentException WithoutStates() =>
        Refusal.Of(
            "fit",
            "This needs a person to keep one pattern through all answers, and in a fit over time (FitSettings.OverTime) persons learn. "
                + "Judge such a fit by its challenges, by cross-validation, and by predicting each next answer of other learners."
        );

    /// <summary>The most probable pattern of skills that are independent given the ability, and its probability.</summary>
    public static PosteriorMode ModeOf(Eight weights, Eight[] skills)
    {
        // The best pattern is the best one at some point of the ability, or close to it.
        var candidates = Enumerable
            .Range(0, TraceGrid.Count + 1)
            .Select(point =>
                AttributePattern.FromAttributes(
                    skills.Length,
                    Enumerable
                        .Range(0, skills.Length)
                        .Where(k =>
                            (point == 0 ? TraceGrid.Mean(weights, skills[k]) : skills[k].GetElement(point - 1)) > 0.5
                        )
                )
            );
        var (pattern, chance) = candidates
            .Distinct()
            .Select(own => (own, Chance(weights, skills, own)))
            .MaxBy(own => own.Item2);
        return new(pattern, chance, chance, 0);
    }

    public void Load(Responses responses, int person)
    {
        run.Restart();
        LogEvidence = responses.AnswerCount(person) == 0 ? 0 : run.Follow(responses.RequireLog(), person);
    }

    public void EachNext(Responses responses, int person, Span<double> chances) =>
        LogEvidence = run.Follow(responses.RequireLog(), person, chances);

    public void Mastery(Span<double> mastery)
    {
        for (var k = 0; k < mastery.Length; k++)
        {
            mastery[k] = run.Mastery(k);
        }
    }

    public PosteriorMode Mode() => ModeOf(run.Weights, Skills());

    public double Of(AttributePattern pattern) => Chance(run.Weights, Skills(), pattern);

    public (double Whole, double InClass) Hits(AttributePattern pattern) => (Of(pattern), Of(pattern));

    public double Right(int item) => run.Foresee(item, double.NaN);

    // Items have one step.
    public double AllRight(int first, int last) => Right(first);

    public void Dispose() { }

    private static double Chance(Eight weights, Eight[] skills, AttributePattern pattern)
    {
        var (low, high) = (Vector256.WidenLower(weights), Vector256.WidenUpper(weights));
        for (var k = 0; k < skills.Length; k++)
        {
            var own = Bits.Get(pattern.Words, k) == 1 ? skills[k] : Eight.One - skills[k];
            (low, high) = (low * Vector256.WidenLower(own), high * Vector256.WidenUpper(own));
        }

        return Math.Min(1, Vector256.Sum(low + high));
    }

    private Eight[] Skills() => [.. Enumerable.Range(0, model.Q.AttributeCount).Select(k => run.Now(k).Before)];
}
