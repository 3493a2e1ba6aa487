// A pipeline that accepts a fit only after every claim that it relies on has been rechecked.
#r "nuget: Slam.FSharp"

open System.IO
open Slam.Core
open Slam.Shell
open Slam.FSharp

// The estimators and the searches are intricate. The verifier reads each claim from its definition, so the pipeline
// need not trust them. It names the claims that must be verified, because an unchecked one does not fail.
let needed = [
    "input"
    "log-likelihood"
    "criteria"
    "stationarity"
    "identifiability"
    "design"
]

let accept (data: Dataset) (analysis: Analysis) =
    match Verification.ofAnalysis (Some data) analysis |> Verification.require needed with
    | Error claims -> Error(String.concat " " [ for claim in claims -> $"{claim.Name}: {claim.Reason}" ])
    | Ok() when analysis.Identifiability.Conclusion = Conclusion.Identifiable -> Ok analysis
    | Ok() -> Error analysis.Identifiability.Explanation

let example name =
    Path.Combine(__SOURCE_DIRECTORY__, "..", "example", name)

let data = Dataset.load (example "responses.csv") (example "q.csv")

match Analysis.ofData data |> accept data with
| Error reason -> failwith $"Refused: {reason}"
| Ok analysis ->
    printfn $"Accepted {analysis.Fit.Model.Patterns.Count} patterns."
    printfn $"{Show.verification (Verification.ofAnalysis (Some data) analysis)}"

    // The same fit is no fit of other answers.
    match accept (Dataset.create data.Q (data.Responses.SelectPersons [ 0..99 ])) analysis with
    | Ok _ -> failwith "The fit passed with other answers."
    | Error reason -> printfn $"\nRefused with other answers: {reason}"

// In this test no item asks for the second attribute alone, so 00 and 01 answer alike.
let weak = Q.parse [ "10"; "10"; "10"; "11"; "11"; "11" ]
let truth = Patterns.parse [ "00"; "10"; "11" ]
let test = Q.under ItemModel.Dina weak

let answers =
    SlamModel.uniform 0.1 0.9 test truth
    |> Simulation.ofModel 1L 500
    |> Simulation.data

match Analysis.ofData answers |> accept answers with
| Ok _ -> failwith "The weak test was accepted."
| Error reason ->
    printfn $"\nRefused: {reason}"
    printfn $"Add items with these q-vectors: {(Identifiability.advise test truth).Items}"
