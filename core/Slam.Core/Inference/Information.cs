using System.Globalization;

namespace Slam.Core;

/// <summary>
/// The empirical information matrix, and standard errors from it by the delta method. Where it is singular, a function
/// of the parameters that the data still determine keeps its standard error and the others get a reason.
/// </summary>
internal sealed class Information
{
    // A group or a pattern that holds less of a person than this is taken to be empty.
    private const double LeastPersons = 0.01;

    private readonly ExpectedCounts counts;
    private readonly FreeParameters free;
    private readonly Reported<PivotedCholesky> factor;

    public Information(ExpectedCounts counts)
    {
        (this.counts, free) = (counts, new(counts, LeastPersons, LeastPersons));
        factor =
            free.Excess.Length > 0 ? Reported<PivotedCholesky>.Not(free.Excess)
            : counts.SampleSize <= free.Count
                ? Reported<PivotedCholesky>.Not(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{counts.SampleSize:G6} persons are too few for {free.Count} parameters"
                    )
                )
            : Reported<PivotedCholesky>.Of(
                new(LowerTriangle.OuterProducts(counts.Responses.PersonCount, free.Count, Scores, counts.Map), 1e-11)
            );
    }

    private MeasurementModel Measurement => counts.Model.Measurement;

    public ValueList<Reported<double>> OfProbabilities(int item) =>
        [
            .. Estimable(item)
                .Select(
                    (estimable, group) =>
                    {
                        var slot = Measurement.Offsets[item] + group;
                        return !estimable ? Reported<double>.Not("nobody in this group answered the item")
                            : OnBound(slot) ? Reported<double>.Not("the probability lies on its boundary")
                            : OfShare(free.Slopes[slot]);
                    }
                ),
        ];

    public ValueList<Reported<double>> OfEffects(int item, ValueList<Reported<double>> ofProbabilities)
    {
        var (model, offset) = (Measurement.Models[item], Measurement.Offsets[item]);
        var determined = ItemEffect.Determined(model, Estimable(item));
        return
        [
            .. model
                .Terms(ofProbabilities.Count)
                .Select(term =>
                {
                    var parts = ItemEffect.Contrast(term);
                    if (!determined(term))
                    {
                        return Reported<double>.Not(ItemEffect.EmptyGroup);
                    }

                    var obstacle = parts
                        .Where(part => model.IsSaturated || OnBound(offset + part.Group))
                        .Select(part => ofProbabilities[part.Group])
                        .FirstOrDefault(error => !error.IsAvailable);
                    return obstacle
                        ?? Of(
                            parts.SelectMany(part =>
                                free.Slopes[offset + part.Group]
                                    .Select(slope =>
                                        slope with
                                        {
                                            Value =
                                                part.Sign
                                                * slope.Value
                                                / model.Link.Slope(free.Theta[offset + part.Group]),
                                        }
                                    )
                            )
                        );
                }),
        ];
    }

    public Reported<double> OfProportion(int pattern) =>
        Array.BinarySearch(free.Patterns, pattern) is >= 0 and var index ? OfShare([new(free.ItemCount + index, 1)])
        : pattern == free.Largest && free.Patterns.Length > 0
            ? OfShare(free.Patterns.Select((_, other) => new FreeParameters.Slope(free.ItemCount + other, -1)))
        : Reported<double>.Not("the proportion lies on its boundary");

    private ValueList<bool> Estimable(int item) =>
        [
            .. Enumerable
                .Range(0, Measurement.GroupCount(item))
                .Select(group => Measurement.Models[item].IsEstimable(Measurement.Slice(free.Trials, item), group)),
        ];

    // EM only creeps up to a bound, so a probability within twice the bound counts as on it.
    private bool OnBound(int slot) => Math.Min(free.Theta[slot], 1 - free.Theta[slot]) <= 2 * ItemModel.Bound;

    private Reported<double> OfShare(IEnumerable<FreeParameters.Slope> gradient) =>
        Of(gradient) switch
        {
            { IsAvailable: true, Value: > 1 } => Reported<double>.Not(
                "the data barely determine it: the standard error exceeds 1"
            ),
            var error => error,
        };

    private Reported<double> Of(IEnumerable<FreeParameters.Slope> gradient)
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
            ? Reported<double>.Of(Math.Sqrt(variance))
            : Reported<double>.Not(
                "the information is singular: other parameters can make up for a change in this one"
            );
    }

    // The gradient of one person's log-likelihood is the posterior mean of the gradient given the pattern.
    private LowerTriangle.VectorSource Scores()
    {
        var (table, responses, shares) = (counts.Table, counts.Responses, counts.Model.Proportions.Items);
        var (posterior, mass, answers) = (
            new double[table.Width],
            new double[free.Theta.Length],
            new double[2 * responses.ItemCount]
        );
        var offsets = Measurement.Offsets.Items;
        var reader = table.Open(responses, responses.PersonCount, LowerTriangle.Part);
        return (person, score) =>
        {
            reader.Fill(person, posterior);
            ExpectedCounts.Indicators(responses, person, answers);
            Array.Clear(mass);
            for (var l = 0; l < shares.Length; l++)
            {
                foreach (var slot in posterior[l] > ExpectedCounts.Negligible ? free.Slots[l] : [])
                {
                    mass[slot] += posterior[l];
                }
            }

            for (var j = 0; j < responses.ItemCount; j++)
            {
                for (var slot = offsets[j]; slot < offsets[j + 1] && answers[responses.ItemCount + j] > 0; slot++)
                {
                    var theta = free.Theta[slot];
                    var rise = mass[slot] * (answers[j] - theta) / (theta * (1 - theta));
                    foreach (var slope in free.Slopes[slot])
                    {
                        score[slope.Parameter] += slope.Value * rise;
                    }
                }
            }

            for (var index = 0; index < free.Patterns.Length; index++)
            {
                var l = free.Patterns[index];
                score[free.ItemCount + index] =
                    (posterior[l] / shares[l]) - (posterior[free.Largest] / shares[free.Largest]);
            }

            return responses.IsInformative(person) ? responses.Weight(person) : 0;
        };
    }
}
