namespace Slam.Core;

/// <summary>How often a pattern was selected.</summary>
/// <param name="Pattern">The pattern.</param>
/// <param name="Frequency">The share of the resamples that selected it.</param>
public sealed record PatternFrequency(AttributePattern Pattern, double Frequency);

/// <summary>How often the selected patterns put one attribute before another.</summary>
/// <param name="Before">The index of the attribute that comes first.</param>
/// <param name="After">The index of the attribute that needs it.</param>
/// <param name="Frequency">
/// The share of the resamples in which it strictly precedes, directly or through others.
/// </param>
/// <param name="Together">The share in which the two lie in one group, so that each needs the other.</param>
public sealed record PrerequisiteFrequency(int Before, int After, double Frequency, double Together);

/// <summary>What one resample shows.</summary>
/// <param name="Patterns">The patterns that it selected, if it selects any.</param>
/// <param name="Needs">For each attribute, those that it needs.</param>
internal sealed record Recurrence(ValueList<AttributePattern> Patterns, AttributePattern[] Needs)
{
    /// <summary>The paper's reading: what every holder of an attribute has is what that attribute needs.</summary>
    public static Recurrence Of(ValueList<AttributePattern> patterns)
    {
        var all = AttributePattern.All(patterns[0].Length);
        return new(
            patterns,
            [
                .. all.Attributes.Select(k =>
                    patterns.Where(pattern => pattern.Has(k)).Aggregate(all, (a, b) => a.Intersect(b))
                ),
            ]
        );
    }
}

/// <summary>How stable a selection is when the persons are drawn again. Immutable; equal by content.</summary>
/// <param name="Resamples">The number of resamples, B.</param>
/// <param name="NotConverged">
/// How many of their fits stopped at the iteration limit. They are counted like the others.
/// </param>
/// <param name="Patterns">Every pattern that the fit or a resample selected, most frequent first. A network selects none.</param>
/// <param name="Prerequisites">Every ordered pair that a resample showed, most frequent first. Under a network, those that it supported.</param>
public sealed record Bootstrap(
    int Resamples,
    int NotConverged,
    ValueList<PatternFrequency> Patterns,
    ValueList<PrerequisiteFrequency> Prerequisites
)
{
    internal const int MostResamples = 100_000;

    internal const string WithoutPatterns =
        "A bootstrap counts patterns and prerequisites, and a fit over time (FitSettings.OverTime) has none. Its challenges show how far other learners move each share.";

    /// <summary>
    /// Repeats the whole selection of a fit, with its settings and seed, on resamples of its persons. A learned Q is held fixed.
    /// </summary>
    /// <param name="responses">The responses that were fitted.</param>
    /// <param name="fit">Their fit.</param>
    /// <param name="resamples">B, from 1 to 100,000.</param>
    /// <param name="map">Runs the resamples; by default in sequence. The result does not depend on it.</param>
    /// <param name="progress">Told when a resample starts, on the thread that runs it.</param>
    public static Bootstrap Run(
        Responses responses,
        Fit fit,
        int resamples,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        Require.InRange(resamples, 1, MostResamples);
        Refusal.Unless(fit.ListsPatterns(), nameof(fit), WithoutPatterns);
        var (keys, blocks) = (new RandomKey(fit.Settings.Seed).Split(long.MinValue), map ?? BlockMap.Sequential);
        var results = blocks.Map(resamples, index =>
        {
            progress?.Invoke(new("bootstrap", index, resamples));
            var drawn = Resampling.Draw(responses, keys.Split(2L * index));
            var settings = fit.Settings.WithSeed(keys.Split((2L * index) + 1).Seed);
            var refit = ItemModelSelection.Again(fit, fit.Model.Measurement, drawn, blocks, test =>
                fit.Fitted.Estimate(fit.Matched(drawn), test, settings, blocks)
            );
            return (Shown: refit.Fitted.Recurring(refit, drawn, blocks), refit.Converged);
        });
        return Tally(
            fit.Model.Patterns,
            [.. results.Select(result => result.Shown)],
            results.Count(result => !result.Converged)
        );
    }

    /// <summary>The share of the resamples that selected a pattern.</summary>
    public double FrequencyOf(AttributePattern pattern) =>
        Patterns.FirstOrDefault(entry => entry.Pattern == pattern)?.Frequency ?? 0;

    /// <summary>The frequencies of an ordered pair of attributes; zeros if no resample showed it.</summary>
    public PrerequisiteFrequency PrerequisiteOf(int before, int after) =>
        Prerequisites.FirstOrDefault(entry => (entry.Before, entry.After) == (before, after))
        ?? new(before, after, 0, 0);

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Bootstrap: {Patterns.Count} patterns in {Resamples} resamples";

    internal static Bootstrap Tally(ValueList<AttributePattern> fitted, Recurrence[] selections, int notConverged)
    {
        var (attributes, total) = (fitted[0].Length, (double)selections.Length);
        var (strict, together) = (new int[attributes, attributes], new int[attributes, attributes]);
        foreach (var (_, needs) in selections)
        {
            for (var after = 0; after < attributes; after++)
            {
                foreach (var before in needs[after].With(after, false).Attributes)
                {
                    (needs[before].Has(after) ? together : strict)[before, after]++;
                }
            }
        }

        var patterns = selections
            .SelectMany(selection => selection.Patterns)
            .CountBy(pattern => pattern)
            .Select(entry => new PatternFrequency(entry.Key, entry.Value / total))
            .UnionBy(
                fitted.Where(_ => selections[0].Patterns.Count > 0).Select(pattern => new PatternFrequency(pattern, 0)),
                entry => entry.Pattern
            );
        var pairs =
            from before in Enumerable.Range(0, attributes)
            from after in Enumerable.Range(0, attributes)
            where strict[before, after] + together[before, after] > 0
            orderby strict[before, after] descending
            select new PrerequisiteFrequency(
                before,
                after,
                strict[before, after] / total,
                together[before, after] / total
            );
        return new(
            selections.Length,
            notConverged,
            [.. patterns.OrderByDescending(entry => entry.Frequency).ThenBy(entry => entry.Pattern)],
            [.. pairs]
        );
    }
}
