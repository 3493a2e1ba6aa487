namespace Slam.Shell;

/// <summary>
/// Appends one shard's replications to its file as they end. Thread-safe; one process holds it at a time.
/// </summary>
internal sealed class ResultLog : IDisposable
{
    private const string Remedy = "Name another folder, or repeat the command that started that study.";

    private readonly Lock gate = new();
    private readonly FileStream claim;
    private readonly FileStream file;

    private ResultLog(FileStream claim, FileStream file, Replication[] earlier) =>
        (this.claim, this.file, Earlier) = (claim, file, earlier);

    /// <summary>What any shard had saved in the folder when this log was opened.</summary>
    public Replication[] Earlier { get; }

    public static ResultLog Open(string folder, StudyPlan plan, Shard shard)
    {
        var path = Path.Combine(folder, ResultFile.NameOf(shard));
        var claim = Claim(folder, shard);
        FileStream? file = null;
        try
        {
            var saved = ResultFile.ReadAll(folder);
            Array.ForEach(saved, other => other.RequireSameStudy(plan, Remedy));
            file = new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);

            // A run that was killed in the middle of a line leaves its start behind.
            var own = Array.Find(saved, other => other.Path == path);
            file.SetLength(own is null ? 0 : ResultFile.WholeLength(ResultFile.Bytes(path)));
            file.Seek(0, SeekOrigin.End);
            if (own?.Plan != plan)
            {
                file.Write(ResultLines.Of(plan));
            }

            return new(claim, file, [.. saved.SelectMany(other => other.Replications)]);
        }
        catch
        {
            file?.Dispose();
            claim.Dispose();
            throw;
        }
    }

    public void Append(Replication replication)
    {
        var line = ResultLines.Of(replication);
        lock (gate)
        {
            // After a failed write, the next line replaces the fragment instead of following it.
            var start = file.Position;
            try
            {
                file.Write(line);
            }
            catch (IOException)
            {
                file.SetLength(start);
                throw;
            }
        }

        file.Flush(flushToDisk: true);
    }

    public void Dispose()
    {
        file.Dispose();
        claim.Dispose();
    }

    // The lock is on a file of its own, so that other shards can read the results. It ends with the process.
    private static FileStream Claim(string folder, Shard shard)
    {
        var path = Path.Combine(folder, $".{ResultFile.NameOf(shard)}.lock");
        try
        {
            Directory.CreateDirectory(folder);
            return new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new StudyFolderException(
                problem is IOException && File.Exists(path)
                    ? $"Shard {shard} is already running in '{folder}'. Wait for it to end, or name another folder."
                    : $"Cannot write to '{folder}'. Name a folder that can be written."
            );
        }
    }
}
