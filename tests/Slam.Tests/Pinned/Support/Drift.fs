/// How far an output lies from a pinned one, field by field.
module Slam.Tests.Drift

// The recursion here is only as deep as the JSON nests.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

open System
open System.Text.Json

/// The tolerance of every figure that no random stream moves. It covers the rounding of other vector widths.
let exact = 1e-7

type private Leaf =
    | Number of float
    | Text of string

/// Lists that are sorted by an estimate are matched by what their entries are about.
let private keyOf (index: int) (entry: JsonElement) =
    let about =
        if entry.ValueKind = JsonValueKind.Object then
            [
                for property in entry.EnumerateObject() do
                    match property.Name, property.Value.ValueKind with
                    | ("pattern" | "before" | "after" | "id" | "item" | "name"), JsonValueKind.String ->
                        string property.Value
                    | "items", JsonValueKind.Array when fst (entry.TryGetProperty "z") ->
                        String.Join(" ", property.Value.EnumerateArray())
                    | _ -> ()
            ]
        else
            []

    match about with
    | [] -> string index
    | first :: _ when fst (entry.TryGetProperty "pattern") -> first
    | _ -> String.concat " " about

/// Every value with its place, and its field: the place without the positions in lists.
let rec private leaves (place: string) (field: string) (json: JsonElement) = [
    match json.ValueKind with
    | JsonValueKind.Object ->
        for property in json.EnumerateObject() do
            if property.Name <> "softwareVersion" then
                yield! leaves $"{place}.{property.Name}" $"{field}.{property.Name}" property.Value
    | JsonValueKind.Array ->
        yield $"{place}.length", ($"{field}.length", Number(json.GetArrayLength()))

        for index, entry in Seq.indexed (json.EnumerateArray()) do
            yield! leaves $"{place}[{keyOf index entry}]" $"{field}[]" entry
    | JsonValueKind.Number -> yield place, (field, Number(json.GetDouble()))
    | kind -> yield place, (field, Text $"{kind} {json}")
]

/// The measures that are not zero, by name. A field that only `actual` has counts for nothing.
/// - `FIELD distance`: the root mean square of its numbers' differences, relative where a number is above 1.
/// - `FIELD changed`: how many of its values are another text, or no longer a finite number.
/// - `FIELD absent`: how many of its values are gone.
let between (command: string) (pinned: JsonElement) (actual: JsonElement) : Map<string, float> =
    let found = dict (leaves command command actual)

    let measure (place: string, (field: string, expected: Leaf)) =
        match expected, found.TryGetValue place with
        | _, (false, _) -> $"{field} absent", 1.0
        | Number x, (_, (_, Number y)) when Double.IsFinite y -> $"{field} distance", (y - x) / max 1.0 (abs x)
        | _, (_, (_, leaf)) -> $"{field} changed", (if leaf = expected then 0.0 else 1.0)

    let total (name: string) (values: float list) =
        if name.EndsWith(" distance", StringComparison.Ordinal) then
            sqrt (List.averageBy (fun value -> value * value) values)
        else
            List.sum values

    leaves command command pinned
    |> List.map measure
    |> List.groupBy fst
    |> List.map (fun (name, values) -> name, total name (List.map snd values))
    |> List.filter (fun (_, value) -> value <> 0.0)
    |> Map

/// The measures beyond their tolerance, in words.
let faults (tolerances: Map<string, float>) (drift: Map<string, float>) = [
    for KeyValue(name, value) in drift do
        let tolerance = Map.tryFind name tolerances |> Option.defaultValue exact
        let within = value <= tolerance

        if not within then
            $"{name}: %.3g{value}, allowed %.3g{tolerance}"
]
