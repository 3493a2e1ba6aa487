namespace Slam.Core;

/// <summary>
/// The parameters of a fit with groups in one row: those of the items' copies, then each group's population. A group's own
/// gradients are put in their places there.
/// </summary>
internal sealed class GroupParameters
{
    private readonly (FreeParameters Free, Func<Responses, LowerTriangle.VectorSource> Of)[] own;

    public GroupParameters(Fit fit, Responses[] parts, BlockMap map)
    {
        var test = fit.Model.Measurement;
        (Fit, Copies) = (fit, new(test, fit.Settings.FreedItems, parts.Length));
        Sums = [.. fit.Groups.Zip(parts, (group, part) => new GroupSums(group, part, map))];
        var trials = Sums.Select(sums => sums.Counts).Aggregate((all, next) => all.Add(next)).Trials.Items;
        own = [.. Sums.Select(sums => sums.GradientsWith(trials))];
        Free = new(
            new(Copies.Split, Copies.Spread((_, g) => fit.Groups[g].Model.Items.Flat.Items)),
            Copies.Spread((_, _) => trials),
            Gradients.LeastPersons,
            own.Sum(one => one.Free.Count - one.Free.ItemCount)
        );
        Places = new int[parts.Length][];
        for (int g = 0, next = Free.ItemCount; g < parts.Length; g++)
        {
            var (group, count) = (g, own[g].Free.Count - own[g].Free.ItemCount);
            Places[g] =
            [
                .. Enumerable.Range(0, test.Q.ItemCount).SelectMany(j => Of(Free, Copies.Split, Copies.Of(j, group))),
                .. Enumerable.Range(next, count),
            ];
            next += count;
        }
    }

    public Fit Fit { get; }

    public ItemCopies Copies { get; }

    public GroupSums[] Sums { get; }

    public FreeParameters Free { get; }

    /// <summary>For each group, where each of its own parameters stands among all.</summary>
    public int[][] Places { get; }

    /// <summary>An item's parameters, in rising order.</summary>
    public static IEnumerable<int> Of(FreeParameters free, MeasurementModel test, int item) =>
        free.Slopes[test.Offsets[item]..test.Offsets[item + 1]]
            .SelectMany(slopes => slopes.Select(slope => slope.Parameter))
            .Distinct()
            .Order();

    public FreeParameters FreeIn(int group) => own[group].Free;

    public LowerTriangle.VectorSource GradientsIn(int group, Responses responses) => own[group].Of(responses);

    /// <summary>The gradients in all parameters, of responses with groups.</summary>
    public LowerTriangle.VectorSource GradientsOf(Responses responses) => Terms(responses, (g, gradient, score) =>
        {
            for (var a = 0; a < gradient.Length; a++)
            {
                score[Places[g][a]] = gradient[a];
            }
        });

    /// <summary>Terms that are made from each person's group and the gradient in that group's own parameters.</summary>
    public LowerTriangle.VectorSource Terms(Responses responses, Action<int, double[], Span<double>> write)
    {
        var places = GroupReading.Places([.. Fit.Groups.Select(group => group.Name)], responses);
        var (sources, gradients) = (
            new LowerTriangle.VectorSource?[own.Length],
            Array.ConvertAll(own, one => new double[one.Free.Count])
        );
        return (person, terms) =>
        {
            if (!responses.IsInformative(person))
            {
                return 0;
            }

            var g = places[responses.Groups.Members.Items[person]];
            Array.Clear(gradients[g]);
            var weight = (sources[g] ??= own[g].Of(responses))(person, gradients[g]);
            write(g, gradients[g], terms);
            return weight;
        };
    }
}
