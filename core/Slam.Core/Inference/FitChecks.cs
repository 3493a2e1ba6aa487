namespace Slam.Core;

/// <summary>
/// The diagnostics that are cheap enough for every report. <see cref="Diagnosis"/> goes on to larger sizes.
/// </summary>
/// <param name="Items">Each item's RMSD, and the worst pairs.</param>
/// <param name="Model">M2 and SRMSR.</param>
/// <param name="Accuracy">The classification accuracy.</param>
/// <param name="Errors">The standard errors, if they were affordable.</param>
internal sealed record FitChecks(ItemFit Items, ModelFit Model, ClassificationAccuracy Accuracy, StandardErrors? Errors)
{
    /// <summary>The level at which an item pair misfits, after Bonferroni's adjustment.</summary>
    public const double PairLevel = 0.05;

    /// <summary>The groups' differences and the items' bias, if there are groups and those were affordable.</summary>
    public GroupDiagnosis? Groups { get; init; }

    /// <summary>Each item's Wald tests; empty where the standard errors were not affordable.</summary>
    public ValueList<ValueList<ItemModelTest>> ModelTests { get; private init; } = [];

    /// <summary>Those of the worst pairs that misfit, worst first.</summary>
    public Reported<ValueList<ItemPairFit>> MisfittingPairs =>
        Items.WorstPairs.Select(worst => ValueList.From(worst.Where(pair => pair.P < PairLevel)));

    /// <summary>The attribute that is classified least accurately.</summary>
    public int LeastCertainAttribute => Accuracy.Attributes.Index().MinBy(entry => entry.Item).Index;

    /// <summary>The checks of a fit. Those that would take long are withheld with the caller's reason.</summary>
    public static FitChecks Of(Fit fit, Responses responses, BlockMap? map, string tooCostly)
    {
        var checks = new Checks(fit, responses, map, tooCostly);
        var (items, model) = checks.Misfit();
        var some = new FitChecks(items, model, checks.Accuracy, null);
        return checks.HasErrors
            ? some with
            {
                Errors = checks.Errors,
                Groups = checks.Groups(),
                ModelTests = checks.ModelTests(),
            }
            : some;
    }
}
