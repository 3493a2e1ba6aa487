using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// The readable form of a diagnosis. Unless all is asked for, long lists show their worst or largest entries.
/// </summary>
internal sealed class DiagnosisSummary(Page page, Fit fit, Diagnosis diagnosis, bool all)
{
    private const int MostRows = 40;
    private const int MostPairs = 5;

    private readonly QMatrix q = fit.Model.Q;
    private readonly List<string> reasons = [];

    public static string PValue(double p) => p < 0.0001 ? "<0.0001" : Page.Number(p, 4);

    public void Write()
    {
        WriteFit();
        if (diagnosis.Groups.IsAvailable)
        {
            GroupSummary.WriteDiagnosis(page, fit, diagnosis.Groups.Value, Figure, all);
        }

        WriteAccuracy(diagnosis.Accuracy);
        WriteSuggestions();
        WritePairs();
        WriteModelTests();
        page.Heading("Items");
        page.Paragraph(DiagnosisJson.Conditional(fit));
        Table(
            ["Item", "RMSD", "PVAF", "Parameter", "Value", "SE"],
            diagnosis.ItemFit.Rmsd.Select(rmsd => rmsd.OrNull() ?? 0),
            "better-fitting item",
            ItemRows
        );
        WriteProportions();
        if (reasons.Count > 0)
        {
            page.Heading("Not available");
        }

        foreach (var (index, reason) in reasons.Index())
        {
            page.Paragraph($"[{index + 1}] {reason}");
        }
    }

    private void WriteModelTests()
    {
        var tested = diagnosis.ModelTests.Index().Where(item => item.Item.Count > 0).ToArray();
        if (tested.Length == 0)
        {
            return;
        }

        page.Heading("Simpler item models: p of the Wald test");
        page.Paragraph(Wording.SimplestModel);
        Table(
            ["Item", .. ItemModelTest.Reduced.Select(model => model.Name), "Simplest"],
            tested.Select(_ => 0.0),
            "item",
            at =>
                [
                    [
                        q.ItemNames[tested[at].Index],
                        .. tested[at]
                            .Item.Select(own =>
                                own.Test.Match(
                                    wald => PValue(wald.P),
                                    reason => Figure(Reported<double>.Not(reason), 0)
                                )
                            ),
                        ItemModelSelection.Simplest(fit, tested[at].Index, tested[at].Item).Name,
                    ],
                ]
        );
    }

    private void WriteProportions()
    {
        page.Heading("Proportions");
        var (shares, errors) = (fit.Model.Proportions, diagnosis.StandardErrors.Proportions);
        if (errors.All(error => !error.IsAvailable && error.Reason == errors[0].Reason))
        {
            page.Paragraph($"No standard errors: {errors[0].Reason}.");
            return;
        }

        Table(["Pattern", "Proportion", "SE"], shares, "smaller pattern", l => [
                [$"{fit.Model.Patterns[l]}", Page.Number(shares[l], 4), Figure(errors[l], 4)],
            ]);
    }

    private void WriteFit()
    {
        page.Heading("Model fit");
        page.Paragraph(
            diagnosis.ModelFit.M2.Match(
                m2 =>
                    $"M2 {Page.Number(m2.Statistic, 2)} on {m2.DegreesOfFreedom} df, p {PValue(m2.P)}; "
                    + $"RMSEA2 {Page.Number(m2.Rmsea2, 4)} "
                    + $"(90% interval {Page.Number(m2.Rmsea2Low, 4)} to {Page.Number(m2.Rmsea2High, 4)})",
                reason => $"M2 and RMSEA2 are not available: {reason}."
            )
        );
        page.Paragraph(
            diagnosis.ModelFit.Srmsr.Match(
                value =>
                    $"SRMSR {Page.Number(value, 4)}"
                    + diagnosis.ModelFit.SrmsrByChance.Match(
                        limit => $"; chance alone gives up to {Page.Number(limit, 4)}",
                        _ => ""
                    ),
                reason => $"SRMSR is not available: {reason}."
            )
        );
    }

    private void WriteAccuracy(ClassificationAccuracy accuracy)
    {
        if (accuracy.Withheld.Length > 0)
        {
            page.Heading("Classification accuracy");
            page.Paragraph($"Not available: {accuracy.Withheld}.");
            return;
        }

        var open = accuracy.Undetermined;
        page.Heading(
            $"Classification accuracy: {Page.Percent(accuracy.Test)} for whole patterns"
                + (open.Count > 0 ? $", {Page.Percent(accuracy.Class)} for their classes" : "")
        );
        Table(["Attribute", "Accuracy"], accuracy.Attributes.Select(figure => -figure), "more accurate attribute", k =>
            [
                [q.AttributeNames[k] + (open.Contains(k) ? " *" : ""), Page.Percent(accuracy.Attributes[k])],
            ]
        );
        if (open.Count > 0)
        {
            page.Paragraph($"* Undetermined for some persons. {Wording.Spread(fit)}");
        }
    }

    private void WriteSuggestions()
    {
        if (diagnosis.QValidation.All(item => !item.CurrentPvaf.IsAvailable))
        {
            page.Heading("Q validation");
            page.Paragraph($"Not available: {diagnosis.QValidation[0].CurrentPvaf.Reason}.");
            return;
        }

        var changes = diagnosis.QValidation.Index().Where(entry => entry.Item.IsChange).ToArray();
        page.Heading(
            $"Q validation: {(changes.Length == 0 ? "no change" : Page.Count(changes.Length, "change"))} suggested"
        );
        if (changes.Length > 0)
        {
            string Names(AttributePattern vector) =>
                string.Join(" + ", vector.Attributes.Select(k => q.AttributeNames[k]));
            page.Table(
                ["Item", "Requires", "PVAF", "Suggested", "PVAF"],
                changes.Select(
                    string[] (change) =>
                        [
                            q.ItemNames[change.Index],
                            Names(change.Item.Current),
                            Figure(change.Item.CurrentPvaf, 3),
                            Names(change.Item.Suggested),
                            Figure(change.Item.SuggestedPvaf, 3),
                        ]
                )
            );
        }
    }

    private void WritePairs()
    {
        page.Heading("Worst item pairs");
        if (diagnosis.ItemFit.WorstPairs is not { IsAvailable: true, Value: [_, ..] pairs })
        {
            var reason = diagnosis.ItemFit.WorstPairs.Reason;
            page.Paragraph($"Not available: {(reason.Length > 0 ? reason : diagnosis.ModelFit.Srmsr.Reason)}.");
            return;
        }

        var shown = pairs.Take(all ? pairs.Count : MostPairs);
        page.Table(
            ["Item", "Item", "Correlation", "Expected", "z", "Adjusted p"],
            shown.Select(
                string[] (pair) =>
                    [
                        q.ItemNames[pair.First],
                        q.ItemNames[pair.Second],
                        Page.Number(pair.Observed, 3),
                        Page.Number(pair.Expected, 3),
                        Page.Number(pair.Z, 2),
                        PValue(pair.P),
                    ]
            )
        );
    }

    private IEnumerable<string[]> ItemRows(int item)
    {
        var errors = diagnosis
            .StandardErrors.Probabilities[item]
            .Concat(all ? diagnosis.StandardErrors.Effects[item] : []);
        var (rmsd, pvaf) = (diagnosis.ItemFit.Rmsd[item], diagnosis.QValidation[item].CurrentPvaf);
        return FitTables
            .ItemRows(fit, item)
            .Zip(errors)
            .Select(
                string[] (row, r) =>
                    [
                        .. r == 0 ? [q.ItemNames[item], Figure(rmsd, 3), Figure(pvaf, 3)] : Enumerable.Repeat("", 3),
                        row.First.Parameter,
                        Page.Number(row.First.Value, 4),
                        Figure(row.Second, 4),
                    ]
            );
    }

    // The entries of highest rank, in their own order.
    private void Table(string[] headers, IEnumerable<double> ranks, string rest, Func<int, IEnumerable<string[]>> rows)
    {
        int[] order = [.. ranks.Index().OrderByDescending(entry => entry.Item).Select(entry => entry.Index)];
        var count = order.Length;
        page.Table(headers, order.Take(all ? count : MostRows).Order().SelectMany(rows), leftAligned: 0);
        if (!all && count > MostRows)
        {
            page.Paragraph($"and {Page.Count(count - MostRows, rest)}; --all lists them.");
        }
    }

    // A figure that is not available points to its reason at the end of the page.
    private string Figure(Reported<double> statistic, int decimals)
    {
        if (!statistic.IsAvailable && !reasons.Contains(statistic.Reason))
        {
            reasons.Add(statistic.Reason);
        }

        return statistic.Match(value => Page.Number(value, decimals), reason => $"[{reasons.IndexOf(reason) + 1}]");
    }
}
