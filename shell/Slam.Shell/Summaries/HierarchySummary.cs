using Slam.Core;

namespace Slam.Shell;

/// <summary>A hierarchy as text: its groups, then a line for each group that is a prerequisite of others.</summary>
internal static class HierarchySummary
{
    private const int MostLines = 25;
    private const int LongestLabel = 40;

    public static void Write(Page page, string heading, Hierarchy hierarchy, QMatrix q, bool all)
    {
        string[] members = [.. hierarchy.Groups.Select(box => string.Join(", ", box.Select(k => q.AttributeNames[k])))];
        int[] boxes = [.. Enumerable.Range(0, members.Length)];
        int[] lengthy = [.. boxes.Where(g => hierarchy.Groups[g].Count > 1 && members[g].Length > LongestLabel)];
        string[] labels =
        [
            .. boxes.Select(g =>
                hierarchy.Groups[g].Count == 1 ? members[g]
                : Array.IndexOf(lengthy, g) is >= 0 and var number ? $"{{group {number + 1}}}"
                : $"{{{members[g]}}}"
            ),
        ];
        var linked = hierarchy.Edges.SelectMany(edge => new[] { edge.From, edge.To }).ToHashSet();
        var sources = hierarchy.Edges.GroupBy(edge => edge.From).ToArray();

        page.Heading(heading);
        foreach (var source in all ? sources : sources.Take(MostLines))
        {
            var targets = source.Select(edge => labels[edge.To] + (edge.ImpliedByQ ? "*" : ""));
            page.Paragraph($"{labels[source.Key]} > {string.Join(", ", targets)}");
        }

        Say(!all && sources.Length > MostLines, () =>
            $"and {Page.Count(sources.Skip(MostLines).Sum(source => source.Count()), "more prerequisite")}; "
            + "--all lists them."
        );
        Say(sources.Length == 0, () => "No attribute is a prerequisite of another.");
        Say(linked.Count < boxes.Length && (sources.Length > 0 || boxes.Length < q.AttributeCount), () =>
            $"Standing alone: {string.Join(", ", boxes.Where(g => !linked.Contains(g)).Select(g => labels[g]))}"
        );
        Array.ForEach(lengthy, g => page.Paragraph($"{labels[g]} is {members[g]}"));
        Say(sources.Length > 0, () => "A > B: every pattern that has B has A.");
        Say(boxes.Length < q.AttributeCount, () => "{A, B}: every pattern has both or neither.");
        Say(hierarchy.Edges.Any(edge => edge.ImpliedByQ), () =>
            "*: Q alone implies this order, for at least one pair of the attributes."
        );

        void Say(bool applies, Func<string> text)
        {
            if (applies)
            {
                page.Paragraph(text());
            }
        }
    }
}
