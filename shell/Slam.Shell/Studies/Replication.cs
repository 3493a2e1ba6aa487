using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Every method on one data set. The cell is an index, and the trials are in the order of the methods.
/// </summary>
internal sealed record Replication(int Cell, int Number, ValueList<StudyTrial> Trials)
{
    public (int Cell, int Number) Place => (Cell, Number);
}
