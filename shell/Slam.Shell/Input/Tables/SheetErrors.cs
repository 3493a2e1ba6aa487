using System.IO.Compression;
using System.Xml;

namespace Slam.Shell;

/// <summary>
/// Finds the cells of an .xlsx sheet that hold an error such as #DIV/0!. ExcelDataReader gives them as empty, which
/// would pass for a missing answer.
/// </summary>
internal static class SheetErrors
{
    // The first error among the answers stops the reading, so there is no need to hold a whole column of them.
    private const int KeptPerColumn = 20;

    /// <summary>The errors by row, from 1, and column, from 0.</summary>
    public static Dictionary<(long Row, int Column), string> In(ZipArchive workbook, string sheetName)
    {
        var link = Elements(workbook, "xl/workbook.xml", "sheet")
            .Where(sheet => sheet.GetAttribute("name") == sheetName)
            .Select(sheet => sheet.GetAttribute("id", sheet.LookupNamespace("r")))
            .FirstOrDefault();
        var target = Elements(workbook, "xl/_rels/workbook.xml.rels", "Relationship")
            .Where(relation => relation.GetAttribute("Id") == link)
            .Select(relation => relation.GetAttribute("Target"))
            .FirstOrDefault();
        var (errors, counts) = (new Dictionary<(long, int), string>(), new Dictionary<int, int>());
        foreach (var cell in Elements(workbook, target is ['/', .. var rooted] ? rooted : "xl/" + target, "c"))
        {
            if (cell.GetAttribute("t") != "e" || cell.GetAttribute("r") is not { } place)
            {
                continue;
            }

            var letters = place.TakeWhile(char.IsAsciiLetterUpper).ToArray();
            var column = letters.Aggregate(0, (number, letter) => (number * 26) + letter - 'A' + 1) - 1;
            if ((counts[column] = counts.GetValueOrDefault(column) + 1) <= KeptPerColumn)
            {
                var text = cell.ReadToDescendant("v", cell.NamespaceURI) && cell.Read() ? cell.Value : "#ERROR";
                errors[(NameText.Number(place[letters.Length..]), column)] = text;
            }
        }

        return errors;
    }

    /// <summary>One reader, standing on each element of this name in turn.</summary>
    private static IEnumerable<XmlReader> Elements(ZipArchive workbook, string part, string name)
    {
        if (workbook.GetEntry(part) is not { } entry)
        {
            yield break;
        }

        using var xml = XmlReader.Create(entry.Open(), new() { CloseInput = true });
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element && xml.LocalName == name)
            {
                yield return xml;
            }
        }
    }
}
