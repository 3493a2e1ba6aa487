using MathNet.Numerics.Distributions;
using Slam.Core;

namespace Slam.Benchmarks;

/// <summary>The ways in which the calibration studies sample persons and answers from a true model.</summary>
internal static class TrueSample
{
    /// <summary>Each attribute alone three times, each pair twice, and all three together.</summary>
    public static QMatrix ThreeAttributes { get; } =
        Q("100 010 001 100 010 001 100 010 001 110 101 011 110 101 011 111");

    /// <summary>Only the first two of five attributes have items of their own.</summary>
    public static QMatrix Incomplete { get; } =
        Q(
            "10000 10000 10000 01000 01000 01000 10100 10100 10100 01010 01010 01010 11001 11001 11001 11100 11010 11110"
        );

    /// <summary>Guess and slip from 0.15 to 0.25, and all patterns equally common.</summary>
    public static SimulationDesign Design(QMatrix q, ItemModel model, int persons) =>
        SimulationDesign
            .From(QDesign.FromMatrix(q))
            .WithModel(model)
            .WithPersons(persons)
            .WithNoiseSpread(0.05)
            .WithPatternCount(1 << q.AttributeCount);

    /// <summary>The items are dealt into four blocks, and each of six booklets holds two of them.</summary>
    public static Simulation InBooklets(Simulation all)
    {
        int[] booklets = [0b0011, 0b0101, 0b0110, 0b1001, 0b1010, 0b1100];
        int[] Row(int i) =>
            [
                .. all
                    .Responses.Row(i)
                    .Select((answer, j) => ((booklets[i % 6] >> (j % 4)) & 1) == 1 ? answer : Responses.Missing),
            ];
        return all with { Responses = Responses.FromRows(Enumerable.Range(0, all.Responses.PersonCount).Select(Row)) };
    }

    /// <summary>
    /// Schools of 25 in ten strata. A school's students have each attribute with the chance 0.3, 0.5 or 0.7. The kinds
    /// are equally common, but the last is drawn twice as often. The weights undo that, times log-normal noise with
    /// σ = 0.4 for the school and 0.5 for the student.
    /// </summary>
    public static Simulation InSchools(SimulationDesign design, RandomKey key)
    {
        const int Size = 25;
        var model = design.DrawModel(key);
        double[] chances = [0.3, 0.5, 0.7];
        SlamModel[] kinds =
        [
            .. chances.Select(chance =>
                SlamModel.From(
                    model.Items,
                    model.Patterns,
                    model.Patterns.Select(p => Math.Pow(chance, p.Count) * Math.Pow(1 - chance, p.Length - p.Count))
                )
            ),
        ];
        var (random, weights) = (key.Split(-1).Stream(), new List<double>());
        var schools = new Simulation[design.Persons / Size];
        for (var s = 0; s < schools.Length; s++)
        {
            var kind = Math.Min(random.NextInt(4), 2);
            schools[s] = Simulation.Draw(kinds[kind], Size, key.Split(-2).Split(s));
            var weight = (kind == 2 ? 0.5 : 1) * Math.Exp(Normal.InvCDF(0, 0.4, random.NextDouble()));
            for (var i = 0; i < Size; i++)
            {
                weights.Add(weight * Math.Exp(Normal.InvCDF(0, 0.5, random.NextDouble())));
            }
        }

        var persons = Enumerable.Range(0, weights.Count);
        var survey = SurveyDesign
            .None.WithWeights(weights)
            .WithClusters(persons.Select(i => i / Size))
            .WithStrata(persons.Select(i => i / Size % 10));
        return new(
            SlamModel.From(
                model.Items,
                model.Patterns,
                model.Patterns.Select((_, l) => kinds.Average(kind => kind.Proportions[l]))
            ),
            Responses.FromRows(persons.Select(i => schools[i / Size].Responses.Row(i % Size))).WithDesign(survey),
            [.. schools.SelectMany(school => school.Memberships)]
        );
    }

    /// <summary>For each attribute three items of its own, two shared with one other, and one with two others.</summary>
    public static QMatrix SixForEach(int attributes)
    {
        int[][] offsets =
        [
            [0],
            [0],
            [0],
            [0, 1],
            [0, 2],
            [0, 1, 2],
        ];
        return QMatrix.FromPatterns(
            from k in Enumerable.Range(0, attributes)
            from set in offsets
            select AttributePattern.FromAttributes(attributes, set.Select(offset => (k + offset) % attributes))
        );
    }

    /// <summary>Attributes that half of the persons hold, and that go together through one ability.</summary>
    public static Network Correlated(int attributes) =>
        Network.From(Enumerable.Repeat(new NetworkNode([], 0, 1, 0), attributes));

    private static QMatrix Q(string rows) => QMatrix.FromPatterns(rows.Split(' ').Select(AttributePattern.Parse));
}
