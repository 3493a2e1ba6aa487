using MathNet.Numerics.Distributions;

namespace Slam.Core;

/// <summary>The ways in which a study's answers can break the model that is fitted to them.</summary>
internal enum Departure
{
    None,

    /// <summary>No attributes: a 2PL with slopes from 1 to 2, in which an item is as hard as its hardest attribute, ± 0.3.</summary>
    OneAbility,

    /// <summary>Each required attribute adds the same to the probability.</summary>
    Additive,

    /// <summary>Any required attribute is enough.</summary>
    Dino,

    /// <summary>The log-odds also rise by 0.7 with the general ability.</summary>
    Rising,

    /// <summary>Runs of six items share a standard normal effect on the log-odds.</summary>
    Testlets,

    /// <summary>A tenth of the persons answer at random.</summary>
    Careless,

    /// <summary>30% of the persons run out of time in the second half, and get the rest wrong.</summary>
    Speeded,

    /// <summary>A fifth of the rows of the given Q have a wrong entry.</summary>
    WrongQ,

    /// <summary>The second attribute has no item of its own, and adds 0.5 to the log-odds where the others add 1.5.</summary>
    WeakAttribute,
}

/// <summary>Answers a simulation's items again, in a way that its model does not allow for.</summary>
internal static class Departures
{
    /// <summary>The same persons with other answers. The items and the model are then those that a fit assumes.</summary>
    public static PopulationSimulation Under(this PopulationSimulation drawn, Departure departure, RandomKey key)
    {
        if (departure == Departure.None)
        {
            return drawn;
        }

        var (persons, test) = (drawn.Persons, Given(drawn.Items.Measurement, departure, key.Split(0)));
        var chance = Chances(drawn, test.Q, departure, key.Split(1));
        int[] Row(int i) =>
            [
                .. key.Split(2)
                    .Split(i)
                    .Uniforms()
                    .Take(test.Q.ItemCount)
                    .Select((draw, j) => draw < chance(i, j) ? 1 : 0),
            ];
        var items =
            test.Offsets == drawn.Items.Measurement.Offsets
                ? new(test, [.. drawn.Items.Flat])
                : ItemParameters.FromRange(test, 0.3, 0.8);
        return new(
            items,
            departure == Departure.OneAbility
                ? Reported<NetworkModel>.Not("the persons have no attributes")
                : drawn.Model.Select(model => new NetworkModel(items, model.Network, [])),
            persons with
            {
                Responses = Responses.FromRows(Enumerable.Range(0, persons.Patterns.Count).Select(Row)),
            }
        );
    }

    private static MeasurementModel Given(MeasurementModel test, Departure departure, RandomKey key)
    {
        AttributePattern Row(AttributePattern row, int j) =>
            departure switch
            {
                Departure.WeakAttribute when row.Attributes is [1] => row.With(0, true),
                Departure.WrongQ when Uniform(key, j, 0) < 0.2 => row.Flip((int)(Uniform(key, j, 1) * row.Length))
                    is { Count: > 0 } wrong
                    ? wrong
                    : row,
                _ => row,
            };
        return test.WithQ(QMatrix.FromPatterns(test.Q.Rows.Select(Row)));
    }

    private static Func<int, int, double> Chances(
        PopulationSimulation drawn,
        QMatrix q,
        Departure departure,
        RandomKey key
    )
    {
        var (items, patterns, abilities) = (drawn.Items, drawn.Persons.Patterns, drawn.Persons.Abilities);
        double Own(int i, int j) => items.Probability(j, patterns[i]);
        double Shifted(int i, int j, double shift) => Logistic.Chance(Logistic.LogOdds(Own(i, j)) + shift);
        double Between(int j, double part) => double.Lerp(items.Probabilities(j)[0], items.Probabilities(j)[^1], part);
        double Held(int i, int j) => (double)q.Rows[j].Intersect(patterns[i]).Count / q.Rows[j].Count;
        double Difficulty(int j) =>
            q.AttributesOfItem[j].Max(k => (2 * Uniform(key, k, 0)) - 1) + (0.6 * Uniform(key, j, 1)) - 0.3;
        double Effects(int i, int j) =>
            q.AttributesOfItem[j].Sum(k => (k == 1 ? 0.5 : 1.5) * (patterns[i].Has(k) ? 0.5 : -0.5));
        return departure switch
        {
            Departure.OneAbility => (i, j) =>
                Logistic.Chance((1 + Uniform(key, j, 2)) * (abilities[i] - Difficulty(j))),
            Departure.Additive => (i, j) => Between(j, Held(i, j)),
            Departure.Dino => (i, j) => Between(j, Math.Ceiling(Held(i, j))),
            Departure.Rising => (i, j) => Shifted(i, j, 0.7 * abilities[i]),
            Departure.Testlets => (i, j) => Shifted(i, j, Normal.InvCDF(0, 1, Math.Max(Uniform(key, i, j / 6), 1e-17))),
            Departure.Careless => (i, j) => Uniform(key, i, 0) < 0.1 ? 0.5 : Own(i, j),
            Departure.Speeded => (i, j) =>
                Uniform(key, i, 0) < 0.3 && j >= q.ItemCount * (1 + Uniform(key, i, 1)) / 2 ? 0 : Own(i, j),
            Departure.WeakAttribute => (i, j) => Logistic.Chance(Effects(i, j) + Uniform(key, j, 0) - 0.2),
            _ => Own,
        };
    }

    private static double Uniform(RandomKey key, int one, int other) =>
        key.Split(one).Split(other).Stream().NextDouble();
}
