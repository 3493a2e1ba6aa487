using System.Buffers;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The text of classified persons, as UTF-8. Thread-safe.</summary>
internal interface IPersonFormat
{
    byte[] Opening();

    void Append(
        ArrayBufferWriter<byte> text,
        ReadOnlySpan<byte> id,
        AttributePattern pattern,
        Classification.Verdict verdict,
        ReadOnlySpan<double> mastery,
        bool isFirst,
        Reported<double>? personFit
    );

    /// <summary>Ends the person that was appended, who has this place in the batch.</summary>
    void End(ArrayBufferWriter<byte> text, int person);

    byte[] Closing(IEnumerable<Warning> warnings);
}

/// <summary>What a command adds to the persons' classifications.</summary>
/// <param name="Columns">For each person of the batch, some texts. CSV joins them, and JSON has a list unless it is single.</param>
/// <param name="Members">Further members of the JSON document, each ended by a comma and a line feed.</param>
internal sealed record PersonExtras(
    (string Name, bool IsSingle, Func<int, IEnumerable<string>> Texts)[] Columns,
    string Members
)
{
    public static PersonExtras None { get; } = new([], "");
}
