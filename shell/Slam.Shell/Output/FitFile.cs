using System.Text;
using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Writes and reads <c>fit.json</c>. What is read equals what was written, to the last bit.</summary>
public static class FitFile
{
    private const string Restore = "Restore it from a copy, or fit again.";
    private const string NameAFit = "Name the fit.json that 'slam fit --out' wrote.";

    /// <summary>The newest version of the format that this release writes and reads.</summary>
    public static int FormatVersion => 2;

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
    public static ReadResult<Analysis> Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            // The reader follows a byte order mark: Windows PowerShell redirects `--json` as UTF-16.
            using var reader = path == "-" ? new StreamReader(Console.OpenStandardInput()) : new StreamReader(path);

            // A large response file given by mistake is not read to its end.
            return reader.Peek() is '{' or ' ' or '\t' or '\r' or '\n'
                ? Parse(reader.ReadToEnd(), path)
                : NotAFit(path);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause =
                Directory.Exists(path) ? "This is a folder."
                : File.Exists(path) ? $"The file cannot be read: {problem.Message}"
                : "There is no such file.";
            return Failure(path, cause, NameAFit);
        }
    }

    /// <summary>Reads the document from text. A damaged or newer one gives a failed result.</summary>
    public static ReadResult<Analysis> FromJson(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        return Parse(json, "fit.json");
    }

    /// <summary>Version 2 only where a reader of version 1 would misread the fit.</summary>
    internal static int VersionOf(Fit fit) => fit.Survey is null && !fit.Network.IsAvailable ? 1 : 2;

    private static ReadResult<Analysis> Parse(string json, string path)
    {
        try
        {
            using var document = JsonDocument.Parse(json, new() { AllowDuplicateProperties = false });
            var root = new JsonField(document.RootElement);
            var version =
                document.RootElement.ValueKind == JsonValueKind.Object ? root.Optional("formatVersion")?.Count : null;
            return version is null or 0 ? NotAFit(path)
                : version > FormatVersion
                    ? Failure(
                        path,
                        $"The fit was saved by a newer Slam, in format {version}; "
                            + $"this is {Software.Version}, which reads formats up to {FormatVersion}.",
                        "Update Slam, or fit again."
                    )
                : ReadResult.Success(FitJsonReader.Read(root));
        }
        catch (JsonException problem)
        {
            var (line, column) = (problem.LineNumber + 1 ?? 0, (int)(problem.BytePositionInLine + 1 ?? 0));
            return ReadResult.Failure<Analysis>(
                new(path, line, column, "The fit is damaged or cut short: it is not valid JSON.", Restore)
            );
        }
        catch (Exception problem)
            when (problem is FormatException or ArgumentException or InvalidOperationException or LimitExceededException
            )
        {
            return Failure(path, $"The fit is damaged: {Problems.MessageOf(problem)}", Restore);
        }
    }

    private static ReadResult<Analysis> NotAFit(string path) => Failure(path, "This is not a Slam fit.", NameAFit);

    private static ReadResult<Analysis> Failure(string path, string message, string remedy) =>
        ReadResult.Failure<Analysis>(new(path, 0, 0, message, remedy));
}
