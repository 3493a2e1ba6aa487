namespace Slam.Core;

/// <summary>The scale on which an item's effects add up; its inverse is the paper's f.</summary>
public enum Link
{
    /// <summary>Probabilities.</summary>
    Identity,

    /// <summary>Log-odds.</summary>
    Logit,

    /// <summary>Logarithms of probabilities.</summary>
    Log,
}

/// <summary>Conversions between a probability θ and its value η on a link.</summary>
internal static class Links
{
    public static double Apply(this Link link, double probability) =>
        link switch
        {
            Link.Logit => Math.Log(probability / (1 - probability)),
            Link.Log => Math.Log(probability),
            _ => probability,
        };

    public static double Invert(this Link link, double value) =>
        link switch
        {
            Link.Logit => 1 / (1 + Math.Exp(-value)),
            Link.Log => Math.Exp(value),
            _ => value,
        };

    /// <summary>dθ/dη at this probability.</summary>
    public static double Slope(this Link link, double probability) =>
        link switch
        {
            Link.Logit => probability * (1 - probability),
            Link.Log => probability,
            _ => 1,
        };
}
