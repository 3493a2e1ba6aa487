namespace Slam.Core;

/// <summary>What the verifier found about one claim.</summary>
public enum ClaimStatus
{
    /// <summary>It could not be rechecked.</summary>
    Unchecked,

    /// <summary>It was rechecked and holds.</summary>
    Verified,

    /// <summary>It is false, or its certificate does not prove it.</summary>
    Failed,
}

/// <summary>One thing that a fit states, rechecked.</summary>
/// <param name="Name">A stable name for scripts, such as <c>log-likelihood</c>.</param>
/// <param name="Status">What was found.</param>
/// <param name="Reason">What holds, what is wrong, or what was missing.</param>
public sealed record Claim(string Name, ClaimStatus Status, string Reason)
{
    internal static Claim Unchecked(string name, string reason) => new(name, ClaimStatus.Unchecked, reason);

    /// <summary>The first failure among the doubts, which are not evaluated beyond it; else the first open one.</summary>
    internal static Claim Of(string name, string statement, IEnumerable<Doubt?> doubts)
    {
        Doubt? open = null;
        foreach (var doubt in doubts.OfType<Doubt>())
        {
            if (doubt.Fails)
            {
                return new(name, ClaimStatus.Failed, doubt.Reason);
            }

            open ??= doubt;
        }

        return open is null
            ? new(name, ClaimStatus.Verified, statement)
            : new(name, ClaimStatus.Unchecked, open.Reason);
    }
}

/// <summary>A reason not to call a claim verified.</summary>
internal sealed record Doubt(bool Fails, string Reason)
{
    public static Doubt NoResponses { get; } = Open("This needs the responses.");

    public static Doubt TooLarge { get; } = Open("This is too large for the verifier's plain method.");

    public static Doubt Open(string reason) => new(false, reason);

    /// <summary>No doubt if the test holds. A test that ran out of steps gives null.</summary>
    public static Doubt? Unless(bool? holds, string fault) =>
        holds switch
        {
            true => null,
            false => new(true, fault),
            null => TooLarge,
        };

    public static Doubt? UnlessNear(double stated, double found, double tolerance, string what) =>
        Unless(
            double.IsFinite(found) && Math.Abs(stated - found) <= tolerance + (1e-9 * Math.Abs(found)),
            FormattableString.Invariant($"{what} is {found:G10}, not {stated:G10}.")
        );
}
