using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>One person's exact posterior under a network, by an <see cref="EliminationPlan"/>. A working buffer of one thread.</summary>
internal sealed class Elimination
{
    private readonly NetworkTables tables;
    private readonly EliminationPlan plan;
    private readonly EliminationPlan.Clique[] cliques;

    // Each item's cell for the person's answer, or −1.
    private readonly int[] answers;

    // For each clique and state of its rest: the logarithm of the sum, later the posterior; and the attribute's chance.
    private readonly AbilityLanes[][] sums;
    private readonly AbilityLanes[][] chances;
    private readonly AbilityLanes[] terms;
    private readonly float[] plain;

    public Elimination(NetworkTables tables, EliminationPlan plan)
    {
        (this.tables, this.plan, cliques, answers) = (tables, plan, plan.Cliques, new int[tables.Model.Q.ItemCount]);
        sums = Array.ConvertAll(cliques, clique => new AbilityLanes[clique.States / 2]);
        chances = Array.ConvertAll(cliques, clique => new AbilityLanes[clique.States / 2]);
        terms = new AbilityLanes[cliques.Max(clique => clique.States)];
        (plain, Holding) = (new float[terms.Length], new AbilityLanes[cliques.Length]);
    }

    public double LogEvidence { get; private set; }

    /// <summary>The posterior of the ability.</summary>
    public AbilityLanes Abilities { get; private set; }

    /// <summary>The chance of holding each attribute, jointly with each point.</summary>
    public AbilityLanes[] Holding { get; }

    public void Load(PersonGraph graph)
    {
        Array.Fill(answers, -1);
        for (var answer = 0; answer < graph.AnswerCount; answer++)
        {
            answers[graph.ItemOf(answer)] = graph.FirstCells[answer];
        }

        var logs = tables.LogShares;
        for (var c = 0; c < cliques.Length; c++)
        {
            SumOut(c);
            logs += cliques[c].Rest.Length == 0 ? sums[c][0] : default;
        }

        var top = logs.Max();
        var weights = (logs + -top).Exp();
        (LogEvidence, Abilities) = (top + Math.Log(weights.Sum()), weights * (1 / weights.Sum()));
        for (var c = cliques.Length - 1; c >= 0; c--)
        {
            PassBack(c);
        }
    }

    /// <summary>The probability of a right answer, from the clique that holds all of the item's attributes.</summary>
    public double Right(int item)
    {
        var (c, places) = plan.Homes[item];
        var (first, right) = (tables.Cells.FirstCells[item] + 1, default(AbilityLanes));
        for (var rest = 0; rest < sums[c].Length; rest++)
        {
            var holding = sums[c][rest] * chances[c][rest];
            right += (sums[c][rest] - holding) * tables.Chance(first + places[2 * rest]);
            right += holding * tables.Chance(first + places[(2 * rest) + 1]);
        }

        return right.Sum();
    }

    /// <summary>An independent draw of the pattern.</summary>
    public ulong Draw(ref RandomStream random)
    {
        var (point, pattern) = (Abilities.Pick(random.NextDouble()), 0UL);
        for (var c = cliques.Length - 1; c >= 0; c--)
        {
            var chance = chances[c][EliminationPlan.Gathered(cliques[c].Rest, pattern)][point];
            pattern |= (random.NextDouble() < chance ? 1UL : 0) << cliques[c].Attribute;
        }

        return pattern;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<T>(ReadOnlySpan<T> table, int[] places, T[] totals)
        where T : System.Numerics.IAdditionOperators<T, T, T>
    {
        for (var state = 0; state < places.Length; state++)
        {
            totals[state] += table[places[state]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOut(int c)
    {
        var clique = cliques[c];
        Array.Clear(terms, 0, clique.States);
        Array.Clear(plain, 0, clique.States);
        foreach (var (item, places) in clique.Items)
        {
            if (answers[item] >= 0 && tables.Model.HasGeneralAbility)
            {
                Add(tables.AbilityAnswers.AsSpan(answers[item]), places, terms);
            }
            else if (answers[item] >= 0)
            {
                Add(tables.Answers.AsSpan(answers[item]), places, plain);
            }
        }

        foreach (var node in clique.Nodes)
        {
            Add(tables.Nodes, node.Places, terms);
        }

        foreach (var earlier in clique.Earlier)
        {
            Add(sums[earlier.Source], earlier.Places, terms);
        }

        var (sum, chance) = (sums[c], chances[c]);
        for (var rest = 0; rest < sum.Length; rest++)
        {
            sum[rest] = AbilityLanes.LogSum(
                terms[2 * rest] + plain[2 * rest],
                terms[(2 * rest) + 1] + plain[(2 * rest) + 1],
                out chance[rest]
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassBack(int c)
    {
        var (clique, posterior, chance, held) = (cliques[c], sums[c], chances[c], default(AbilityLanes));
        posterior[0] = clique.Rest.Length == 0 ? Abilities : posterior[0];
        for (var rest = 0; rest < posterior.Length; rest++)
        {
            // The floor keeps slow subnormal numbers out of the products.
            var mass = posterior[rest] + 1e-15f;
            held += terms[(2 * rest) + 1] = mass * chance[rest];
            terms[2 * rest] = mass - terms[(2 * rest) + 1];
        }

        Holding[clique.Attribute] = held;
        foreach (var (earlier, places) in clique.Earlier)
        {
            var own = sums[earlier];
            Array.Clear(own);
            for (var state = 0; state < places.Length; state++)
            {
                own[places[state]] += terms[state];
            }
        }
    }
}
