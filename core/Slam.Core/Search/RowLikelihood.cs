using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>An item's row of Q with its fitted probabilities, and the log-likelihood of its answers given all others.</summary>
internal sealed record FittedRow(int[] Attributes, double[] Theta, double LogLikelihood);

/// <summary>
/// The likelihood of other rows for one item, with the rest of the model held. Each draw is weighted by one over the chance
/// that it gave the item's own answer, which leaves the posterior from the other items. A working buffer of one thread.
/// </summary>
internal sealed class RowLikelihood
{
    private const int Steps = 6;

    private readonly PersonDraws draws;
    private readonly ItemAnswers answers;
    private readonly ItemModel model;
    private readonly Monotonicity monotonicity;

    // Each person's draws by their combination under the present row, with the weight of one such draw.
    private readonly List<(ulong Draws, float Weight, int Person)> parts = [];
    private readonly List<float[]> masses = [];
    private readonly float[] chances;
    private readonly float[] shares;

    public RowLikelihood(PersonDraws draws, ItemAnswers answers, ItemParameters items, int item)
    {
        var (test, count) = (items.Measurement, answers.Chains.Length);
        (this.draws, this.answers, model, monotonicity) = (draws, answers, test.Models[item], test.Monotonicity);
        (chances, shares, parts.Capacity) = (new float[count], new float[count], 2 * count);
        var (theta, columns) = (items.Probabilities(item).Items, Columns(test.Q.AttributesOfItem[item]));
        Span<ulong> combinations = new ulong[theta.Length];
        Span<float> weights = new float[theta.Length];
        for (var at = 0; at < count; at++)
        {
            Split(columns, answers.Chains[at], draws.All, combinations);
            var total = 0f;
            for (var g = 0; g < combinations.Length; g++)
            {
                weights[g] = 1 / (float)Math.Max(at < answers.Wrong ? 1 - theta[g] : theta[g], ItemModel.Bound);
                total += weights[g] * BitOperations.PopCount(combinations[g]);
            }

            for (var g = 0; g < combinations.Length; g++)
            {
                if (combinations[g] != 0)
                {
                    parts.Add((combinations[g], weights[g] / total, at));
                }
            }
        }
    }

    public ItemModel Model => model;

    public int AttributeCount => draws.Columns.Length;

    /// <summary>A row with the probabilities that suit it best.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FittedRow Fit(int[] row)
    {
        var combinations = Weigh(row);
        var (theta, successes, trials) = (new double[combinations], new double[combinations], new double[combinations]);
        model.Start(0.3, 0.7, theta);
        for (var step = 0; step < Steps; step++)
        {
            Predict(theta);
            TensorPrimitives.Divide(answers.Weights, chances, shares);
            for (var g = 0; g < combinations; g++)
            {
                successes[g] = theta[g] * masses[g].Dot(shares, answers.Wrong..);
                trials[g] = successes[g] + ((1 - theta[g]) * masses[g].Dot(shares, ..answers.Wrong));
            }

            model.Maximize(successes, trials, monotonicity, theta);
        }

        Predict(theta);
        TensorPrimitives.Log(chances, shares);
        return new(row, theta, shares.Dot(answers.Weights));
    }

    /// <summary>The attributes that go most with what a row leaves unexplained, the strongest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Promising(FittedRow row, int count)
    {
        Weigh(row.Attributes);
        Predict(row.Theta);
        for (var at = 0; at < shares.Length; at++)
        {
            shares[at] = answers.Weights[at] * (1 - chances[at]) * (at < answers.Wrong ? -1 : 1);
        }

        var (chains, residuals) = (answers.Chains, shares);
        var (total, strengths) = (residuals.Sum(), new float[draws.Columns.Length]);
        foreach (var (k, column) in draws.Columns.Index())
        {
            var (sum, held, squares) = (0f, 0, 0L);
            for (var at = 0; at < chains.Length; at++)
            {
                var own = BitOperations.PopCount(column[chains[at]]);
                (sum, held, squares) = (sum + (own * residuals[at]), held + own, squares + (own * own));
            }

            var mean = (double)held / Math.Max(chains.Length, 1);
            strengths[k] = (float)((sum - (mean * total)) / Math.Sqrt(squares - (mean * held) + 1));
        }

        return
        [
            .. Enumerable
                .Range(0, strengths.Length)
                .Except(row.Attributes)
                .OrderByDescending(k => strengths[k])
                .Take(count),
        ];
    }

    /// <summary>The share of the draws that one more attribute would put in another combination. At 0 no data could tell the rows apart.</summary>
    public double Moved(int[] row, int added)
    {
        var (columns, extra) = (Columns(row), draws.Columns[added]);
        var (combinations, having) = (
            new ulong[model.GroupCount(row.Length)],
            new long[model.GroupCount(row.Length), 2]
        );
        foreach (var chain in answers.Chains)
        {
            Split(columns, chain, draws.All, combinations);
            for (var g = 0; g < combinations.Length; g++)
            {
                having[g, 0] += BitOperations.PopCount(combinations[g] & ~extra[chain]);
                having[g, 1] += BitOperations.PopCount(combinations[g] & extra[chain]);
            }
        }

        var moved =
            !model.IsTwoParameter
                ? Enumerable.Range(0, combinations.Length).Sum(g => Math.Min(having[g, 0], having[g, 1]))
            : model.Gate == Gate.Conjunctive ? having[1, 0]
            : having[0, 1];
        return moved / Math.Max(1.0, (double)answers.Chains.Length * draws.Count);
    }

    private ulong[][] Columns(int[] row) => Array.ConvertAll(row, k => draws.Columns[k]);

    // Sorts some of a person's draws into the item's combinations.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Split(ulong[][] columns, int chain, ulong some, Span<ulong> combinations)
    {
        combinations[0] = some;
        for (var b = 0; b < columns.Length; b++)
        {
            for (var g = 0; g < 1 << b && !model.IsTwoParameter; g++)
            {
                (combinations[g + (1 << b)], combinations[g]) = (
                    combinations[g] & columns[b][chain],
                    combinations[g] & ~columns[b][chain]
                );
            }
        }

        if (model.IsTwoParameter)
        {
            var flip = model.Gate == Gate.Conjunctive ? 0 : ulong.MaxValue;
            var all = ulong.MaxValue;
            foreach (var column in columns)
            {
                all &= column[chain] ^ flip;
            }

            (combinations[0], combinations[1]) = (some & ~(all ^ flip), some & (all ^ flip));
        }
    }

    // Fills each person's chance of each combination of a row, and returns the number of combinations.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Weigh(int[] row)
    {
        var (columns, chains) = (Columns(row), answers.Chains);
        Span<ulong> combinations = new ulong[model.GroupCount(row.Length)];
        while (masses.Count < combinations.Length)
        {
            masses.Add(new float[chains.Length]);
        }

        float[][] own = [.. masses.Take(combinations.Length)];
        Array.ForEach(own, Array.Clear);
        foreach (var (some, weight, person) in System.Runtime.InteropServices.CollectionsMarshal.AsSpan(parts))
        {
            Split(columns, chains[person], some, combinations);
            for (var g = 0; g < own.Length; g++)
            {
                own[g][person] += weight * BitOperations.PopCount(combinations[g]);
            }
        }

        return combinations.Length;
    }

    // Fills the chance of each person's own answer.
    private void Predict(double[] theta)
    {
        Array.Fill(chances, 1e-9f);
        for (var g = 0; g < theta.Length; g++)
        {
            var (wrong, mass) = (answers.Wrong, masses[g]);
            TensorPrimitives.MultiplyAdd(
                mass.AsSpan(..wrong),
                (float)(1 - theta[g]),
                chances.AsSpan(..wrong),
                chances.AsSpan(..wrong)
            );
            TensorPrimitives.MultiplyAdd(
                mass.AsSpan(wrong..),
                (float)theta[g],
                chances.AsSpan(wrong..),
                chances.AsSpan(wrong..)
            );
        }
    }
}
