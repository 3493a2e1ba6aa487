using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// The diagnostics that are cheap enough for every report. <c>slam diagnose</c> goes on to larger sizes.
/// </summary>
/// <param name="Items">Each item's RMSD, and the worst pairs.</param>
/// <param name="Model">M2 and SRMSR.</param>
/// <param name="Accuracy">The classification accuracy.</param>
/// <param name="Errors">The standard errors, if they were affordable.</param>
internal sealed record FitChecks(ItemFit Items, ModelFit Model, ClassificationAccuracy Accuracy, StandardErrors? Errors)
{
    private const string TooCostly = "at this size it is left to slam diagnose";

    // Persons times the entries of a matrix of products.
    private const double MostWork = 2e9;
    private const int MostItemsForM2 = 40;
    private const int MostItemsForPairs = 500;
    private const int MostParameters = 400;

    public static FitChecks Of(Fit fit, Responses responses, BlockMap? map)
    {
        bool Affordable(int size, int most) => size <= most && (double)responses.PersonCount * size * size <= MostWork;

        var counts = new ExpectedCounts(fit.Model, responses, map);
        var (items, small) = (responses.ItemCount, Affordable(fit.ParameterCount, MostParameters));
        var tables = Affordable(items, MostItemsForPairs) ? PairTables.Of(counts) : Reported<PairTables>.Not(TooCostly);
        return new(
            ItemFit.From(counts, tables),
            !tables.IsAvailable || (small && items <= MostItemsForM2)
                ? ModelFit.From(counts, tables)
                : new(Reported<M2Test>.Not(TooCostly), ModelFit.SrmsrOf(tables.Value)),
            counts.Accuracy,
            small ? StandardErrors.From(counts) : null
        );
    }
}
