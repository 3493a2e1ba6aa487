using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// A study's folder holds no results, damaged ones, or those of another study. No result was changed.
/// </summary>
/// <param name="message">The place, the cause and the remedy.</param>
public sealed class StudyFolderException(string message) : IOException(message);

/// <summary>The whole lines of one shard's results. A line counts once its line feed is there.</summary>
internal sealed record ResultFile(string Path, StudyPlan Plan, ValueList<Replication> Replications)
{
    public static string NameOf(Shard shard) => $"results-{shard.Index}-of-{shard.Count}.jsonl";

    /// <summary>
    /// The files with a replication, by name. A study that failed before its first has no claim on a folder.
    /// </summary>
    public static ResultFile[] ReadAll(string folder)
    {
        var paths = Directory.EnumerateFiles(folder, "results-*.jsonl").Order(StringComparer.Ordinal);
        return [.. paths.Select(Read).OfType<ResultFile>()];
    }

    public static int WholeLength(ReadOnlySpan<byte> bytes) => bytes.LastIndexOf((byte)'\n') + 1;

    public static byte[] Bytes(string path)
    {
        // Another shard may be writing to it.
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        using var copy = new MemoryStream();
        file.CopyTo(copy);
        return copy.ToArray();
    }

    public void RequireSameStudy(StudyPlan plan, string remedy)
    {
        if (plan.DifferenceFrom(Plan) is { } difference)
        {
            throw new StudyFolderException(
                $"'{Path}' belongs to another study: {OutputText.Printable(difference)}. {remedy}"
            );
        }
    }

    private static ResultFile? Read(string path)
    {
        var bytes = Bytes(path);
        var whole = bytes.AsSpan(0, WholeLength(bytes));
        StudyPlan? plan = null;
        List<Replication> replications = [];
        var number = 0;
        foreach (var range in whole.Split((byte)'\n'))
        {
            number++;
            if (whole[range].Trim(" \r"u8).IsEmpty)
            {
                continue;
            }

            try
            {
                var line = JsonElement.Parse(whole[range]);
                if (line.TryGetProperty("formatVersion", out var version))
                {
                    plan = Continued(plan, version.GetInt32(), line, path);
                }
                else
                {
                    replications.Add(ResultLines.ReadReplication(line, plan ?? throw new FormatException()));
                }
            }
            catch (Exception problem) when (IsDamage(problem))
            {
                var remedy = plan is null ? "Remove the file" : "Delete that line";
                throw new StudyFolderException(
                    $"'{path}', line {number} is damaged. {remedy} and run the study again."
                );
            }
        }

        return plan is null || replications.Count == 0 ? null : new(path, plan, [.. replications]);
    }

    private static bool IsDamage(Exception problem) =>
        problem is JsonException or FormatException or KeyNotFoundException or InvalidOperationException;

    // A run that asks for another number of replications writes its plan again, and the last one holds.
    private static StudyPlan Continued(StudyPlan? earlier, int version, JsonElement line, string path)
    {
        if (version > ResultLines.FormatVersion)
        {
            throw new StudyFolderException(
                $"'{path}' has format version {version}, which is newer than this Slam. Update Slam."
            );
        }

        var plan = ResultLines.ReadPlan(line);
        if (earlier?.DifferenceFrom(plan) is not null)
        {
            throw new StudyFolderException($"'{path}' joins the results of two studies. Keep each in its own folder.");
        }

        return plan;
    }
}
