namespace Slam.Core;

/// <summary>The chance of a right answer, from a person's other answers, under any population. Immutable; equal by content.</summary>
public sealed record Predictor
{
    private const int BlockSize = 64;
    private const int Sweeps = 128;

    // A stranger's chances serve many, so they get more draws.
    private const int StrangerSweeps = 8192;

    private readonly SlamModel? list;
    private readonly NetworkModel? network;

    private Predictor(SlamModel? list, NetworkModel? network) => (this.list, this.network) = (list, network);

    private ValueList<(string Name, double Share, Predictor Predictor)> Groups { get; init; } = [];

    private QMatrix Q => list?.Q ?? network!.Q;

    /// <summary>The predictor of a fit, with its whole network if it has one. With groups, a person's own counts, and a stranger gets their mean.</summary>
    public static Predictor FromFit(Fit fit) =>
        fit.Network.Match(own => FromNetwork(own.Model), _ => FromModel(fit.Model)) with
        {
            Groups =
            [
                .. fit.Groups.Select(group =>
                    (group.Name, group.SampleSize / fit.SampleSize, FromFit(fit.ForScoring(group)))
                ),
            ],
        };

    /// <summary>The predictor of a list of patterns.</summary>
    public static Predictor FromModel(SlamModel model) => new(model, null);

    /// <summary>The predictor of a network.</summary>
    public static Predictor FromNetwork(NetworkModel model) =>
        model.IsListable ? new(model.Expand(), null) : new(null, model);

    /// <summary>
    /// One chance for each pair, in their order. It depends on that person's answers and on no other pair. For an item that
    /// the person has answered, it is the chance on a second, independent try. For a later step it is the chance
    /// of passing it for one who has passed those before it.
    /// </summary>
    public ValueList<double> Predict(Responses responses, IEnumerable<PersonItem> pairs, BlockMap? map = null)
    {
        Require.That(
            responses.ItemCount == Q.ItemCount,
            nameof(responses),
            $"The responses must have the model's {Q.ItemCount} items."
        );
        map ??= BlockMap.Sequential;
        PersonItem[] all =
        [
            .. pairs.Select(pair => new PersonItem(
                Require.InRange(pair.Person, PersonItem.Stranger, responses.PersonCount - 1),
                Require.Index(pair.Item, Q.ItemCount)
            )),
        ];
        if (Groups.Count > 0)
        {
            return ByGroup(responses, all, map);
        }

        var chances = new double[all.Length];
        var byPerson = Enumerable
            .Range(0, all.Length)
            .GroupBy(at =>
                all[at].Person < 0 || responses.AnswerCount(all[at].Person) == 0 ? PersonItem.Stranger : all[at].Person
            )
            .ToArray();
        var blocks = byPerson
            .Where(person => person.Key >= 0)
            .Chunk(BlockSize)
            .Concat(byPerson.Where(person => person.Key < 0).Chunk(1))
            .ToArray();
        var (table, tables) = (
            list is null ? null : new PosteriorTable(list),
            network is null ? null : new NetworkTables(network, new(network.Measurement), map)
        );
        map.Run(blocks.Length, index =>
        {
            var isStranger = blocks[index][0].Key < 0;
            var rows = isStranger
                ? Responses.FromAnswers(1, Q.ItemCount, [])
                : responses.Gather([.. blocks[index].Select(person => person.Key)], null);
            var open = table is not null
                ? Listed(table, rows)
                : Sampled(tables!, rows, isStranger ? StrangerSweeps : Sweeps);
            foreach (var (row, person) in blocks[index].Index())
            {
                var chance = open(row);
                foreach (var at in person)
                {
                    chances[at] = Math.Clamp(chance(all[at].Item), 0, 1);
                }
            }
        });
        return ValueList.Own(chances);
    }

    /// <summary>For each pair, the chance of each score from 0 up. Here an item is one of <see cref="QMatrix.Steps"/>, not a row of Q.</summary>
    public ValueList<ValueList<double>> PredictScores(
        Responses responses,
        IEnumerable<PersonItem> pairs,
        BlockMap? map = null
    )
    {
        var all = ValueList.From(pairs);
        var steps = Predict(
            responses,
            all.SelectMany(pair => Q.Steps.RowsOf(pair.Item).Select(row => pair with { Item = row })),
            map
        );
        var (scores, at) = (new List<ValueList<double>>(all.Count), 0);
        foreach (var pair in all)
        {
            var chances = new double[Q.Steps.Counts[pair.Item] + 1];
            chances[0] = 1;
            for (var score = 1; score < chances.Length; score++, at++)
            {
                (chances[score - 1], chances[score]) = (
                    chances[score - 1] * (1 - steps[at]),
                    chances[score - 1] * steps[at]
                );
            }

            scores.Add(ValueList.Own(chances));
        }

        return [.. scores];
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Predictor: {Q.ItemCount} items";

    private ValueList<double> ByGroup(Responses responses, PersonItem[] pairs, BlockMap map)
    {
        var places = GroupReading.Places([.. Groups.Select(group => group.Name)], responses);
        var byPlace = Enumerable
            .Range(0, pairs.Length)
            .ToLookup(at =>
                pairs[at].Person < 0 || places.Length == 0 ? -1 : places[responses.Groups.Members[pairs[at].Person]]
            );
        var chances = new double[pairs.Length];
        foreach (var (g, group) in Groups.Index())
        {
            int[] asked = [.. byPlace[g], .. byPlace[-1]];
            var own = group.Predictor.Predict(responses, asked.Select(at => pairs[at]), map);
            var members = byPlace[g].Count();
            foreach (var (rank, at) in asked.Index())
            {
                chances[at] = Math.Min(1, chances[at] + (own[rank] * (rank < members ? 1 : group.Share)));
            }
        }

        return ValueList.Own(chances);
    }

    private static Func<int, Func<int, double>> Listed(PosteriorTable table, Responses rows)
    {
        var (model, reader, posterior) = (table.Model, table.Open(rows, rows.PersonCount), new double[table.Width]);
        return row =>
        {
            reader.Fill(row, posterior);
            return item =>
                model.Q.Steps.IsLater(item) ? GivenReached(model.Q.Steps, item, AllRight) : AllRight(item, item);

            double AllRight(int first, int last)
            {
                var chance = 0.0;
                for (var l = 0; l < model.Patterns.Count; l++)
                {
                    var joint = posterior[l] > 1e-15 ? posterior[l] : 0;
                    for (var item = first; joint > 0 && item <= last; item++)
                    {
                        joint *= model.Items.Flat.Items[model.Measurement.SlotOf(item, model.Patterns[l].Words)];
                    }

                    chance += joint;
                }

                return chance;
            }
        };
    }

    private static Func<int, Func<int, double>> Sampled(NetworkTables tables, Responses rows, int sweeps)
    {
        var posterior = new PersonPosterior(tables, sweeps, withAllEdges: true);
        var steps = tables.Model.Q.Steps;
        Func<int, double> chance = item =>
            steps.IsLater(item) ? GivenReached(steps, item, posterior.AllRight) : posterior.Right(item).Sum();
        return row =>
        {
            posterior.Run(rows, row, default);
            return chance;
        };
    }

    // Passing the earlier steps says something of the pattern, so the steps' own chances do not multiply.
    private static double GivenReached(ItemSteps steps, int row, Func<int, int, double> allRight)
    {
        var first = steps.FirstRow(steps.ItemOf(row));
        return allRight(first, row - 1) is > 0 and var reaching ? allRight(first, row) / reaching : 0;
    }
}
