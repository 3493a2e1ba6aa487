namespace Slam.Core;

/// <summary>A person's gradient as the posterior mean of the gradient given the pattern (Fisher's identity).</summary>
internal static class ExactScore
{
    public static LowerTriangle.VectorSource Of(PosteriorTable table, ModelScore parameters, Responses responses)
    {
        var (free, shares, slots, items) = (
            parameters.Free,
            table.Model.Proportions.Items,
            table.Slots,
            responses.ItemCount
        );
        var (posterior, mass, answers) = (
            new double[table.Width],
            new double[free.Theta.Length],
            new double[2 * items]
        );
        var (offsets, reader) = (
            table.Model.Measurement.Offsets.Items,
            table.Open(responses, responses.PersonCount, LowerTriangle.Part)
        );
        return (person, score) =>
        {
            reader.Fill(person, posterior);
            ExpectedCounts.Indicators(responses, person, answers);
            Array.Clear(mass);
            for (var l = 0; l < shares.Length; l++)
            {
                if (posterior[l] > ExpectedCounts.Negligible)
                {
                    foreach (var slot in slots[l])
                    {
                        mass[slot] += posterior[l];
                    }

                    score[free.ItemCount..].Add(parameters.Structure.OfShare(l), posterior[l] / shares[l]);
                }
            }

            for (var j = 0; j < items; j++)
            {
                for (var slot = offsets[j]; slot < offsets[j + 1] && answers[items + j] > 0; slot++)
                {
                    var theta = free.Theta[slot];
                    score.Add(free.Slopes[slot], mass[slot] * (answers[j] - theta) / (theta * (1 - theta)));
                }
            }

            return responses.IsInformative(person) ? responses.Weight(person) : 0;
        };
    }

    /// <summary>Adds a multiple of some derivatives to a gradient.</summary>
    public static void Add(this Span<double> gradient, Slope[] slopes, double factor)
    {
        foreach (var slope in slopes)
        {
            gradient[slope.Parameter] += slope.Value * factor;
        }
    }
}
