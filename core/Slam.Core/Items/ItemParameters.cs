using System.Text.Json.Serialization;

namespace Slam.Core;

/// <summary>The success probability of every combination of every item, the paper's Θ. Immutable; equal by content.</summary>
[JsonConverter(typeof(FieldsConverter))]
public sealed record ItemParameters : IJsonFields
{
    /// <summary>Takes over a flat array over all combinations.</summary>
    internal ItemParameters(MeasurementModel measurement, double[] flat) =>
        (Measurement, Flat) = (measurement, ValueList.Own(flat));

    /// <summary>The test that these values belong to.</summary>
    public MeasurementModel Measurement { get; }

    internal ValueList<double> Flat { get; }

    IEnumerable<(string Name, object? Value)> IJsonFields.Fields =>
        [
            (nameof(Measurement), Measurement),
            (nameof(Probabilities), ValueList.From(Enumerable.Range(0, Measurement.Q.ItemCount).Select(Probabilities))),
        ];

    /// <summary>One row an item, with a probability for each combination of <see cref="MeasurementModel.GroupOf"/>.</summary>
    public static ItemParameters FromProbabilities(MeasurementModel measurement, IEnumerable<double[]> probabilities)
    {
        var rows = ValueList.From(probabilities);
        var items = measurement.Q.ItemCount;
        Require.That(rows.Count == items, nameof(probabilities), $"Give one row for each of the {items} items.");
        for (var j = 0; j < items; j++)
        {
            Require.That(
                rows[j].Length == measurement.GroupCount(j) && rows[j].All(value => value is >= 0 and <= 1),
                nameof(probabilities),
                $"Row {j} must hold {measurement.GroupCount(j)} values from 0 to 1."
            );
        }

        return new(measurement, [.. rows.SelectMany(row => row)]);
    }

    /// <summary>
    /// One row an item, with its effects β on the model's link: the intercept, the main effects in attribute order,
    /// then the interactions in the order of <c>ItemEffect.Of</c>. DINA and DINO have the guess and one step up.
    /// An item that requires nothing needs only its intercept.
    /// </summary>
    public static ItemParameters FromEffects(MeasurementModel measurement, IEnumerable<double[]> effects)
    {
        var rows = ValueList.From(effects);
        var items = measurement.Q.ItemCount;
        Require.That(rows.Count == items, nameof(effects), $"Give one row for each of the {items} items.");
        var flat = new double[measurement.SlotCount];
        for (var j = 0; j < items; j++)
        {
            var (model, combinations) = (measurement.Models[j], measurement.GroupCount(j));
            int[] terms = measurement.Q.Rows[j].Count == 0 && rows[j].Length == 1 ? [0] : model.Terms(combinations);
            Require.That(rows[j].Length == terms.Length, nameof(effects), $"Row {j} must hold {terms.Length} effects.");
            for (var combination = 0; combination < combinations; combination++)
            {
                var value = model.Link.Invert(rows[j].Where((_, t) => (terms[t] & ~combination) == 0).Sum());
                Require.That(
                    value is >= -1e-12 and <= 1 + 1e-12,
                    nameof(effects),
                    $"Row {j} must give probabilities from 0 to 1."
                );
                measurement.Slice(flat, j)[combination] = Math.Clamp(value, 0, 1);
            }
        }

        return new(measurement, flat);
    }

    /// <summary>
    /// Every item rises from <paramref name="low"/> without any required attribute to <paramref name="high"/> with all,
    /// in equal steps on its link.
    /// </summary>
    public static ItemParameters FromRange(MeasurementModel measurement, double low, double high)
    {
        Require.Number(low, low is > 0 and < 1, "between 0 and 1");
        Require.Number(high, high >= low && high < 1, "at least low and below 1");
        var flat = new double[measurement.SlotCount];
        for (var j = 0; j < measurement.Q.ItemCount; j++)
        {
            measurement.Models[j].Start(low, high, measurement.Slice(flat, j));
        }

        return new(measurement, flat);
    }

    /// <summary>An item's probabilities by combination. Under DINA and DINO: the guess, then one minus the slip.</summary>
    public ValueList<double> Probabilities(int item) =>
        [.. Measurement.Slice(Flat.Items, Require.Index(item, Measurement.Q.ItemCount))];

    /// <summary>The probability that a person with this pattern answers the item right, θ(j, α).</summary>
    public double Probability(int item, AttributePattern pattern) =>
        Flat[Measurement.GroupOf(item, pattern) + Measurement.Offsets[item]];

    /// <summary>The same at an ability, given the items' slopes or none.</summary>
    internal double Chance(int item, ReadOnlySpan<ulong> pattern, ValueList<double> slopes, double ability)
    {
        var chance = Flat.Items[Measurement.SlotOf(item, pattern)];
        return slopes.Count == 0 ? chance : Logistic.Chance(Logistic.LogOdds(chance) + (slopes[item] * ability));
    }
}
