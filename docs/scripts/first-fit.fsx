// A first fit: from two files to patterns, prerequisites, persons and a report.
#r "nuget: Slam.FSharp"

open System.IO
open Slam.Core
open Slam.FSharp

let example name =
    Path.Combine(__SOURCE_DIRECTORY__, "..", "example", name)

// `load` raises an error that names the cell at fault; `Dataset.read` returns it as a Result.
let data = Dataset.load (example "responses.csv") (example "q.csv")
let analysis = Analysis.ofData data
let fit = analysis.Fit

// That is `slam fit`, and this is what it prints.
printfn $"{Show.summary analysis}"

for edge in (Fit.hierarchy fit).Edges do
    if not edge.ImpliedByQ then
        printfn $"""{String.concat " and " edge.Before} before {String.concat " and " edge.After}"""

for id, person in Seq.zip data.Ids (Inference.classify data fit) |> Seq.truncate 3 do
    printfn $"{id} masters %A{Patterns.names data.Q person.Pattern} with probability %.2f{person.Posterior}"

// Options are a record. Would a parameter for every combination of skills explain the answers better?
let general =
    data
    |> Analysis.ofDataWith {
        FitOptions.defaults with
            Model = ItemModel.Gdina
            Method = SelectionMethod.FpVem
    }

printfn $"BIC: %.1f{fit.Bic} under DINA, %.1f{general.Fit.Bic} under GDINA"

let folder = Directory.CreateTempSubdirectory("slam-first-fit-").FullName
Analysis.save folder data analysis
printfn $"""Open {Path.Combine(folder, "report.html")}"""
