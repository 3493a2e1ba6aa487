namespace Slam.Core;

/// <summary>The statistic of <see cref="PersonFit"/> under either population, and persons drawn to calibrate it.</summary>
internal sealed class PersonStatistic
{
    // The replicas get the same noisy statistic, so few sweeps cost a little power and no calibration.
    private const int Sweeps = 8;
    private const double LeastPosterior = 1e-4;

    private readonly ItemParameters items;
    private readonly double[] logOdds;
    private readonly PosteriorTable? list;
    private readonly double[] cumulative = [];
    private readonly NetworkTables? network;
    private readonly Levels abilityShares = AbilityDistribution.Standard.Weights;

    public PersonStatistic(Fit fit)
    {
        items = fit.Model.Items;
        logOdds = [.. items.Flat.Select(Logistic.LogOdds)];
        if (fit.Network is { IsAvailable: true, Value.Model: { IsListable: false } sampled })
        {
            network = new(sampled, new(sampled.Measurement), BlockMap.Sequential);
            return;
        }

        var total = 0.0;
        list = new(fit.Network.Match(own => own.Model.Expand(), _ => fit.Model));
        cumulative = [.. list.Model.Proportions.Select(share => total += share)];
    }

    public ItemSteps Steps => items.Measurement.Q.Steps;

    /// <summary>A function from responses to each person's statistic, for one thread.</summary>
    public Func<Responses, double[]> Open()
    {
        if (network is null)
        {
            return Listed;
        }

        var posterior = new PersonPosterior(network, Sweeps, withAllEdges: false);
        return rows => [.. Enumerable.Range(0, rows.PersonCount).Select(person => Sampled(posterior, rows, person))];
    }

    /// <summary>Persons of the population who answer just these items. Time follows the answers.</summary>
    public Responses Draw(int[] answered, RandomKey key, int first, int count)
    {
        var (starts, codes) = (new int[count + 1], new List<int>());
        for (var person = 0; person < count; starts[++person] = codes.Count)
        {
            var random = key.Split(first + person).Stream();
            var (pattern, ability) = DrawPerson(ref random);
            foreach (var item in answered)
            {
                var (row, right) = (Steps.FirstRow(item), true);
                do
                {
                    right = random.NextDouble() < Chance(row, pattern, ability).Theta;
                    codes.Add((2 * row) + (right ? 1 : 0));
                } while (right && Steps.IsLater(++row));
            }
        }

        return new(items.Measurement.Q.ItemCount, new(starts, [.. codes]), null);
    }

    private (ulong[] Pattern, double Ability) DrawPerson(ref RandomStream random)
    {
        if (network is null)
        {
            return (
                list!.Model.Patterns[Simulation.FirstAbove(cumulative, random.NextDouble() * cumulative[^1])].Words,
                0
            );
        }

        var (ability, words) = (
            Levels.Ability(abilityShares.Pick(random.NextDouble())),
            new ulong[Bits.Words(network.Model.Q.AttributeCount)]
        );
        network.Model.Network.Draw(network.Model.Network.ChancesAt(ability), ref random, words);
        return (words, ability);
    }

    private double[] Listed(Responses rows)
    {
        var (reader, posterior, patterns) = (
            list!.Open(rows, rows.PersonCount),
            new double[list.Width],
            list.Model.Patterns
        );
        var statistics = new double[rows.PersonCount];
        for (var person = 0; person < statistics.Length; person++)
        {
            var least = LeastPosterior * posterior[reader.Fill(person, posterior).Mode];
            for (var l = 0; l < patterns.Count; l++)
            {
                statistics[person] +=
                    posterior[l] > least ? posterior[l] * Standardized(rows.Lists.Of(person), patterns[l].Words, 0) : 0;
            }
        }

        return statistics;
    }

    private double Sampled(PersonPosterior posterior, Responses rows, int person)
    {
        posterior.Run(rows, person, default);
        return Enumerable
            .Range(0, Sweeps)
            .Average(sweep =>
                Standardized(
                    rows.Lists.Of(person),
                    posterior.Draw(sweep),
                    (posterior.AbilitiesAt(sweep) * Levels.Abilities).Sum()
                )
            );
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
        if (network?.Model is not { HasGeneralAbility: true } model)
        {
            return (items.Flat.Items[slot], logOdds[slot]);
        }

        var shifted = logOdds[slot] + (model.AbilitySlopes[row] * ability);
        return (Logistic.Chance(shifted), shifted);
    }
}
