using System.Globalization;

namespace Slam.Core;

/// <summary>
/// The empirical information matrix, and standard errors from it by the delta method. Where it is singular, a function
/// of the parameters that the data still determine keeps its standard error and the others get a reason. Under
/// a survey design the errors are the sandwich of Binder (1983).
/// </summary>
internal sealed class Information
{
    private const string Singular =
        "the information is singular: other parameters can make up for a change in this one";

    private readonly FreeParameters free;
    private readonly Reported<PivotedCholesky> factor;
    private readonly double[][]? filling;

    /// <param name="measurement">The test.</param>
    /// <param name="free">The parameters.</param>
    /// <param name="gradients">The persons' gradients in those.</param>
    /// <param name="responses">The answers.</param>
    /// <param name="sampleSize">The sum of the weights.</param>
    /// <param name="map">Runs the blocks.</param>
    public Information(
        MeasurementModel measurement,
        FreeParameters free,
        Func<Responses, LowerTriangle.VectorSource> gradients,
        Responses responses,
        double sampleSize,
        BlockMap map
    )
    {
        (Measurement, this.free, var survey) = (measurement, free, responses.ComplexSurvey);
        Survey = survey?.Summary;
        var persons = survey is null ? sampleSize : sampleSize * survey.Summary.ClusterEffect;
        var obstacle =
            free.Excess.Length > 0 ? free.Excess
            : persons <= free.Count
                ? string.Create(
                    CultureInfo.InvariantCulture,
                    $"{persons:G6} persons are too few for {free.Count} parameters"
                )
            : survey?.Summary.Shortage ?? "";
        factor =
            obstacle.Length > 0
                ? Reported<PivotedCholesky>.Not(obstacle)
                : Reported<PivotedCholesky>.Of(ModelScore.Information(responses, free.Count, gradients, map));
        filling = factor.IsAvailable ? survey?.Clusters.Covariance(responses, free.Count, gradients.Invoke, map) : null;
    }

    /// <summary>The design, if the errors are a sandwich.</summary>
    public SurveySummary? Survey { get; }

    private MeasurementModel Measurement { get; }

    /// <summary>The combinations of an item whose probabilities the answers determine.</summary>
    public int[] HeldCombinations(int item) =>
        [.. Estimable(item).Index().Where(combination => combination.Item).Select(combination => combination.Index)];

    /// <summary>The lower triangle of the covariance of some held combinations' probabilities, for a saturated item.</summary>
    public Reported<double[][]> CovarianceOf(int item, int[] combinations)
    {
        if (!factor.IsAvailable)
        {
            return Reported<double[][]>.Not(factor.Reason);
        }

        int[] parameters =
        [
            .. combinations.Select(combination =>
                free.Slopes[Measurement.Offsets[item] + combination].Single().Parameter
            ),
        ];
        double[][] units =
        [
            .. parameters.Select(own => Enumerable.Range(0, free.Count).Select(at => at == own ? 1.0 : 0).ToArray()),
        ];
        if (!units.All(factor.Value.Spans))
        {
            return Reported<double[][]>.Not(Singular);
        }

        var columns = Array.ConvertAll(units, factor.Value.Solve);
        if (filling is not null)
        {
            columns = Array.ConvertAll(columns, column =>
                factor.Value.Solve([
                    .. column.Select((_, a) => column.Select((value, b) => value * filling.At(a, b)).Sum()),
                ])
            );
        }

        return Reported<double[][]>.Of([
            .. columns.Select((column, a) => parameters[..(a + 1)].Select(b => column[b]).ToArray()),
        ]);
    }

    public ValueList<Reported<double>> OfProbabilities(int item) =>
        [
            .. Estimable(item)
                .Select(
                    (estimable, combination) =>
                    {
                        var slot = Measurement.Offsets[item] + combination;
                        return !estimable ? Reported<double>.Not("nobody in this group answered the item")
                            : OnBound(slot) ? Reported<double>.Not("the probability lies on its boundary")
                            : OfShare(free.Slopes[slot]);
                    }
                ),
        ];

    public ValueList<Reported<double>> OfEffects(int item, ValueList<Reported<double>> ofProbabilities)
    {
        var (model, offset) = (Measurement.Models[item], Measurement.Offsets[item]);
        return
        [
            .. ItemEffect
                .Contrasts(model, Measurement.Q.Rows[item].Count, Estimable(item))
                .Select(effect =>
                {
                    var parts = effect.Parts;
                    if (!effect.IsDetermined)
                    {
                        return Reported<double>.Not(ItemEffect.EmptyCombination);
                    }

                    var obstacle = parts
                        .Where(part => model.IsSaturated || OnBound(offset + part.Combination))
                        .Select(part => ofProbabilities[part.Combination])
                        .FirstOrDefault(error => !error.IsAvailable);
                    return obstacle
                        ?? Of(
                            parts.SelectMany(part =>
                                free.Slopes[offset + part.Combination]
                                    .Select(slope =>
                                        slope with
                                        {
                                            Value =
                                                part.Sign
                                                * slope.Value
                                                / model.Link.Slope(free.Theta[offset + part.Combination]),
                                        }
                                    )
                            )
                        );
                }),
        ];
    }

    private ValueList<bool> Estimable(int item) =>
        [
            .. Enumerable
                .Range(0, Measurement.GroupCount(item))
                .Select(combination =>
                    Measurement.Models[item].IsEstimable(Measurement.Slice(free.Trials, item), combination)
                ),
        ];

    // EM only creeps up to a bound, so a probability within twice the bound counts as on it.
    private bool OnBound(int slot) => Math.Min(free.Theta[slot], 1 - free.Theta[slot]) <= 2 * ItemModel.Bound;

    public Reported<double> OfShare(IEnumerable<Slope> gradient) =>
        Of(gradient) switch
        {
            { IsAvailable: true, Value: > 1 } => Reported<double>.Not(
                "the data barely determine it: the standard error exceeds 1"
            ),
            var error => error,
        };

    private Reported<double> Of(IEnumerable<Slope> gradient)
    {
        if (!factor.IsAvailable)
        {
            return Reported<double>.Not(factor.Reason);
        }

        var vector = new double[free.Count];
        foreach (var slope in gradient)
        {
            vector[slope.Parameter] += slope.Value;
        }

        return factor.Value.Form(vector, out var variance)
            ? Reported<double>.Of(
                Math.Sqrt(
                    filling is null ? variance : Math.Max(0, LowerTriangle.Form(filling, factor.Value.Solve(vector)))
                )
            )
            : Reported<double>.Not(Singular);
    }
}
