/// Aligned text for the printers.
module internal Slam.FSharp.TextTables

open System.Globalization
open Slam.Core

let private mostRows = 30
let private mostColumns = 24

let lines (texts: string seq) = String.concat "\n" texts

let table (header: string list) (count: int) (row: int -> string list) =
    let rows = header :: List.init (min count mostRows) row
    let widths = List.transpose rows |> List.map (List.map String.length >> List.max)

    lines [
        for cells in rows do
            (List.map2 (fun (cell: string) width -> cell.PadRight width) cells widths
             |> String.concat "  ")
                .TrimEnd()
        if count > mostRows then
            $"… and {count - mostRows} more rows"
    ]

/// A table of zeros and ones with a first column of labels.
let grid (corner: string) (columns: string seq) (labels: string array) (isSet: int -> int -> bool) =
    let shown = columns |> Seq.truncate mostColumns |> List.ofSeq
    let rest = if Seq.length columns > mostColumns then [ "…" ] else []

    table (corner :: shown @ rest) labels.Length (fun row ->
        labels[row]
        :: List.init shown.Length (fun column -> if isSet row column then "1" else "·")
        @ rest)

/// A table with a row for each value and its index.
let tableOf (header: string list) (values: 'T seq) (row: int -> 'T -> string list) =
    let all = Array.ofSeq values
    table header all.Length (fun index -> row index all[index])

let number (value: float) = $"%.3f{value}"

let figure (value: Reported<float>) =
    if value.IsAvailable then
        number value.Value
    else
        string value

/// The first few of many.
let some (texts: string seq) =
    String.concat " " (Seq.truncate 8 texts)
    + (if Seq.length texts > 8 then " …" else "")

/// A value's own text, in no locale and cut to a few lines of a screen.
let brief (value: obj) =
    let culture = CultureInfo.CurrentCulture

    try
        CultureInfo.CurrentCulture <- CultureInfo.InvariantCulture
        let text = string value

        if text.Length > 300 then
            text.Substring(0, 300) + " …"
        else
            text
    finally
        CultureInfo.CurrentCulture <- culture
