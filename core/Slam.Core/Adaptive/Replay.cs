using static System.FormattableString;

namespace Slam.Core;

/// <summary>One person's finished test.</summary>
/// <param name="Learner">The answers that were asked for, in their order.</param>
/// <param name="End">Why it ended.</param>
public sealed record TakenTest(Learner Learner, NextItem End);

/// <summary>The share of the attributes of interest that 0, 1, 2 … items classify as all the recorded answers do.</summary>
/// <param name="Chosen">With the items of an adaptive test. A person whose test has ended counts with its result.</param>
/// <param name="Random">With as many items at random.</param>
public sealed record AgreementCurve(ValueList<double> Chosen, ValueList<double> Random)
{
    /// <summary>How many items each way needs for 95%, in a sentence.</summary>
    public override string ToString()
    {
        static string Needed(ValueList<double> shares) =>
            Array.FindIndex(shares.Items, share => share >= 0.95) is >= 0 and var length
                ? $"reach 95% agreement within {length} items"
                : Invariant($"end at {Math.Floor(1000 * shares[^1]) / 10:F1}% agreement");
        return $"Chosen items {Needed(Chosen)}, and as many random ones {Needed(Random)}.";
    }
}

/// <summary>An adaptive test, replayed on recorded answers.</summary>
/// <param name="Tests">Each person's test.</param>
/// <param name="Asked">The answers that were asked for, with the persons' groups; all others are missing.</param>
/// <param name="Persons">How many have a recorded answer. The figures are theirs.</param>
/// <param name="MeanLength">The mean number of items that they got.</param>
/// <param name="Promised">The share of the attributes of interest that the posteriors expect to be classified rightly.</param>
/// <param name="Agreement">The share of them that are classified as by all the recorded answers.</param>
public sealed record Replay(
    ValueList<TakenTest> Tests,
    Responses Asked,
    int Persons,
    double MeanLength,
    double Promised,
    double Agreement
)
{
    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        Invariant($"{Persons} persons with answers got {MeanLength:F1} items on average. If the model holds, ")
        + Invariant($"{Math.Floor(1000 * Promised) / 10:F1}% of their attributes are classified rightly; ")
        + Invariant($"{Math.Floor(1000 * Agreement) / 10:F1}% are classified as by all their answers.");
}
