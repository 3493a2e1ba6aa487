using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>The weighted counts of the states that one block's batches have reached. A working buffer of one thread.</summary>
internal sealed class BatchCounts(NetworkTables tables)
{
    private const int Subsets = 16 * PersonLanes.Count / 4;

    // For every four persons of a batch, the sums over each subset of them, so that any 32 persons take eight additions.
    private readonly AbilityLanes[] subsetLevels = new AbilityLanes[Subsets];
    private readonly float[] subsetWeights = new float[Subsets];
    private bool weighEqually;

    /// <summary>The persons in each state of <see cref="NetworkTables.Nodes"/>, by point.</summary>
    public AbilityLanes[] Nodes { get; } = new AbilityLanes[tables.Nodes.Length];

    /// <summary>The answers in each cell. Cells of one combination may be lumped.</summary>
    public double[] Answers { get; } = new double[tables.Answers.Length];

    /// <summary>Counts a batch, after <see cref="ChainBatch.Weigh"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ChainBatch batch)
    {
        Tabulate(batch);
        var (nodes, present) = (batch.Tables.Nodes, uint.MaxValue >> (PersonLanes.Count - batch.Size));
        Span<uint> holders = stackalloc uint[nodes.Length];
        batch.Save(holders);
        for (var k = 0; k < nodes.Length; k++)
        {
            var (sampled, open) = (batch.Sampled(k).Persons & present, uint.MaxValue);
            foreach (var parent in nodes[k].Parents)
            {
                open &= holders[parent];
            }

            AddNode(4 * k, sampled & ~open & ~holders[k]);
            AddNode((4 * k) + 1, sampled & ~open & holders[k]);
            AddNode((4 * k) + 2, sampled & open & ~holders[k]);
            AddNode((4 * k) + 3, sampled & open & holders[k]);
        }

        var (cells, models) = (tables.Cells, tables.Model.Measurement.Models.Items);
        var answers = batch.Tables.Answers[batch.Batch];
        for (var j = 0; j < models.Length; j++)
        {
            var (wrong, right) = (answers[2 * j] & present, answers[(2 * j) + 1] & present);
            var links = cells.LinksOf(j);
            if (!models[j].IsTwoParameter)
            {
                AddGroups(cells.FirstCells[j], links, holders, wrong, right);
                continue;
            }

            var (all, any) = (uint.MaxValue, 0u);
            foreach (var link in links)
            {
                (all, any) = (all & holders[link.Attribute], any | holders[link.Attribute]);
            }

            var capable = models[j].Gate == Gate.Conjunctive ? all : any;
            AddAnswers(cells.FirstCells[j], wrong & ~capable, right & ~capable);
            AddAnswers(cells.FirstCells[j + 1] - 2, wrong & capable, right & capable);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(ChainBatch batch)
    {
        var weights = batch.Tables.Rows.Weights.Items.AsSpan(batch.First, batch.Size);
        weighEqually = !weights.ContainsAnyExcept(weights[0]);
        Span<PersonLanes> posterior = stackalloc PersonLanes[AbilityLanes.Count];
        for (var m = 0; m < AbilityLanes.Count; m++)
        {
            posterior[m] = batch.Posterior(m);
        }

        var byAbility = MemoryMarshal.Cast<PersonLanes, float>(posterior);
        Span<float> own = stackalloc float[AbilityLanes.Count];
        for (var lane = 0; lane < weights.Length; lane++)
        {
            var (none, alone) = (16 * (lane >> 2), 1 << (lane & 3));
            for (var m = 0; m < own.Length; m++)
            {
                own[m] = byAbility[(m * PersonLanes.Count) + lane];
            }

            var points = AbilityLanes.From(own) * weights[lane];
            for (var others = none; others < none + alone; others++)
            {
                subsetLevels[others + alone] = subsetLevels[others] + points;
                subsetWeights[others + alone] = subsetWeights[others] + weights[lane];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddNode(int state, uint persons)
    {
        if (persons != 0)
        {
            var (sum, subsets) = (Nodes[state], subsetLevels);
            for (var none = 0; none < Subsets; none += 16, persons >>= 4)
            {
                sum += subsets[none + (persons & 15)];
            }

            Nodes[state] = sum;
        }
    }

    private void AddGroups(
        int cell,
        ReadOnlySpan<ItemCells.Link> links,
        ReadOnlySpan<uint> holders,
        uint wrong,
        uint right
    )
    {
        if (links.IsEmpty)
        {
            AddAnswers(cell, wrong, right);
            return;
        }

        var held = holders[links[0].Attribute];
        AddGroups(cell, links[1..], holders, wrong & ~held, right & ~held);
        AddGroups(cell + links[0].Stride, links[1..], holders, wrong & held, right & held);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddAnswers(int cell, uint wrong, uint right)
    {
        Answers[cell] += WeightOf(wrong);
        Answers[cell + 1] += WeightOf(right);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float WeightOf(uint persons)
    {
        if (weighEqually)
        {
            return BitOperations.PopCount(persons) * subsetWeights[1];
        }

        var sum = 0f;
        for (var none = 0; persons != 0; none += 16, persons >>= 4)
        {
            sum += subsetWeights[none + (persons & 15)];
        }

        return sum;
    }
}
