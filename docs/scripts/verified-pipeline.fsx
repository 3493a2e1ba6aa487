// A pipeline that accepts a fit only after it has checked the identifiability certificate itself.
#r "nuget: Slam.FSharp"

open System.IO
open Slam.Core
open Slam.FSharp

let converged (fit: Fit) =
    if fit.Converged then
        Ok fit
    else
        Error "the estimation did not converge"

// The search for item sets is intricate. The verifier is a short, separate reading of conditions A and B, so the
// pipeline need not trust the search.
let certified (fit: Fit) =
    let verdict = Identifiability.checkFit fit

    match verdict.Finding, verdict.ConditionsAB with
    | Identifiable, Holds proof when Identifiability.verify fit.Model.Measurement fit.Model.Patterns proof ->
        Ok(fit, proof)
    | Identifiable, _ -> Error "there is no certificate that verifies"
    | _ -> Error verdict.Report.Explanation

let accept data =
    Fit.run FitOptions.defaults data |> converged |> Result.bind certified

let example name =
    Path.Combine(__SOURCE_DIRECTORY__, "..", "example", name)

match
    Dataset.read (example "responses.csv") (example "q.csv")
    |> Result.mapError string
    |> Result.bind accept
with
| Error reason -> failwith $"Refused: {reason}"
| Ok(fit, proof) ->
    let names items =
        items |> Seq.map (fun item -> fit.Model.Q.ItemNames[item]) |> String.concat " "

    printfn $"Accepted {fit.Model.Patterns.Count} patterns.\nS1: {names proof.S1}\nS2: {names proof.S2}"

    // A certificate whose two sets overlap proves nothing.
    if
        Identifiability.verify
            fit.Model.Measurement
            fit.Model.Patterns
            (Certificate(proof.S1, proof.S1, proof.Alterations))
    then
        failwith "A forged certificate passed."

// In this test no item asks for the second attribute alone, so 00 and 01 answer alike.
let weak = Q.parse [ "10"; "10"; "10"; "11"; "11"; "11" ]
let truth = Patterns.parse [ "00"; "10"; "11" ]
let test = Q.under ItemModel.Dina weak

match
    SlamModel.uniform 0.1 0.9 test truth
    |> Simulation.ofModel 1L 500
    |> Simulation.data
    |> accept
with
| Ok _ -> failwith "The weak test was accepted."
| Error reason ->
    printfn $"\nRefused: {reason}"
    printfn $"Add items with these q-vectors: {(Identifiability.advise test truth).Items}"
