namespace Slam.Core;

/// <summary>Some persons' posteriors as a few weighted patterns each, whatever the population that gave them.</summary>
/// <param name="Items">The item parameters.</param>
/// <param name="AbilitySlopes">The items' slopes, if they have any.</param>
/// <param name="Rows">The persons.</param>
/// <param name="Patterns">The patterns that the draws name.</param>
/// <param name="Starts">Where each person's draws start, and last where they all end.</param>
/// <param name="Draws">The draws, whose masses sum to 1 within a person.</param>
internal sealed record PosteriorDraws(
    ItemParameters Items,
    ValueList<double> AbilitySlopes,
    ChainRows Rows,
    ulong[][] Patterns,
    int[] Starts,
    PosteriorDraws.Draw[] Draws
)
{
    private const int PerPerson = 24;
    private const int BlockSize = 128;
    private const double Negligible = 1e-6;

    /// <summary>For each attribute, a bit for each draw that holds it.</summary>
    public ulong[][] Columns => field ??= Transposed();

    public static PosteriorDraws Of(SlamModel model, ChainRows rows, BlockMap map)
    {
        // A share is the mean of its posteriors, so nobody's posterior has much of a negligible one.
        int[] kept =
        [
            .. Enumerable.Range(0, model.Patterns.Count).Where(l => model.Proportions[l] * rows.Count > Negligible),
        ];
        var some = new SlamModel(
            model.Items,
            [.. kept.Select(l => model.Patterns[l])],
            ValueList.Own(Proportion.Of([.. kept.Select(l => model.Proportions[l])]))
        );
        var (table, responses) = (new PosteriorTable(some), rows.Gather());
        var (starts, draws) = Collect(rows.Count, map, (_, end) =>
        {
            var (reader, posterior) = (table.Open(responses, end), new double[table.Width]);
            return (person, own) =>
            {
                reader.Fill(person, posterior);
                Thin(posterior.AsSpan(0, kept.Length), new RandomKey(person).Stream().NextDouble(), own);
            };
        });
        return new(model.Items, [], rows, [.. some.Patterns.Select(pattern => pattern.Words)], starts, draws);
    }

    public static PosteriorDraws Of(NetworkTables tables, ChainRows rows, BlockMap map)
    {
        var (model, sampler) = (tables.Model, new SampledPatterns(tables, rows, PerPerson, map));
        var drawn = new List<ulong[]>[(rows.Count + BlockSize - 1) / BlockSize];
        var (starts, draws) = Collect(rows.Count, map, (start, end) =>
        {
            var (patterns, abilities) = sampler.Of(start, end);
            var distinct = drawn[start / BlockSize] = [];
            return (person, own) =>
            {
                var first = own.Count;
                for (var sweep = (person - start) * PerPerson; sweep < (person - start + 1) * PerPerson; sweep++)
                {
                    var pattern = patterns.AsSpan(sweep * sampler.Words, sampler.Words);
                    var at = first;
                    while (at < own.Count && !pattern.SequenceEqual(distinct[at]))
                    {
                        at++;
                    }

                    if (at == own.Count)
                    {
                        distinct.Add([.. pattern]);
                        own.Add(new(0, 0, abilities[sweep]));
                    }

                    own[at] = own[at] with { Mass = own[at].Mass + (1f / PerPerson) };
                }
            };
        });

        // Here every draw has a pattern of its own.
        for (var at = 0; at < draws.Length; at++)
        {
            draws[at] = draws[at] with { Pattern = at };
        }

        return new(model.Items, model.AbilitySlopes, rows, [.. drawn.SelectMany(block => block)], starts, draws);
    }

    /// <summary>Each person's probability of an attribute.</summary>
    public float[] Holding(int attribute) => Holding(attribute, attribute);

    /// <summary>The share of the persons who hold both attributes.</summary>
    public double Together(int one, int other) => Holding(one, other).Dot(Rows.Weights.Items) / Rows.Size;

    /// <summary>The share who hold each attribute.</summary>
    public double[] Mastery() =>
        [.. Enumerable.Range(0, Items.Measurement.Q.AttributeCount).Select(k => Together(k, k))];

    private float[] Holding(int one, int other)
    {
        var (chances, first, second) = (new float[Rows.Count], Columns[one], Columns[other]);
        for (int person = 0, at = 0; person < chances.Length; person++)
        {
            var sum = 0f;
            for (var end = Starts[person + 1]; at < end; at++)
            {
                sum += Draws[at].Mass * (Bits.Get(first, at) & Bits.Get(second, at));
            }

            chances[person] = sum;
        }

        return chances;
    }

    private ulong[][] Transposed()
    {
        ulong[][] columns = [.. Items.Measurement.Q.AttributeNames.Select(_ => new ulong[Bits.Words(Draws.Length)])];
        for (var at = 0; at < Draws.Length; at++)
        {
            var words = Patterns[Draws[at].Pattern];
            for (var w = 0; w < words.Length; w++)
            {
                for (var left = words[w]; left != 0; left &= left - 1)
                {
                    Bits.Set(columns[(w << 6) + System.Numerics.BitOperations.TrailingZeroCount(left)], at);
                }
            }
        }

        return columns;
    }

    // Where many patterns are possible, the unlikely ones are sampled systematically.
    private static void Thin(ReadOnlySpan<double> posterior, double uniform, List<Draw> draws)
    {
        var possible = 0;
        foreach (var mass in posterior)
        {
            possible += mass > Negligible ? 1 : 0;
        }

        var unit = possible <= PerPerson ? Negligible : 1.0 / PerPerson;
        var passed = unit * uniform;
        for (var l = 0; l < posterior.Length; l++)
        {
            if (posterior[l] >= unit || (passed += posterior[l]) >= unit)
            {
                passed -= posterior[l] >= unit ? 0 : unit;
                draws.Add(new(l, (float)Math.Max(posterior[l], unit), 0));
            }
        }
    }

    private static (int[] Starts, Draw[] Draws) Collect(
        int persons,
        BlockMap map,
        Func<int, int, Action<int, List<Draw>>> open
    )
    {
        var starts = new int[persons + 1];
        var blocks = map.Map((persons + BlockSize - 1) / BlockSize, block =>
        {
            var (end, draws) = (Math.Min(persons, (block + 1) * BlockSize), new List<Draw>());
            var add = open(block * BlockSize, end);
            for (var person = block * BlockSize; person < end; person++)
            {
                var before = draws.Count;
                add(person, draws);
                starts[person + 1] = draws.Count - before;
            }

            return draws;
        });
        for (var person = 0; person < persons; person++)
        {
            starts[person + 1] += starts[person];
        }

        var all = new Draw[starts[^1]];
        foreach (var (block, draws) in blocks.Index())
        {
            draws.CopyTo(all, starts[block * BlockSize]);
        }

        return (starts, all);
    }

    internal readonly record struct Draw(int Pattern, float Mass, float Ability);
}
