using System.Globalization;
using System.Text.Json.Serialization;

namespace Slam.Core;

/// <summary>A statistic, or the reason why the data do not give it. Immutable; equal by content.</summary>
/// <typeparam name="T">The statistic's type.</typeparam>
[JsonConverter(typeof(FieldsConverter))]
public sealed record Reported<T> : IJsonFields
{
    private readonly T value;

    private Reported(T value, string reason) => (this.value, Reason) = (value, reason);

    /// <summary>Whether there is a value.</summary>
    public bool IsAvailable => Reason.Length == 0;

    /// <summary>The statistic.</summary>
    /// <exception cref="InvalidOperationException">It is not available.</exception>
    public T Value => IsAvailable ? value : throw new InvalidOperationException($"Not available: {Reason}.");

    /// <summary>Why there is no value; empty if there is one.</summary>
    public string Reason { get; }

    IEnumerable<(string Name, object? Value)> IJsonFields.Fields =>
        [
            (nameof(IsAvailable), IsAvailable),
            (nameof(Value), IsAvailable ? value : (object?)null),
            (nameof(Reason), Reason),
        ];

    /// <summary>The result of the first function on the value, or of the second on the reason.</summary>
    public TResult Match<TResult>(Func<T, TResult> available, Func<string, TResult> unavailable) =>
        IsAvailable ? available(value) : unavailable(Reason);

    /// <summary>The value, or "not available" with the reason.</summary>
    public override string ToString() =>
        IsAvailable ? string.Create(CultureInfo.InvariantCulture, $"{value}") : $"not available: {Reason}";

    internal static Reported<T> Of(T value) => new(value, "");

    internal static Reported<T> Not(string reason) => new(default!, reason);

    internal Reported<TResult> Select<TResult>(Func<T, TResult> part) =>
        IsAvailable ? Reported<TResult>.Of(part(value)) : Reported<TResult>.Not(Reason);
}

/// <summary>For writers, whose formats have a mark of their own for an absent number.</summary>
internal static class ReportedNumbers
{
    public static double? OrNull(this Reported<double> statistic) => statistic.IsAvailable ? statistic.Value : null;
}
