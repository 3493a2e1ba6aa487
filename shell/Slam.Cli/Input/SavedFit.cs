using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>The first argument of the commands that take a saved fit and responses.</summary>
internal static class SavedFit
{
    /// <summary>The responses that were fitted. The columns of a survey and of groups are the fit's unless the options name others.</summary>
    public static Dataset Responses(
        Analysis analysis,
        string path,
        InputOptions options,
        CancellationToken cancellation
    )
    {
        var data = DatasetReader
            .ReadResponses(
                path,
                analysis.Fit.Model.Q,
                analysis.DesignColumns.Completing(options, analysis.Fit),
                cancellation
            )
            .Value;
        return analysis.Fit.Survey is null || data.Responses.Survey is not null
            ? data
            : throw new UsageException(
                "The fit is of a survey. Name its design with --sampling-weights, --cluster and --strata."
            );
    }

    /// <summary>All the persons of a file. Unlike data to fit, they may have no answer at all, or only some of the items.</summary>
    public static Dataset Persons(Fit fit, string path, InputOptions options, CancellationToken cancellation) =>
        DatasetReader.ReadBatches(path, fit.Model.Q, options, int.MaxValue, cancellation).Single().Value;

    public static Analysis Open(string path, string responsesPath)
    {
        RequireOneInput(path, responsesPath);
        return FitFile.Read(path).Value;
    }

    public static void RequireOneInput(string path, string? responsesPath)
    {
        if (path == "-" && responsesPath == "-")
        {
            throw new UsageException(
                "Standard input cannot hold both the fit and the responses. Give one of them as a file."
            );
        }
    }
}
