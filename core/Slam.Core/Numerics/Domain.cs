namespace Slam.Core;

/// <summary>
/// Whether factors are multiplied or, as logarithms, added. A type, so that the choice costs nothing.
/// </summary>
internal interface IDomain
{
    static abstract bool InLogs { get; }

    static abstract TLanes Combine<TLanes>(TLanes left, TLanes right)
        where TLanes : unmanaged, ILanes<TLanes>;
}

internal readonly struct ProductDomain : IDomain
{
    public static bool InLogs => false;

    public static TLanes Combine<TLanes>(TLanes left, TLanes right)
        where TLanes : unmanaged, ILanes<TLanes> => left * right;
}

internal readonly struct LogDomain : IDomain
{
    public static bool InLogs => true;

    public static TLanes Combine<TLanes>(TLanes left, TLanes right)
        where TLanes : unmanaged, ILanes<TLanes> => left + right;
}
