/// Slam's values as small text tables. Long tables are cut short, and no locale changes them.
[<RequireQualifiedAccess>]
module Slam.FSharp.Show

open System
open Slam.Core
open Slam.Shell

let private mostRows = 30
let private mostColumns = 24

let private lines (texts: string seq) = String.concat "\n" texts

let private table (header: string list) (count: int) (row: int -> string list) =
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
let private grid (corner: string) (columns: string seq) (labels: string array) (isSet: int -> int -> bool) =
    let shown = columns |> Seq.truncate mostColumns |> List.ofSeq
    let rest = if Seq.length columns > mostColumns then [ "…" ] else []

    table (corner :: shown @ rest) labels.Length (fun row ->
        labels[row]
        :: List.init shown.Length (fun column -> if isSet row column then "1" else "·")
        @ rest)

/// Q, with a row for each item.
let q (matrix: QMatrix) : string =
    grid "Q" matrix.AttributeNames (matrix.ItemNames.ToArray()) (fun item -> matrix.Rows[item].Has)

/// Γ, with a row for each item and a column for each pattern.
let gamma (matrix: GammaMatrix) : string =
    grid "Γ" (Seq.map string matrix.Patterns) (matrix.Q.ItemNames.ToArray()) (fun item pattern ->
        matrix.IsCapable(item, pattern))

/// A model's patterns with their shares, the most common first.
let model (value: SlamModel) : string =
    let rows =
        Seq.zip value.Patterns value.Proportions
        |> Seq.sortByDescending snd
        |> Array.ofSeq

    let shares = [| for _, share in rows -> $"%.3f{share}" |]
    grid "Share" value.Q.AttributeNames shares (fun row -> (fst rows[row]).Has)

/// The prerequisites, one a line, and then the groups that have none.
let hierarchy (value: NamedHierarchy) : string =
    let name = String.concat ", "
    let linked = value.Edges |> List.collect (fun edge -> [ edge.Before; edge.After ])

    let rows = [|
        for edge in value.Edges do
            [
                name edge.Before
                name edge.After
                (if edge.ImpliedByQ then "implied by Q" else "")
            ]
        for group in List.except linked value.Groups do
            [ name group; ""; "" ]
    |]

    table [ "First"; "Then"; "" ] rows.Length (Array.get rows)

let private summary (value: Fit) (warnings: Warning seq) =
    lines [
        string value
        model value.Model
        ""
        hierarchy (Fit.hierarchy value)
        for warning in warnings do
            $"Warning ({warning.Code}): {warning.Message}"
    ]

/// A fit's patterns, prerequisites and warnings.
let fit (value: Fit) : string = summary value value.Warnings

/// The conclusion and each condition's answer.
let verdict (judgement: Judgement) : string =
    let report = judgement.Report

    let rows = [|
        for name, result in
            [
                "A and B", report.ConditionsAB
                "C", report.ConditionC
                "A* and B*", report.GenericAB
                "A** and B**", report.GenericQ
            ] -> [ name; string result.Verdict; result.Reason ]
    |]

    lines [
        string report
        table [ "Condition"; "Verdict"; "Reason" ] rows.Length (Array.get rows)
    ]

/// The table of a value; None if it is of no type that has one.
let tryTable (value: obj) : string option =
    match value with
    | :? QMatrix as matrix -> Some(q matrix)
    | :? GammaMatrix as matrix -> Some(gamma matrix)
    | :? SlamModel as values -> Some(model values)
    | :? NamedHierarchy as order -> Some(hierarchy order)
    | :? Fit as result -> Some(fit result)
    | :? Analysis as analysis -> Some(summary analysis.Fit analysis.Warnings)
    | :? Judgement as judgement -> Some(verdict judgement)
    | :? IdentifiabilityReport as report -> Some(verdict (Identifiability.ofReport report))
    | :? StudySummary as study -> Some(study.ToMarkdown())
    | _ -> None

// Left to itself, F# Interactive would walk every property of these, down to each person's answers.
let private print (value: obj) =
    match tryTable value, value with
    | Some text, _ -> "\n" + text
    | None, (:? AttributePattern | :? ItemModel | :? Responses | :? Dataset | :? EstimatorState | :? Report) ->
        string value
    | None, (:? Diagnosis | :? Bootstrap | :? Comparison | :? Classification) -> string value
    | None, _ -> null

/// Makes F# Interactive print these tables; elsewhere it does nothing. Referencing the package calls it.
let install () : unit =
    // The type of `fsi` lives in an assembly that only F# Interactive loads, so it is found by name.
    for assembly in AppDomain.CurrentDomain.GetAssemblies() do
        if assembly.GetName().Name = "FSharp.Compiler.Interactive.Settings" then
            let interactive =
                assembly.GetType("FSharp.Compiler.Interactive.Settings").GetProperty("fsi").GetValue null

            let addPrinter =
                interactive.GetType().GetMethod("AddPrinter").MakeGenericMethod typeof<obj>

            addPrinter.Invoke(interactive, [| box print |]) |> ignore
