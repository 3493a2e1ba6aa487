namespace Slam.Benchmarks;

/// <summary>A peer's processor time and the quality of its result. One that was stopped has a lower bound and no quality.</summary>
internal sealed record PeerRun(string Name, double Seconds, string? Quality)
{
    public bool Stopped => Quality is null;

    /// <summary>The seconds over another time, marked where that is a lower bound.</summary>
    public string Over(double seconds) => (Stopped ? "over " : "") + MarkdownTable.Figure(Seconds / seconds);

    public override string ToString() => $"{Name}: {Over(1)} s";
}
