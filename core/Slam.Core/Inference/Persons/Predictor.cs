namespace Slam.Core;

/// <summary>The chance of a right answer, from a person's other answers, under any population. Immutable; equal by content.</summary>
public sealed record Predictor
{
    private const int Sweeps = 128;

    // A stranger's chances serve many, so they get more draws.
    private const int StrangerSweeps = 8192;

    private readonly GroupModels models;

    private Predictor(GroupModels models) => this.models = models;

    private QMatrix Q => models.Everybody.Q;

    /// <summary>The predictor of a fit, with its whole network if it has one. With groups, a person's own counts, and a stranger gets their mean.</summary>
    public static Predictor FromFit(Fit fit) => new(GroupModels.Of(fit));

    /// <summary>The predictor of a list of patterns.</summary>
    public static Predictor FromModel(SlamModel model) => new(GroupModels.Of(FittedModel.Of(model)));

    /// <summary>The predictor of a network.</summary>
    public static Predictor FromNetwork(NetworkModel model) => new(GroupModels.Of(FittedModel.Of(model)));

    /// <summary>
    /// One chance for each pair, in their order. It depends on that person's answers and on no other pair. For an item that
    /// the person has answered, it is the chance on a second, independent try. For a later step it is the chance
    /// of passing it for one who has passed those before it.
    /// </summary>
    public ValueList<double> Predict(Responses responses, IEnumerable<PersonItem> pairs, BlockMap? map = null)
    {
        responses.RequireItems(Q);
        map ??= BlockMap.Sequential;
        PersonItem[] all =
        [
            .. pairs.Select(pair => new PersonItem(
                Require.InRange(pair.Person, PersonItem.Stranger, responses.PersonCount - 1),
                Require.Index(pair.Item, Q.ItemCount)
            )),
        ];
        var (chances, placeOf) = (new double[all.Length], GroupReading.Places(models.Names, responses));
        void Add(IEnumerable<int> asked, IPosterior posterior, double share)
        {
            foreach (var at in asked)
            {
                chances[at] = Math.Clamp(chances[at] + (share * Chance(posterior, all[at].Item)), 0, 1);
            }
        }

        // Those without answers share their group's chances, and those of no known group get the groups' mean.
        bool IsBlank(int at) => all[at].Person < 0 || responses.AnswerCount(all[at].Person) == 0;
        var known = Enumerable.Range(0, all.Length).Where(at => !IsBlank(at)).ToLookup(at => all[at].Person);
        var blank = Enumerable
            .Range(0, all.Length)
            .Where(IsBlank)
            .ToLookup(at => all[at].Person < 0 ? -1 : placeOf(all[at].Person));
        models.Visit(responses, [.. known.Select(person => person.Key)], Sweeps, map, (person, posterior) =>
            Add(known[person], posterior, 1)
        );
        foreach (
            var (g, (model, share)) in models
                .Groups.Index()
                .Where(group => blank.Contains(group.Index) || blank.Contains(-1))
        )
        {
            using var posterior = model.Open(StrangerSweeps);
            posterior.Load(Responses.FromAnswers(1, Q.ItemCount, []), 0);
            Add(blank[g], posterior, 1);
            Add(blank[-1], posterior, share);
        }

        return ValueList.Own(chances);
    }

    /// <summary>
    /// For each attempt of a log, in the order listed, the chance of a right answer from that person's earlier attempts alone.
    /// Unless the fit is one over time, only the first answer to an item is evidence.
    /// </summary>
    public ValueList<double> EachNext(Responses responses, BlockMap? map = null)
    {
        var log = responses.RequireLog();
        Refusal.Unless(
            !Q.Steps.Exist,
            nameof(responses),
            "Each next answer can be predicted only for items that are right or wrong."
        );
        var chances = new double[log.Count];
        var blocks = models
            .Split(responses, [.. Enumerable.Range(0, responses.PersonCount)])
            .SelectMany(part => part.Persons.Chunk(16), (part, persons) => (part.Scorer, persons))
            .ToArray();
        (map ?? BlockMap.Sequential).Run(blocks.Length, index =>
        {
            using var posterior = blocks[index].Scorer.Open(Sweeps);
            foreach (var person in blocks[index].persons)
            {
                posterior.EachNext(responses, person, chances.AsSpan(log.RangeOf(person)));
            }
        });
        return ValueList.Own(Array.ConvertAll(log.AsListed(), row => chances[row.At]));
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

    // Passing the earlier steps says something of the pattern, so the steps' own chances do not multiply.
    private double Chance(IPosterior posterior, int row)
    {
        var first = Q.Steps.FirstRow(Q.Steps.ItemOf(row));
        return first == row ? posterior.Right(row)
            : posterior.AllRight(first, row - 1) is > 0 and var reaching ? posterior.AllRight(first, row) / reaching
            : 0;
    }
}
