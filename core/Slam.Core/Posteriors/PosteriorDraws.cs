namespace Slam.Core;

/// <summary>Some persons' posteriors as a few weighted patterns each, whatever the population that gave them.</summary>
/// <param name="Items">The item parameters.</param>
/// <param name="AbilitySlopes">The items' slopes, if they have any.</param>
/// <param name="Rows">The persons.</param>
/// <param name="Starts">Where each person's draws start, and last where they all end.</param>
/// <param name="Draws">The draws, whose masses sum to 1 within a person.</param>
internal sealed record PosteriorDraws(
    ItemParameters Items,
    ValueList<double> AbilitySlopes,
    ChainRows Rows,
    int[] Starts,
    PosteriorDraws.Draw[] Draws
)
{
    private const int PerPerson = 24;
    private const int BlockSize = 128;
    private const double Negligible = 1e-6;

    public static PosteriorDraws Of(SlamModel model, ChainRows rows, BlockMap map)
    {
        var (table, responses) = (new PosteriorTable(model), rows.Gather());
        return Collect(model.Items, [], rows, map, end =>
        {
            var (reader, posterior) = (table.Open(responses, end), new double[table.Width]);
            return (person, draws) =>
            {
                reader.Fill(person, posterior);

                // Where many patterns are possible, the unlikely ones are sampled systematically.
                var unit = posterior.Count(mass => mass > Negligible) <= PerPerson ? Negligible : 1.0 / PerPerson;
                var passed = unit * new RandomKey(person).Stream().NextDouble();
                for (var l = 0; l < model.Patterns.Count; l++)
                {
                    if (posterior[l] >= unit || (passed += posterior[l]) >= unit)
                    {
                        passed -= posterior[l] >= unit ? 0 : unit;
                        draws.Add(new(model.Patterns[l].Words, (float)Math.Max(posterior[l], unit), 0));
                    }
                }
            };
        });
    }

    public static PosteriorDraws Of(NetworkModel model, ChainRows rows, BlockMap map)
    {
        var sampler = new SampledPatterns(new(model, new(model.Measurement), map), rows, PerPerson, map);
        return Collect(model.Items, model.AbilitySlopes, rows, map, end =>
        {
            var start = (end - 1) / BlockSize * BlockSize;
            var (patterns, abilities) = sampler.Of(start, end);
            return (person, draws) =>
            {
                var first = draws.Count;
                for (var sweep = (person - start) * PerPerson; sweep < (person - start + 1) * PerPerson; sweep++)
                {
                    var pattern = patterns.AsSpan(sweep * sampler.Words, sampler.Words);
                    var at = first;
                    while (at < draws.Count && !pattern.SequenceEqual(draws[at].Pattern))
                    {
                        at++;
                    }

                    if (at == draws.Count)
                    {
                        draws.Add(new([.. pattern], 0, abilities[sweep]));
                    }

                    draws[at] = draws[at] with { Mass = draws[at].Mass + (1f / PerPerson) };
                }
            };
        });
    }

    private static PosteriorDraws Collect(
        ItemParameters items,
        ValueList<double> slopes,
        ChainRows rows,
        BlockMap map,
        Func<int, Action<int, List<Draw>>> open
    )
    {
        var starts = new int[rows.Count + 1];
        var blocks = map.Map((rows.Count + BlockSize - 1) / BlockSize, block =>
        {
            var (end, draws) = (Math.Min(rows.Count, (block + 1) * BlockSize), new List<Draw>());
            var add = open(end);
            for (var person = block * BlockSize; person < end; person++)
            {
                var before = draws.Count;
                add(person, draws);
                starts[person + 1] = draws.Count - before;
            }

            return draws;
        });
        for (var person = 0; person < rows.Count; person++)
        {
            starts[person + 1] += starts[person];
        }

        return new(items, slopes, rows, starts, [.. blocks.SelectMany(block => block)]);
    }

    internal readonly record struct Draw(ulong[] Pattern, float Mass, float Ability);
}
