namespace Slam.Core;

/// <summary>Draws from the common distributions.</summary>
internal static class Variates
{
    public static double NextNormal(this ref RandomStream random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    /// <summary>With a scale of 1, by the method of Marsaglia and Tsang (2000). It is never 0.</summary>
    public static double NextGamma(this ref RandomStream random, double shape)
    {
        if (shape < 1)
        {
            return Math.Max(random.NextGamma(shape + 1) * Math.Pow(random.NextDouble(), 1 / shape), 1e-300);
        }

        while (true)
        {
            var (d, x) = (shape - (1.0 / 3), random.NextNormal());
            var root = 1 + (x / Math.Sqrt(9 * d));
            var v = root * root * root;
            if (v > 0 && random.Accepts((x * x / 2) + (d * (1 - v + Math.Log(v)))))
            {
                return d * v;
            }
        }
    }

    public static double NextBeta(this ref RandomStream random, double a, double b)
    {
        var first = random.NextGamma(a);
        return first / (first + random.NextGamma(b));
    }

    /// <summary>Metropolis's rule, for the logarithm of a ratio of densities.</summary>
    public static bool Accepts(this ref RandomStream random, double logRatio) =>
        logRatio >= 0 || random.NextDouble() < Math.Exp(logRatio);

    /// <summary>Where a Metropolis step of about this length leaves a value, under a log density.</summary>
    public static double Walk(this ref RandomStream random, double from, double length, Func<double, double> density)
    {
        var to = from + (2 * length * ((2 * random.NextDouble()) - 1));
        return random.Accepts(density(to) - density(from)) ? to : from;
    }

    /// <summary>An index, in proportion to the weights.</summary>
    public static int Pick(this ref RandomStream random, ReadOnlySpan<double> weights)
    {
        var (left, at) = (random.NextDouble() * System.Numerics.Tensors.TensorPrimitives.Sum(weights), 0);
        while (at < weights.Length - 1 && (left -= weights[at]) >= 0)
        {
            at++;
        }

        return at;
    }
}
