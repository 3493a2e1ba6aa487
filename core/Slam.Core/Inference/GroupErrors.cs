using Slope = Slam.Core.FreeParameters.Slope;

namespace Slam.Core;

/// <summary>The standard errors of a fit with groups, from one information matrix over all of them. The groups' sizes count as fixed.</summary>
internal sealed class GroupErrors
{
    private const int MostPairedGroups = 8;

    private readonly GroupParameters parameters;
    private readonly Fit fit;
    private readonly Information information;
    private readonly BlockMap map;
    private readonly StandardErrors ofCopies;
    private readonly ValueList<AttributeMastery>[] mastery;
    private readonly Reported<Slope[]>[][] masterySlopes;
    private readonly int contrasts;
    private readonly string doubtOfShares;

    /// <param name="parameters">The fit's parameters.</param>
    /// <param name="responses">The answers, with their groups.</param>
    /// <param name="doubts">Why the errors of the items, and those of the shares, would mislead; empty where they would not.</param>
    /// <param name="map">Runs the blocks.</param>
    public GroupErrors(
        GroupParameters parameters,
        Responses responses,
        (string OfItems, string OfShares) doubts,
        BlockMap map
    )
    {
        (this.parameters, fit, this.map, var split) = (parameters, parameters.Fit, map, parameters.Copies.Split);
        (contrasts, doubtOfShares) = (
            responses.ComplexSurvey?.Summary.DegreesOfFreedom ?? int.MaxValue,
            doubts.OfShares
        );
        information = new(split, parameters.Free, parameters.GradientsOf, responses, fit.SampleSize, map);
        var errors = StandardErrors.From(information, split.Q.ItemCount, [], map);
        ofCopies = new(
            [.. errors.Probabilities.Select(item => Unless(doubts.OfItems, item))],
            [.. errors.Effects.Select(item => Unless(doubts.OfItems, item))],
            []
        );
        mastery = [.. fit.Groups.Select(group => group.Mastery())];
        masterySlopes = [.. fit.Groups.Select((_, g) => MasterySlopes(g))];
    }

    private IEnumerable<int> Groups => Enumerable.Range(0, fit.Groups.Count);

    /// <summary>Those of the shared items, and of everybody's shares.</summary>
    public StandardErrors OfEverybody()
    {
        var errors = Of(0, [.. fit.Groups.Select(group => group.SampleSize / fit.SampleSize)], fit.Model);
        ValueList<ValueList<Reported<double>>> Shared(ValueList<ValueList<Reported<double>>> items) =>
            [
                .. items.Select(
                    (own, j) => Unless(fit.IsFreed(j) ? "each group has its own parameters for this item" : "", own)
                ),
            ];
        return errors with { Probabilities = Shared(errors.Probabilities), Effects = Shared(errors.Effects) };
    }

    public GroupDiagnosis With(ValueList<Reported<ItemBias>> bias)
    {
        var largest = Groups.MaxBy(g => (fit.Groups[g].SampleSize, fit.Groups[g].ShareRight));
        (int Attribute, int Group, int Reference)[] pairs =
        [
            .. from k in Enumerable.Range(0, fit.Model.Q.AttributeCount)
            from reference in fit.Groups.Count <= MostPairedGroups ? Groups : [largest]
            from g in Groups
            where fit.Groups.Count <= MostPairedGroups ? g > reference : g != reference
            where !fit.Groups[g].Unmeasured.Contains(k) && !fit.Groups[reference].Unmeasured.Contains(k)
            select (k, g, reference),
        ];
        return new(
            [.. Groups.Select(OfGroup)],
            [.. masterySlopes.Select(own => ValueList.Own(map.Map(own.Length, k => Error(own[k]))))],
            ValueList.Own(
                map.Map(pairs.Length, at => Difference(pairs[at].Attribute, pairs[at].Group, pairs[at].Reference))
            ),
            bias
        );
    }

    /// <summary>The Wald tests of the shared items.</summary>
    public ValueList<ValueList<ItemModelTest>> ModelTests() =>
        ItemModelTest.Of(fit, information, OfEverybody(), j => parameters.Copies.Of(j, 0));

    private static ValueList<Reported<double>> Unless(string reason, IEnumerable<Reported<double>> errors) =>
        [.. errors.Select(error => reason.Length > 0 ? Reported<double>.Not(reason) : error)];

    private string Smallness(int g) =>
        fit.IsSmall(fit.Groups[g]) ? $"the group {fit.Groups[g].Name} has too few persons" : "";

    private StandardErrors OfGroup(int g)
    {
        var errors = Of(g, [.. Groups.Select(other => other == g ? 1.0 : 0)], fit.Groups[g].Model);
        ValueList<ValueList<Reported<double>>> Own(ValueList<ValueList<Reported<double>>> items) =>
            [.. items.Select((own, j) => Unless(fit.IsFreed(j) ? Smallness(g) : "", own))];
        return new(Own(errors.Probabilities), Own(errors.Effects), Unless(Smallness(g), errors.Proportions));
    }

    // The items as one group meets them, and the shares of a mixture of the groups.
    private StandardErrors Of(int group, double[] weights, SlamModel model)
    {
        IEnumerable<Slope> Share(int g, int pattern) =>
            parameters.FreeIn(g) is var free && weights[g] == 0
                ? []
                : free
                    .Patterns.Index()
                    .Where(l => l.Item == pattern || pattern == free.Largest)
                    .Select(l => new Slope(
                        parameters.Places[g][free.ItemCount + l.Index],
                        l.Item == pattern ? weights[g] : -weights[g]
                    ));
        Reported<double> OfShare(int pattern) =>
            doubtOfShares.Length > 0 ? Reported<double>.Not(doubtOfShares)
            : Groups.SelectMany(g => Share(g, pattern)).ToArray() is [_, ..] slopes ? information.OfShare(slopes)
            : Reported<double>.Not("the proportion lies on its boundary");
        int[] copies = [.. Enumerable.Range(0, model.Q.ItemCount).Select(j => parameters.Copies.Of(j, group))];
        var items = new StandardErrors(
            [.. copies.Select(copy => ofCopies.Probabilities[copy])],
            [.. copies.Select(copy => ofCopies.Effects[copy])],
            []
        );
        return fit.Network.IsAvailable
            ? items.OfNetwork(model.Measurement, model.Patterns.Count)
            : items with
            {
                Proportions = ValueList.Own(map.Map(model.Patterns.Count, OfShare)),
            };
    }

    private Reported<Slope[]>[] MasterySlopes(int g)
    {
        var (free, q, network) = (parameters.FreeIn(g), fit.Model.Q, fit.Groups[g].Network);
        var slopes = new Lazy<double[][]>(() => parameters.Sums[g].MasterySlopes(free, map));
        string Obstacle(int k) =>
            parameters.Free.Excess is [_, ..] excess ? excess
            : Smallness(g) is [_, ..] small ? small
            : doubtOfShares.Length > 0 ? doubtOfShares
            : mastery[g][k].IsUndetermined ? "the test leaves this mastery undetermined"
            : Math.Min(mastery[g][k].Share, 1 - mastery[g][k].Share) * fit.Groups[g].SampleSize < 0.5
                ? "the mastery lies on its boundary"
            : network.IsAvailable && q.ItemsOfAttribute[k].Length < 3 ? "fewer than three items measure the attribute"
            : network.IsAvailable && !NetworkShares.HasExactMastery(network.Value.Model.Network, k)
                ? "the attribute has so many ancestors that its mastery is simulated"
            : "";
        return
        [
            .. Enumerable
                .Range(0, q.AttributeCount)
                .Select(k =>
                    Obstacle(k) is [_, ..] obstacle
                        ? Reported<Slope[]>.Not(obstacle)
                        : Reported<Slope[]>.Of([
                            .. slopes
                                .Value[k]
                                .Select((value, a) => new Slope(parameters.Places[g][free.ItemCount + a], value)),
                        ])
                ),
        ];
    }

    private Reported<double> Error(Reported<Slope[]> slopes) => slopes.Match(information.OfShare, Reported<double>.Not);

    private MasteryDifference Difference(int k, int g, int reference)
    {
        var difference = mastery[g][k].Share - mastery[reference][k].Share;
        var error = Error(
            masterySlopes[g]
                [k]
                .Match(
                    own =>
                        masterySlopes[reference]
                            [k]
                            .Select<Slope[]>(other =>
                                [.. own, .. other.Select(slope => slope with { Value = -slope.Value })]
                            ),
                    Reported<Slope[]>.Not
                )
        );
        return new(k, g, reference, difference, error)
        {
            P = error.Select(value =>
                ChiSquare.RatioTail(Math.Pow(difference / Math.Max(value, 1e-12), 2), 1, contrasts)
            ),
        };
    }
}
