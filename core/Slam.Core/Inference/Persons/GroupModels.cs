namespace Slam.Core;

/// <summary>The model that each person is scored by: their group's. No groups is one group.</summary>
/// <param name="Everybody">The model of a person of no known group.</param>
/// <param name="Names">The groups' names; none if any person may be scored.</param>
/// <param name="Groups">Each group's model, with its share of the persons.</param>
internal sealed record GroupModels(
    FittedModel Everybody,
    ValueList<string> Names,
    ValueList<(FittedModel Model, double Share)> Groups
)
{
    public static GroupModels Of(FittedModel model) => new(model, [], [(model, 1)]);

    /// <summary>A small group borrows from everybody's population, and meets the freed items as everybody does.</summary>
    public static GroupModels Of(Fit fit)
    {
        var all = fit.Fitted;
        FittedModel Own(GroupFit group) =>
            fit.IsSmall(group) ? all.Lending(group.Fitted, group.SampleSize / all.LeastGroupSize) : group.Fitted;
        return new(
            all,
            [.. fit.Groups.Select(group => group.Name)],
            [.. fit.Parts().Select(group => (Own(group), group.SampleSize / fit.SampleSize))]
        );
    }

    /// <summary>The model at one of <see cref="GroupReading.Places"/>.</summary>
    public FittedModel At(int place) => place < 0 ? Everybody : Groups[place].Model;

    public FittedModel Named(string group) => At(Names.PlaceOf(group, "group"));

    /// <summary>Some persons, by the model that scores them.</summary>
    public IEnumerable<(FittedModel Model, int[] Persons)> Split(Responses responses, int[] persons)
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
            .SelectMany(part => part.Persons.Chunk(part.Model.BlockSize), (part, block) => (part.Model, block))
            .ToArray();
        map.Run(blocks.Length, index =>
        {
            var (model, block) = blocks[index];
            using var posterior = model.Open(draws);
            var rows = responses.Gather(block, null);
            for (var row = 0; row < block.Length; row++)
            {
                posterior.Load(rows, row);
                visit(block[row], posterior);
            }
        });
    }
}
