namespace Slam.Core;

/// <summary>
/// The sizes beyond which a statistic is reported as not available, because its matrices grow too large.
/// </summary>
public static class InferenceLimits
{
    /// <summary>The most free parameters for standard errors and M2.</summary>
    public static int Parameters => 3000;

    /// <summary>
    /// The most items and jointly answered item pairs for M2: those of 100 items that everybody answers.
    /// </summary>
    public static int Moments => 5050;

    /// <summary>The most items for SRMSR and the item pairs.</summary>
    public static int PairedItems => 4096;
}
