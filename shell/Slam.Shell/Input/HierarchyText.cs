using System.Text.RegularExpressions;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Reads prerequisites written as <c>A&gt;B,B&gt;C</c> or <c>A&gt;B&gt;C</c>.</summary>
internal static partial class HierarchyText
{
    private const string Form = "Write it as \"A>B,B>C\", where A>B makes A a prerequisite of B.";

    // A name, which quotes protect, and the mark after it.
    [GeneratedRegex("""((?:[^,;\n>"]|"[^"]*"?)*)([,;\n>]|\z)""")]
    private static partial Regex Token { get; }

    public static ValueList<Prerequisite> Parse(string text, QMatrix q)
    {
        var lookup = new NameLookup(q.AttributeNames);
        var edges = new List<Prerequisite>();
        var next = q.AttributeNames.Select(_ => new List<int>()).ToArray();
        var before = -1;
        foreach (var (name, column, leads) in Tokens(text))
        {
            if (name.Length == 0 && before < 0 && !leads)
            {
                continue;
            }

            var k = q.AttributeNames.IndexOf(name) is >= 0 and var same ? same : lookup.Exact(name);
            k = k < 0 && leads && name.EndsWith('-') ? lookup.Exact(name[..^1]) : k;
            if (k < 0)
            {
                throw name.Length == 0
                    ? Fail(column, "An attribute is missing beside \">\".", Form)
                    : Fail(
                        column,
                        $"Q has no attribute {NameText.Quoted(name)}.",
                        $"Choose from {NameText.Listing(q.AttributeNames)}. {Form}"
                    );
            }

            if (before < 0 && !leads)
            {
                throw Fail(column, $"{NameText.Quoted(name)} stands alone.", Form);
            }

            if (before >= 0 && !next[before].Contains(k))
            {
                if (Path(next, k, before, []) is { } path)
                {
                    var cycle = string.Join(" > ", path.Prepend(before).Select(step => q.AttributeNames[step]));
                    throw Fail(column, $"The prerequisites form a cycle: {cycle}.", "Remove one of these steps.");
                }

                next[before].Add(k);
                edges.Add(new(before, k));
            }

            before = leads ? k : -1;
        }

        return edges.Count > 0 ? [.. edges] : throw Fail(0, "There is no prerequisite in it.", Form);
    }

    /// <summary>Each name, the character it starts at, and whether "&gt;" follows it.</summary>
    private static IEnumerable<(string Name, int Column, bool Leads)> Tokens(string text) =>
        from token in Token.Matches(text)
        select (token.Groups[1].Value.Replace("\"", "").Trim(), token.Index + 1, token.Groups[2].Value == ">");

    private static IEnumerable<int>? Path(List<int>[] next, int from, int to, HashSet<int> seen) =>
        from == to
            ? [to]
            : next[from]
                .Where(seen.Add)
                .Select(step => Path(next, step, to, seen))
                .FirstOrDefault(rest => rest is not null)
                ?.Prepend(from);

    private static InputException Fail(int column, string message, string remedy) =>
        new(new("--hierarchy", 0, column, message, remedy));
}
