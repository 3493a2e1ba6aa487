namespace Slam.Core;

/// <summary>
/// How much work the optional parts of a fit or a diagnosis may take. Each part states its cost in multiplications, and
/// may spend its own share of one budget. Data, not clocks, decide, so a result is the same on every machine.
/// </summary>
/// <param name="Scale">The multiple of the usual budget.</param>
/// <param name="Deferral">If set, slow figures are withheld with this reason, as a report leaves them to a diagnosis.</param>
internal sealed record Effort(double Scale = 1, string? Deferral = null)
{
    public const double Heat = 0.05;
    public const double Polish = 0.3;
    public const double Path = 0.4;
    public const double ParameterChain = 0.4;
    public const double Restarts = 1;
    public const double Race = 1;
    public const double ReportMatrix = 2;
    public const double Challenges = 3;
    public const double ShortestChain = 3;
    public const double ExactEm = 4;
    public const double Sweeps = 4;
    public const double ItemPairs = 20;
    public const double DesignEffects = 100;
    public const double Overlaps = 500;

    // About a second of vectorised work.
    private const double Unit = 1e9;

    public static Effort Usual { get; } = new();

    /// <summary>How many times a share pays for a cost.</summary>
    public double Times(double share, double cost) => Scale * share * Unit / cost;

    public bool Affords(double share, double cost) => Times(share, cost) >= 1;

    /// <summary>Why a figure is left out; null if it is quick, or if nothing is deferred.</summary>
    public string? Unless(bool isQuick) => isQuick ? null : Deferral;
}
