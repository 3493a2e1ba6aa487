using System.CommandLine;
using System.Globalization;
using System.Numerics;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>
/// Options whose values are checked as they are parsed, in any locale, with errors that name the range.
/// </summary>
internal static class Options
{
    public static Option<int> Integer(
        string name,
        string description,
        int? fallback,
        int min,
        int max = int.MaxValue
    ) =>
        Numeric(
            name,
            description,
            fallback,
            value => value >= min && value <= max,
            max == int.MaxValue ? $"a whole number of at least {min}" : $"a whole number from {min} to {max}"
        );

    /// <summary>A finite number; <paramref name="range"/> completes "must be", as in "a positive number".</summary>
    public static Option<T> Numeric<T>(string name, string description, T? fallback, Func<T, bool> holds, string range)
        where T : struct, INumber<T>
    {
        var option = Parsed(name, description, typeof(T) == typeof(double) ? "X" : "N", text =>
            T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && T.IsFinite(value)
            && holds(value)
                ? value
                : throw new FormatException($"It must be {range}.")
        );
        option.DefaultValueFactory = fallback is { } given ? _ => given : null;
        return option;
    }

    /// <summary>
    /// A member of an enumeration by its name in <see cref="Names"/>; the first member is the default.
    /// </summary>
    public static Option<T> Choice<T>(string name, string description, string? usual = null)
        where T : struct, Enum =>
        Parsed(
            name,
            $"{description} [default: {usual ?? Names.Of(default(T))}]",
            string.Join('|', Names.All<T>()),
            Names.Parse<T>
        );

    /// <summary>A value read by a function that throws a format or argument exception with the remedy.</summary>
    public static Option<T> Parsed<T>(string name, string help, string value, Func<string, T> parse) =>
        new(name)
        {
            Description = help,
            HelpName = value,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                try
                {
                    return parse(text);
                }
                catch (Exception problem) when (problem is FormatException or ArgumentException)
                {
                    result.AddError($"{name} cannot be '{text}'. {Problems.MessageOf(problem)}");
                    return default;
                }
            },
        };
}
