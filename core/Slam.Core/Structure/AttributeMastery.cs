namespace Slam.Core;

/// <summary>
/// The share of persons who master an attribute. Where the test cannot tell the patterns of a class apart, the answers
/// give only a range, which is no confidence interval: more persons would not narrow it.
/// </summary>
/// <param name="Share">The share if each class is spread evenly over its members.</param>
/// <param name="Least">The share if the attribute is absent wherever the test cannot show it.</param>
/// <param name="Most">The share if it is present there.</param>
public sealed record AttributeMastery(double Share, double Least, double Most)
{
    /// <summary>Whether the test leaves the attribute open for more than one person in a thousand.</summary>
    public bool IsUndetermined => Most - Least > 0.001;

    /// <summary>Each attribute's mastery. A fit's patterns stand for their classes, and those of other models for themselves.</summary>
    public static ValueList<AttributeMastery> Of(SlamModel model) => FittedModel.Of(model).Mastery();

    internal static ValueList<AttributeMastery> OfList(SlamModel model)
    {
        var all = Array.ConvertAll(Mastery.Of(model.Patterns, model.Proportions), share => new AttributeMastery(
            share,
            share,
            share
        ));
        foreach (var (l, size) in model.Proportions.Index())
        {
            foreach (var (k, share) in model.MembersOf(l).Open)
            {
                var counted = Bits.Get(model.Patterns[l].Words, k);
                all[k] = new(
                    all[k].Share + (size * (share - counted)),
                    Math.Max(0, all[k].Least - (size * counted)),
                    Math.Min(1, all[k].Most + (size * (1 - counted)))
                );
            }
        }

        return ValueList.Own(all);
    }
}
