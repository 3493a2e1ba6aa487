using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>Argument checks whose messages name the argument and its range. NaN fails every one.</summary>
internal static class Require
{
    public static int InRange(int value, int min, int max, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value < min || value > max)
        {
            Fail(name, value, max == int.MaxValue ? $"at least {min}" : (FormattableString)$"from {min} to {max}");
        }

        return value;
    }

    public static int Index(int value, int count, [CallerArgumentExpression(nameof(value))] string name = "") =>
        InRange(value, 0, count - 1, name);

    /// <summary>Returns a finite value for which <paramref name="holds"/> is true.</summary>
    public static double Number(
        double value,
        bool holds,
        string range,
        [CallerArgumentExpression(nameof(value))] string name = ""
    )
    {
        if (!holds || !double.IsFinite(value))
        {
            Fail(name, value, $"{range}");
        }

        return value;
    }

    public static T Defined<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : struct, Enum =>
        Enum.IsDefined(value)
            ? value
            : throw new ArgumentOutOfRangeException(
                name,
                $"{name} must be one of {string.Join(", ", Enum.GetNames<T>())}, but is {value}."
            );

    public static void That([DoesNotReturnIf(false)] bool holds, string name, string message)
    {
        if (!holds)
        {
            throw new ArgumentException(message, name);
        }
    }

    [DoesNotReturn]
    private static void Fail(string name, double value, FormattableString range) =>
        throw new ArgumentOutOfRangeException(
            name,
            FormattableString.Invariant($"{name} must be {FormattableString.Invariant(range)}, but is {value}.")
        );
}
