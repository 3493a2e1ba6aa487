namespace Slam.Core;

/// <summary>The share of persons who master each attribute.</summary>
internal static class Mastery
{
    public static double[] Of(SlamModel model) => [.. AttributeMastery.Of(model).Select(mastery => mastery.Share)];

    /// <summary>With each pattern taken as it stands.</summary>
    public static double[] Of(ValueList<AttributePattern> patterns, ValueList<double> proportions)
    {
        var mastery = new double[patterns[0].Length];
        foreach (var (pattern, share) in patterns.Zip(proportions))
        {
            foreach (var k in pattern.Attributes)
            {
                mastery[k] += share;
            }
        }

        return mastery;
    }
}
