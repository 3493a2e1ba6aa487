namespace Slam.Core;

/// <summary>
/// The rank, at the estimates or at almost all values, of the Jacobian of the distribution of the answers within the sets of items that were
/// answered together. A full rank proves that no other values nearby give that distribution.
/// </summary>
/// <param name="Rank">The rank, in exact arithmetic.</param>
/// <param name="Parameters">
/// The shares of all classes but one, and the parameters of the answered items' combinations that hold a pattern.
/// </param>
public sealed record LocalRank(int Rank, int Parameters)
{
    internal const int MostParameters = 500;

    /// <summary>Whether the class shares and item parameters are locally identified.</summary>
    public bool IsFull => Rank == Parameters;

    internal static Reported<LocalRank> None { get; } =
        Reported<LocalRank>.Not($"it is computed for fits of at most {MostParameters} parameters");

    /// <summary>As in "51 of 51".</summary>
    public override string ToString() => FormattableString.Invariant($"{Rank} of {Parameters}");

    internal static Reported<LocalRank> Of(SlamModel model, Booklets booklets) =>
        ExactJacobian.Of(model, booklets, MostParameters) is { } jacobian
            ? Reported<LocalRank>.Of(jacobian.Rank)
            : None;
}
