namespace Slam.Cli;

/// <summary>The tool's exit statuses.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int NotVerified = 3;
    public const int Cancelled = 130;
}

/// <summary>Bad input or usage: the message, which names the place and the remedy, is printed as it is.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>The result has been printed, and one of its claims fails.</summary>
internal sealed class FailedClaimException(string message) : Exception(message);
