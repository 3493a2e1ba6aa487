namespace Slam.Core;

/// <summary>The standard errors of the items and the shares, from one information matrix. The groups' sizes count as fixed.</summary>
internal sealed class ParameterErrors
{
    private readonly GroupParameters parameters;
    private readonly ValueList<Reported<double>>[] probabilities;
    private readonly ValueList<Reported<double>>[] effects;
    private readonly BlockMap map;

    public ParameterErrors(GroupParameters parameters, Responses responses)
    {
        (this.parameters, map, var split) = (parameters, parameters.Sums[0].Map, parameters.Copies.Split);
        Information = new(
            split,
            parameters.Free,
            parameters.GradientsOf,
            responses,
            parameters.Sums.Sum(own => own.SampleSize),
            map
        );
        probabilities = map.Map(split.Q.ItemCount, Information.OfProbabilities);
        effects = map.Map(split.Q.ItemCount, j => Information.OfEffects(j, probabilities[j]));
    }

    public Information Information { get; }

    /// <summary>Those of the items as one group meets them, and of the listed patterns' shares in a mixture of the groups.</summary>
    public StandardErrors Of(int group, double[] mixture, int listed)
    {
        var structure = parameters.Scores[group].Structure;
        IEnumerable<Slope> Slopes(int pattern) =>
            parameters.Scores.SelectMany(
                (own, g) => mixture[g] == 0 ? [] : parameters.Placed(g, own.Structure.OfShare(pattern), mixture[g])
            );
        Reported<double> OfShare(int pattern) =>
            structure.WithoutShares.Length > 0 ? Reported<double>.Not(structure.WithoutShares)
            : Slopes(pattern).Any() ? Information.OfShare(Slopes(pattern))
            : Reported<double>.Not("the proportion lies on its boundary");
        int[] copies =
        [
            .. Enumerable.Range(0, parameters.Copies.Test.Q.ItemCount).Select(j => parameters.Copies.Of(j, group)),
        ];
        return new StandardErrors(
            [.. copies.Select(copy => probabilities[copy])],
            [.. copies.Select(copy => effects[copy])],
            ValueList.Own(map.Map(listed, OfShare))
        ).Unless(j => parameters.Copies.Test.IsHeld(j) ? HeldItem.Reason : structure.WithoutItem(j), "");
    }
}
