namespace Slam.Core;

/// <summary>What a study of one size gives, averaged over its replications.</summary>
/// <param name="Persons">The number of persons.</param>
/// <param name="Length">The number of items.</param>
/// <param name="Accuracy">The share of the persons' attributes that are classified rightly, those that the fit leaves undetermined aside.</param>
/// <param name="Margin">Half the width of its 95% interval.</param>
/// <param name="WorstAttribute">The accuracy of the least accurate attribute.</param>
/// <param name="ItemError">The root mean square error of the items' probabilities, over the persons' true patterns.</param>
/// <param name="MasteryError">That of the proportions mastering the attributes.</param>
public sealed record PlanCell(
    int Persons,
    int Length,
    double Accuracy,
    double Margin,
    double WorstAttribute,
    double ItemError,
    double MasteryError
);

/// <summary>How many persons and items a test needs, by simulating from its fit and fitting again. Immutable; equal by content.</summary>
/// <param name="Cells">One for each length and number of persons, both rising.</param>
/// <param name="Replications">The data sets in each.</param>
/// <param name="Warnings">What casts doubt on the fit as a truth.</param>
public sealed record SamplePlan(ValueList<PlanCell> Cells, int Replications, ValueList<Warning> Warnings)
{
    /// <summary>Runs the study. It takes the fit for the truth, so real persons will be classified less well.</summary>
    /// <param name="fit">The items and the population; with groups, everybody's.</param>
    /// <param name="persons">The numbers of persons.</param>
    /// <param name="lengths">The lengths, each of an assembled <see cref="FixedForm"/>. With none: a third, two thirds and all of the items.</param>
    /// <param name="replications">The data sets in each cell; at least 2.</param>
    /// <param name="seed">The seed.</param>
    /// <param name="map">Runs the replications. The result does not depend on it.</param>
    /// <param name="progress">Told when a cell starts.</param>
    public static SamplePlan Run(
        Fit fit,
        IEnumerable<int> persons,
        IEnumerable<int> lengths,
        int replications = 10,
        long seed = 1,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        var (blocks, key) = (map ?? BlockMap.Sequential, new RandomKey(seed));
        var setup = new TestSetup(GroupModels.Of(fit.Fitted), TestRule.Default, fit);
        var bank = setup.Items;
        int[] sizes = [.. persons.Distinct().Order()];
        int[] forms =
        [
            .. (
                lengths.ToArray() is [_, ..] given
                    ? given
                    : [(bank.Length + 2) / 3, ((2 * bank.Length) + 2) / 3, bank.Length]
            )
                .Distinct()
                .Order(),
        ];
        Refusal.Unless(sizes is [> 0, ..], nameof(persons), "Give at least one number of persons, and none below 1.");
        Refusal.Unless(
            forms[0] > 0 && forms[^1] <= bank.Length,
            nameof(lengths),
            $"The bank has {bank.Length} items, so a test can have 1 to {bank.Length}."
        );
        Refusal.Unless(replications >= 2, nameof(replications), "An interval needs at least 2 replications.");
        var assemblies = Array.ConvertAll(forms, length => new FormAssembly(
            fit,
            TestRule.Default.WithLength(length),
            blocks
        ));
        // The fit holds no truth for an undetermined attribute.
        var judged = Array.FindAll(setup.Interest, k => !setup.Undetermined[k] || !setup.Undetermined.Contains(false));
        var cells = new List<PlanCell>();
        foreach (var (length, assembly) in forms.Zip(assemblies))
        {
            var items = length == bank.Length ? bank : assembly.Items(key.Split(0), null);
            foreach (var size in sizes)
            {
                progress?.Invoke(new("planning", cells.Count, forms.Length * sizes.Length));
                var trials = blocks.Map(replications, r => Trial(fit, items, size, key.Split(2).Split(r)));
                var accuracy = MonteCarloMean.Of(trials.Select(trial => judged.Average(k => trial.Right[k])));
                var worst = judged.Min(k => trials.Average(trial => trial.Right[k]));
                cells.Add(
                    new(
                        size,
                        length,
                        accuracy.Mean,
                        accuracy.Margin,
                        worst,
                        Math.Sqrt(trials.Average(trial => trial.Items)),
                        Math.Sqrt(trials.Average(trial => trial.Mastery))
                    )
                );
            }
        }

        return new([.. cells], replications, setup.Warnings);
    }

    /// <summary>The cell of fewest answers whose accuracy reaches the target with all of its interval.</summary>
    public Reported<PlanCell> Smallest(double accuracy) =>
        Cells.Where(cell => cell.Accuracy - cell.Margin >= accuracy).MinBy(cell => (long)cell.Persons * cell.Length)
            is { } found
            ? Reported<PlanCell>.Of(found)
            : Reported<PlanCell>.Not("no size that was tried reaches that accuracy");

    private static (double[] Right, double Items, double Mastery) Trial(
        Fit fit,
        int[] items,
        int persons,
        RandomKey key
    )
    {
        var (truth, test) = (fit.Fitted, fit.Model.Measurement.OfItems(items));
        int[] rows = [.. items.SelectMany(truth.Q.Steps.RowsOf)];
        var (drawn, patterns) = new Scorer(truth, [], fit.CarelessClass).Taking(items, persons, key);
        var answers = Responses.FromRows(
            Enumerable.Range(0, persons).Select(person => Array.ConvertAll(rows, row => drawn.Answer(person, row)))
        );
        var settings = fit.Settings with { FreedItems = [], Starts = 1, Start = null, HoldItems = false };
        Fit Estimate(Responses some) => truth.Estimate(some, test, settings, BlockMap.Sequential);
        var found = ParameterSampler.Averaged(
            settings.Careless ? Carelessness.Fit(answers, settings, Estimate, BlockMap.Sequential) : Estimate(answers),
            answers,
            BlockMap.Sequential
        );
        var given = Classifier.FromFit(found).Classify(answers).Persons.ToArray();
        double Miss(AttributePattern pattern, int row) =>
            found.Model.Items.Probability(row, pattern) - truth.Items.Probability(rows[row], pattern);
        return (
            [
                .. Enumerable
                    .Range(0, test.Q.AttributeCount)
                    .Select(k =>
                        given.Zip(patterns).Average(one => (one.First.Mastery[k] > 0.5) == one.Second.Has(k) ? 1 : 0)
                    ),
            ],
            patterns
                .Take(500)
                .Average(pattern => Enumerable.Range(0, rows.Length).Average(row => Math.Pow(Miss(pattern, row), 2))),
            found.Mastery().Zip(truth.Mastery()).Average(one => Math.Pow(one.First.Share - one.Second.Share, 2))
        );
    }
}
