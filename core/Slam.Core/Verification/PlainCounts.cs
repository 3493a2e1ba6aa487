using static Slam.Core.Definitions;

namespace Slam.Core;

/// <summary>The log-likelihood and the E-step's expected counts, person by person, straight from the formula.</summary>
internal sealed record PlainCounts
{
    public PlainCounts(SlamModel model, Responses responses)
    {
        var (items, patterns) = (model.Q.ItemCount, model.Patterns.Count);
        int[][] combinations =
        [
            .. Range(items).Select(j => model.Patterns.Select(p => model.Measurement.GroupOf(j, p)).ToArray()),
        ];
        double[][] Table(Func<double, double> of) =>
            [.. Range(items).Select(j => model.Items.Probabilities(j).Select(of).ToArray())];
        double[][][] logs = [Table(theta => Math.Log(1 - theta)), Table(Math.Log)];
        (Successes, Trials, Members) = (Table(_ => 0), Table(_ => 0), new double[patterns]);
        double[] logShares = [.. model.Proportions.Select(share => Math.Log(share))];
        foreach (var person in Counted(responses))
        {
            var (row, answered, weight) = (
                responses.Row(person),
                AnsweredBy(responses, person),
                responses.Weight(person)
            );
            double[] joint = [.. logShares];
            foreach (var j in answered)
            {
                for (var l = 0; l < patterns; l++)
                {
                    joint[l] += logs[row[j]][j][combinations[j][l]];
                }
            }

            var total = LogSum(joint);
            (Size, LogLikelihood) = (Size + weight, LogLikelihood + (weight * total));
            for (var l = 0; l < patterns; l++)
            {
                var posterior = weight * Math.Exp(joint[l] - total);
                Members[l] += posterior;
                foreach (var j in answered)
                {
                    Trials[j][combinations[j][l]] += posterior;
                    Successes[j][combinations[j][l]] += posterior * row[j];
                }
            }
        }
    }

    public double Size { get; }

    public double LogLikelihood { get; }

    /// <summary>The expected persons of each pattern.</summary>
    public double[] Members { get; }

    /// <summary>By item and combination.</summary>
    public double[][] Successes { get; private init; }

    /// <summary>By item and combination.</summary>
    public double[][] Trials { get; private init; }

    /// <summary>These counts of one group of persons, with all groups' counts for the items that they share.</summary>
    public PlainCounts Sharing(PlainCounts[] all, ValueList<int> freed)
    {
        double[][] Added(Func<PlainCounts, double[][]> of) =>
            [
                .. of(this)
                    .Select(
                        (own, j) =>
                            freed.Contains(j) ? own : [.. own.Select((_, cell) => all.Sum(one => of(one)[j][cell]))]
                    ),
            ];
        return this with { Successes = Added(one => one.Successes), Trials = Added(one => one.Trials) };
    }
}
