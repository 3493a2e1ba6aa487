using System.Buffers;
using System.Text;
using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Writes and reads <c>fit.json</c>. What is read equals what was written, to the last bit.</summary>
public static class FitFile
{
    private const string Restore = "Restore it from a copy, or fit again.";
    private const string NameAFit = "Name the fit.json that AnalysisFiles.Save wrote.";

    /// <summary>The newest version of the format that this release writes and reads.</summary>
    public static int FormatVersion => 3;

    /// <summary>Writes the document as UTF-8 and leaves the stream open.</summary>
    public static void Write(Analysis analysis, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        JsonText.Write(stream, json => FitJsonWriter.Write(json, analysis));
    }

    /// <summary>The document.</summary>
    public static string ToJson(Analysis analysis)
    {
        using var stream = new MemoryStream();
        Write(analysis, stream);
        return Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
    }

    /// <summary>
    /// Writes the file under a temporary name and renames it, so that an earlier one is never left damaged.
    /// </summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Save(Analysis analysis, string path)
    {
        var (full, name) = (Path.GetFullPath(path), Path.GetFileName(path));
        using var output = OutputFolder.Open(Path.GetDirectoryName(full) ?? full, [name], []);
        output.Write(name, stream => Write(analysis, stream));
        output.Commit();
    }

    /// <summary>
    /// Reads a saved fit; <c>-</c> is standard input. An absent, damaged or newer file gives a failed result.
    /// </summary>
    public static ReadResult<Analysis> Read(string path) => Open(path, AnalysisOf);

    /// <summary>Reads the document from text. A damaged or newer one gives a failed result.</summary>
    public static ReadResult<Analysis> FromJson(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        return Parse(Encoding.UTF8.GetBytes(json), "fit.json", AnalysisOf);
    }

    /// <summary>
    /// What <c>slam verify</c> computes. A file that is not a fit, or responses that cannot be read, give a failed
    /// result; a fit whose figures contradict each other gives a failed claim.
    /// </summary>
    /// <param name="path">The saved fit.</param>
    /// <param name="responsesPath">The responses that were fitted. Without them, more claims stay unchecked.</param>
    /// <param name="options">How to read the responses, as for the fit. A survey's columns are the fit's by default.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static ReadResult<Verification> Verify(
        string path,
        string? responsesPath = null,
        InputOptions? options = null,
        CancellationToken cancellation = default
    ) =>
        ReadResult.Catch(() =>
            SavedClaims.Of(Open(path, root => root.Clone()).Value, saved =>
                responsesPath is null
                    ? null
                    : DatasetReader
                        .ReadResponses(
                            responsesPath,
                            saved.Fit.Model.Q,
                            saved.DesignColumns.Completing(options ?? InputOptions.Default, saved.Fit),
                            cancellation
                        )
                        .Value
            )
        );

    internal static bool IsDamage(Exception problem) =>
        problem is FormatException or ArgumentException or InvalidOperationException or LimitExceededException;

    private static Analysis AnalysisOf(JsonElement root) => FitJsonReader.Read(new(root));

    private static ReadResult<T> Open<T>(string path, Func<JsonElement, T> read)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            // The reader follows a byte order mark: Windows PowerShell redirects `--json` as UTF-16.
            using var reader = path == "-" ? new StreamReader(Console.OpenStandardInput()) : new StreamReader(path);

            // A large response file given by mistake is not read to its end.
            return reader.Peek() is '{' or ' ' or '\t' or '\r' or '\n'
                ? Parse(Utf8(reader), path, read)
                : NotAFit<T>(path);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause =
                Directory.Exists(path) ? "This is a folder."
                : File.Exists(path) ? $"The file cannot be read: {problem.Message}"
                : "There is no such file.";
            return Failure<T>(path, cause, NameAFit);
        }
    }

    /// <summary>Earlier readers know four bases of a proof, and refuse another.</summary>
    internal static int VersionOf(Analysis analysis) =>
        Math.Max(VersionOf(analysis.Fit), analysis.Identifiability.Proof.Basis > Basis.GenericAB ? 3 : 1);

    /// <summary>The lowest version whose reader would understand the fit rightly.</summary>
    internal static int VersionOf(Fit fit) =>
        (fit.IsGrouped() && fit.Fitted.AbilitySlopes.Count > 0)
        || fit.CarelessShare is not null
        || fit.HeldItems.Count > 0
        || fit.Occasions.Count > 0
        || fit.Fitted.FollowsOrder
            ? 3
        : fit.Survey is null
        && fit.Groups.Count == 0
        && fit.Population == PopulationKind.Patterns
        && !fit.Model.Q.Steps.Exist
            ? 1
        : 2;

    // A log's fit has tens of megabytes, which as one string would take several times the room.
    private static ReadOnlyMemory<byte> Utf8(StreamReader reader)
    {
        var size = reader.BaseStream.CanSeek ? reader.BaseStream.Length : 0;
        var bytes = new ArrayBufferWriter<byte>((int)Math.Min(size, 1 << 30) + (1 << 16));
        var (encoder, chunk) = (Encoding.UTF8.GetEncoder(), new char[1 << 14]);
        for (int count; (count = reader.Read(chunk)) > 0; )
        {
            encoder.Convert(chunk.AsSpan(0, count), bytes, flush: false, out _, out _);
        }

        return bytes.WrittenMemory;
    }

    private static ReadResult<T> Parse<T>(ReadOnlyMemory<byte> json, string path, Func<JsonElement, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(json, new() { AllowDuplicateProperties = false });
            var root = new JsonField(document.RootElement);
            var version =
                document.RootElement.ValueKind == JsonValueKind.Object ? root.Optional("formatVersion")?.Count : null;
            return version is null or 0 ? NotAFit<T>(path)
                : version > FormatVersion
                    ? Failure<T>(
                        path,
                        $"The fit was saved by a newer Slam, in format {version}; "
                            + $"this is {Software.Version}, which reads formats up to {FormatVersion}.",
                        "Update Slam, or fit again."
                    )
                : ReadResult.Success(read(document.RootElement));
        }
        catch (JsonException problem)
        {
            var (line, column) = (problem.LineNumber + 1 ?? 0, (int)(problem.BytePositionInLine + 1 ?? 0));
            return ReadResult.Failure<T>(
                new(path, line, column, "The fit is damaged or cut short: it is not valid JSON.", Restore)
            );
        }
        catch (Exception problem) when (IsDamage(problem))
        {
            return Failure<T>(path, $"The fit is damaged: {Problems.MessageOf(problem)}", Restore);
        }
    }

    private static ReadResult<T> NotAFit<T>(string path) => Failure<T>(path, "This is not a Slam fit.", NameAFit);

    private static ReadResult<T> Failure<T>(string path, string message, string remedy) =>
        ReadResult.Failure<T>(new(path, 0, 0, message, remedy));
}
