namespace Slam.Core;

/// <summary>A selected pattern with its rank.</summary>
/// <param name="Label">P1 is the most common.</param>
/// <param name="Pattern">Its attributes.</param>
/// <param name="Share">Its share of all persons.</param>
/// <param name="Frequency">The share of bootstrap resamples that selected it, if there were any.</param>
internal sealed record RankedPattern(string Label, AttributePattern Pattern, double Share, double? Frequency)
{
    /// <summary>The attributes in which the members of its class differ.</summary>
    public AttributePattern Open { get; init; } = AttributePattern.None(Pattern.Length);
}

/// <summary>What a fit says about its persons, and how well that is supported. Writers only put it in words.</summary>
internal sealed class Findings
{
    /// <summary>A pattern that this share of the resamples select is steady.</summary>
    public const double Steady = 0.8;

    private const double Bulk = 0.8;
    private const double SameShare = 1e-9;

    private readonly Dictionary<(int Before, int After), double> orders;

    // The mastery of the patterns as they stand, from which the hierarchy is read.
    private readonly double[] listed;

    public Findings(Fit fit, IdentifiabilityReport identifiability, Reported<Bootstrap> resampled, FitChecks? checks)
    {
        var bootstrap = resampled.IsAvailable ? resampled.Value : null;
        (Checks, Resamples) = (checks, bootstrap?.Resamples ?? 0);
        orders = bootstrap?.Prerequisites.ToDictionary(pair => (pair.Before, pair.After), pair => pair.Frequency) ?? [];
        (Fit, Identifiability, Hierarchy) = (fit, identifiability, fit.Hierarchy);
        Patterns =
        [
            .. fit
                .Model.Patterns.Zip(fit.Model.Proportions, Enumerable.Range(0, fit.Model.Patterns.Count))
                .OrderByDescending(pair => pair.Second)
                .Select(
                    (pair, rank) =>
                        new RankedPattern(
                            $"P{rank + 1}",
                            pair.First,
                            pair.Second * fit.ListedShare(),
                            bootstrap is { Patterns.Count: > 0 } ? bootstrap.FrequencyOf(pair.First) : null
                        )
                        {
                            Open = fit.Model.OpenIn(pair.Third),
                        }
                ),
        ];
        Ranges = fit.Mastery();
        Mastery = [.. Ranges.Select(range => range.Share)];
        listed = Core.Mastery.Of(fit.Model.Patterns, fit.Model.Proportions);
        Edges = BySupport(Hierarchy, listed, edge => Frequency(edge));
    }

    /// <summary>Doubts about how the input was read, which come before any finding.</summary>
    public ValueList<Warning> InputDoubts { get; init; } = [];

    public Fit Fit { get; }

    /// <summary>The supported orders, those that the most persons could have broken first.</summary>
    public PrerequisiteFinding[] Supported =>
        [
            .. Fit.Orders(PrerequisiteStatus.Supported)
                .OrderByDescending(order => (1 - Mastery[order.Before]) * Mastery[order.After]),
        ];

    public IdentifiabilityReport Identifiability { get; }

    /// <summary>Null without the responses.</summary>
    public FitChecks? Checks { get; }

    /// <summary>Whether M2 rejects the model beyond any doubt.</summary>
    public bool IsRejected => Checks?.Model.M2 is { IsAvailable: true, Value.P: < 1e-4 };

    /// <summary>The attributes whose share some rival puts in doubt.</summary>
    public string[] Unsettled =>
        [
            .. Attributes.Where(
                (_, k) => Fit.IsChallenged() && Fit.MasteryFindings()[k].Status == MasteryStatus.Unsettled
            ),
        ];

    public Hierarchy Hierarchy { get; }

    public ValueList<string> Attributes => Fit.Model.Q.AttributeNames;

    /// <summary>The most common first.</summary>
    public RankedPattern[] Patterns { get; }

    /// <summary>The share of persons who master each attribute.</summary>
    public double[] Mastery { get; }

    /// <summary>How far the test leaves each of those shares open.</summary>
    public ValueList<AttributeMastery> Ranges { get; }

    /// <summary>The hierarchy's edges, the best supported first.</summary>
    public HierarchyEdge[] Edges { get; }

    /// <summary>The edges that neither Q nor the settings put there.</summary>
    public IEnumerable<HierarchyEdge> LearntEdges => Edges.Where(edge => !edge.ImpliedByQ && !IsAssumed(edge));

    public int Resamples { get; }

    /// <summary>How many of the patterns are <see cref="Steady"/>.</summary>
    public int SteadyPatterns => Patterns.Count(row => row.Frequency >= Steady);

    /// <summary>Few patterns over many attributes leave some attributes nested by chance.</summary>
    public bool HasChanceEdges => Patterns.Length < Attributes.Count;

    /// <summary>The edges of the hierarchy at a point of the path, the best supported first.</summary>
    public static HierarchyEdge[] EdgesAt(PathPoint point, Hierarchy hierarchy) =>
        BySupport(hierarchy, Core.Mastery.Of(point.Patterns, point.Proportions), _ => null);

    /// <summary>The fewest patterns that hold the bulk of the persons, and their share.</summary>
    public (int Count, double Share) Commonest()
    {
        var total = 0.0;
        var count = 1 + Patterns.TakeWhile(row => (total += row.Share) < Bulk).Count();
        return (Math.Min(count, Patterns.Length), total);
    }

    /// <summary>The attributes that this share of persons master, but for rounding.</summary>
    public IEnumerable<string> MasteredBy(double share) =>
        Attributes.Where((_, k) => Math.Abs(Mastery[k] - share) < SameShare);

    /// <summary>The share of persons who have an edge's start and not its end.</summary>
    public double OnlyTheFirst(HierarchyEdge edge) =>
        listed[Hierarchy.Groups[edge.From][0]] - listed[Hierarchy.Groups[edge.To][0]];

    /// <summary>Whether the user's own prerequisites, or list of patterns, put this edge there.</summary>
    public bool IsAssumed(HierarchyEdge edge)
    {
        var (before, after) = (Hierarchy.Groups[edge.From], Hierarchy.Groups[edge.To]);
        var allowed = Fit.Settings.AllowedPatterns;
        return Fit.Settings.Prerequisites.Any(given => before.Contains(given.Before) && after.Contains(given.After))
            || (allowed.Count > 0 && allowed.All(pattern => before.All(pattern.Has) || !after.Any(pattern.Has)));
    }

    /// <summary>
    /// How often the resamples show an edge; between groups, for the pair of attributes that they show least.
    /// </summary>
    public double? Frequency(HierarchyEdge edge) => Resamples == 0 ? null : Frequency(edge, Hierarchy);

    public double Frequency(HierarchyEdge edge, Hierarchy graph) =>
        graph
            .Groups[edge.From]
            .Min(before => graph.Groups[edge.To].Min(after => orders.GetValueOrDefault((before, after))));

    /// <summary>How often the resamples show an order; null without any.</summary>
    public double? Frequency(PrerequisiteFinding order) =>
        Resamples == 0 ? null : orders.GetValueOrDefault((order.Before, order.After));

    // An edge says that nobody has its end without its start. It says more, the more such persons there would be if
    // the two were unrelated. Bootstrap frequencies, where known, come before that.
    private static HierarchyEdge[] BySupport(
        Hierarchy hierarchy,
        double[] mastery,
        Func<HierarchyEdge, double?> frequency
    ) =>
        [
            .. hierarchy
                .Edges.OrderBy(edge => edge.ImpliedByQ)
                .ThenByDescending(frequency)
                .ThenByDescending(edge =>
                    (1 - mastery[hierarchy.Groups[edge.From][0]]) * mastery[hierarchy.Groups[edge.To][0]]
                ),
        ];
}
