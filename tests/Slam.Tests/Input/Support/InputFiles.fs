/// Small files for the tests of the readers, and assertions on what is read from them.
module Slam.Tests.InputFiles

open System
open System.IO
open System.IO.Compression
open System.Security
open System.Text
open Expecto
open Slam.Core
open Slam.Shell

let utf8 (text: string) : byte[] = Encoding.UTF8.GetBytes text

let codePage (number: int) (text: string) : byte[] =
    CodePagesEncodingProvider.Instance.GetEncoding(number).GetBytes text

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
    match text, fst (Double.TryParse(text, Globalization.CultureInfo.InvariantCulture)) with
    | "", _ -> ""
    | "TRUE", _ -> $"""<c r="{place}" t="b"><v>1</v></c>"""
    | "FALSE", _ -> $"""<c r="{place}" t="b"><v>0</v></c>"""
    | ("#DIV/0!" | "#N/A"), _ -> $"""<c r="{place}" t="e"><v>{text}</v></c>"""
    | _, true when text.StartsWith "00" -> $"""<c r="{place}" s="1"><v>{int text}</v></c>"""
    | _, true -> $"""<c r="{place}"><v>{text}</v></c>"""
    | _ -> $"""<c r="{place}" t="inlineStr"><is><t>{SecurityElement.Escape text}</t></is></c>"""

/// A workbook from named sheets of comma-separated text. A cell such as 007 becomes a number formatted 000.
let xlsx (sheets: (string * string) list) : byte[] =
    let main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'"
    let office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    let each (part: int -> 'T -> string) (items: 'T seq) =
        items |> Seq.mapi (fun i -> part (i + 1)) |> String.concat ""

    let row (line: int) (text: string) =
        let cells =
            text.Split ',' |> each (fun column -> sheetCell $"{char (64 + column)}{line}")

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
        for i, (_, text) in List.indexed sheets do
            let rows = text.Split '\n' |> each row
            $"xl/worksheets/sheet{i + 1}.xml", $"<worksheet {main}><sheetData>{rows}</sheetData></worksheet>"
    ]

let withFile (name: string) (bytes: byte[]) (body: string -> 'T) : 'T =
    inTempFolder (fun folder ->
        let path = Path.Combine(folder, name)
        File.WriteAllBytes(path, bytes)
        body path)

let plain = InputOptions.Default

let responseTable (change: TableOptions -> TableOptions) : InputOptions =
    plain.WithResponseTable(change TableOptions.Default)

let readBytes (options: InputOptions) (responses: byte[]) (q: byte[]) : ReadResult<Dataset> =
    withFile "responses" responses (fun first ->
        withFile "q" q (fun second -> DatasetReader.Read(first, second, options)))

let readWith (options: InputOptions) (responses: string) (q: string) : ReadResult<Dataset> =
    readBytes options (utf8 responses) (utf8 q)

let read (responses: string) (q: string) : ReadResult<Dataset> = readWith plain responses q

let namedQ = "item,add,sub\na,1,0\nb,0,1\nc,1,1\n"
let bareQ = "1,0\n0,1\n1,1\n"
let cleanResponses = "a,b,c\n1,0,1\n0,1,1\n1,NA,0\n0,0,0\n"
let cleanAnswers = [ "101"; "011"; "1.0"; "000" ]

/// One string a person, with a full stop for a missing answer.
let answersOf (data: Dataset) : string list = [
    for i in 0 .. data.Responses.PersonCount - 1 -> String [| for answer in data.Responses.Row i -> ".01"[answer + 1] |]
]

let codesOf (data: Dataset) : string list = [ for warning in data.Warnings -> warning.Code ]

let expectAnswers (expected: string list) (result: ReadResult<Dataset>) : unit =
    Expect.equal (answersOf result.Value) expected "answers"

/// The result must be an error at this file, line and column, which says all these words.
let expectError (file: string, line: int, column: int) (words: string list) (result: ReadResult<'T>) : unit =
    Expect.isFalse result.IsSuccess $"should fail, but gave {result}"
    let error = result.Error
    Expect.equal (Path.GetFileName error.File, int error.Line, error.Column) (file, line, column) $"place of: {error}"
    Expect.isNotEmpty error.Remedy "remedy"

    for word in words do
        Expect.stringContains (string error) word "wording"
