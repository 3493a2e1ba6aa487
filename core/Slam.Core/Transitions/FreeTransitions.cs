namespace Slam.Core;

/// <summary>A Markov chain over a list of patterns, with a free probability for every pair of them at every step.</summary>
/// <param name="Patterns">The patterns, L of them.</param>
/// <param name="Rows">Rows of L probabilities: that of the first occasion, then for each step one from every pattern.</param>
/// <param name="Spread">The classes that the patterns stand for, if they do.</param>
internal sealed record FreeTransitions(
    ValueList<AttributePattern> Patterns,
    ValueList<double> Rows,
    ClassSpread? Spread
) : TransitionLaw
{
    public const string Kind = "free";

    public override string Name => Kind;

    public override ValueList<double> Values => Rows;

    public override int ParameterCount => Rows.Count / Patterns.Count * (Patterns.Count - 1);

    public int OccasionCount => 1 + (((Rows.Count / Patterns.Count) - 1) / Patterns.Count);

    /// <summary>Nothing is known yet: every pattern is as likely, whatever came before.</summary>
    public static FreeTransitions Even(SlamModel list, int occasions)
    {
        var count = list.Patterns.Count;
        return new(
            list.Patterns,
            [.. Enumerable.Repeat(1.0 / count, count * (1 + (count * (occasions - 1))))],
            list.Spread
        );
    }

    /// <summary>The row that leads to an occasion from a pattern.</summary>
    public int RowOf(int occasion, int from) => occasion == 0 ? 0 : 1 + ((occasion - 1) * Patterns.Count) + from;

    public ReadOnlySpan<double> Row(int occasion, int from) =>
        Rows.Items.AsSpan(RowOf(occasion, from) * Patterns.Count, Patterns.Count);

    /// <summary>The share of each pattern's persons who hold an attribute: 0 or 1, unless its class leaves that open.</summary>
    public double[] Holders(int attribute) =>
        [
            .. Patterns.Select(
                (pattern, l) =>
                    (Spread?[l].Open ?? [])
                        .Where(open => open.Attribute == attribute)
                        .Select(open => open.Share)
                        .FirstOrDefault(pattern.Has(attribute) ? 1 : 0)
            ),
        ];

    /// <summary>The patterns' shares at an occasion.</summary>
    public double[] SharesAt(int occasion)
    {
        double[] before = occasion == 0 ? [1] : SharesAt(occasion - 1);
        return Proportion.Of([
            .. Patterns.Select((_, to) => before.Select((share, from) => share * Row(occasion, from)[to]).Sum()),
        ]);
    }

    public override TransitionLaw With(ValueList<double> values)
    {
        Require.That(
            values.Count == Rows.Count
                && values.All(value => value > 0)
                && values.Chunk(Patterns.Count).All(row => Math.Abs(row.Sum() - 1) < 1e-6),
            nameof(values),
            $"The transitions must be {Rows.Count / Patterns.Count} rows of {Patterns.Count} positive probabilities that sum to 1."
        );
        return this with { Rows = values };
    }

    public override AttributePattern[] Draw(ref RandomStream random)
    {
        var path = new AttributePattern[OccasionCount];
        for (var (t, l) = (0, 0); t < path.Length; t++)
        {
            path[t] = Patterns[l = random.Pick(Row(t, l))];
        }

        return path;
    }

    public override Func<int, SeriesPosterior> Opener(OccasionModel model)
    {
        var tables = new ForwardBackward.Tables(this, model.Copies.Split, model.Theta.Items);
        PosteriorTable[] lists =
        [
            .. model.Names.Select(
                (_, t) => new PosteriorTable(new(model.ItemsAt(t), Patterns, [.. SharesAt(t)]) { Spread = Spread })
            ),
        ];
        double[][] holders = [.. Enumerable.Range(0, model.Test.Q.AttributeCount).Select(Holders)];
        return _ => new FreePosterior(model, new(tables), [.. lists.Select(list => new ExactPosterior(list))], holders);
    }
}
