/// Packed files and workbooks. The property tests compile this file too.
module Slam.Tests.Containers

open System
open System.IO
open System.IO.Compression
open System.Security

let gzip (bytes: byte[]) : byte[] =
    use packed = new MemoryStream()

    do
        use writer = new GZipStream(packed, CompressionLevel.Optimal)
        writer.Write(bytes, 0, bytes.Length)

    packed.ToArray()

let zip (parts: (string * string) list) : byte[] =
    use packed = new MemoryStream()

    do
        use archive = new ZipArchive(packed, ZipArchiveMode.Create)

        for name, text in parts do
            use writer = new StreamWriter(archive.CreateEntry(name).Open())
            writer.Write text

    packed.ToArray()

let private sheetCell (place: string) (text: string) =
    match
        text, fst (Double.TryParse(text, Globalization.NumberStyles.Float, Globalization.CultureInfo.InvariantCulture))
    with
    | "", _ -> ""
    | "TRUE", _ -> $"""<c r="{place}" t="b"><v>1</v></c>"""
    | "FALSE", _ -> $"""<c r="{place}" t="b"><v>0</v></c>"""
    | ("#DIV/0!" | "#N/A"), _ -> $"""<c r="{place}" t="e"><v>{text}</v></c>"""
    | _, true when text.StartsWith "00" -> $"""<c r="{place}" s="1"><v>{int text}</v></c>"""
    | _, true -> $"""<c r="{place}"><v>{text}</v></c>"""
    | _ -> $"""<c r="{place}" t="inlineStr"><is><t>{SecurityElement.Escape text}</t></is></c>"""

/// A workbook from named sheets of up to 26 columns. A cell such as 007 becomes a number formatted 000.
let workbook (sheets: (string * string list list) list) : byte[] =
    let main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'"
    let office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    let each (part: int -> 'T -> string) (items: 'T seq) =
        items |> Seq.mapi (fun i -> part (i + 1)) |> String.concat ""

    let row (line: int) (texts: string list) =
        let cells = texts |> each (fun column -> sheetCell $"{char (64 + column)}{line}")

        $"<row r='{line}'>{cells}</row>"

    let names =
        sheets
        |> each (fun i (name, _) -> $"<sheet name='{name}' sheetId='{i}' r:id='s{i}'/>")

    let links =
        sheets
        |> each (fun i _ -> $"<Relationship Id='s{i}' Type='{office}/worksheet' Target='worksheets/sheet{i}.xml'/>")

    zip [
        "xl/workbook.xml", $"<workbook {main} xmlns:r='{office}'><sheets>{names}</sheets></workbook>"
        "xl/_rels/workbook.xml.rels",
        $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>"
        "xl/styles.xml",
        $"<styleSheet {main}><numFmts><numFmt numFmtId='164' formatCode='000'/></numFmts>"
        + "<cellXfs><xf numFmtId='0'/><xf numFmtId='164' applyNumberFormat='1'/></cellXfs></styleSheet>"
        for i, (_, lines) in List.indexed sheets do
            let rows = lines |> each row
            $"xl/worksheets/sheet{i + 1}.xml", $"<worksheet {main}><sheetData>{rows}</sheetData></worksheet>"
    ]

/// A workbook from named sheets of comma-separated text.
let xlsx (sheets: (string * string) list) : byte[] =
    workbook [
        for name, text in sheets -> name, [ for line in text.Split '\n' -> List.ofArray (line.Split ',') ]
    ]
