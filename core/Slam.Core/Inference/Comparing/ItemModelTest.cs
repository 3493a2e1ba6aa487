using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>A Wald test.</summary>
/// <param name="Statistic">Chi-square under the hypothesis.</param>
/// <param name="DegreesOfFreedom">The number of restrictions.</param>
/// <param name="P">The chance of a larger statistic under the hypothesis. Under a survey design it comes from the F distribution.</param>
public sealed record WaldTest(double Statistic, int DegreesOfFreedom, double P);

/// <summary>
/// Whether a reduced model would do for a GDINA or LCDM item of several attributes (de la Torre and Lee, 2013). A large
/// p says only that the data do not reject the model.
/// </summary>
/// <param name="Model">The reduced model.</param>
/// <param name="Test">The test of the restrictions that it puts on the combinations in which somebody answered.</param>
public sealed record ItemModelTest(ItemModel Model, Reported<WaldTest> Test)
{
    internal static ValueList<ItemModel> Reduced { get; } =
    [ItemModel.Dina, ItemModel.Dino, ItemModel.Acdm, ItemModel.Llm, ItemModel.Rrum];

    /// <summary>For each item, the tests of DINA, DINO, ACDM, LLM and RRUM; none unless it is a saturated item of several attributes.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="responses">Those that were fitted.</param>
    /// <param name="map">How blocks of work are run; by default in sequence.</param>
    public static ValueList<ValueList<ItemModelTest>> Of(Fit fit, Responses responses, BlockMap? map = null) =>
        fit.Model.Q.Rows.Where((_, item) => Applies(fit.Model.Measurement, item)).Any()
            ? new Checks(fit, responses, map).ModelTests()
            : [.. fit.Model.Q.Rows.Select(ValueList<ItemModelTest> (_) => [])];

    /// <summary>An item whose standard errors are all withheld has no test either, for the same reason.</summary>
    internal static ValueList<ValueList<ItemModelTest>> Of(
        Fit fit,
        Information information,
        StandardErrors errors,
        Func<int, int> placeOf
    ) =>
        [
            .. errors.Probabilities.Select(
                (own, item) =>
                    Applies(fit.Model.Measurement, item)
                        ? OfItem(fit.Model.Items.Probabilities(item), placeOf(item), information, own)
                        : []
            ),
        ];

    private static bool Applies(MeasurementModel test, int item) =>
        test.Models[item].IsSaturated && test.GroupCount(item) > 2;

    private static ValueList<ItemModelTest> OfItem(
        ValueList<double> theta,
        int item,
        Information information,
        ValueList<Reported<double>> errors
    )
    {
        var held = information.HeldCombinations(item);
        var covariance = errors.Any(error => error.IsAvailable)
            ? information.CovarianceOf(item, held)
            : Reported<double[][]>.Not(errors[held.FirstOrDefault()].Reason);
        var factor = covariance.Select(matrix => new PivotedCholesky(matrix, 1e-10));
        return
        [
            .. Reduced.Select(model => new ItemModelTest(
                model,
                !factor.IsAvailable ? Reported<WaldTest>.Not(factor.Reason)
                    : factor.Value.Rank < held.Length
                        ? Reported<WaldTest>.Not("the covariance of the item's probabilities is singular")
                    : Wald(model, theta, held, factor.Value, information.Survey)
            )),
        ];
    }

    // The Wald statistic of linear restrictions on the link is what generalized least squares leaves unexplained there.
    // Dividing by the link's slope moves the covariance onto it, so here the other side is multiplied instead.
    private static Reported<WaldTest> Wald(
        ItemModel model,
        ValueList<double> theta,
        int[] held,
        PivotedCholesky covariance,
        SurveySummary? survey
    )
    {
        double Chance(int combination) => Math.Clamp(theta[combination], ItemModel.Bound, 1 - ItemModel.Bound);
        double[] Scaled(Func<int, double> value) =>
            [.. held.Select(combination => value(combination) * model.Link.Slope(Chance(combination)))];
        int[] attributes = [.. Enumerable.Range(0, int.Log2(theta.Count))];
        double[] Row(int combination) =>
            model.IsTwoParameter
                ? [1, model.GroupOf([(ulong)combination], attributes)]
                : MainEffectModel.Row(combination, theta.Count);

        double[][] columns = [.. Row(0).Select((_, effect) => Scaled(combination => Row(combination)[effect]))];
        double[][] solved = [.. columns.Select(covariance.Solve)];
        double[] Products(double[] vector, int count) =>
            [.. solved.Take(count).Select(column => TensorPrimitives.Dot<double>(column, vector))];
        var gram = new PivotedCholesky([.. columns.Select((column, a) => Products(column, a + 1))], 1e-13);
        var residual = Scaled(combination => model.Link.Apply(Chance(combination)));
        foreach (var (column, effect) in columns.Zip(gram.Solve(Products(residual, columns.Length))))
        {
            TensorPrimitives.MultiplyAdd(column, -effect, residual, residual);
        }

        covariance.Form(residual, out var statistic);
        var rank = model.IsTwoParameter
            ? held.DistinctBy(combination => Row(combination)[1]).Count()
            : MainEffectModel.Design([.. theta.Select((_, combination) => held.Contains(combination) ? 1.0 : 0)]).Rank;
        var df = held.Length - rank;

        // Korn and Graubard (1990): a covariance from few clusters makes the statistic Hotelling's.
        var errorDf = survey?.DegreesOfFreedom - df + 1;
        return df == 0 ? Reported<WaldTest>.Not("the model restricts none of the groups in which somebody answered")
            : errorDf < 1 ? Reported<WaldTest>.Not("the clusters are too few for so many restrictions")
            : Reported<WaldTest>.Of(
                new(
                    statistic,
                    df,
                    errorDf is { } left
                        ? ChiSquare.RatioTail(statistic * left / df / survey!.DegreesOfFreedom, df, left)
                        : ChiSquare.UpperTail(statistic, df)
                )
            );
    }
}
