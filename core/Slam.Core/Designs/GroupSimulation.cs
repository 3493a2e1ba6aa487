namespace Slam.Core;

/// <summary>Answers simulated from a fit with groups, with the truth behind them.</summary>
/// <param name="Responses">The answers, with each person's group.</param>
/// <param name="Patterns">Each person's pattern.</param>
public sealed record GroupSimulation(Responses Responses, ValueList<AttributePattern> Patterns)
{
    /// <summary>Draws one group after another, each from its own model and in proportion to its size.</summary>
    /// <param name="fit">A fit with groups.</param>
    /// <param name="persons">How many persons to draw in all.</param>
    /// <param name="key">The randomness.</param>
    /// <param name="missingRate">The chance that an answer is missing, completely at random.</param>
    public static GroupSimulation Draw(Fit fit, int persons, RandomKey key, double missingRate = 0)
    {
        Require.That(fit.Groups.Count > 0, nameof(fit), "Must have groups.");
        return DrawFrom(0, Require.InRange(persons, 1, int.MaxValue), fit, persons, key, missingRate);
    }

    /// <summary>Where each group's persons start, and last their total.</summary>
    internal static int[] Starts(Fit fit, int persons)
    {
        var (total, passed) = (fit.Groups.Sum(group => group.SampleSize), 0.0);
        return [0, .. fit.Groups.Select(group => (int)Math.Round((passed += group.SampleSize) / total * persons))];
    }

    /// <summary>Some of the persons, so that a large sample can be drawn in parts.</summary>
    internal static GroupSimulation DrawFrom(
        int first,
        int count,
        Fit fit,
        int persons,
        RandomKey key,
        double missingRate
    )
    {
        var starts = Starts(fit, persons);
        var (parts, patterns, labels) = (new List<Responses>(), new List<AttributePattern>(), new List<string>());
        foreach (var (g, group) in fit.Groups.Index())
        {
            var from = Math.Max(first, starts[g]);
            var size = Math.Min(first + count, starts[g + 1]) - from;
            if (size > 0)
            {
                var drawn = group.Fitted.Simulate(from, size, key, missingRate);
                parts.Add(drawn.Responses);
                patterns.AddRange(drawn.Patterns);
            }

            labels.AddRange(Enumerable.Repeat(group.Name, Math.Max(size, 0)));
        }

        return new(GroupedResponses.Stack(parts).WithGroups(labels), [.. patterns]);
    }
}
