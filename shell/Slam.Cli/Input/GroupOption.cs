using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>How the commands that take new persons learn each one's group.</summary>
internal sealed class GroupOption
{
    private readonly Option<bool> ignore = new("--ignore-groups")
    {
        Description =
            "With a fit that has groups: use everybody's population and items, for persons whose group is not known.",
    };

    public GroupOption(Command command) => command.Add(ignore);

    /// <summary>The fit to use, and the options with its column of groups unless they name another.</summary>
    public (Fit Fit, InputOptions Options) Read(Invocation call, Analysis analysis, InputOptions options)
    {
        var fit = analysis.Fit;
        options = analysis.DesignColumns.WithOrder(options, fit);
        if (fit.Groups.Count == 0 && options.GroupColumn.Length > 0)
        {
            call.Warn([new("no-groups", "The fit has no groups, so the column of --group is left aside.")]);
        }

        if (fit.Occasions.Count == 0 && options.TimeColumn.Length > 0)
        {
            call.Warn([
                new("no-occasions", "The fit has no occasions, so each row of --time is taken as a person of its own."),
            ]);
        }

        options = analysis.DesignColumns.WithOccasions(options, fit);
        return call.Get(ignore) || fit.Groups.Count == 0
            ? (
                fit with
                {
                    Groups = [],
                    Draws = fit.IsGrouped() ? [] : fit.Draws,
                },
                options with
                {
                    LeavesGroupsAside = true,
                }
            )
            : (
                fit,
                analysis.DesignColumns.WithGroup(options) with
                {
                    KnownGroups = [.. fit.Groups.Select(group => group.Name)],
                }
            );
    }
}
