namespace Slam.Core;

/// <summary>The sizes beyond which the core refuses to work rather than exhaust time or memory.</summary>
public static class Limits
{
    /// <summary>The most attributes, K.</summary>
    public static int Attributes => 1024;

    /// <summary>The most items, J.</summary>
    public static int Items => 100_000;

    /// <summary>The most attributes that one item may require under a model other than DINA and DINO.</summary>
    public static int AttributesPerMultiParameterItem => 12;

    /// <summary>The most candidate patterns in one fit: 2^20, and no more than 2^26 pattern-item pairs.</summary>
    public static int Candidates(int items) => Math.Min(1 << 20, (1 << 26) / Require.InRange(items, 1, Items));
}

/// <summary>A request lies beyond a stated limit. The message says what to do instead.</summary>
/// <param name="message">The limit and the remedy.</param>
public sealed class LimitExceededException(string message) : Exception(message);
