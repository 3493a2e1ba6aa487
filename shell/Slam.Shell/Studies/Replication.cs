using Slam.Core;

namespace Slam.Shell;

/// <summary>One method on one data set. Without screening, no candidate is screened and no class covered.</summary>
internal sealed record Trial(PatternRecovery Recovery, int Screened, int Covered, bool Converged, double Seconds);

/// <summary>
/// Every method on one data set. The cell is an index, and the trials are in the order of the methods.
/// </summary>
internal sealed record Replication(int Cell, int Number, ValueList<Trial> Trials)
{
    public (int Cell, int Number) Place => (Cell, Number);
}
