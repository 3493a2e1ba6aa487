namespace Slam.Core;

/// <summary>An earlier fit's estimates, as values for another test of the same or similar items.</summary>
internal sealed class StartValues(Fit earlier, MeasurementModel test)
{
    // A leak that was given as 0 has to be able to grow.
    private const double LeastLeak = 0.01;

    private readonly FittedModel model = earlier.Fitted;

    public ItemMatch Match { get; } = new(earlier.Model.Q, test.Q);

    /// <summary>The carried items' values, and typical ones for the others.</summary>
    public ItemParameters Items => field ??= new(test, Probabilities(model.Items.Flat.Items, Donors));

    /// <summary>Likewise; empty if the earlier items had none.</summary>
    public ValueList<double> Slopes => field ??= SlopesOf(model.AbilitySlopes, Donors);

    private int[] Answered => field ??= [.. Enumerable.Range(0, model.Q.ItemCount).Where(earlier.WasAnswered)];

    private ILookup<AttributePattern, int> ByRow => field ??= Answered.ToLookup(j => model.Q.Rows[j]);

    /// <summary>Whether the earlier fit estimated this item.</summary>
    public bool IsCarried(int item) => Match.Items[item] >= 0 && earlier.WasAnswered(Match.Items[item]);

    /// <summary>Whether it did so under the same model and order, and for everybody.</summary>
    public bool CanHold(int item) =>
        IsCarried(item)
        && !earlier.IsFreed(Match.Items[item])
        && test.Models[item] == model.Items.Measurement.Models[Match.Items[item]]
        && test.Monotonicity == model.Items.Measurement.Monotonicity;

    public HeldItem Held(int item) =>
        new(
            Items.Probabilities(item),
            Slopes.Count > 0 ? Slopes[item] : 0,
            [
                .. Combinations(item)
                    .Select(pattern =>
                        earlier.Estimable[Match.Items[item]][
                            model.Items.Measurement.GroupOf(Match.Items[item], pattern)
                        ]
                    ),
            ]
        );

    /// <summary>The test with its held items at each of the earlier fit's draws.</summary>
    public MeasurementModel[] HeldAtDraws() =>
        [
            .. earlier
                .Draws[0]
                .Select(At)
                .Select(draw =>
                    test.Holding(
                        j =>
                            test.HeldAt(j) is { } held
                                ? held with
                                {
                                    Probabilities = [.. test.Slice(draw.Probabilities.Items, j)],
                                    Slope = draw.Slopes.ElementAtOrDefault(j),
                                }
                                : null,
                        test.HoldsScale
                    )
                ),
        ];

    /// <summary>A draw of the earlier fit, for this test. A new item is like one of its kind in each draw, and so is as unsure as they differ.</summary>
    public ParameterDraw At(ParameterDraw draw, int index)
    {
        int[] One(int item) => Donors(item) is var all ? [all[(index + item) % all.Length]] : [];
        return draw with
        {
            Probabilities = ValueList.Own(Probabilities(draw.Probabilities.Items, One)),
            Slopes = SlopesOf(draw.Slopes, One),
        };
    }

    /// <summary>The earlier patterns, with so many persons in all. Half of each one's persons hold the new attributes.</summary>
    public Share[] Shares(PatternSpace space, double persons)
    {
        AttributePattern Now(AttributePattern pattern, bool holdsNew) =>
            space.Nearest(
                AttributePattern.FromBits(Match.Attributes.Select(k => (k < 0 ? holdsNew : pattern.Has(k)) ? 1 : 0))
            );
        return
        [
            .. model
                .Listed.Patterns.Zip(model.Listed.Proportions)
                .SelectMany(own =>
                    new Share[] { new(Now(own.First, false), own.Second), new(Now(own.First, true), own.Second) }
                )
                .GroupBy(
                    own => own.Pattern,
                    (pattern, all) => new Share(pattern, persons * all.Sum(own => own.Persons) / 2)
                ),
        ];
    }

    /// <summary>A network's first state, moved to the earlier estimates. Given prerequisites stay as they are.</summary>
    public NetworkState Resumed(NetworkState first, bool keepsEdges)
    {
        var (saved, fresh) = (model.Graph([]), first.Parts[0].Network);
        NetworkNode Node(NetworkNode own, int k, bool withEdges)
        {
            var node = Match.Attributes[k] < 0 ? own : saved.Nodes[Match.Attributes[k]];
            int[] parents =
            [
                .. node.Parents.Select(parent => Array.IndexOf(Match.Attributes, parent)).Where(parent => parent >= 0),
            ];
            return first.Given.Has(k) || !withEdges || parents.Length == 0
                ? node.WithParents(own.Parents)
                : node.WithParents(parents, Math.Max(node.Leak, LeastLeak));
        }

        Network Graph(bool withEdges) =>
            new([.. fresh.Nodes.Select((own, k) => Node(own, k, withEdges))])
            {
                Ability = test.HoldsScale ? saved.Ability : fresh.Ability,
            };

        // The earlier edges and the given ones may form a cycle.
        var network =
            Graph(keepsEdges) is var whole && whole.Order.Count == whole.AttributeCount
                ? whole
                : Graph(withEdges: false);
        return first.WithParts(part => part with { Network = network }) with
        {
            Items = first.Items with
            {
                Parameters = Items,
                Slopes = Slopes.Count == first.Items.Slopes.Count ? Slopes : first.Items.Slopes,
            },
        };
    }

    // The earlier items that stand for this one: itself, or those of the same attributes, of some of them, or all.
    private int[] Donors(int item)
    {
        var row = Match.Earlier(test.Q.AttributesOfItem[item]);
        return IsCarried(item) ? [Match.Items[item]]
            : ByRow[row].ToArray() is [_, ..] same ? same
            : row.Attributes.SelectMany(k => model.Q.ItemsOfAttribute[k]).Where(earlier.WasAnswered).ToArray()
                is [_, ..] near
                ? near
            : Answered;
    }

    // For each of an item's combinations, an earlier pattern that falls in it.
    private IEnumerable<AttributePattern> Combinations(int item) =>
        Enumerable
            .Range(0, test.GroupCount(item))
            .Select(combination =>
                Match.Earlier(
                    test.Q.AttributesOfItem[item]
                        .Where((_, b) => ((combination >> (test.Models[item].IsTwoParameter ? 0 : b)) & 1) == 1)
                )
            );

    private ValueList<double> SlopesOf(ValueList<double> slopes, Func<int, int[]> donors) =>
        slopes.Count == 0
            ? []
            : [.. Enumerable.Range(0, test.Q.ItemCount).Select(j => donors(j).Average(donor => slopes[donor]))];

    private double[] Probabilities(double[] saved, Func<int, int[]> donors)
    {
        var (before, theta) = (model.Items.Measurement, new double[test.SlotCount]);
        for (var j = 0; j < test.Q.ItemCount; j++)
        {
            var (own, place) = (donors(j), Match.Items[j]);
            if (!IsCarried(j))
            {
                var (low, high) = (
                    own.Average(donor => saved[before.Offsets[donor]]),
                    own.Average(donor => saved[before.Offsets[donor + 1] - 1])
                );
                ItemStart.Write(test, j, Math.Min(low, high), Math.Max(low, high), theta, new(j));
                continue;
            }

            double[] chances = [.. Combinations(j).Select(pattern => saved[before.SlotOf(place, pattern.Words)])];
            chances.CopyTo(test.Slice(theta, j));
            if (test.Models[j] != before.Models[place] || test.Monotonicity != before.Monotonicity)
            {
                test.Models[j]
                    .Maximize(chances, [.. chances.Select(_ => 1.0)], test.Monotonicity, test.Slice(theta, j));
            }
        }

        return theta;
    }
}
