using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// A restricted or deep Boltzmann machine as in Example 4 of the paper: P(R, α, α′) is proportional to
/// exp(−RᵀWα − fᵀR − bᵀα − αᵀUα′ − b′ᵀα′). Mind the signs: a negative weight makes a right answer more likely.
/// Immutable; equal by content.
/// </summary>
public sealed record BoltzmannMachine
{
    private readonly ValueList<Unit> visible;
    private readonly ValueList<double> hiddenBiases;
    private readonly ValueList<Unit> deep;

    private BoltzmannMachine(ValueList<Unit> visible, ValueList<double> hiddenBiases, ValueList<Unit> deep) =>
        (this.visible, this.hiddenBiases, this.deep) = (visible, hiddenBiases, deep);

    /// <summary>The restricted machine with these parameters.</summary>
    /// <param name="weights">W: one row an item, one column an attribute. Q is 1 where W is not 0.</param>
    /// <param name="visibleBiases">f: one value an item.</param>
    /// <param name="hiddenBiases">b: one value an attribute.</param>
    public static BoltzmannMachine From(
        IEnumerable<double[]> weights,
        IEnumerable<double> visibleBiases,
        IEnumerable<double> hiddenBiases
    )
    {
        var (f, b) = (Finite(visibleBiases, nameof(visibleBiases)), Finite(hiddenBiases, nameof(hiddenBiases)));
        var rows = Matrix(weights, f.Count, b.Count);
        return new([.. rows.Select((row, j) => new Unit(row, f[j]))], b, []);
    }

    /// <summary>This machine with a second hidden layer, in place of any it has.</summary>
    /// <param name="weights">U: one row an attribute, one column a unit of the second layer.</param>
    /// <param name="biases">b′: one value a unit of the second layer.</param>
    public BoltzmannMachine WithSecondLayer(IEnumerable<double[]> weights, IEnumerable<double> biases)
    {
        var b = Finite(biases, nameof(biases));
        var rows = Matrix(weights, hiddenBiases.Count, b.Count);
        return new(visible, hiddenBiases, [.. b.Select((bias, m) => new Unit([.. rows.Select(row => row[m])], bias))]);
    }

    /// <summary>The LLM over all 2^K patterns that has the same joint distribution of answers and attributes.</summary>
    /// <exception cref="LimitExceededException">
    /// There are too many patterns, or an item has too many weights.
    /// </exception>
    public SlamModel ToModel()
    {
        var (count, limit) = (hiddenBiases.Count, Limits.Candidates(visible.Count));
        if (Math.Pow(2, count) > limit)
        {
            throw new LimitExceededException(
                $"The machine has 2^{count} patterns, and at most {limit} can be listed. Use fewer hidden units."
            );
        }

        var q = QMatrix.FromRows(visible.Select(unit => unit.Weights.Select(weight => weight == 0 ? 0 : 1).ToArray()));
        var items = ItemParameters.FromEffects(
            MeasurementModel.From(q, ItemModel.Llm).WithMonotonicity(Monotonicity.None),
            visible.Select(unit => unit.Weights.Where(w => w != 0).Prepend(unit.Bias).Select(w => -w).ToArray())
        );
        AttributePattern[] patterns =
        [
            .. Enumerable.Range(0, 1 << count).Select(bits => new AttributePattern(count, [(ulong)bits])).Order(),
        ];
        double[] shares = [.. patterns.Select(LogWeight)];
        TensorPrimitives.Subtract(shares, shares.Max(), shares);
        TensorPrimitives.Exp(shares, shares);
        TensorPrimitives.Divide(shares, shares.Sum(), shares);
        return SlamModel.From(items, patterns, shares);
    }

    // Given α, the visible units and those of the second layer are independent, so each sums out to 1 + exp(−energy).
    private double LogWeight(AttributePattern pattern)
    {
        var present = pattern.Attributes;
        return visible.Concat(deep).Sum(unit => SoftPlus(-unit.Bias - present.Sum(k => unit.Weights[k])))
            - present.Sum(k => hiddenBiases[k]);
    }

    private static double SoftPlus(double x) => Math.Max(x, 0) + Math.Log(1 + Math.Exp(-Math.Abs(x)));

    private static ValueList<double> Finite(IEnumerable<double> values, string name)
    {
        var all = ValueList.From(values);
        Require.That(all.Count > 0 && all.All(double.IsFinite), name, "Give at least one value, all finite.");
        return all;
    }

    private static ValueList<double>[] Matrix(IEnumerable<double[]> weights, int rows, int columns)
    {
        ValueList<double>[] all = [.. weights.Select(row => Finite(row, nameof(weights)))];
        Require.That(
            all.Length == rows && all.All(row => row.Count == columns),
            nameof(weights),
            $"Give {rows} rows of {columns} weights, to match the biases."
        );
        return all;
    }

    private sealed record Unit(ValueList<double> Weights, double Bias);
}
