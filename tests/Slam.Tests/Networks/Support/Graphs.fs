/// One simulated graph with too many patterns to list, and its fit, shared by the tests of networks.
module Slam.Tests.Graphs

open System.IO
open System.Text.Json
open Slam.Core
open Slam.Shell
open Slam.FSharp

let drawn =
    lazy (Population.design PopulationShape.Graph 12 1000 |> Population.draw 3L)

let data = lazy (Population.data drawn.Value)

let analysis =
    lazy (Analysis.runWith (FitOptions.defaults |> Fit.withPopulation PopulationKind.Network) data.Value)

/// Runs `body` with a folder, and the paths of the saved fit and of its responses in it.
let withSaved (body: string -> string -> string -> unit) : unit =
    inTempFolder (fun folder ->
        let options = "simulate --population graph --attributes 12 --seed 3 --out".Split ' '
        (slam [ yield! options; folder; "--json" ]).Json |> ignore
        let fit = Path.Combine(folder, "fit.json")
        FitFile.Save(analysis.Value, fit)
        body folder fit (Path.Combine(folder, "responses.csv")))

/// The member at a path such as "fit.m2".
let at (path: string) (json: JsonElement) : JsonElement =
    path.Split '.'
    |> Array.fold (fun (parent: JsonElement) name -> parent.GetProperty name) json

let number (path: string) (json: JsonElement) : float = (at path json).GetDouble()

let each (path: string) (json: JsonElement) : JsonElement list =
    List.ofSeq ((at path json).EnumerateArray())
