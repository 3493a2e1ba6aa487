using MathNet.Numerics;

namespace Slam.Core;

/// <summary>
/// Draws persons with replacement. A weight is a frequency, so N persons are drawn in proportion to it. Of a
/// survey, whole clusters are drawn within their strata.
/// </summary>
internal static class Resampling
{
    /// <summary>The persons that were drawn, each weighted by how often.</summary>
    public static Responses Draw(Responses responses, RandomKey key)
    {
        if (responses.ComplexSurvey is { } survey)
        {
            return DrawClusters(responses, survey.Clusters, key);
        }

        var persons = responses.InformativePersons();
        Refusal.Unless(persons.Length > 0, nameof(responses), "Nobody with a positive weight answered any item.");
        var remaining = new double[persons.Length + 1];
        for (var i = persons.Length - 1; i >= 0; i--)
        {
            remaining[i] = remaining[i + 1] + responses.Weight(persons[i]);
        }

        // A multinomial is a chain of binomials, whose cost does not grow with N as single draws would.
        var (random, draws) = (key.Stream(), Math.Max(1, Math.Round(remaining[0])));
        var (chosen, counts) = (new List<int>(), new List<double>());
        for (var i = 0; i < persons.Length && draws > 0; i++)
        {
            if (Binomial(draws, responses.Weight(persons[i]) / remaining[i], random.NextDouble()) is > 0 and var count)
            {
                chosen.Add(persons[i]);
                counts.Add(count);
                draws -= count;
            }
        }

        return responses.Gather([.. chosen], [.. counts]);
    }

    /// <summary>A binomial draw by inversion, starting eight standard deviations below the mean.</summary>
    internal static double Binomial(double trials, double chance, double uniform)
    {
        if (chance > 0.5)
        {
            return trials - Binomial(trials, 1 - chance, uniform);
        }

        var (mean, spread) = (trials * chance, Math.Sqrt(trials * chance * (1 - chance)));

        // With so many trials a difference of log-gammas cancels badly, and the normal limit is as good.
        if (spread > 30 && trials > 1e9)
        {
            return Math.Round(
                mean + (spread * MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, Math.Max(uniform, 1e-16)))
            );
        }

        var count = Math.Max(0, Math.Floor(mean - (8 * spread)));
        var logMass = (trials - count) * SpecialFunctions.Log1p(-chance);
        if (count > 0)
        {
            logMass +=
                (count * Math.Log(chance))
                - SpecialFunctions.GammaLn(count + 1)
                + (
                    trials > 1e9
                        ? count * Math.Log(trials - ((count - 1) / 2))
                        : SpecialFunctions.GammaLn(trials + 1) - SpecialFunctions.GammaLn(trials - count + 1)
                );
        }

        var last = Math.Min(trials, mean + (8 * spread) + 20);
        for (var mass = Math.Exp(logMass); (uniform -= mass) > 0 && count < last; count++)
        {
            mass *= (trials - count) / (count + 1) * chance / (1 - chance);
        }

        return count;
    }

    // Rao and Wu (1988): n - 1 of a stratum's n clusters. A single cluster is doubled or dropped, which gives it the
    // variance that it has in the standard errors. The effective N stays the same.
    private static Responses DrawClusters(Responses responses, ClusterTotals clusters, RandomKey key)
    {
        Require.That(clusters.Count > 1, nameof(responses), "A single cluster cannot be resampled.");
        var (random, factors) = (key.Stream(), new double[clusters.Count]);
        while (!factors.AsSpan().ContainsAnyExcept(0.0))
        {
            foreach (var stratum in clusters.Strata)
            {
                factors[stratum.First] += stratum.Count == 1 ? 2 * random.NextInt(2) : 0;
                for (var draw = 1; draw < stratum.Count; draw++)
                {
                    factors[stratum.First + random.NextInt(stratum.Count)] += stratum.Factor;
                }
            }
        }

        (int Person, double Weight)[] drawn =
        [
            .. Enumerable
                .Range(0, clusters.Count)
                .Where(cluster => factors[cluster] > 0)
                .SelectMany(
                    cluster => clusters.PersonsOf(cluster).ToArray(),
                    (cluster, i) => (i, factors[cluster] * responses.Weight(i))
                ),
        ];
        var scale = clusters.Persons.Sum(responses.Weight) / drawn.Sum(entry => entry.Weight);
        return responses.Gather(
            [.. drawn.Select(entry => entry.Person)],
            [.. drawn.Select(entry => entry.Weight * scale)]
        );
    }
}
