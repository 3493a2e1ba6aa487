namespace Slam.Core;

/// <summary>The model that each person is scored by: their group's. No groups is one group.</summary>
/// <param name="Stranger">What scores a person of no known group.</param>
/// <param name="Names">The groups' names; none if any person may be scored.</param>
/// <param name="Groups">What scores each group, with its share of the persons.</param>
internal sealed record GroupModels(
    Scorer Stranger,
    ValueList<string> Names,
    ValueList<(Scorer Scorer, double Share)> Groups
)
{
    public FittedModel Everybody => Stranger.Model;

    public static GroupModels Of(FittedModel model) => new(new(model, []), [], [(new(model, []), 1)]);

    /// <summary>A small group borrows from everybody's population, and meets the freed items as everybody does.</summary>
    public static GroupModels Of(Fit fit)
    {
        var all = fit.Fitted;
        FittedModel Own(GroupFit group) =>
            fit.IsSmall(group) ? all.Lending(group.Fitted, group.SampleSize / all.LeastGroupSize) : group.Fitted;
        Scorer Averaged(int g, int step) =>
            fit.Parts()[g].Fitted.At([.. fit.Draws[g].Where((_, at) => at % step == 0)], fit.Settings);
        Scorer Scoring(GroupFit group, int g) =>
            (fit.IsAveraged ? Averaged(g, 1) : new(all, [])) with
            {
                Model = Own(group),
                Careless = fit.CarelessClass,
            };
        ValueList<(Scorer Scorer, double Share)> groups =
        [
            .. fit.Parts().Select((group, g) => (Scoring(group, g), group.SampleSize / fit.SampleSize)),
        ];

        // The draws are the groups' own, so a stranger is of one of them. The more they are, the fewer draws each needs.
        var stranger =
            !fit.IsAveraged ? new Scorer(all, [], fit.CarelessClass)
            : groups is [var only] ? only.Scorer
            : new(all, [], fit.CarelessClass)
            {
                Kinds =
                [
                    .. groups.Select((group, g) => (Averaged(g, Math.Clamp(groups.Count / 2, 1, 5)), group.Share)),
                ],
            };
        return new(stranger, [.. fit.Groups.Select(group => group.Name)], groups);
    }

    /// <summary>The model at one of <see cref="GroupReading.Places"/>.</summary>
    public Scorer At(int place) => place < 0 ? Stranger : Groups[place].Scorer;

    /// <summary>What scores a person of whom nothing is known.</summary>
    public Scorer Anybody => At(Names.Count == 0 ? 0 : -1);

    public Scorer Named(string group) => At(Names.PlaceOf(group, "group"));

    /// <summary>Some persons, by the model that scores them.</summary>
    public IEnumerable<(Scorer Scorer, int[] Persons)> Split(Responses responses, int[] persons)
    {
        responses.RequireItems(Everybody.Q);
        return Names.Count == 0
            ? [(At(0), persons)]
            : persons.GroupBy(GroupReading.Places(Names, responses)).Select(group => (At(group.Key), group.ToArray()));
    }

    /// <summary>Gives each of some persons' posteriors to a function, in blocks that may run side by side.</summary>
    public void Visit(Responses responses, int[] persons, int draws, BlockMap map, Action<int, IPosterior> visit)
    {
        var blocks = Split(responses, persons)
            .SelectMany(part => part.Persons.Chunk(part.Scorer.BlockSize), (part, block) => (part.Scorer, block))
            .ToArray();
        map.Run(blocks.Length, index =>
        {
            var (scorer, block) = blocks[index];
            using var posterior = scorer.Open(draws);
            var rows = responses.Gather(block, null);
            for (var row = 0; row < block.Length; row++)
            {
                posterior.Load(rows, row);
                visit(block[row], posterior);
            }
        });
    }
}
