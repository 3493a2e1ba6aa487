using static System.FormattableString;

namespace Slam.Core;

/// <summary>One person's finished test.</summary>
/// <param name="Learner">The answers that were asked for, in their order.</param>
/// <param name="End">Why it ended.</param>
public sealed record TakenTest(Learner Learner, NextItem End);

/// <summary>The share of the attributes of interest that short tests classify as all the recorded answers do.</summary>
/// <param name="ByLength">That share after 0, 1, 2 … items. A person whose test has ended counts with its result.</param>
public sealed record Agreement(ValueList<double> ByLength)
{
    /// <summary>The share when every test has ended.</summary>
    public double Final => ByLength[^1];

    /// <summary>The fewest items that reach a share.</summary>
    public Reported<int> LengthFor(double share) =>
        Array.FindIndex(ByLength.Items, own => own >= share) is >= 0 and var length
            ? Reported<int>.Of(length)
            : Reported<int>.Not($"{ByLength.Count - 1} items do not reach it");

    internal static Agreement Of(IReadOnlyList<double[]> persons) =>
        new([
            .. Enumerable
                .Range(0, persons.Max(own => own.Length))
                .Select(length => persons.Average(own => own[Math.Min(length, own.Length - 1)])),
        ]);
}

/// <summary>An adaptive test, replayed on recorded answers.</summary>
/// <param name="Tests">Each person's test.</param>
/// <param name="Asked">The answers that were asked for, with the persons' groups; all others are missing.</param>
/// <param name="Promised">The share of the attributes of interest that the posteriors expect to be classified rightly.</param>
/// <param name="Agreement">How the tests agree with all the recorded answers.</param>
public sealed record Replay(ValueList<TakenTest> Tests, Responses Asked, double Promised, Agreement Agreement)
{
    /// <summary>The mean number of items that a person got.</summary>
    public double MeanLength => Tests.Average(test => test.Learner.Answers.Count);

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        Invariant($"{Tests.Count} persons got {MeanLength:F1} items on average. If the model holds, ")
        + Invariant($"{Math.Floor(1000 * Promised) / 10:F1}% of their attributes are classified rightly; ")
        + Invariant($"{Math.Floor(1000 * Agreement.Final) / 10:F1}% are classified as by all their answers.");
}
