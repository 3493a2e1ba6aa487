using MathNet.Numerics;

namespace Slam.Core;

/// <summary>
/// Draws persons with replacement. A weight is a frequency, so N persons are drawn in proportion to it.
/// </summary>
internal static class Resampling
{
    /// <summary>The persons that were drawn, each weighted by how often.</summary>
    public static Responses Draw(Responses responses, RandomKey key)
    {
        int[] persons = [.. Enumerable.Range(0, responses.PersonCount).Where(responses.IsInformative)];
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
}
