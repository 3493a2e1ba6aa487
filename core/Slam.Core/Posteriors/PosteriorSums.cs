namespace Slam.Core;

/// <summary>Weighted sums over the persons' posteriors under one model. Persons without an answer are left out.</summary>
internal abstract class PosteriorSums(FittedModel model, Responses responses, BlockMap map)
{
    public const string Unanswered = "nobody answered the item";

    public FittedModel Model => model;

    public Responses Responses => responses;

    public BlockMap Map => map;

    public abstract double SampleSize { get; }

    public abstract ItemCounts Counts { get; }

    /// <summary>The means of <see cref="AddAccuracy"/> for the most probable patterns.</summary>
    public abstract double[] Accuracies { get; }

    /// <summary>The counts of each enumerated pattern, which can show where Q is wrong.</summary>
    public abstract Reported<ExpectedCounts> ByPattern { get; }

    /// <summary>Adds the chances that a person is rightly given a pattern: in each attribute, as a whole, and in its class.</summary>
    public static void AddAccuracy(IPosterior posterior, AttributePattern given, double weight, Span<double> sums)
    {
        Span<double> mastery = stackalloc double[given.Length];
        posterior.Mastery(mastery);
        for (var k = 0; k < mastery.Length; k++)
        {
            sums[k] += weight * (Bits.Get(given.Words, k) == 1 ? mastery[k] : 1 - mastery[k]);
        }

        var (whole, inClass) = posterior.Hits(given);
        sums[mastery.Length] += weight * whole;
        sums[mastery.Length + 1] += weight * inClass;
    }

    /// <summary>The root mean square difference between an item's success rates and its probabilities.</summary>
    public abstract Reported<double> Rmsd(int item);
}
