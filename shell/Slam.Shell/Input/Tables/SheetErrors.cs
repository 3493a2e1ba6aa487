using System.IO.Compression;
using System.Xml;

namespace Slam.Shell;

/// <summary>An error in a row counted from 1 and a column counted from 0.</summary>
internal readonly record struct SheetError(int Row, int Column, string Text);

/// <summary>
/// Finds the cells of an .xlsx sheet that hold an error such as #DIV/0!. ExcelDataReader gives them as empty, which
/// would pass for a missing answer.
/// </summary>
internal static class SheetErrors
{
    /// <summary>Every error, in the sheet's order: a later one may differ from those declared as missing codes.</summary>
    public static Queue<SheetError> In(ZipArchive workbook, string sheetName)
    {
        var link = Elements(workbook, "xl/workbook.xml", "sheet")
            .Where(sheet => sheet.GetAttribute("name") == sheetName)
            .Select(sheet => sheet.GetAttribute("id", sheet.LookupNamespace("r")))
            .FirstOrDefault();
        var target = Elements(workbook, "xl/_rels/workbook.xml.rels", "Relationship")
            .Where(relation => relation.GetAttribute("Id") == link)
            .Select(relation => relation.GetAttribute("Target"))
            .FirstOrDefault();
        var (errors, texts, row, column) = (new Queue<SheetError>(), new NameTable(), 0, -1);
        foreach (
            var element in Elements(workbook, target is ['/', .. var rooted] ? rooted : "xl/" + target, "row", "c")
        )
        {
            // A row or cell that does not say where it is follows the one before.
            var place = element.GetAttribute("r");
            if (element.LocalName == "row")
            {
                (row, column) = (place is null ? row + 1 : checked((int)NameText.Number(place)), -1);
                continue;
            }

            column = place is null ? column + 1 : ColumnOf(place);
            if (element.GetAttribute("t") == "e")
            {
                var text = element.ReadToDescendant("v", element.NamespaceURI) && element.Read() ? element.Value : "";
                errors.Enqueue(new(row, column, texts.Add(text.Length > 0 ? text : "#ERROR")));
            }
        }

        return errors;
    }

    private static int ColumnOf(string place)
    {
        var number = 0;
        for (var at = 0; at < place.Length && char.IsAsciiLetterUpper(place[at]); at++)
        {
            number = (number * 26) + place[at] - 'A' + 1;
        }

        return number - 1;
    }

    /// <summary>One reader, standing on each element of these names in turn.</summary>
    private static IEnumerable<XmlReader> Elements(ZipArchive workbook, string part, params string[] names)
    {
        if (workbook.GetEntry(part) is not { } entry)
        {
            yield break;
        }

        using var xml = XmlReader.Create(entry.Open(), new() { CloseInput = true });
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element && names.Contains(xml.LocalName))
            {
                yield return xml;
            }
        }
    }
}
