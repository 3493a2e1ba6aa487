using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>The sums under a network, by the <see cref="ItemCells"/> and the ability.</summary>
internal sealed class NetworkCounts : PosteriorSums
{
    private const int Sweeps = 64;
    private const int Lanes = 8;
    private const int Stride = 4;

    // With fewer answers over the many cells, the RMSD is nearly all chance: a log's rarest items would seem its worst.
    private const int LeastAnswers = 30;

    private readonly NetworkTables tables;
    private readonly AbilityLanes[] cells;

    /// <summary>From the sampler's draws.</summary>
    public NetworkCounts(FittedModel model, NetworkTables tables, Responses responses, BlockMap map)
        : base(model, responses, map)
    {
        responses.RequireItems(model.Q);
        var persons = responses.InformativePersons();
        Refusal.Unless(persons.Length > 0, nameof(responses), "Nobody with a positive weight answered any item.");
        (this.tables, SampleSize, ByPattern) = (
            tables,
            persons.Sum(responses.Weight),
            Reported<ExpectedCounts>.Not(model.Enumerated.Reason)
        );
        (cells, Accuracies) = (new AbilityLanes[tables.Cells.FirstCells[^1]], new double[model.Q.AttributeCount + 2]);
        foreach (var wave in persons.Chunk(model.BlockSize).Chunk(Lanes))
        {
            foreach (var (own, accuracies) in map.Map(wave.Length, lane => Block(wave[lane])))
            {
                TensorPrimitives.Add(Accuracies, accuracies, Accuracies);
                AbilityLanes.Add(own, cells);
            }
        }
    }

    /// <summary>From the counts of every pattern, which are spread over the abilities.</summary>
    public NetworkCounts(ExpectedCounts exact, NetworkTables tables)
        : base(exact.Model, exact.Responses, exact.Map)
    {
        (this.tables, SampleSize, ByPattern, Accuracies) = (
            tables,
            exact.SampleSize,
            exact.ByPattern,
            exact.Accuracies
        );
        (cells, var network) = (new AbilityLanes[tables.Cells.FirstCells[^1]], tables.Model.Network);
        foreach (var (l, joint) in NetworkTables.Joint(network, [.. exact.Patterns.Select(network.StatesOf)]).Index())
        {
            var abilities = joint * (1 / joint.Sum());
            for (var j = 0; j < Model.Q.ItemCount; j++)
            {
                var cell = tables.Cells.FirstCells[j] + tables.Cells.Offset(j, exact.Patterns[l].Words);
                cells[cell] += abilities * (float)(exact.Trials(l, j) - exact.Successes(l, j));
                cells[cell + 1] += abilities * (float)exact.Successes(l, j);
            }
        }
    }

    public override double SampleSize { get; }

    public override double[] Accuracies { get; }

    public override Reported<ExpectedCounts> ByPattern { get; }

    public override ItemCounts Counts => field ??= ByPattern.Match(exact => exact.Counts, _ => Pooled());

    public override Reported<double> Rmsd(int item)
    {
        var (squares, all, firsts) = (0.0, 0.0, tables.Cells.FirstCells);
        for (var cell = firsts[item]; cell < firsts[item + 1]; cell += 2)
        {
            var trials = cells[cell] + cells[cell + 1];
            var excess = cells[cell + 1] - (trials * tables.Chance(cell + 1));
            (squares, all) = (squares + (excess * (excess / (trials + 1e-20f))).Sum(), all + trials.Sum());
        }

        return Math.Round(all) >= LeastAnswers
            ? Reported<double>.Of(Math.Sqrt(squares / all))
            : Reported<double>.Not(all > 0 ? $"the item has fewer than {LeastAnswers} answers" : Unanswered);
    }

    private ItemCounts Pooled()
    {
        var slots = new AbilityLanes[2 * tables.Model.Measurement.SlotCount];
        foreach (var (cell, answers) in cells.Index())
        {
            slots[tables.Cells.CountOf(cell)] += answers;
        }

        return ItemCounts.From(tables.Model.Measurement, slots);
    }

    private (AbilityLanes[] Cells, double[] Accuracies) Block(int[] persons)
    {
        var (own, accuracies) = (new AbilityLanes[cells.Length], new double[Accuracies.Length]);
        var posterior = new PersonPosterior(tables, Sweeps, withAllEdges: true);
        foreach (var person in persons)
        {
            posterior.Load(Responses, person);
            var (graph, weight) = (posterior.Chain.Graph, Responses.Weight(person));
            for (var sweep = 0; sweep < Sweeps; sweep += Stride)
            {
                var abilities = posterior.AbilitiesAt(sweep) * (float)(weight * Stride / Sweeps);
                for (var answer = 0; answer < graph.AnswerCount; answer++)
                {
                    own[graph.FirstCells[answer] + tables.Cells.Offset(graph.ItemOf(answer), posterior.Draw(sweep))] +=
                        abilities;
                }
            }

            AddAccuracy(posterior, posterior.Mode().Pattern, weight / SampleSize, accuracies);
        }

        return (own, accuracies);
    }
}
