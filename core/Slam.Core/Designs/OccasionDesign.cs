namespace Slam.Core;

/// <summary>Answers simulated over occasions, with the truth behind them.</summary>
/// <param name="Q">The test.</param>
/// <param name="Responses">A row for each person and occasion that they attended.</param>
/// <param name="Paths">Each person's pattern at every occasion, attended or not.</param>
public sealed record OccasionSimulation(QMatrix Q, Responses Responses, ValueList<ValueList<AttributePattern>> Paths)
{
    /// <summary>Draws persons from a fit over occasions, each group in proportion to its size. Everybody takes every item at every occasion.</summary>
    public static OccasionSimulation FromFit(Fit fit, int persons, RandomKey key, double missingRate = 0)
    {
        Require.That(fit.Occasions.Count > 0, nameof(fit), "Must have occasions.");
        var (parts, starts) = (
            fit.Parts(),
            GroupSimulation.Starts(fit with { Groups = fit.Parts() }, Require.InRange(persons, 1, int.MaxValue))
        );
        int GroupOf(int person) => Array.FindLastIndex(starts, parts.Count - 1, start => start <= person);
        OccasionModel[] models = [.. parts.Select(part => part.Fitted.OverOccasions!)];
        ValueList<AttributePattern> Path(int person)
        {
            var random = key.Split(-1).Split(person).Stream();
            return [.. models[GroupOf(person)].Law.Draw(ref random)];
        }

        var drawn = Answering(
            [.. Enumerable.Range(0, persons).Select(Path)],
            fit.Occasions,
            models[0].ItemsAt,
            key,
            missingRate,
            0
        );
        return fit.Groups.Count == 0
            ? drawn
            : drawn with
            {
                Responses = drawn.Responses.WithGroups(
                    drawn.Responses.Occasions.Persons.Select(person => fit.Groups[GroupOf(person)].Name)
                ),
            };
    }

    /// <summary>The pattern behind a row of the responses.</summary>
    public AttributePattern PatternOf(int row) =>
        Paths[Responses.Occasions.Persons[row]][Responses.Occasions.Members[row]];

    /// <summary>The share of those who lacked an attribute at an occasion who master it at the next; NaN if there are none.</summary>
    public double Gain(int attribute, int from) => Changed(attribute, from, held: false);

    /// <summary>The share of those who mastered it who no longer do.</summary>
    public double Loss(int attribute, int from) => Changed(attribute, from, held: true);

    // The first person attends every occasion, so that their order is plain, and everybody attends one.
    internal static OccasionSimulation Answering(
        ValueList<ValueList<AttributePattern>> paths,
        ValueList<string> names,
        Func<int, ItemParameters> items,
        RandomKey key,
        double missingRate,
        double absence
    )
    {
        var answers = names.Select(
            (_, t) =>
            {
                var next = 0;
                return NetworkSimulation
                    .Answering(items(t), [], 0, paths.Count, key.Split(t), missingRate, _ => new(paths[next++][t], 0))
                    .Responses;
            }
        );
        IEnumerable<int> Attended(int person) =>
            key.Split(-2)
                .Split(person)
                .Uniforms()
                .Take(names.Count)
                .Index()
                .Where(one => person == 0 || one.Item >= absence)
                .Select(one => one.Index)
                .DefaultIfEmpty(person % names.Count);
        (int Person, int Occasion)[] rows =
        [
            .. Enumerable.Range(0, paths.Count).SelectMany(Attended, (person, t) => (person, t)),
        ];
        return new(
            items(0).Measurement.Q,
            GroupedResponses
                .Stack([.. answers])
                .SelectPersons(rows.Select(row => (row.Occasion * paths.Count) + row.Person))
                .WithOccasions(rows.Select(row => $"{row.Person + 1}"), rows.Select(row => names[row.Occasion])),
            paths
        );
    }

    private double Changed(int attribute, int from, bool held) =>
        Paths
            .Where(path => path[from].Has(attribute) == held)
            .Select(path => path[from + 1].Has(attribute) == held ? 0.0 : 1)
            .DefaultIfEmpty(double.NaN)
            .Average();
}

/// <summary>
/// A recipe for tests that are taken again. Abler persons gain more and lose less, and at each step some learn more than others in
/// all attributes at once, which no fitted law has. Nobody holds an attribute without its prerequisites. Immutable; equal by content.
/// </summary>
/// <param name="First">The persons and the test at the first occasion.</param>
/// <param name="Count">The number of occasions, from 2.</param>
public sealed record OccasionDesign(PopulationDesign First, int Count)
{
    /// <summary>An average person's probability of gaining a typical attribute in a step.</summary>
    public double Gain
    {
        get;
        init => field = Require.Number(value, value is >= 0 and <= 1, "from 0 to 1", nameof(Gain));
    } = 0.4;

    /// <summary>That of losing one.</summary>
    public double Loss
    {
        get;
        init => field = Require.Number(value, value is >= 0 and <= 1, "from 0 to 1", nameof(Loss));
    } = 0.15;

    /// <summary>The probability of missing an occasion, completely at random.</summary>
    public double Absence
    {
        get;
        init => field = Require.Number(value, value is >= 0 and < 1, "at least 0 and below 1", nameof(Absence));
    }

    /// <summary>This design with another gain and loss.</summary>
    public OccasionDesign WithChange(double gain, double loss) => this with { Gain = gain, Loss = loss };

    /// <summary>This design with another rate of absence.</summary>
    public OccasionDesign WithAbsence(double absence) => this with { Absence = absence };

    /// <summary>A true model and its persons. The occasions are named 1, 2 and so on.</summary>
    public OccasionSimulation Draw(RandomKey key) => DrawFrom(0, key);

    /// <summary>Other persons of the same model: those from an index on.</summary>
    internal OccasionSimulation DrawFrom(long first, RandomKey key)
    {
        Require.InRange(Count, 2, Occasions.Most, nameof(Count));
        var start = First.DrawFrom(first, First.Persons, key);
        var nodes = start.Model.Match(
            model => model.Network.Nodes,
            _ => [.. start.Items.Measurement.Q.AttributeNames.Select(_ => NetworkNode.Root(0, 0))]
        );
        double[] ease = [.. key.Split(5).Uniforms().Take(nodes.Count).Select(uniform => uniform - 0.5)];
        ValueList<AttributePattern> Path(AttributePattern pattern, int i)
        {
            var (random, ability, path) = (
                key.Split(6).Split(first + i).Stream(),
                start.Persons.Abilities[i],
                new List<AttributePattern> { pattern }
            );
            while (path.Count < Count)
            {
                // The parents of these designs come before their children.
                var (pace, words) = ((0.75 * ability) + (0.5 * random.NextNormal()), new ulong[pattern.Words.Length]);
                for (var k = 0; k < nodes.Count; k++)
                {
                    var odds = path[^1].Has(k)
                        ? (0.5 * ability) - Logistic.LogOdds(Loss)
                        : pace + Logistic.LogOdds(Gain);
                    words[k >> 6] |=
                        (random.NextDouble() < Logistic.Chance(odds + ease[k]) && nodes[k].IsOpen(words) ? 1UL : 0)
                        << k;
                }

                path.Add(new(nodes.Count, words));
            }

            return [.. path];
        }

        return OccasionSimulation.Answering(
            [.. start.Persons.Patterns.Select(Path)],
            [.. Enumerable.Range(1, Count).Select(t => $"{t}")],
            _ => start.Items,
            key.Split(7).Split(first),
            First.MissingRate,
            Absence
        );
    }
}
