using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>The first argument of the commands that take a saved fit and responses.</summary>
internal static class SavedFit
{
    public static Fit Read(string path, string responsesPath) =>
        path == "-" && responsesPath == "-"
            ? throw new UsageException(
                "Standard input cannot hold both the fit and the responses. Give one of them as a file."
            )
            : FitFile.Read(path).Value.Fit;
}
