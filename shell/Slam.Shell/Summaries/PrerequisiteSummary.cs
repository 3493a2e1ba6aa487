using Slam.Core;

namespace Slam.Shell;

/// <summary>The orders that the data support, then those that they do not, then the paper's reading.</summary>
internal static class PrerequisiteSummary
{
    private const int MostSupported = 40;
    private const int MostOthers = 8;

    public static void Write(Page page, Fit fit, bool all)
    {
        if (!fit.Prerequisites.IsAvailable)
        {
            return;
        }

        var names = fit.Model.Q.AttributeNames;
        string Name(PrerequisiteFinding order) => $"{names[order.Before]} > {names[order.After]}";
        PrerequisiteFinding[] supported = [.. fit.Orders(PrerequisiteStatus.Supported)];
        page.Heading("Prerequisites that the data support");
        if (supported.Length == 0)
        {
            page.Paragraph("None.");
        }
        else
        {
            var shown = all ? supported.Length : MostSupported;
            page.Table(
                ["Prerequisite", "Exceptions"],
                supported.Take(shown).Select(order => new[] { Name(order), Page.Percent(order.Exceptions) }),
                leftAligned: 0
            );
            if (supported.Length > shown)
            {
                page.Paragraph($"and {supported.Length - shown} more; --all lists them.");
            }

            page.Paragraph(
                "A > B: few persons, the exceptions, have B without A. Orders that follow from others are left out."
            );
        }

        foreach (var alike in fit.Orders(PrerequisiteStatus.Uncertain).GroupBy(order => order.Reason))
        {
            var reason = alike.Key.Length > 0 ? FlagNames.In(alike.Key) : "the data cannot rule out many exceptions";
            Others(alike, $"Seen, but {reason}");
        }

        Others(fit.Orders(PrerequisiteStatus.ImpliedByQ), "Implied by Q, whatever the answers");
        if (fit.Settings.Prerequisites.Count > 0)
        {
            page.Paragraph("The orders of --hierarchy were imposed on the fit, and then tested like any other.");
        }

        void Others(IEnumerable<PrerequisiteFinding> findings, string meaning)
        {
            string[] orders = [.. findings.Select(Name)];
            var shown = all ? orders.Length : MostOthers;
            if (orders.Length > 0)
            {
                page.Paragraph(
                    $"{meaning}: {string.Join("; ", orders.Take(shown))}"
                        + (orders.Length > shown ? $"; and {orders.Length - shown} more, which --all lists." : ".")
                );
            }
        }
    }

    /// <summary>Of a network only under --all: a few of its many patterns show orders that the rest break.</summary>
    public static void WriteReading(Page page, Fit fit, bool all)
    {
        var selects = ModelText.Of(fit).Selects;
        if (!selects && !all)
        {
            return;
        }

        HierarchySummary.Write(
            page,
            "Hierarchy of the listed patterns (the paper's reading)",
            fit.Hierarchy,
            fit.Model.Q,
            all
        );
        if (!selects)
        {
            page.Paragraph("Patterns that are not listed may break these orders, so this is no finding.");
        }
        else if (fit.Settings.Method == SelectionMethod.None)
        {
            page.Paragraph(
                "Under --select none every candidate counts, even with a share of 0, so this is no finding."
            );
        }
        else if (fit.Settings.Prerequisites.Count > 0)
        {
            page.Paragraph("This includes the prerequisites that --hierarchy imposed.");
        }
    }
}
