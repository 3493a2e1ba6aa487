using System.Text.Json.Serialization;
using Slam.Core;

namespace Slam.Shell;

/// <summary>What was read, or why it could not be. Immutable; equal by content.</summary>
/// <typeparam name="T">What was to be read.</typeparam>
[JsonConverter(typeof(FieldsConverter))]
public sealed record ReadResult<T> : IJsonFields
{
    private readonly T? value;
    private readonly InputError? error;

    internal ReadResult(T? value, InputError? error) => (this.value, this.error) = (value, error);

    /// <summary>Whether there is a <see cref="Value"/>; otherwise there is an <see cref="Error"/>.</summary>
    public bool IsSuccess => error is null;

    /// <summary>What was read.</summary>
    /// <exception cref="InputException">The read failed.</exception>
    public T Value => error is null ? value! : throw new InputException(error);

    /// <summary>Why the read failed.</summary>
    /// <exception cref="InvalidOperationException">The read succeeded.</exception>
    public InputError Error => error ?? throw new InvalidOperationException("The read succeeded: there is no error.");

    IEnumerable<(string Name, object? Value)> IJsonFields.Fields =>
        [(nameof(IsSuccess), IsSuccess), (nameof(Value), IsSuccess ? value : (object?)null), (nameof(Error), error)];

    /// <summary>Calls the function that fits the outcome.</summary>
    public TResult Match<TResult>(Func<T, TResult> success, Func<InputError, TResult> failure) =>
        error is null ? success(value!) : failure(error);

    /// <inheritdoc/>
    public override string ToString() => error?.ToString() ?? value?.ToString() ?? "";
}

/// <summary>Makes <see cref="ReadResult{T}"/> values.</summary>
public static class ReadResult
{
    /// <summary>A read that gave this value.</summary>
    public static ReadResult<T> Success<T>(T value) => new(value, null);

    /// <summary>A read that failed for this reason.</summary>
    public static ReadResult<T> Failure<T>(InputError error) =>
        new(default, error ?? throw new ArgumentNullException(nameof(error)));

    /// <summary>Readers throw <see cref="InputException"/> among themselves; here it becomes a result.</summary>
    internal static ReadResult<T> Catch<T>(Func<T> read)
    {
        try
        {
            return Success(read());
        }
        catch (InputException failure)
        {
            return Failure<T>(failure.Error);
        }
    }
}
