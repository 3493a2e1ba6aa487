/// Two simulated schools that differ in mastery, with one item that is harder in the second.
module Slam.Tests.Schools

open System
open System.IO
open System.Text.Json
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp

let q = qOf (List.concat (List.replicate 4 [ "10"; "01" ]) @ [ "11"; "11" ])

let measurement = MeasurementModel.From(q, ItemModel.Dina)

/// The index of the biased item, Item3.
let biased = 2

let school (shares: float list) (shift: float) =
    let chances (item: int) =
        [| 0.2; 0.85 |]
        |> Array.map (fun p -> Logistic.Chance(Logistic.LogOdds p - (if item = biased then shift else 0.0)))

    SlamModel.From(
        ItemParameters.FromProbabilities(measurement, Seq.init q.ItemCount chances),
        patterns [ "00"; "01"; "10"; "11" ],
        shares
    )

let north = school [ 0.1; 0.15; 0.2; 0.55 ] 0.0

let south = school [ 0.5; 0.2; 0.15; 0.15 ] 1.5

let draw (groups: (string * SlamModel * int) list) : Dataset =
    let rows = [
        for g, (name, model, persons) in List.indexed groups do
            let drawn = Simulation.Draw(model, persons, RandomKey(int64 g)).Responses
            for i in 0 .. persons - 1 -> name, drawn.Row i
    ]

    Dataset.From(q, Responses.FromRows(List.map snd rows))
    |> Groups.assign (List.map fst rows)

let data = lazy draw [ "north", north, 700; "south", south, 500 ]

let options = {
    FitOptions.defaults with
        Method = SelectionMethod.None
        Threads = Some 1
}

let shared = lazy Analysis.run options data.Value

let freed = lazy Analysis.runWith (Groups.free [ "Item3" ] options) data.Value

/// Runs `body` with a folder that holds q.csv and r.csv, whose column `school` has the groups.
let withFiles (data: Dataset) (body: (string -> string) -> unit) =
    inTempFolder (fun folder ->
        let path name = Path.Combine(folder, name)
        let groups = data.Responses.Groups

        File.WriteAllLines(
            path "r.csv",
            $"""school,{String.Join(",", q.ItemNames)}"""
            :: [
                for i, g in Seq.indexed groups.Members ->
                    $"""{groups.Names[g]},{String.Join(",", data.Responses.Row i)}"""
            ]
        )

        File.WriteAllLines(
            path "q.csv",
            "item,A1,A2"
            :: [
                for name, row in Seq.zip q.ItemNames q.Rows -> $"""{name},{String.Join(",", row.ToArray())}"""
            ]
        )

        body path)

let fitting (path: string -> string) (more: string list) =
    slam ([ "fit"; path "r.csv"; "--q"; path "q.csv"; "--select"; "none" ] @ more)

let at (name: string) (json: JsonElement) = json.GetProperty name

let each (name: string) (json: JsonElement) =
    List.ofSeq ((at name json).EnumerateArray())

let refused (parts: string list) (outcome: Outcome) =
    Expect.equal outcome.Status 2 $"exit status, with standard error: {outcome.Error}"

    for part in parts do
        Expect.stringContains outcome.Error part "the message"
