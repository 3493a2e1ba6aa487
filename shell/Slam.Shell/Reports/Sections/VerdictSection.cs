using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>Whether the test can tell the selected patterns from all others.</summary>
internal static class VerdictSection
{
    public static void Write(HtmlPage page, Findings found)
    {
        var (report, items) = (found.Identifiability, found.Fit.Model.Q.ItemNames);
        string Evidence(ConditionResult result) =>
            result.Reason
            + (
                ReferenceEquals(result, report.ConditionsAB) || result.Certificate != report.ConditionsAB.Certificate
                    ? Items(" S1", result.Certificate.S1) + Items(" S2", result.Certificate.S2)
                    : ""
            );
        string Items(string name, ValueList<int> set) =>
            set.Count == 0 ? "" : $"{name}: {List(set.Select(j => items[j]), 12)}.";

        page.Section("identifiability", "Identifiability");
        page.Callout(
            $"Verdict: {Names.Of(report.Conclusion).Replace('-', ' ')}",
            ModelText.Of(found.Fit).Verdict(report),
            report.Conclusion is Conclusion.Identifiable or Conclusion.Generic
        );
        page.Paragraph(report.Explanation);
        (string Name, ConditionResult Result)[] conditions =
        [
            ("A and B", report.ConditionsAB),
            ("C", report.ConditionC),
            ("A* and B*", report.GenericAB),
            ("A** and B**", report.GenericQ),
            ("Classes", report.Partial),
            ("Q is complete", report.Completeness),
        ];
        page.Facts(
            conditions.Select(row => ($"{row.Name}: {Names.Of(row.Result.Verdict)}", Evidence(row.Result))),
            "small"
        );
        if (report.Local.IsAvailable)
        {
            page.Note(
                $"At the estimates the Jacobian has rank {report.Local.Value}. A full rank means that no nearby shares "
                    + "and item parameters give the same answers."
            );
        }

        if (report.Confounded.Count > 0)
        {
            page.Table(["Pattern", "Cannot be told from"], report.Confounded, pair => Twin(found, pair[0], pair[1]), 8);
        }

        page.Note(
            "The conditions are those of section 3 of Gu and Xu (2019), checked within a small budget. slam "
                + "check searches longer, and suggests items to add; slam verify rechecks the evidence."
        );
    }

    private static string[] Twin(Findings found, AttributePattern selected, AttributePattern other)
    {
        IEnumerable<string> Change(string word, AttributePattern part) =>
            part.Count == 0 ? [] : [$"{word} {List(part.Attributes.Select(k => found.Attributes[k]))}"];
        var label = Array.Find(found.Patterns, row => row.Pattern == selected)?.Label ?? selected.ToString();
        string[] changes = [.. Change("with", other.Except(selected)), .. Change("without", selected.Except(other))];
        return [label, $"{label} {string.Join(", but ", changes)}"];
    }
}
