using System.Text;

namespace Slam.Shell;

/// <summary>Writes and reads <c>fit.json</c>. What is read equals what was written, to the last bit.</summary>
public static class FitFile
{
    /// <summary>The version of the format that this release writes, and the newest that it reads.</summary>
    public static int FormatVersion => 1;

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

    /// <summary>Writes the file under a temporary name and renames it, so that an earlier one is never left damaged.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Save(Analysis analysis, string path)
    {
        var (full, name) = (Path.GetFullPath(path), Path.GetFileName(path));
        using var output = OutputFolder.Open(Path.GetDirectoryName(full) ?? full, [name], []);
        output.Write(name, stream => Write(analysis, stream));
        output.Commit();
    }
}
