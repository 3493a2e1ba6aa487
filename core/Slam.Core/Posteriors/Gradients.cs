namespace Slam.Core;

/// <summary>The gradients of the persons' log-likelihoods, and the matrices that are sums over them.</summary>
internal sealed class Gradients(ExpectedCounts counts, double[]? trials = null)
{
    // A group or a pattern that holds less of a person than this is taken to be empty.
    public const double LeastPersons = 0.01;

    public FreeParameters Free { get; } = new(counts, LeastPersons, LeastPersons, trials);

    /// <summary>The empirical information: the weighted sum of their outer products.</summary>
    public static PivotedCholesky Information(
        Responses responses,
        int count,
        Func<Responses, LowerTriangle.VectorSource> gradients,
        BlockMap map
    ) => new(LowerTriangle.OuterProducts(responses.PersonCount, count, () => gradients(responses), map), 1e-11);

    public PivotedCholesky Information() => Information(counts.Responses, Free.Count, Of, counts.Map);

    /// <summary>The covariance of their weighted sum under a survey design: the filling of the sandwich.</summary>
    public double[][] Covariance(Survey survey) =>
        survey.Clusters.Covariance(counts.Responses, Free.Count, Of, counts.Map);

    // The gradient of one person's log-likelihood is the posterior mean of the gradient given the pattern.
    public LowerTriangle.VectorSource Of(Responses responses)
    {
        var (table, free, shares) = (counts.Table, Free, counts.Model.Proportions.Items);
        var (posterior, mass, answers) = (
            new double[table.Width],
            new double[free.Theta.Length],
            new double[2 * responses.ItemCount]
        );
        var offsets = counts.Model.Measurement.Offsets.Items;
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
