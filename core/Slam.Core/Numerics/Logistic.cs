namespace Slam.Core;

/// <summary>Between log-odds and probabilities.</summary>
internal static class Logistic
{
    public static double Chance(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    /// <summary>Finite even for 0 and 1, which a model given by hand may hold.</summary>
    public static double LogOdds(double chance) => Math.Log(Math.Max(chance, 1e-15) / Math.Max(1 - chance, 1e-15));
}
