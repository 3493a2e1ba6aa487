namespace Slam.Core;

/// <summary>The statistic of <see cref="PersonFit"/>, and persons drawn to calibrate it.</summary>
internal sealed class PersonStatistic(FittedModel model)
{
    // The replicas get the same noisy statistic, so few draws cost a little power and no calibration.
    private const int Draws = 8;
    private const double LeastPosterior = 1e-4;

    private readonly ItemParameters items = model.Items;
    private readonly double[] slopes = model.AbilitySlopes.Items;
    private readonly double[] logOdds = [.. model.Items.Flat.Select(Logistic.LogOdds)];

    public ItemSteps Steps => items.Measurement.Q.Steps;

    /// <summary>A function from responses to each person's statistic, for one thread.</summary>
    public Func<Responses, double[]> Open()
    {
        var posterior = model.Open(Draws, isWhole: false);
        return rows => [.. Enumerable.Range(0, rows.PersonCount).Select(person => Of(posterior, rows, person))];
    }

    /// <summary>Persons of the population who answer just these items. Time follows the answers.</summary>
    public Responses Draw(int[] answered, RandomKey key, int first, int count)
    {
        var (starts, codes) = (new int[count + 1], new List<int>());
        for (var person = 0; person < count; starts[++person] = codes.Count)
        {
            var random = key.Split(first + person).Stream();
            var (pattern, ability) = model.Draw(random.NextDouble(), ref random);
            foreach (var item in answered)
            {
                var (row, right) = (Steps.FirstRow(item), true);
                do
                {
                    right = random.NextDouble() < Chance(row, pattern.Words, ability).Theta;
                    codes.Add((2 * row) + (right ? 1 : 0));
                } while (right && Steps.IsLater(++row));
            }
        }

        return new(items.Measurement.Q.ItemCount, new(starts, [.. codes]), null);
    }

    private double Of(IPosterior posterior, Responses rows, int person)
    {
        posterior.Load(rows, person);
        var (statistic, least) = (0.0, LeastPosterior * posterior.Heaviest);
        for (var state = 0; state < posterior.Count; state++)
        {
            var (pattern, mass, ability) = posterior[state];
            statistic += mass > least ? mass * Standardized(rows.Lists.Of(person), pattern.Span, ability) : 0;
        }

        return statistic;
    }

    // The log-likelihood less its mean, over its standard deviation.
    private double Standardized(ReadOnlySpan<int> codes, ReadOnlySpan<ulong> pattern, double ability)
    {
        var (excess, variance) = (0.0, 1e-12);
        foreach (var code in codes)
        {
            var (theta, weight) = Chance(code >> 1, pattern, ability);
            excess += ((code & 1) - theta) * weight;
            variance += theta * (1 - theta) * weight * weight;
        }

        return excess / Math.Sqrt(variance);
    }

    private (double Theta, double LogOdds) Chance(int row, ReadOnlySpan<ulong> pattern, double ability)
    {
        var slot = items.Measurement.SlotOf(row, pattern);
        var shifted = logOdds[slot] + (slopes.Length == 0 ? 0 : slopes[row] * ability);
        return (slopes.Length == 0 ? items.Flat.Items[slot] : Logistic.Chance(shifted), shifted);
    }
}
