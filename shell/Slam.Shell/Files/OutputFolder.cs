namespace Slam.Shell;

/// <summary>The place for the results cannot be used. Nothing has been computed or changed.</summary>
/// <param name="message">The place, the cause and the remedy.</param>
public sealed class OutputRefusedException(string message) : IOException(message);

/// <summary>
/// Files that appear whole or not at all. Each is written under a temporary name, and <see cref="Commit"/> renames them
/// once all are on the disk. A failure, a cancellation or disposing before that leaves earlier results as they were.
/// A symbolic link is followed and stays; a named pipe or a device is written at once.
/// </summary>
public sealed class OutputFolder : IDisposable
{
    private readonly Lock gate = new();
    private readonly List<PendingFile> pending = [];
    private readonly List<string> outdated = [];
    private readonly HashSet<string> inputs;
    private readonly CancellationToken cancellation;
    private readonly CancellationTokenRegistration registration;
    private readonly string? created;

    private OutputFolder(string location, IEnumerable<string> inputs, CancellationToken cancellation)
    {
        Location = Path.TrimEndingDirectorySeparator(Path.GetFullPath(location));
        for (var folder = Location; folder is not null && !Path.Exists(folder); folder = Path.GetDirectoryName(folder))
        {
            created = folder;
        }

        this.inputs = new(inputs.Where(File.Exists).Select(RealPath.Of), RealPath.Comparer);
        this.cancellation = cancellation;
        registration = cancellation.Register(() => Abandon(file => file.Discard()));
    }

    /// <summary>The folder's full path.</summary>
    public string Location { get; }

    /// <summary>
    /// Creates the folder if need be, and proves that the files can be written. Call it before computing.
    /// </summary>
    /// <param name="folder">Where the files go.</param>
    /// <param name="names">The files to check now; others are checked when they are written.</param>
    /// <param name="inputs">Paths that must never be overwritten.</param>
    /// <param name="cancellation">Removes unfinished files at once, and prevents the commit.</param>
    /// <exception cref="OutputRefusedException">A file cannot be written, or is an input.</exception>
    public static OutputFolder Open(
        string folder,
        IEnumerable<string> names,
        IEnumerable<string> inputs,
        CancellationToken cancellation = default
    )
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new OutputRefusedException($"'{folder}' is not a folder. Name a folder for the results.");
        }

        var output = new OutputFolder(folder, inputs, cancellation);
        try
        {
            foreach (
                var target in names
                    .DefaultIfEmpty("probe")
                    .Select(output.Target)
                    .Where(target => !RealPath.IsDevice(target))
            )
            {
                using var probe = new PendingFile(target);
                probe.Stream.WriteByte(0);
            }

            return output;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            output.Dispose();
            throw problem as OutputRefusedException
                ?? new($"Cannot write to '{folder}': {Reason(problem)}. Name another place for the results.");
        }
    }

    /// <summary>Writes a file under a temporary name. The name may lead into a subfolder.</summary>
    /// <exception cref="IOException">The disk is full, or the like.</exception>
    public void Write(string name, Action<Stream> write)
    {
        var target = Target(name);
        PendingFile? file = null;
        var whole = false;
        try
        {
            // Outside the lock: a pipe waits for its reader, and cancelling must not wait with it.
            var direct = PendingFile.OpenDirect(target);
            lock (gate)
            {
                file = direct is null ? null : new(target, direct);
                cancellation.ThrowIfCancellationRequested();
                pending.Add(file ??= new(target));
            }

            file.RemoveAbandoned();
            write(file.Stream);
            file.Stream.Flush(flushToDisk: true);
            whole = true;
        }
        catch (Exception problem)
            when (problem
                    is IOException
                        or UnauthorizedAccessException
                        or ArgumentOutOfRangeException { ParamName: "value" }
            )
        {
            // The last of these is how the runtime reports a file too large for its file system.
            throw new IOException(
                $"Cannot write '{target}': {Reason(problem)}. Earlier results are unchanged.",
                problem
            );
        }
        finally
        {
            if (!whole && file is not null)
            {
                lock (gate)
                {
                    pending.Remove(file);
                    file.Dispose();
                }
            }
        }
    }

    /// <summary>Writes a file as UTF-8 text with line feeds, and numbers in no locale.</summary>
    public void WriteText(string name, Action<TextWriter> write) => Write(name, stream =>
        {
            using var writer = TextFile.Writer(stream);
            write(writer);
        });

    /// <summary>
    /// Gives the files written so far their real names. More can be written and committed afterwards.
    /// </summary>
    /// <exception cref="IOException">
    /// A file cannot be replaced. The earlier results are unchanged, and the message names a subfolder with the new ones.
    /// </exception>
    public void Commit()
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            pending.ForEach(Rename);
            pending.ForEach(file => file.Dispose());
            pending.Clear();
            outdated.ForEach(path => PendingFile.Try(() => File.Delete(path)));
            outdated.Clear();
        }
    }

    /// <summary>Has the next commit remove an earlier result that the new ones have no counterpart of.</summary>
    internal void RemoveOnCommit(string name)
    {
        lock (gate)
        {
            outdated.Add(Target(name));
        }
    }

    /// <summary>Writes one of very many small files: whole or not at all, but at once, and without waiting for the disk.</summary>
    internal void WriteAtOnce(string name, string text)
    {
        var target = Target(name);
        try
        {
            lock (gate)
            {
                cancellation.ThrowIfCancellationRequested();
                using var file = new PendingFile(target);
                file.Stream.Write(System.Text.Encoding.UTF8.GetBytes(text));
                file.Rename();
            }
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot write '{target}': {Reason(problem)}.", problem);
        }
    }

    /// <summary>Removes the files not committed, and the folder if it was made for them and is empty.</summary>
    public void Dispose()
    {
        registration.Dispose();
        Abandon(file => file.Dispose());
    }

    // The runtime's messages end with the temporary path, which means nothing to the user.
    private static string Reason(Exception problem) =>
        problem switch
        {
            UnauthorizedAccessException => "permission denied",
            DirectoryNotFoundException or FileNotFoundException => "the folder cannot be made",
            _ => Problems.MessageOf(problem).Split(" : '")[0].TrimEnd('.'),
        };

    private void Rename(PendingFile file)
    {
        try
        {
            file.Rename(keepsEarlier: pending.Count > 1);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            var aside = Enumerable
                .Range(1, int.MaxValue)
                .Select(n => Path.Join(Location, $"unsaved-{n}"))
                .First(path => !Path.Exists(path));
            var diverted = 0;
            pending.ForEach(each =>
                PendingFile.Try(() =>
                {
                    each.Divert(aside);
                    diverted++;
                })
            );
            throw new IOException(
                $"Cannot replace '{file.Target}': {Reason(problem)}. Close any program that has it open. "
                    + (
                        diverted == pending.Count
                            ? $"Earlier results are unchanged, and the new ones are in '{aside}'."
                            : $"Nor could all new results be put in '{aside}'; run again."
                    ),
                problem
            );
        }
    }

    private string Target(string name)
    {
        var target = Path.GetFullPath(name, Location);
        var obstacle =
            inputs.Contains(RealPath.Of(target)) ? "is an input, which is never overwritten"
            : Directory.Exists(target) ? "is a folder, where a file must go"
            : null;
        return obstacle is null
            ? target
            : throw new OutputRefusedException($"'{target}' {obstacle}. Name another place for the results.");
    }

    private void Abandon(Action<PendingFile> remove)
    {
        lock (gate)
        {
            pending.ForEach(remove);
            for (var folder = Location; folder.Length >= created?.Length; folder = Path.GetDirectoryName(folder)!)
            {
                if (Directory.Exists(folder) && !Directory.EnumerateFileSystemEntries(folder).Any())
                {
                    PendingFile.Try(() => Directory.Delete(folder));
                }
            }
        }
    }
}
