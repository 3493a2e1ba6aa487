using Slam.Core;

namespace Slam.Benchmarks;

/// <summary>What one diagnosis states, held against the truth. A figure that was withheld is null.</summary>
internal sealed class Statements
{
    private readonly Simulation truth;
    private readonly Fit fit;

    public Statements(Simulation truth, SelectionMethod method)
    {
        this.truth = truth;
        fit = PatternSelection.Fit(truth.Responses, truth.Model.Measurement, FitSettings.Default.WithMethod(method));
        var diagnosis = Diagnosis.Of(fit, truth.Responses);
        var (errors, model, items) = (
            diagnosis.StandardErrors,
            diagnosis.ModelFit,
            Enumerable.Range(0, fit.Model.Q.ItemCount)
        );
        Overstatement = diagnosis.Accuracy.Withheld.Length == 0 ? Excess(diagnosis.Accuracy) : null;
        Covered =
        [
            [
                .. items.SelectMany(j =>
                    Covers(
                        truth.Model.Items.Probabilities(j),
                        fit.Model.Items.Probabilities(j),
                        errors.Probabilities[j]
                    )
                ),
            ],
            [
                .. items.SelectMany(j =>
                    Covers(Effects(fit with { Model = truth.Model }, j), Effects(fit, j), errors.Effects[j])
                ),
            ],
            [.. Covers(ClassShares(), fit.Model.Proportions, errors.Proportions)],
        ];
        Alarms =
        [
            model.M2.IsAvailable ? model.M2.Value.P < 0.05 : null,
            model.SrmsrByChance.IsAvailable ? model.MissesLinks : null,
            diagnosis.ItemFit.WorstPairs is { IsAvailable: true, Value: [var worst, ..] } ? worst.P < 0.05 : null,
        ];
    }

    /// <summary>Stated less real accuracy: of the pattern, of the class, and of each attribute.</summary>
    public double[]? Overstatement { get; }

    /// <summary>Whether the 95% intervals hold the probabilities, the effects and the proportions.</summary>
    public bool?[][] Covered { get; }

    /// <summary>Whether M2, SRMSR and the worst item pair declare misfit.</summary>
    public bool?[] Alarms { get; }

    private static IEnumerable<bool?> Covers(
        IEnumerable<double> values,
        IEnumerable<double> estimates,
        ValueList<Reported<double>> errors
    ) =>
        values
            .Zip(estimates, errors)
            .Select(one =>
                one.Third.IsAvailable ? Math.Abs(one.Second - one.First) <= 1.959964 * one.Third.Value : (bool?)null
            );

    private static IEnumerable<double> Effects(Fit fit, int item) =>
        ItemEffect.Of(fit, item).Select(effect => effect.Estimate.OrNull() ?? double.NaN);

    private ValueList<int> ClassOf(AttributePattern pattern) =>
        [.. Enumerable.Range(0, fit.Model.Q.ItemCount).Select(j => fit.Model.Measurement.GroupOf(j, pattern))];

    private IEnumerable<double> ClassShares()
    {
        var shares = truth
            .Model.Patterns.Zip(truth.Model.Proportions)
            .ToLookup(one => ClassOf(one.First), one => one.Second);
        return fit.Model.Patterns.Select(pattern => shares[ClassOf(pattern)].Sum());
    }

    private double[] Excess(ClassificationAccuracy stated)
    {
        var (responses, classes) = (
            truth.Responses,
            truth.Model.Patterns.Union(fit.Model.Patterns).ToDictionary(p => p, ClassOf)
        );
        var persons = Classifier
            .FromFit(fit)
            .Classify(responses)
            .Persons.Select(
                (person, i) => (Index: i, Given: person.Pattern, Real: truth.Model.Patterns[truth.Memberships[i]])
            )
            .Where(person => responses.IsInformative(person.Index))
            .ToArray();
        double Share(Func<AttributePattern, AttributePattern, bool> right) =>
            persons.Where(p => right(p.Given, p.Real)).Sum(p => responses.Weight(p.Index))
            / persons.Sum(p => responses.Weight(p.Index));
        return
        [
            stated.Test - Share((given, real) => given == real),
            stated.Class - Share((given, real) => classes[given] == classes[real]),
            .. stated.Attributes.Select((figure, k) => figure - Share((given, real) => given.Has(k) == real.Has(k))),
        ];
    }
}
