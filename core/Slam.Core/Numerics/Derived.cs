namespace Slam.Core;

/// <summary>A value that follows from the rest of a record, and so takes no part in its equality.</summary>
internal readonly record struct Derived<T>(T Value)
{
    public bool Equals(Derived<T> other) => true;

    public override int GetHashCode() => 0;
}
