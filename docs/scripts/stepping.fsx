// Stepping through EM with a stopping rule of one's own.
#r "nuget: Slam.FSharp"

open System.IO
open Slam.Core
open Slam.FSharp

let example name =
    Path.Combine(__SOURCE_DIRECTORY__, "..", "example", name)

let data = Dataset.load (example "responses.csv") (example "q.csv")

// The candidates are all the patterns that DINA items tell apart, equally likely at first.
let start =
    Q.classes data.Q |> SlamModel.uniform 0.2 0.8 (Q.under ItemModel.Dina data.Q)

// States are immutable, and the sequence computes each one only when it is asked for.
let em = Estimator.Em |> Estimator.init data.Responses start |> Estimator.states

for state in Seq.take 5 em do
    printfn $"EM step {state.Iteration}: log-likelihood %.2f{state.Objective}"

// Rule 1: stop when a step gains less than 0.01.
let previous, last =
    em
    |> Seq.pairwise
    |> Seq.find (fun (before, after) -> after.Objective - before.Objective < 0.01)

if last.Objective < previous.Objective then
    failwith "EM lowered the likelihood."

printfn $"EM stopped at step {last.Iteration}: log-likelihood %.2f{last.Objective}\n"

// Rule 2: go on from there with the paper's penalised EM, until the selected set has stood still for ten steps.
let settled =
    Estimator.Pem -2.0
    |> Estimator.init data.Responses last.Model
    |> Estimator.states
    |> Seq.windowed 10
    |> Seq.find (fun window -> (Array.distinctBy Estimator.selected window).Length = 1)
    |> Array.last

let selected = Estimator.selected settled
printfn $"PEM kept {selected.Length} of {start.Patterns.Count} patterns after {settled.Iteration} steps:"
printfn $"""{selected |> List.map string |> String.concat " "}"""

// The built-in rule accelerates the steps, and can take over from any state.
let finished = Estimator.run StoppingRule.Default settled
printfn $"The built-in rule ends with {finished.StopReason} and {(Estimator.selected finished.State).Length} patterns."
