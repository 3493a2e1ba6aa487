using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>Weighted sums over the persons' posteriors under a network: the counterpart of <see cref="ExpectedCounts"/>.</summary>
internal sealed class NetworkCounts
{
    public const int Sweeps = 64;

    private const int BlockSize = 128;
    private const int Lanes = 8;
    private const int Stride = 4;

    public NetworkCounts(NetworkModel model, Responses responses, BlockMap? map)
    {
        Require.That(
            responses.ItemCount == model.Q.ItemCount,
            nameof(responses),
            $"The responses must have the model's {model.Q.ItemCount} items."
        );
        (Responses, Map) = (responses, map ?? BlockMap.Sequential);
        Tables = new(model, new(model.Measurement), Map);
        int[] persons = [.. Enumerable.Range(0, responses.PersonCount).Where(responses.IsInformative)];
        Refusal.Unless(persons.Length > 0, nameof(responses), "Nobody with a positive weight answered any item.");
        SampleSize = persons.Sum(responses.Weight);
        AnswersAnItem = persons.Sum(i => responses.Weight(i) * responses.AnswerCount(i)) / responses.ItemCount;
        (Cells, Accuracies) = (new Levels[Tables.Cells.FirstCells[^1]], new double[model.Q.AttributeCount + 2]);
        foreach (var wave in persons.Chunk(BlockSize).Chunk(Lanes))
        {
            foreach (var (cells, accuracies) in Map.Map(wave.Length, lane => Block(wave[lane])))
            {
                TensorPrimitives.Add(Accuracies, accuracies, Accuracies);
                for (var cell = 0; cell < cells.Length; cell++)
                {
                    Cells[cell] += cells[cell];
                }
            }
        }
    }

    public NetworkTables Tables { get; }

    public NetworkModel Model => Tables.Model;

    public Responses Responses { get; }

    public BlockMap Map { get; }

    public double SampleSize { get; }

    /// <summary>The mean number of answers to an item.</summary>
    public double AnswersAnItem { get; }

    /// <summary>The expected answers in each of the <see cref="ItemCells"/>, at each level of the ability.</summary>
    public Levels[] Cells { get; }

    /// <summary>The means of <see cref="AddAccuracy"/> for the most probable patterns.</summary>
    public double[] Accuracies { get; }

    /// <summary>The cell of a person's answer under a pattern.</summary>
    public static int CellOf(ItemCells cells, PersonGraph graph, int answer, ReadOnlySpan<ulong> pattern)
    {
        var cell = graph.FirstCells[answer];
        foreach (var link in cells.LinksOf(graph.ItemOf(answer)))
        {
            cell += link.Step * Bits.Get(pattern, link.Attribute);
        }

        return cell;
    }

    /// <summary>Adds the posterior chances that a pattern is right about each attribute, about all, and about the class.</summary>
    public static void AddAccuracy(
        NetworkModel model,
        PersonPosterior posterior,
        AttributePattern given,
        double weight,
        Span<double> sums
    )
    {
        var evidence = posterior.Evidence(Stride).LogLikelihood;
        var whole = Math.Exp(posterior.LogJoint(given) - evidence);
        for (var k = 0; k < given.Length; k++)
        {
            var holding = Math.Min(posterior.Holding(k).Sum(), 1);
            var right = given.Has(k) ? holding : 1 - holding;
            sums[k] += weight * right;
            whole = Math.Min(whole, right);
        }

        sums[^2] += weight * whole;
        sums[^1] += weight * Math.Max(whole, InClass(model, posterior, given));
    }

    /// <summary>The chance of a right answer in an item's cell, at each level.</summary>
    public Levels Chance(int cell) =>
        (Model.HasGeneralAbility ? Tables.LevelAnswers[cell | 1] : Levels.Fill(Tables.Answers[cell | 1])).Exp();

    /// <summary>Every group's expected answers, in a flat array.</summary>
    public double[] Trials()
    {
        var trials = new double[Model.Measurement.TotalGroups];
        foreach (var (cell, answers) in Cells.Index())
        {
            trials[Tables.Cells.Slots[cell >> 1]] += answers.Sum();
        }

        return trials;
    }

    // The share of the draws that answer like the pattern. What the sampler sums out is drawn here.
    private static double InClass(NetworkModel model, PersonPosterior posterior, AttributePattern given)
    {
        var (alike, random) = (0, new RandomKey(0).Stream());
        var isWhole = posterior.Chain.Attributes.Length == given.Length;
        Span<ulong> pattern = stackalloc ulong[given.Words.Length];
        for (var sweep = 0; sweep < posterior.Sweeps; sweep++)
        {
            posterior.Draw(sweep).CopyTo(pattern);
            var ability = Levels.Ability(posterior.AbilitiesAt(sweep).Pick(random.NextDouble()));
            var mayBeAlike = true;
            for (var k = 0; k < given.Length && !isWhole && mayBeAlike; k++)
            {
                var holds =
                    !posterior.Chain.IsSampled(k) && random.NextDouble() < model.Network.Nodes[k].ChanceAt(ability);
                pattern[k >> 6] |= (holds ? 1UL : 0) << k;

                // On a log the first few attributes nearly always settle it.
                mayBeAlike = Bits.Get(pattern, k) == Bits.Get(given.Words, k) || model.Measurement.IsHidden(k);
            }

            alike += mayBeAlike && model.Measurement.AnswerAlike(pattern, given.Words) ? 1 : 0;
        }

        return (double)alike / posterior.Sweeps;
    }

    private (Levels[] Cells, double[] Accuracies) Block(int[] persons)
    {
        var (cells, accuracies) = (new Levels[Cells.Length], new double[Accuracies.Length]);
        var posterior = new PersonPosterior(Tables, Sweeps, withAllEdges: true);
        foreach (var person in persons)
        {
            posterior.Run(Responses, person, default);
            var (graph, weight) = (posterior.Chain.Graph, Responses.Weight(person));
            for (var sweep = 0; sweep < Sweeps; sweep += Stride)
            {
                var abilities = posterior.AbilitiesAt(sweep) * (float)(weight * Stride / Sweeps);
                for (var answer = 0; answer < graph.AnswerCount; answer++)
                {
                    cells[CellOf(Tables.Cells, graph, answer, posterior.Draw(sweep))] += abilities;
                }
            }

            AddAccuracy(Model, posterior, posterior.Mode().Pattern, weight / SampleSize, accuracies);
        }

        return (cells, accuracies);
    }
}
