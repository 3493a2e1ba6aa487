namespace Slam.Shell;

/// <summary>
/// A file under a temporary name beside its target. It stays open, and so locked, until it is renamed.
/// </summary>
internal sealed class PendingFile : IDisposable
{
    private const string Suffix = ".slam-tmp";

    private readonly string temporary;

    public PendingFile(string target)
    {
        Target = target;
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
        temporary = Path.Join(
            folder,
            $".{Path.GetFileName(target)}.{Environment.ProcessId}-{Random.Shared.Next():x}{Suffix}"
        );

        // Unbuffered, so that closing after a failed write cannot fail again.
        Stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
    }

    public string Target { get; }

    public FileStream Stream { get; }

    /// <summary>
    /// Removes what killed runs left beside a target. A file still being written is locked, and stays.
    /// </summary>
    public static void RemoveAbandoned(string target)
    {
        var prefix = $".{Path.GetFileName(target)}.";
        foreach (var file in Directory.EnumerateFiles(Path.GetDirectoryName(target)!, "*" + Suffix))
        {
            if (Path.GetFileName(file).StartsWith(prefix, StringComparison.Ordinal))
            {
                Try(() =>
                    File.OpenHandle(file, FileMode.Open, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose)
                        .Dispose()
                );
            }
        }
    }

    /// <summary>
    /// Takes the target's place, with its permissions: results about persons may have been made private.
    /// </summary>
    public void Rename()
    {
        Try(() =>
        {
            if (!OperatingSystem.IsWindows() && File.Exists(Target))
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(Target));
            }
        });
        File.Move(temporary, Target, overwrite: true);
    }

    /// <summary>Removes the temporary name; safe while another thread writes.</summary>
    public void Discard() => Try(() => File.Delete(temporary));

    public void Dispose()
    {
        Discard();
        Stream.Dispose();
    }

    /// <summary>Tidies if it can: tidying must not hide the failure that led to it.</summary>
    public static void Try(Action tidy)
    {
        try
        {
            tidy();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException) { }
    }
}
