using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// The expected right answers and answers in every combination of every item: all that the items learn from, whatever the
/// population that gave them. The counts of several samples or populations add.
/// </summary>
/// <param name="Measurement">The test.</param>
/// <param name="Successes">The right answers, flat over all combinations.</param>
/// <param name="Trials">The answers, likewise.</param>
internal sealed record ItemCounts(MeasurementModel Measurement, ValueList<double> Successes, ValueList<double> Trials)
{
    /// <summary>Each slot's wrong answers and then its right ones at each ability, if they were counted so.</summary>
    public ArraySegment<AbilityLanes> ByAbility { get; init; } = ArraySegment<AbilityLanes>.Empty;

    public static ItemCounts From(MeasurementModel measurement, ArraySegment<AbilityLanes> byAbility)
    {
        var (successes, trials) = (new double[byAbility.Count / 2], new double[byAbility.Count / 2]);
        for (var slot = 0; slot < trials.Length; slot++)
        {
            trials[slot] = (successes[slot] = byAbility[(2 * slot) + 1].Sum()) + byAbility[2 * slot].Sum();
        }

        return Own(measurement, successes, trials) with
        {
            ByAbility = byAbility,
        };
    }

    /// <summary>Takes over the arrays.</summary>
    public static ItemCounts Own(MeasurementModel measurement, double[] successes, double[] trials) =>
        new(measurement, ValueList.Own(successes), ValueList.Own(trials));

    public ReadOnlySpan<double> SuccessesOn(int item) => Measurement.Slice(Successes.Items, item);

    public ReadOnlySpan<double> TrialsOn(int item) => Measurement.Slice(Trials.Items, item);

    /// <summary>A slot's answers at each ability; spread evenly, unless they were counted so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (AbilityLanes Wrong, AbilityLanes Right) AtAbilities(int slot) =>
        ByAbility.Count > 0
            ? (ByAbility[2 * slot], ByAbility[(2 * slot) + 1])
            : (
                AbilityLanes.Fill((float)(Trials[slot] - Successes[slot]) / AbilityLanes.Count),
                AbilityLanes.Fill((float)Successes[slot] / AbilityLanes.Count)
            );

    /// <summary>The answers to an item.</summary>
    public double Answers(int item) => TensorPrimitives.Sum(TrialsOn(item));

    public ItemCounts Add(ItemCounts other)
    {
        var (successes, trials) = (new double[Trials.Count], new double[Trials.Count]);
        TensorPrimitives.Add<double>(Successes.Items, other.Successes.Items, successes);
        TensorPrimitives.Add<double>(Trials.Items, other.Trials.Items, trials);
        return Own(Measurement, successes, trials);
    }

    /// <summary>The M-step of every item, from its previous probabilities.</summary>
    public double[] Maximize(double[] theta)
    {
        double[] next = [.. theta];
        var models = Measurement.Models.Items;
        for (var j = 0; j < models.Length; j++)
        {
            if (!Measurement.IsHeld(j))
            {
                models[j].Maximize(SuccessesOn(j), TrialsOn(j), Measurement.Monotonicity, Measurement.Slice(next, j));
            }
        }

        Measurement.Impose(next, []);
        return next;
    }

    /// <summary>The item parameters that these counts determine.</summary>
    public int ParameterCount() =>
        Measurement.Models.Select((model, j) => Measurement.IsHeld(j) ? 0 : model.ParameterCount(TrialsOn(j))).Sum();

    /// <summary>For each item and combination, whether these counts determine its probability.</summary>
    public ValueList<ValueList<bool>> Estimable() =>
        [
            .. Measurement.Models.Select(
                (model, j) =>
                    Measurement.HeldAt(j)?.Estimable
                    ?? ValueList.From(
                        Enumerable.Range(0, Measurement.GroupCount(j)).Select(g => model.IsEstimable(TrialsOn(j), g))
                    )
            ),
        ];
}
