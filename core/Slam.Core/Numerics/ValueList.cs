using System.Collections;
using System.ComponentModel;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>An immutable list that is equal to any other with the same elements. Thread-safe.</summary>
/// <typeparam name="T">The element type, itself immutable.</typeparam>
[CollectionBuilder(typeof(ValueList), nameof(ValueList.Create))]
public sealed class ValueList<T> : IReadOnlyList<T>, IEquatable<ValueList<T>>
{
    internal ValueList(T[] items) => Items = items;

    /// <inheritdoc/>
    public int Count => Items.Length;

    /// <summary>The elements, shared and not copied: never write to them.</summary>
    internal T[] Items { get; }

    /// <inheritdoc/>
    public T this[int index] =>
        (uint)index < (uint)Items.Length
            ? Items[index]
            : throw new ArgumentOutOfRangeException(nameof(index), index, $"Must be from 0 to {Count - 1}.");

    /// <summary>A new array of the elements.</summary>
    public T[] ToArray() => [.. Items];

    /// <summary>The position of the first equal element, or -1.</summary>
    public int IndexOf(T item) => Array.IndexOf(Items, item);

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)Items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => Items.GetEnumerator();

    /// <inheritdoc/>
    public bool Equals(ValueList<T>? other) =>
        other is not null && (ReferenceEquals(Items, other.Items) || Items.SequenceEqual(other.Items, null));

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as ValueList<T>);

    /// <inheritdoc/>
    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (var item in Items)
        {
            hash.Add(item);
        }

        return hash.ToHashCode();
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"[{string.Join(", ", Items.Select(item => Convert.ToString(item, CultureInfo.InvariantCulture)))}]";

    /// <summary>Whether two lists have equal elements.</summary>
    public static bool operator ==(ValueList<T>? left, ValueList<T>? right) => Equals(left, right);

    /// <summary>Whether two lists differ.</summary>
    public static bool operator !=(ValueList<T>? left, ValueList<T>? right) => !Equals(left, right);
}

/// <summary>Makes <see cref="ValueList{T}"/> values.</summary>
public static class ValueList
{
    /// <summary>A list holding a copy of the elements.</summary>
    public static ValueList<T> From<T>(IEnumerable<T> items)
    {
        ArgumentNullException.ThrowIfNull(items);
        return items as ValueList<T> ?? new([.. items]);
    }

    /// <summary>Supports C# collection expressions; call <see cref="From"/> instead.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static ValueList<T> Create<T>(ReadOnlySpan<T> items) => new(items.ToArray());

    /// <summary>Wraps an array that nobody writes to afterwards.</summary>
    internal static ValueList<T> Own<T>(T[] items) => new(items);
}
