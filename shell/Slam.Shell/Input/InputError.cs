using System.Globalization;

namespace Slam.Shell;

/// <summary>What is wrong with an input, where, and what to do about it.</summary>
/// <param name="File">The path as given, or the option whose text is at fault.</param>
/// <param name="Line">The line of a text file or the row of a sheet, from 1; 0 if no one line is at fault.</param>
/// <param name="Column">The cell within that line, from 1; 0 if no one cell is at fault.</param>
/// <param name="Message">What was found.</param>
/// <param name="Remedy">What to change, in the file or in the options.</param>
public sealed record InputError(string File, long Line, int Column, string Message, string Remedy)
{
    /// <summary>The place, the message and the remedy as one paragraph.</summary>
    public override string ToString()
    {
        var line = Line > 0 ? string.Create(CultureInfo.InvariantCulture, $", line {Line}") : "";
        var column = Column > 0 ? string.Create(CultureInfo.InvariantCulture, $", column {Column}") : "";
        return $"{(File == "-" ? "standard input" : File)}{line}{column}: {Message} {Remedy}".TrimEnd();
    }
}

/// <summary>The value of a failed <see cref="ReadResult{T}"/> was asked for.</summary>
/// <param name="error">Why there is no value.</param>
public sealed class InputException(InputError error) : Exception(error.ToString())
{
    /// <summary>The place, the cause and the remedy.</summary>
    public InputError Error { get; } = error;
}
