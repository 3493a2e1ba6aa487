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

    byte[] Closing(IEnumerable<Warning> warnings);
}
