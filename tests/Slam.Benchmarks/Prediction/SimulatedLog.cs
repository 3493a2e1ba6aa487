using MathNet.Numerics.Distributions;
using Slam.Core;

namespace Slam.Benchmarks;

/// <summary>
/// A log like a learning platform's: a few persons give most answers, a few skills get most, and a person works through
/// a run of one skill's items before taking up another. The items depend on the skills and on the general ability.
/// </summary>
/// <param name="Name">What it stands for.</param>
/// <param name="Persons">N.</param>
/// <param name="Items">J. Where it exceeds K, a fifth of the items have a second skill.</param>
/// <param name="Skills">K.</param>
/// <param name="Length">The mean number of a person's attempts, of which repeated ones are dropped.</param>
internal sealed record SimulatedLog(string Name, int Persons, int Items, int Skills, double Length)
{
    private const double HeldOut = 0.2;

    /// <summary>Writes item.csv, and the answers dealt at random into train.csv and test.csv.</summary>
    public void WriteTo(string folder, int seed)
    {
        var random = new Random(seed);
        var model = Model(random);
        Directory.CreateDirectory(folder);
        File.WriteAllLines(
            Path.Combine(folder, "item.csv"),
            [
                "item,skills",
                .. model.Q.Rows.Select(
                    (row, j) => $"{j + 1},\"[{string.Join(", ", row.Attributes.Select(k => k + 1))}]\""
                ),
            ]
        );
        using var train = File.CreateText(Path.Combine(folder, "train.csv"));
        using var test = File.CreateText(Path.Combine(folder, "test.csv"));
        train.WriteLine("person,item,response");
        test.WriteLine("person,item,response");
        var truth = NetworkSimulation.Draw(model, Persons, new(seed), missingRate: 1 - 1e-9);
        for (var i = 0; i < Persons; i++)
        {
            foreach (var j in ItemsMet(random))
            {
                var right = random.NextDouble() < model.Probability(j, truth.Patterns[i], truth.Abilities[i]);
                (random.NextDouble() < HeldOut ? test : train).WriteLine($"{i + 1},{j + 1},{(right ? 1 : 0)}");
            }
        }
    }

    private NetworkModel Model(Random random)
    {
        var q = QMatrix.FromPatterns(
            Enumerable
                .Range(0, Items)
                .Select(j =>
                    AttributePattern.FromAttributes(
                        Skills,
                        Items > Skills && random.Next(5) == 0 ? [j % Skills, (j + 1) % Skills] : [j % Skills]
                    )
                )
        );
        double[] Chances()
        {
            var (easiness, gap) = (Normal.Sample(random, 0.5, 0.9), 0.5 + random.NextDouble());
            return [Core.Logistic.Chance(easiness - gap), Core.Logistic.Chance(easiness + gap)];
        }

        return NetworkModel
            .From(
                ItemParameters.FromProbabilities(
                    MeasurementModel.From(q, ItemModel.Dina),
                    [.. q.Rows.Select(_ => Chances())]
                ),
                Network.From(
                    Enumerable.Range(0, Skills).Select(_ => NetworkNode.Root((2 * random.NextDouble()) - 0.5, 1))
                )
            )
            .WithAbilitySlopes(q.Rows.Select(_ => 0.3 + (0.6 * random.NextDouble())));
    }

    private IEnumerable<int> ItemsMet(Random random)
    {
        var (length, skill) = (LogNormal.Sample(random, Math.Log(Length) - 0.72, 1.2), 0);
        var met = new List<int>();
        while (met.Count < length)
        {
            skill =
                met.Count == 0 || Items == Skills || random.Next(8) == 0
                    ? (int)(Skills * Math.Pow(random.NextDouble(), 2))
                    : skill;
            met.Add(skill + (Skills * random.Next(((Items - 1 - skill) / Skills) + 1)));
        }

        return met.Distinct();
    }
}
