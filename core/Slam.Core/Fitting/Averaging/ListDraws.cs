namespace Slam.Core;

/// <summary>What the draws of a <see cref="ListChain"/> stand for. Each leaves a share to the patterns that nobody held.</summary>
internal static class ListDraws
{
    private const int MostClasses = 1024;

    /// <summary>Where the classes are few, each list has them all. Otherwise a person may be of a kind that no list has seen.</summary>
    public static Scorer Scoring(FittedModel estimate, ValueList<ParameterDraw> draws, FitSettings settings)
    {
        var space = new PatternSpace(estimate.Items.Measurement, settings.AllowedPatterns, settings.Prerequisites);
        var classes = space.Listed ?? space.Classes(MostClasses) ?? [];
        var lists = new Scorer(estimate, [.. Lists(space, classes, draws, settings).Select(FittedModel.Of)]);
        if (classes.Count > 0)
        {
            return lists;
        }

        var rest = draws.Average(draw => draw.Structure[^1]);
        return lists with { Kinds = [(lists, 1 - rest), (new(Unseen(space, draws), []), rest)] };
    }

    // Each attribute is as likely as not, once its given prerequisites are held.
    private static FittedModel Unseen(PatternSpace space, ValueList<ParameterDraw> draws)
    {
        var (test, parents) = (space.Measurement, space.Order.Edges.ToLookup(edge => edge.After, edge => edge.Before));
        double[] mean =
        [
            .. Enumerable.Range(0, test.SlotCount).Select(slot => draws.Average(draw => draw.Probabilities[slot])),
        ];
        var nodes = Enumerable
            .Range(0, test.Q.AttributeCount)
            .Select(k => NetworkNode.Root(0, 0).WithParents(parents[k]));
        return FittedModel.Of(new NetworkModel(new(test, mean), Network.From(nodes), []));
    }

    private static IEnumerable<SlamModel> Lists(
        PatternSpace space,
        ValueList<AttributePattern> classes,
        ValueList<ParameterDraw> draws,
        FitSettings settings
    )
    {
        ClassSpread? spread = null;
        foreach (var draw in draws)
        {
            Require.That(
                draw.Patterns.Count > 0
                    && draw.Structure.Count == draw.Patterns.Count + 1
                    && draw.Structure.All(share => share is > 0 and <= 1)
                    && draw.Patterns.All(pattern => space.Representative(pattern) == pattern),
                nameof(draws),
                "A draw must have allowed patterns, a positive share for each, and one for all others."
            );
            var shares = draw.Patterns.Zip(draw.Structure).ToDictionary();
            var (patterns, rest) =
                classes.Count > 0 ? (classes, draw.Structure[^1] / classes.Count) : (draw.Patterns, 0);
            var model = new SlamModel(
                new(space.Measurement, draw.Probabilities.Items),
                patterns,
                ValueList.Own(Proportion.Of([.. patterns.Select(pattern => shares.GetValueOrDefault(pattern) + rest)]))
            );
            spread = (classes.Count > 0 ? spread : null)
                ?? ClassSpread.Of(model, settings.AllowedPatterns, settings.Prerequisites);
            yield return model with
            {
                Spread = spread,
            };
        }
    }
}
