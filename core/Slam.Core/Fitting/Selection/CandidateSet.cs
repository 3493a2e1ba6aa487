namespace Slam.Core;

/// <summary>
/// The patterns that the paper's methods choose among, its A_input, with a start for their estimation.
/// </summary>
/// <param name="Start">The candidates in equal shares.</param>
/// <param name="Screened">Whether screening proposed them.</param>
/// <param name="LogSpaceSize">The logarithm of the size of the space that they came from.</param>
internal sealed record CandidateSet(SlamModel Start, bool Screened, double LogSpaceSize)
{
    /// <summary>Automatic screening starts beyond this many classes.</summary>
    public const int MostUnscreened = 4096;

    public int Count => Start.Patterns.Count;

    public string Description =>
        Screened
            ? $"Screening proposed {Count} candidate patterns."
            : $"The candidates were all {Count} allowed patterns that the test can tell apart.";

    /// <summary>All classes, if the settings ask for them and they can be listed; otherwise null.</summary>
    public static CandidateSet? Listed(FitContext context)
    {
        var (screening, limit) = (context.Settings.Screening, Limits.Candidates(context.Measurement.Q.ItemCount));
        if (screening is ScreeningMethod.Gibbs or ScreeningMethod.Variational)
        {
            return null;
        }

        var mustList = screening == ScreeningMethod.None || context.Settings.Method == SelectionMethod.None;
        if (context.Space.Classes(mustList ? limit : Math.Min(limit, MostUnscreened)) is { } classes)
        {
            var items = context.Start?.Items ?? ItemStart.Of(context.Measurement, 0.2, 0.8);
            return new(SlamModel.FromEqualShares(items, classes), Screened: false, Math.Log(classes.Count));
        }

        return !mustList
            ? null
            : throw new LimitExceededException(
                $"This test has more than {limit} candidate patterns, too many to fit at once. "
                    + "Select automatically and let it screen (SelectionMethod.Auto with ScreeningMethod.Auto), "
                    + "or restrict them with a list or a hierarchy (FitSettings.AllowedPatterns, FitSettings.Prerequisites)."
            );
    }

    public static CandidateSet Screen(FitContext context)
    {
        var (patterns, items) = Screening.Run(context);
        if (context.Start is { } start)
        {
            (patterns, items) = (
                [.. patterns.Union(start.Shares(context.Space, 1).Select(own => own.Pattern)).Order()],
                start.Items
            );
        }
        var limit = Limits.Candidates(context.Measurement.Q.ItemCount);
        return patterns.Count <= limit
            ? new(SlamModel.FromEqualShares(items, patterns), Screened: true, context.Space.LogSize())
            : throw new LimitExceededException(
                $"Screening proposed {patterns.Count} patterns, and a test of this length allows {limit}. "
                    + "Explore less (FitSettings.Explore), or select automatically (SelectionMethod.Auto)."
            );
    }

    /// <summary>These candidates with random item parameters and shares.</summary>
    public CandidateSet Shaken(RandomKey key)
    {
        var (measurement, random) = (Start.Measurement, key.Stream());
        var theta = new double[measurement.SlotCount];
        for (var j = 0; j < measurement.Q.ItemCount; j++)
        {
            var (low, high) = (0.05 + (0.35 * random.NextDouble()), 0.95 - (0.35 * random.NextDouble()));
            ItemStart.Write(measurement, j, low, high, theta, key.Split(~j));
        }

        double[] weights = [.. key.Split(0).Uniforms().Take(Count).Select(uniform => 0.1 - Math.Log(1 - uniform))];
        return this with
        {
            Start = new(new(measurement, theta), Start.Patterns, ValueList.Own(Proportion.Of(weights))),
        };
    }
}
