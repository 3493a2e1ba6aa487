using Slam.Core;

namespace Slam.Shell;

/// <summary>What several sections of a fit's report need, worked out once.</summary>
internal sealed class Findings
{
    private readonly Dictionary<(int Before, int After), double> orders;

    public Findings(Analysis analysis, FitChecks? checks)
    {
        var bootstrap = analysis.Bootstrap.IsAvailable ? analysis.Bootstrap.Value : null;
        (Checks, Resamples) = (checks, bootstrap?.Resamples ?? 0);
        orders = bootstrap?.Prerequisites.ToDictionary(pair => (pair.Before, pair.After), pair => pair.Frequency) ?? [];
        (Analysis, Fit, Hierarchy) = (analysis, analysis.Fit, analysis.Fit.Hierarchy);
        var model = Fit.Model;
        Patterns =
        [
            .. model
                .Patterns.Zip(model.Proportions)
                .OrderByDescending(pair => pair.Second)
                .Select(
                    (pair, rank) =>
                        new RankedPattern($"P{rank + 1}", pair.First, pair.Second, bootstrap?.FrequencyOf(pair.First))
                ),
        ];
        Mastery = MasteryOf(model.Patterns, model.Proportions);
        Edges = BySupport(Hierarchy, Mastery, Frequency);
    }

    public Analysis Analysis { get; }

    public Fit Fit { get; }

    /// <summary>Null without the responses.</summary>
    public FitChecks? Checks { get; }

    public Hierarchy Hierarchy { get; }

    public ValueList<string> Attributes => Fit.Model.Q.AttributeNames;

    /// <summary>The most common first.</summary>
    public RankedPattern[] Patterns { get; }

    /// <summary>The share of persons who master each attribute.</summary>
    public double[] Mastery { get; }

    /// <summary>The hierarchy's edges, the best supported first.</summary>
    public HierarchyEdge[] Edges { get; }

    public int Resamples { get; }

    /// <summary>Few patterns over many attributes leave some attributes nested by chance.</summary>
    public bool HasChanceEdges => Patterns.Length < Attributes.Count;

    public static double[] MasteryOf(ValueList<AttributePattern> patterns, ValueList<double> proportions)
    {
        var mastery = new double[patterns[0].Length];
        foreach (var (pattern, share) in patterns.Zip(proportions))
        {
            foreach (var k in pattern.Attributes)
            {
                mastery[k] += share;
            }
        }

        return mastery;
    }

    /// <summary>
    /// An edge says that nobody has its end without its start. It says more, the more such persons there would be if
    /// the two were unrelated. Bootstrap frequencies, where known, come before that.
    /// </summary>
    public static HierarchyEdge[] BySupport(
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

    public string GroupName(int group) => Wording.List(Hierarchy.Groups[group].Select(k => Attributes[k]));

    public double GroupMastery(int group) => Mastery[Hierarchy.Groups[group][0]];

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
    public double? Frequency(HierarchyEdge edge) =>
        Resamples == 0
            ? null
            : Hierarchy
                .Groups[edge.From]
                .Min(before => Hierarchy.Groups[edge.To].Min(after => orders.GetValueOrDefault((before, after))));
}
