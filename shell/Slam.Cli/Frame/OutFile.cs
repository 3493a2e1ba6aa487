using System.CommandLine;

namespace Slam.Cli;

/// <summary>The <c>--out</c> of a command whose result is one document.</summary>
internal sealed class OutFile
{
    private readonly Option<string?> file = new("--out") { HelpName = "FILE" };

    public OutFile(
        Command command,
        string description = "Write to this file, whole or not at all, instead of standard output."
    )
    {
        file.Description = description;
        command.Add(file);
    }

    public bool IsGiven(Invocation call) => call.Has(file);

    /// <summary>Runs <paramref name="write"/> on the file, which must be none of the inputs, or else on standard output.</summary>
    public void Write(Invocation call, string[] inputs, Action<Stream> write)
    {
        if (call.Get(file) is not ({ } path and not "/dev/stdout"))
        {
            write(call.Output);
            return;
        }

        var name = Path.GetFileName(path) is [_, ..] given
            ? given
            : throw new UsageException("--out must name a file.");
        using var output = call.OpenFolder(Path.GetDirectoryName(Path.GetFullPath(path))!, [name], inputs);
        output.Write(name, write);
        output.Commit();
    }
}
