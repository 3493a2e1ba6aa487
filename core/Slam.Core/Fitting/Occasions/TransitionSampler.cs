using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// Estimates <see cref="AttributeTransitions"/> by a Gibbs sampler over the persons and all parameters, under the priors of the
/// <see cref="ParameterSampler"/>. Estimates are posterior means, and errors posterior standard deviations, so they hold at any size.
/// </summary>
internal sealed class TransitionSampler
{
    private const int BlockSize = 256;
    private const int Settling = 10;
    private const int Kept = 20;
    private const int FewestSweeps = 250;
    private const int MostSweeps = 2000;

    // The multiplications that an answer costs in one sweep.
    private const double AnswerCost = 20;

    private readonly Panel panel;
    private readonly ItemCells cells;
    private readonly BlockMap map;
    private readonly Block[] blocks;
    private readonly int attributes;

    public TransitionSampler(Panel panel, BlockMap map)
    {
        (this.panel, this.map, cells, attributes) = (
            panel,
            map,
            new(panel.Copies.Split),
            panel.Copies.Test.Q.AttributeCount
        );
        blocks =
        [
            .. panel.Groups.SelectMany(
                (persons, g) => persons.Chunk(BlockSize).Select(some => new Block(g, some, attributes, cells))
            ),
        ];
    }

    /// <param name="start">The items.</param>
    /// <param name="graph">A network for everybody at any occasion, whose edges all occasions keep.</param>
    /// <param name="settings">The seed and the effort.</param>
    /// <param name="progress">Told how far the chain has come.</param>
    public PanelEstimates Run(ItemParameters start, Network graph, FitSettings settings, Action<FitProgress>? progress)
    {
        var (test, parts, key) = (cells.Measurement, panel.Parts, new RandomKey(settings.Seed).Split(-90));
        var answers = panel.Groups.Sum(persons => persons.Sum(person => person.Codes.Sum(own => (double)own.Length)));
        var sweeps = (int)
            Math.Clamp(
                settings.Budget.Times(Effort.Sweeps, AnswerCost * (answers + (1000.0 * attributes * parts.Length))),
                FewestSweeps,
                MostSweeps
            );
        var (items, random, first) = (
            new ItemChain(test, panel.Copies.Spread((_, _) => start.Flat.Items), []),
            key.Stream(),
            sweeps / 5
        );
        var laws = Array.ConvertAll(parts, _ => AttributeTransitions.Even(graph, panel.Names.Count));
        var (theta, counts, values) = (
            new double[test.SlotCount],
            new double[2 * test.SlotCount],
            Array.ConvertAll(laws, law => new double[law.Values.Count])
        );
        TurnoverDraws[][] turnovers =
        [
            .. parts.Select(_ =>
                Enumerable.Range(0, (panel.Names.Count - 1) * attributes).Select(_ => new TurnoverDraws()).ToArray()
            ),
        ];
        List<(double[], TransitionLaw[])> draws = [];
        for (var sweep = 0; sweep < sweeps; sweep++)
        {
            progress?.Invoke(new("transitions", sweep, sweeps));
            var (own, round, weight) = (
                new SeriesItems(cells, items.Theta),
                key.Split(sweep),
                sweep < first ? 0 : 1.0 / (sweeps - first)
            );
            SeriesTables[] tables = [.. panel.Groups.Select((_, g) => new SeriesTables(laws[g], own))];
            map.Run(blocks.Length, b => blocks[b].Sweep(new(tables[blocks[b].Group]), round.Split(b)));
            if (sweep < Settling)
            {
                continue;
            }

            for (var cell = 0; cell < own.Logs.Length; cell++)
            {
                var all = blocks.Sum(block => block.Answers[cell]);
                items.Count(cells.Slots[cell >> 1], cell & 1, all);
                counts[cells.CountOf(cell)] += weight * all;
            }

            items.Step(test, ref random);
            TensorPrimitives.MultiplyAdd(items.Theta, weight, theta, theta);
            foreach (var (p, part) in parts.Index())
            {
                laws[p] = Drawn(laws[p], part, sweep < first ? [] : turnovers[p], ref random);
                TensorPrimitives.MultiplyAdd(laws[p].Values.Items, weight, values[p], values[p]);
            }

            if (sweep >= first && (sweeps - 1 - sweep) % ((sweeps - first) / Kept) == 0)
            {
                draws.Add(([.. items.Theta], [.. laws]));
            }
        }

        // A mean of draws need not lie on an item's model.
        var estimate = ItemCounts.Own(test, theta, [.. theta.Select(_ => 1.0)]).Maximize(theta);
        return new(
            estimate,
            ItemCounts.Own(
                test,
                [.. counts.Chunk(2).Select(pair => pair[1])],
                [.. counts.Chunk(2).Select(pair => pair.Sum())]
            ),
            [.. laws.Zip(values, (law, mean) => law.With([.. mean]))],
            [.. turnovers.Select(all => all.Select(one => one.Estimate()).Chunk(attributes).ToArray())],
            $"A Gibbs sampler over the persons, the items and the transitions took {sweeps} sweeps. The estimates and their errors are the means and standard deviations of the last {sweeps - first}."
        )
        {
            Draws = () => [.. draws.TakeLast(Kept)],
        };
    }

    private AttributeTransitions Drawn(
        AttributeTransitions law,
        int[] groups,
        TurnoverDraws[] turnovers,
        ref RandomStream random
    )
    {
        var states = new float[blocks[0].States.Length];
        foreach (var block in blocks.Where(block => groups.Contains(block.Group)))
        {
            TensorPrimitives.Add(states, block.States, states);
        }

        var (byNetwork, networks) = (
            states.Chunk(4 * attributes * AbilityLanes.Count).ToArray(),
            law.Networks.ToArray()
        );
        for (var n = 0; n < networks.Length; n++)
        {
            networks[n] = NetworkChain.Drawn(networks[n], byNetwork[n], ref random);
        }

        for (var at = 0; at < turnovers.Length; at++)
        {
            var (t, k) = Math.DivRem(at, attributes);
            double Persons(int before, int after)
            {
                var node = byNetwork[AttributeTransitions.PlaceOf(t + 1, before)]
                    .AsSpan(((4 * k) + after) * AbilityLanes.Count);
                return AbilityLanes.From(node).Sum() + AbilityLanes.From(node[(2 * AbilityLanes.Count)..]).Sum();
            }

            turnovers[at].Add(Persons(0, 0), Persons(0, 1), Persons(1, 0), Persons(1, 1));
        }

        return new(ValueList.Own(networks));
    }

    // Some persons of a group, where their chains stand, and what their last sweep counted.
    private sealed class Block(int group, AnswerSeries[] persons, int attributes, ItemCells cells)
    {
        private readonly byte[][] held =
        [
            .. persons.Select(person => Enumerable.Repeat((byte)1, person.Codes.Length * attributes).ToArray()),
        ];
        private readonly int[] points = [.. persons.Select(_ => AbilityLanes.Count / 2)];

        public int Group => group;

        /// <summary>The answers in each cell.</summary>
        public float[] Answers { get; } = new float[cells.FirstCells[^1]];

        /// <summary>The persons in each state of each node, at each point.</summary>
        public float[] States { get; } =
            new float[((2 * persons[0].Codes.Length) - 1) * 4 * attributes * AbilityLanes.Count];

        public void Sweep(SeriesChain chain, RandomKey key)
        {
            var random = key.Stream();
            Array.Clear(Answers);
            Array.Clear(States);
            for (var i = 0; i < persons.Length; i++)
            {
                chain.Load(persons[i], held[i], points[i]);
                chain.Sweep(ref random, []);
                chain.Held.CopyTo(held[i], 0);
                points[i] = chain.Point;
                for (var t = 0; t < persons[i].Codes.Length; t++)
                {
                    foreach (var code in persons[i].Codes[t])
                    {
                        Answers[chain.CellOf(t, code >> 1)]++;
                    }

                    for (var k = 0; k < attributes; k++)
                    {
                        States[(chain.StateOf(t, k) * AbilityLanes.Count) + chain.Point]++;
                    }
                }
            }
        }
    }
}
