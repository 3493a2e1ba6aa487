namespace Slam.Core;

/// <summary>
/// The items' values before the first step. Attributes that the same items require are interchangeable, and EM never parts
/// what starts alike: it would stop on a saddle far below the top. So each of their items leans to one of them.
/// </summary>
internal static class ItemStart
{
    /// <summary>Every item rises over the same range.</summary>
    public static ItemParameters Of(MeasurementModel test, double low, double high)
    {
        var theta = new double[test.SlotCount];
        for (var j = 0; j < test.Q.ItemCount; j++)
        {
            Write(test, j, low, high, theta, new(j));
        }

        return new(test, theta);
    }

    /// <summary>Writes one item's values among those of all. The key decides how it leans.</summary>
    public static void Write(MeasurementModel test, int item, double low, double high, double[] theta, RandomKey key)
    {
        var (required, columns) = (test.Q.AttributesOfItem[item], test.Q.ItemsOfAttribute);
        bool HasTwin(int k) => required.Any(other => other != k && columns[other].AsSpan().SequenceEqual(columns[k]));
        double[]? weights =
            test.Models[item].IsTwoParameter || !required.Any(HasTwin)
                ? null
                : [.. required.Zip(key.Uniforms(), (k, uniform) => HasTwin(k) ? 0.1 + (1.8 * uniform) : 1)];
        test.Models[item].Start(low, high, test.Slice(theta, item), weights);
    }
}
