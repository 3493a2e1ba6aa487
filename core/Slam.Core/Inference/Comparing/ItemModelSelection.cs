namespace Slam.Core;

/// <summary>Gives each item the simplest model that its Wald tests do not reject, after Ma, Iaconangelo and de la Torre (2016).</summary>
public static class ItemModelSelection
{
    internal const string NeedsGivenQ =
        "Item models are not chosen in the fit that finds Q, whose certainty holds for the models it was found under. Find Q under gdina, then fit again with that Q as given.";

    /// <summary>The level of the tests. At 5%, one item in twenty would lose its true model by chance.</summary>
    internal const double Level = 0.01;

    // The three main-effect models often coincide. ACDM is the easiest to read, so another must beat its statistic by this.
    private const double AdditiveLead = 1;

    /// <summary>Chooses the models from a GDINA fit, and fits again with them and the same settings.</summary>
    /// <param name="fit">A fit in which the items to choose for are GDINA or LCDM.</param>
    /// <param name="responses">Those that were fitted.</param>
    /// <param name="items">The rows of Q to choose for; by default all GDINA and LCDM items.</param>
    /// <param name="map">How blocks of work are run; by default in sequence. The result does not depend on it.</param>
    /// <param name="progress">Told how far the fit has come, on the calling thread.</param>
    public static Fit Simplify(
        Fit fit,
        Responses responses,
        IEnumerable<int>? items = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        Refusal.Unless(!fit.LearnedQ.IsAvailable, nameof(fit), NeedsGivenQ);
        Refusal.Unless(fit.HeldItems.Count == 0, nameof(fit), Refits.KeepsModels);
        var models = fit.Model.Measurement.Models;
        bool IsGeneral(int item) =>
            models[Require.Index(item, models.Count)] is { IsSaturated: true, IsTwoParameter: false };
        ValueList<int> open = [.. (items ?? Enumerable.Range(0, models.Count).Where(IsGeneral)).Distinct().Order()];
        Require.That(open.All(IsGeneral), nameof(items), "Must be GDINA or LCDM items of the fit.");

        progress?.Invoke(new("item models", 0, 1));
        var (blocks, isTested) = (map ?? BlockMap.Sequential, fit.Prerequisites.IsAvailable);
        var chosen = Choose(fit, responses, open, map, test =>
            isTested
                ? Carelessness.Fit(
                    responses,
                    fit.Settings,
                    some => PopulationSelection.Choose(some, test, fit.Settings, blocks, progress),
                    blocks
                )
                : fit.Fitted.Estimate(responses, test, fit.Settings, blocks)
        );
        return isTested ? PopulationSelection.Finished(chosen, responses, blocks, progress) : chosen;
    }

    /// <summary>A fit's test on other responses. Models that were chosen from the data are chosen again.</summary>
    internal static Fit Again(
        Fit fit,
        MeasurementModel test,
        Responses responses,
        BlockMap map,
        Func<MeasurementModel, Fit> estimate
    ) =>
        fit.ChosenItems.Count == 0
            ? estimate(test)
            : Choose(
                estimate(With(test, fit.ChosenItems, _ => ItemModel.Gdina)),
                responses,
                fit.ChosenItems,
                map,
                estimate
            );

    /// <summary>The model of fewest parameters that is not rejected, and of those the closest; the item's own if there is none.</summary>
    internal static ItemModel Simplest(Fit fit, int item, ValueList<ItemModelTest> tests)
    {
        // At its bound a probability has no finite place on the link, and the test there accepts anything.
        bool IsBlind(Link link) =>
            fit
                .Model.Items.Probabilities(item)
                .Where((_, combination) => fit.Estimable[item][combination])
                .Any(theta => link.Slope(theta) <= 2 * ItemModel.Bound);
        return tests
            .Where(test => test.Test is { IsAvailable: true, Value.P: >= Level } && !IsBlind(test.Model.Link))
            .OrderByDescending(test => (test.Test.Value.DegreesOfFreedom, test.Model.IsTwoParameter))
            .ThenBy(test => test.Test.Value.Statistic - (test.Model == ItemModel.Acdm ? AdditiveLead : 0))
            .Select(test => test.Model)
            .FirstOrDefault(fit.Model.Measurement.Models[item]);
    }

    private static Fit Choose(
        Fit general,
        Responses responses,
        ValueList<int> items,
        BlockMap? map,
        Func<MeasurementModel, Fit> estimate
    )
    {
        var (q, tests) = (general.Model.Q, ItemModelTest.Of(general, responses, map));

        // With one attribute all the models are the same.
        var test = With(general.Model.Measurement, items, j =>
            q.Rows[j].Count == 1 ? ItemModel.Dina : Simplest(general, j, tests[j])
        );
        var fit = test == general.Model.Measurement ? general : estimate(test);
        int[] several = [.. items.Where(j => tests[j].Count > 0)];
        var tally = several
            .CountBy(j => test.Models[j])
            .OrderByDescending(entry => entry.Value)
            .Select(entry => $"{entry.Value} {entry.Key}");
        var untested = several
            .Where(j => tests[j].All(own => !own.Test.IsAvailable))
            .GroupBy(j => tests[j][0].Test.Reason, j => q.ItemNames[j])
            .Select(names => new Warning(
                "untested-model",
                $"No simpler model could be tested for {Warning.Listing(names)}: {names.Key}. Such an item keeps a probability for each group."
            ));
        return fit with
        {
            ChosenItems = items,
            Route =
            [
                .. fit.Route,
                several.Length == 0
                    ? "No item model was left to choose: with one attribute they are all the same."
                    : $"Wald tests on a first fit chose the models of the items of several attributes: {string.Join(", ", tally)}. Standard errors and tests take that choice as given.",
            ],
            Warnings = [.. fit.Warnings, .. untested],
        };
    }

    private static MeasurementModel With(MeasurementModel test, ValueList<int> items, Func<int, ItemModel> model)
    {
        var models = test.Models.ToArray();
        foreach (var item in items)
        {
            models[item] = model(item);
        }

        return MeasurementModel.FromModels(test.Q, models).WithMonotonicity(test.Monotonicity);
    }
}
