namespace Slam.Core;

/// <summary>
/// The parameters of one or more groups in one row: those of the items' copies, then each group's structural model. A
/// group's own gradients are put in their places there.
/// </summary>
internal sealed class GroupParameters
{
    private readonly ValueList<string> names;

    /// <param name="sums">Each group's model and persons.</param>
    /// <param name="names">The groups' names.</param>
    /// <param name="freed">The items that have their own parameters in each.</param>
    public GroupParameters(PosteriorSums[] sums, ValueList<string> names, ValueList<int> freed)
    {
        var (test, trials) = (
            sums[0].Model.Items.Measurement,
            sums.Select(own => own.Counts).Aggregate((all, next) => all.Add(next)).Trials.Items
        );
        var largest = sums.MaxBy(own => (own.SampleSize, own.Counts.Successes.Sum()));
        (Sums, Copies, this.names) = (sums, new(test, freed, sums.Length), sums.Length > 1 ? names : []);
        Scores = [.. sums.Select(own => new ModelScore(own, trials, isReference: own == largest))];
        Free = new(
            new(Copies.Split, Copies.Spread((_, g) => sums[g].Model.Items.Flat.Items)),
            sums[0].Model.AbilitySlopes.Count > 0,
            Copies.Spread((_, _) => trials),
            ModelScore.LeastPersons,
            Scores.Sum(own => own.Structure.Count)
        );
        Places =
        [
            .. Scores.Select(
                int[] (own, g) =>
                    [
                        .. Enumerable.Range(0, test.Q.ItemCount).SelectMany(j => Free.Of(Copies.Of(j, g))),
                        .. Enumerable.Range(
                            Free.ItemCount + Scores.Take(g).Sum(earlier => earlier.Structure.Count),
                            own.Structure.Count
                        ),
                    ]
            ),
        ];
    }

    public ItemCopies Copies { get; }

    public PosteriorSums[] Sums { get; }

    public ModelScore[] Scores { get; }

    public FreeParameters Free { get; }

    /// <summary>For each group, where each of its own parameters stands among all.</summary>
    public int[][] Places { get; }

    /// <summary>A multiple of some derivatives in a group's structural parameters, as derivatives in all.</summary>
    public IEnumerable<Slope> Placed(int group, Slope[] slopes, double factor) =>
        slopes.Select(slope => new Slope(
            Places[group][Scores[group].Free.ItemCount + slope.Parameter],
            factor * slope.Value
        ));

    /// <summary>The gradients in all parameters.</summary>
    public LowerTriangle.VectorSource GradientsOf(Responses responses) => Terms(responses, (g, gradient, score) =>
        {
            for (var (a, places) = (0, Places[g]); a < gradient.Length; a++)
            {
                score[places[a]] = gradient[a];
            }
        });

    /// <summary>Terms that are made from each person's group and the gradient in that group's own parameters.</summary>
    public LowerTriangle.VectorSource Terms(Responses responses, Action<int, double[], Span<double>> write)
    {
        var placeOf = GroupReading.Places(names, responses);
        var (sources, gradients) = (
            new LowerTriangle.VectorSource?[Scores.Length],
            Array.ConvertAll(Scores, own => new double[own.Free.Count])
        );
        return (person, terms) =>
        {
            if (!responses.IsInformative(person))
            {
                return 0;
            }

            var g = placeOf(person);
            Array.Clear(gradients[g]);
            var weight = (sources[g] ??= Scores[g].Of(responses))(person, gradients[g]);
            write(g, gradients[g], terms);
            return weight;
        };
    }
}
