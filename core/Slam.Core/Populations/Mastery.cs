namespace Slam.Core;

/// <summary>The share of persons who master each attribute.</summary>
internal static class Mastery
{
    public static double[] Of(SlamModel model) => Of(model.Patterns, model.Proportions);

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
