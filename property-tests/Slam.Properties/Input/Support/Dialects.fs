/// Random tables, and random ways to save them.
module Slam.Properties.Dialects

open System.IO
open System.Text
open FsCheck
open FsCheck.FSharp
open Slam.Shell
open Slam.Tests.Containers

type FirstColumn =
    | Nothing
    | Headed
    | UnderEmptyCell
    | WithoutHeaderCell

type Dialect = {
    Delimiter: string
    LineEnd: string
    Encoding: string
    Spelling: string * string
    Missing: string
    QuoteAll: bool
    Header: bool
    First: FirstColumn
    Title: bool
    SepLine: bool
    EmptyColumns: int
    EmptyLines: bool
    Gzip: bool
}

/// Answers are 1, 0 and -1. The file holds item `Order[c]` in its column c.
type Case = {
    Q: int[][]
    Answers: int[][]
    Order: int[]
    QDialect: Dialect
    Dialect: Dialect
}

let private flag = Gen.elements [ true; false ]

let dialect: Gen<Dialect> =
    gen {
        let! delimiter = Gen.elements [ ","; ";"; "\t"; " "; "   " ]
        let blanks = delimiter[0] = ' '
        let! lineEnd = Gen.elements [ "\n"; "\r\n"; "\r" ]

        let! encoding =
            Gen.elements [ "plain"; "plain"; "utf-8"; "utf-16"; "utf-16BE"; "windows-1252" ]

        let! spelling =
            Gen.elements [ "0", "1"; "0", "1"; "0", "1"; "0.0", "1.0"; "0,00", "1,00"; "FALSE", "TRUE" ]

        let! missing =
            Gen.elements ([ "NA"; "N/A"; "NaN"; "." ] @ (if blanks then [] else [ ""; "" ]))

        let! flags = Gen.arrayOfLength 7 flag
        let! first = Gen.elements [ Nothing; Headed; UnderEmptyCell; WithoutHeaderCell ]

        let! emptyColumns =
            Gen.elements (
                if blanks || first = WithoutHeaderCell then
                    [ 0 ]
                else
                    [ 0; 0; 1; 3 ]
            )

        return {
            Delimiter = delimiter
            LineEnd = lineEnd
            Encoding = encoding
            Spelling = spelling
            Missing = missing
            QuoteAll = flags[0] && flags[1]
            Header = flags[2]
            First = first
            Title = flags[3]
            SepLine = flags[4] && not blanks
            EmptyColumns = emptyColumns
            EmptyLines = flags[5]
            Gzip = flags[6] && flags[0]
        }
    }

let cases: Gen<Case> =
    gen {
        let! items =
            Gen.oneof [ Gen.choose (2, 12); Gen.choose (60, 70); Gen.choose (125, 135) ]

        let! attributes = Gen.choose (2, 6)
        let! persons = Gen.frequency [ 6, Gen.choose (1, 12); 1, Gen.choose (250, 290) ]
        let! gaps = Gen.elements [ 0; 1; 30 ]
        let bit = Gen.choose (0, 1)
        let! q = Gen.arrayOfLength items (Gen.arrayOfLength attributes bit)

        let! answers =
            Gen.arrayOfLength persons (Gen.arrayOfLength items (Gen.frequency [ 50, bit; gaps, Gen.constant -1 ]))

        let! qDialect = dialect
        let! dialect = dialect
        let! shuffled = Gen.shuffle [| 0 .. items - 1 |]
        let! shuffle = flag
        let named = shuffle && dialect.Header && qDialect.First <> Nothing

        // A row of nothing but empty cells cannot be told from an empty row, so everyone answers something.
        for i, row in Array.indexed answers do
            row[i % items] <- max 0 row[i % items]

        // Nor can an empty last column be told from a delimiter at the end of each row.
        let last = if named then Array.last shuffled else items - 1
        answers[0][last] <- max 0 (answers[0][last])

        return {
            Q = q
            Answers = answers
            Order = if named then shuffled else Array.sort shuffled
            QDialect = qDialect
            Dialect = dialect
        }
    }

let itemName (j: int) : string = $"Tâche {j + 1}"

let personId (i: int) : string =
    if i % 3 = 1 then $"O\"Neil; {i}, é" else $"00{i}"

let private encode (dialect: Dialect) (text: string) =
    let bytes =
        match dialect.Encoding with
        | "plain" -> Encoding.UTF8.GetBytes text
        | "windows-1252" -> Encoding.Latin1.GetBytes text
        | name -> Encoding.GetEncoding(name).GetBytes("\uFEFF" + text)

    if dialect.Gzip then gzip bytes else bytes

/// The bytes of a text file with these rows, of which the first so many are headers.
let write (dialect: Dialect) (headers: int) (rows: string list list) : byte[] =
    let quoted (cell: string) =
        if
            dialect.QuoteAll
            || cell.Contains dialect.Delimiter[0]
            || cell.Contains '"'
            || (cell = "" && dialect.Delimiter[0] = ' ')
        then
            "\"" + cell.Replace("\"", "\"\"") + "\""
        else
            cell

    let line (cells: string list) =
        cells @ List.replicate dialect.EmptyColumns ""
        |> Seq.map quoted
        |> String.concat dialect.Delimiter

    [
        if dialect.SepLine then
            $"sep={dialect.Delimiter}"
        if dialect.Title then
            "Results"
        for i, row in List.indexed rows do
            line row

            if dialect.EmptyLines && (i - headers) % 4 = 0 then
                ""
    ]
    |> String.concat dialect.LineEnd
    |> encode dialect

let spell (dialect: Dialect) (value: int) : string =
    [| dialect.Missing; fst dialect.Spelling; snd dialect.Spelling |][value + 1]

let private save (dialect: Dialect) (corner: string) (names: string seq) (label: int -> string) (rows: int[][]) =
    write dialect (if dialect.Header then 1 else 0) [
        if dialect.Header then
            [
                if dialect.First = Headed then
                    corner
                if dialect.First = UnderEmptyCell then
                    ""
                yield! names
            ]
        for i, row in Array.indexed rows do
            [
                if dialect.First <> Nothing then
                    label i
                yield! Seq.map (spell dialect) row
            ]
    ]

let qBytes (case: Case) : byte[] =
    save case.QDialect "item" (Seq.init case.Q[0].Length (sprintf "skill%d")) itemName case.Q

let responseBytes (case: Case) : byte[] =
    case.Answers
    |> Array.map (fun row -> Array.map (Array.get row) case.Order)
    |> save case.Dialect "id" (Seq.map itemName case.Order) personId

let withFiles (responses: byte[]) (q: byte[]) (body: string -> string -> 'T) : 'T =
    let first, second = Path.GetTempFileName(), Path.GetTempFileName()

    try
        File.WriteAllBytes(first, responses)
        File.WriteAllBytes(second, q)
        body first second
    finally
        File.Delete first
        File.Delete second

let rowsOf (data: Dataset) : int[][] =
    Array.init data.Responses.PersonCount data.Responses.Row
