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

    // Persons times the entries of a matrix of products.
    private const double MostWork = 2e9;
    private const int MostItemsForM2 = 40;
    private const int MostItemsForPairs = 500;
    private const int MostSampledPersons = 5000;
    internal const int MostParameters = 400;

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
        bool Affordable(int size, int most) => size <= most && (double)responses.PersonCount * size * size <= MostWork;

        var (items, small) = (responses.ItemCount, Affordable(fit.ParameterCount, MostParameters));
        if (fit.IsGrouped())
        {
            var (groups, isList) = (new GroupChecks(fit, responses, map, tooCostly), !fit.Network.IsAvailable);
            var isShort = small && items <= MostItemsForM2;
            var (itemFit, modelFit) = groups.Misfit(
                Affordable(items, MostItemsForPairs) ? null : tooCostly,
                isShort ? null : tooCostly
            );
            var compared =
                (isList ? small : isShort && responses.PersonCount <= MostSampledPersons)
                    ? groups.Compare(
                        isList && isShort && responses.PersonCount <= 4 * MostSampledPersons ? null : tooCostly
                    )
                    : default;
            return new(itemFit, modelFit, groups.Accuracy(), compared.Errors)
            {
                Groups = compared.Groups,
                ModelTests = compared.Errors is null ? [] : groups.ModelTests(),
            };
        }

        if (fit.Network.IsAvailable)
        {
            var sums = new NetworkCounts(fit.Network.Value.Model, responses, map);
            var checks = new NetworkChecks(sums);
            var pairs = Affordable(items, MostItemsForPairs) ? checks.Tables() : Reported<PairTables>.Not(tooCostly);
            var isQuick = small && items <= MostItemsForM2;
            var sampled = isQuick && responses.PersonCount <= MostSampledPersons ? Information.Of(sums) : null;
            var stated = sampled is null ? null : StandardErrors.From(sums, fit.Model.Patterns.Count, sampled);
            return new(
                ItemFit.From(sums, pairs),
                ModelFit.From(pairs, known =>
                    isQuick || !sums.Model.IsListable ? checks.M2(known) : Reported<M2Test>.Not(tooCostly)
                ),
                Optimism.Corrected(fit, sums, tooCostly),
                stated
            )
            {
                ModelTests = sampled is null ? [] : ItemModelTest.Of(fit, sampled, stated!),
            };
        }

        var counts = new ExpectedCounts(fit.Model, responses, map);
        var information = small ? Information.Of(counts) : null;
        var tables = Affordable(items, MostItemsForPairs) ? PairTables.Of(counts) : Reported<PairTables>.Not(tooCostly);
        var (errors, accuracy) = Soundness.Of(
            fit,
            counts,
            information is null ? null : StandardErrors.From(counts, information),
            tooCostly
        );
        return new(
            ItemFit.From(counts, tables),
            !tables.IsAvailable || (small && items <= MostItemsForM2)
                ? ModelFit.From(counts, tables)
                : ModelFit.With(Reported<M2Test>.Not(tooCostly), tables.Value),
            accuracy,
            errors
        )
        {
            ModelTests = information is null ? [] : ItemModelTest.Of(fit, information, errors!),
        };
    }
}
