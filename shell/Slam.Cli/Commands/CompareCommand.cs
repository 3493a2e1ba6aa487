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

    public CompareCommand()
        : base(
            "compare",
            "Compare saved fits by AIC, BIC and EBIC, and test nested ones by their likelihood ratio.",
            "slam compare dina/fit.json acdm/fit.json gdina/fit.json"
        ) => Add(files);

    public override void Run(Invocation call)
    {
        var names = ValueList.From(call.Get(files));
        ValueList<Analysis> analyses = [.. names.Select(name => FitFile.Read(name).Value)];
        var problem = names.Count < 2 ? "Give at least two fits to compare." : FitComparison.Mismatch(analyses, names);
        if (problem is not null)
        {
            throw new UsageException(problem);
        }

        var comparison = FitComparison.Of(analyses);
        call.Warn(
            names
                .Where((_, index) => !comparison.Fits[index].Converged)
                .Select(name => new Warning(
                    "no-convergence",
                    $"{name} did not converge, so its likelihood is too low. Raise --max-iterations."
                ))
        );
        if (call.Json)
        {
            FitComparison.WriteJson(comparison, names, call.Output);
            return;
        }

        WriteCriteria(call.Page, comparison, names);
        WriteTests(call.Page, comparison.Tests, names);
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
                    $"{fit.Model.Patterns.Count}",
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
    }

    private static void WriteTests(Page page, ValueList<LikelihoodRatioTest> tests, ValueList<string> names)
    {
        page.Heading("Likelihood-ratio tests");
        if (tests.Count == 0)
        {
            page.Paragraph("Not available: no fit is a special case of another with fewer parameters.");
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
    }

    private static IEnumerable<string> Notes(LikelihoodRatioTest test) =>
        new[]
        {
            test.P.IsAvailable ? null : $"p is {test.P}.",
            test.OnBoundary ? "The restricted fit sets proportions to zero, which makes p too large." : null,
            test.AfterSelection ? "Patterns were selected from the same data, so p is only a guide." : null,
        }.OfType<string>();
}
