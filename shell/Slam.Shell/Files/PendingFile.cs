namespace Slam.Shell;

/// <summary>
/// A file under a temporary name beside its target, or beside the file that a symbolic link leads to. A pipe or a
/// device cannot be replaced, and is written directly.
/// </summary>
internal sealed class PendingFile : IDisposable
{
    private const string Suffix = ".slam-tmp";

    private readonly string? temporary;
    private readonly string target;
    private bool isRenamed;

    /// <param name="path">The target.</param>
    /// <param name="direct">The stream from <see cref="OpenDirect"/>, if it gave one.</param>
    public PendingFile(string path, FileStream? direct = null)
    {
        target = RealPath.Of(path);
        if (direct is not null)
        {
            Stream = direct;
            return;
        }

        var folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
        temporary = Path.Join(folder, $"{PrefixOf(target)}{Environment.ProcessId}-{Random.Shared.Next():x}{Suffix}");

        // Unbuffered, so that closing after a failed write cannot fail again.
        Stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
    }

    public FileStream Stream { get; }

    public string Target => target;

    private string Earlier => temporary + ".old" + Suffix;

    /// <summary>Opens a device, or a named pipe once it has a reader; null for any other path.</summary>
    public static FileStream? OpenDirect(string path)
    {
        // .NET does not tell a file's type, but a pipe has no length and cannot seek.
        var isDevice = RealPath.IsDevice(path);
        if (!isDevice && new FileInfo(RealPath.Of(path)) is not { Exists: true, Length: 0, IsReadOnly: false })
        {
            return null;
        }

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!stream.CanSeek)
        {
            return stream;
        }

        if (isDevice)
        {
            // It may stand for a file that the shell opened for appending.
            stream.Seek(0, SeekOrigin.End);
            return stream;
        }

        stream.Dispose();
        return null;
    }

    /// <summary>
    /// Removes what killed runs left beside the target. Locks and clocks cannot be trusted on a shared folder, so a
    /// file goes only if its name shows that it comes from a process of this machine which has ended.
    /// </summary>
    public void RemoveAbandoned()
    {
        var prefix = PrefixOf(target);
        foreach (
            var file in temporary is null ? [] : Directory.EnumerateFiles(Path.GetDirectoryName(target)!, "*" + Suffix)
        )
        {
            var name = Path.GetFileName(file);
            if (
                name.StartsWith(prefix, StringComparison.Ordinal)
                && int.TryParse(name[prefix.Length..].Split('-')[0], out var process)
                && Processes.HasEnded(process)
            )
            {
                Try(() => File.Delete(file));
            }
        }
    }

    /// <summary>
    /// Takes the target's place, with its permissions: results about persons may have been made private.
    /// </summary>
    /// <param name="keepsEarlier">Whether to keep the earlier file until disposal, for <see cref="Divert"/>.</param>
    public void Rename(bool keepsEarlier = false)
    {
        if (temporary is null)
        {
            return;
        }

        Try(() =>
        {
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            }
        });
        if (keepsEarlier && File.Exists(target))
        {
            // Windows replaces a file only with one that is closed.
            Stream.Dispose();
            File.Replace(temporary, target, Earlier, ignoreMetadataErrors: true);
        }
        else
        {
            File.Move(temporary, target, overwrite: true);
        }

        isRenamed = true;
    }

    /// <summary>Moves the new file into another folder, and leaves the target as it was before any renaming.</summary>
    public void Divert(string folder)
    {
        if (temporary is null)
        {
            return;
        }

        try
        {
            var place = Path.Join(Directory.CreateDirectory(folder).FullName, Path.GetFileName(target));
            File.Move(isRenamed ? target : temporary, place);
        }
        finally
        {
            if (File.Exists(Earlier) && (isRenamed || !File.Exists(target)))
            {
                File.Move(Earlier, target, overwrite: true);
            }
        }
    }

    /// <summary>Removes the temporary name; safe while another thread writes.</summary>
    public void Discard()
    {
        if (temporary is not null)
        {
            Try(() => File.Delete(temporary));
            Try(() => File.Delete(Earlier));
        }
    }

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

    private static string PrefixOf(string target) => $".{Path.GetFileName(target)}.{Processes.Scope}-";
}
