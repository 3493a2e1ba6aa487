using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>
/// <c>slam compare</c>: information criteria side by side, and likelihood-ratio tests of nested fits.
/// </summary>
internal sealed class CompareCommand : SlamCommand
{
    private readonly Argument<string[]> files = new("FIT")
    {
        Description = "Two or more fit.json files of the same responses.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> responses = new("--responses")
    {
        Description =
            "The responses that were fitted. Where the chi-square does not hold, p then comes from a bootstrap.",
        HelpName = "FILE",
    };

    private readonly Option<int> bootstrap = Cli.Options.Integer(
        "--bootstrap",
        "Data sets to draw for each such test.",
        199,
        19,
        100_000
    );

    private readonly InputFlags input = InputFlags.ForResponses();

    public CompareCommand()
        : base(
            "compare",
            "Compare saved fits by AIC, BIC and EBIC, and test nested ones by their likelihood ratio.",
            "slam compare dina/fit.json acdm/fit.json gdina/fit.json",
            "slam compare linear/fit.json free/fit.json --responses responses.csv"
        )
    {
        Add(files);
        Add(responses);
        Add(bootstrap);
        input.AddTo(this);
    }

    public override void Run(Invocation call)
    {
        var names = ValueList.From(call.Get(files));
        ValueList<Analysis> analyses = [.. names.Select(name => FitFile.Read(name).Value)];
        var problem = names.Count < 2 ? "Give at least two fits to compare." : FitComparison.Mismatch(analyses, names);
        if (problem is not null)
        {
            throw new UsageException(problem);
        }

        var comparison = Bootstrapped(call, FitComparison.Of(analyses), analyses[0]);
        call.Warn(
            names
                .Where((_, index) => !comparison.Fits[index].Converged)
                .Select(name => new Warning(
                    "no-convergence",
                    $"{name} did not converge, so its likelihood is too low. Raise --max-iterations."
                ))
        );
        call.Warn(
            names
                .Where((_, index) => comparison.Fits[index].LearnedQ.IsAvailable)
                .Select(name => new Warning(
                    "learned-q",
                    $"The criteria and tests of {name} are {LearnedQ.Conditional}. That favours it; --cross-validate in slam fit does not."
                ))
        );
        if (call.Json)
        {
            FitComparison.WriteJson(comparison, names, call.Output);
            return;
        }

        WriteCriteria(call.Page, comparison, names);
        WriteTests(call.Page, comparison, names);
    }

    private Comparison Bootstrapped(Invocation call, Comparison comparison, Analysis first)
    {
        if (call.Get(responses) is not { } path)
        {
            return call.Parsed.GetResult(bootstrap) is { Implicit: false }
                ? throw new UsageException(
                    "--bootstrap needs the responses that were fitted. Give them with --responses."
                )
                : comparison;
        }

        var data = SavedFit.Responses(first, path, input.Read(call.Parsed), call.Cancellation);
        return FitComparison.AreFitted(data, first)
            ? call.WithProgress(report =>
                comparison.WithBootstrap(data.Responses, call.Get(bootstrap), call.Map, report)
            )
            : throw new UsageException(
                $"{path} does not hold the responses that were fitted. Check the file, --weights and --missing."
            );
    }

    private static void WriteCriteria(Page page, Comparison comparison, ValueList<string> names)
    {
        page.Heading("Information criteria");
        page.Table(
            ["Fit", "Model", "Patterns", "Parameters", "Log-likelihood", "AIC", "BIC", "EBIC"],
            names.Zip(comparison.Fits, string[] (name, fit) =>
                [
                    name,
                    string.Join(", ", fit.Model.Measurement.Models.Distinct()),
                    ModelText.Of(fit).Short + (fit.IsGrouped() ? $" in {fit.Groups.Count} groups" : ""),
                    $"{fit.ParameterCount}",
                    .. new[] { fit.LogLikelihood, fit.Aic, fit.Bic, fit.Ebic }.Select(value => Page.Number(value, 2)),
                ]
            )
        );
        page.Paragraph($"Lowest AIC: {names[comparison.BestByAic]}. Lowest BIC: {names[comparison.BestByBic]}.");
        page.Paragraph(
            comparison.BestByEbic.Match(
                best => $"Lowest EBIC: {names[best]}.",
                reason => $"The EBIC values are not comparable: {reason}."
            )
        );
        if (comparison.MonteCarloMargin > 0)
        {
            page.Paragraph(
                $"A network's log-likelihood is simulated, so criteria within {Page.Number(comparison.MonteCarloMargin, 1)} of each other are a tie."
            );
        }
    }

    private static void WriteTests(Page page, Comparison comparison, ValueList<string> names)
    {
        var tests = comparison.Tests;
        page.Heading("Likelihood-ratio tests");
        if (comparison.Untested.Length > 0 || tests.Count == 0)
        {
            page.Paragraph(
                $"Not available: {(comparison.Untested.Length > 0 ? comparison.Untested : "no fit is a special case of another with fewer parameters")}."
            );
        }

        if (tests.Count == 0)
        {
            return;
        }

        string[] notes = [.. tests.SelectMany(Notes).Distinct()];
        page.Table(
            ["Restricted", "General", "Chi-square", "df", "p", notes.Length > 0 ? "Notes" : ""],
            tests.Select(
                string[] (test) =>
                    [
                        names[test.Restricted],
                        names[test.General],
                        Page.Number(test.Statistic, 2),
                        $"{test.DegreesOfFreedom}",
                        test.P.Match(DiagnosisSummary.PValue, _ => "-"),
                        string.Join(", ", Notes(test).Select(note => Array.IndexOf(notes, note) + 1)),
                    ]
            )
        );
        foreach (var (index, note) in notes.Index())
        {
            page.Paragraph($"{index + 1}. {note}");
        }

        if (tests.Any(test => RatioTest.WantsBootstrap(test, comparison.Fits[test.Restricted])))
        {
            page.Paragraph(
                "With --responses, a parametric bootstrap gives the p-values that are missing or too large."
            );
        }
    }

    private static IEnumerable<string> Notes(LikelihoodRatioTest test) =>
        new[]
        {
            test.P.IsAvailable ? null : $"p is {test.P}.",
            test.Resamples > 0 ? $"p is from {test.Resamples} data sets drawn from the restricted fit." : null,
            test.IsUpperBound ? "The chi-square does not hold here, so p is an upper bound." : null,
            test is { OnBoundary: true, P.IsAvailable: true, Resamples: 0, IsUpperBound: false }
                ? "The restricted fit lies on the boundary of the general one (proportions of zero, or ties among "
                    + "probabilities that are kept in order), which makes p too large."
                : null,
            test is { AfterSelection: true, P.IsAvailable: true, Resamples: 0 }
                ? "Patterns were selected from the same data, so p is only a guide."
                : null,
            test is { DesignEffect: not 1, P.IsAvailable: true }
                ? $"For the survey design, the chi-square is divided by {Page.Number(test.DesignEffect, 2)}."
                : null,
        }.OfType<string>();
}
