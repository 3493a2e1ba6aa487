using System.Diagnostics.CodeAnalysis;

namespace Slam.Core;

/// <summary>
/// Tells an argument that a person's data or choices made wrong from one that a program's bug did. Both throw an
/// <see cref="ArgumentException"/>; only the first kind is marked, and the tool answers only that with its remedy.
/// </summary>
internal static class Refusal
{
    private const string Key = "Slam.Refusal";

    /// <summary>Like <see cref="Require.That"/>, for what a correct program can meet.</summary>
    public static void Unless([DoesNotReturnIf(false)] bool holds, string name, string message)
    {
        if (!holds)
        {
            throw Of(name, message);
        }
    }

    public static ArgumentException Of(string name, string message) => new(message, name) { Data = { [Key] = true } };

    /// <summary>Builds a value straight from a person's choices, so that a failed check on it is a refusal.</summary>
    public static T OfChoices<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (ArgumentException problem) when (problem is not ArgumentNullException)
        {
            problem.Data[Key] = true;
            throw;
        }
    }

    public static bool Is(Exception problem) => problem.Data.Contains(Key);
}
