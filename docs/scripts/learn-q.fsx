// Learning Q from the answers alone, and mending an expert's Q.
#r "nuget: Slam.FSharp"

open System.IO
open Slam.Core
open Slam.FSharp

// Five skills and twenty items. The learner sees only the answers.
let drawn = Population.design PopulationShape.Normal 5 1500 |> Population.draw 1L
let truth = drawn.Items.Measurement.Q

// From a file, this would be `QLearning.load "responses.csv"`.
let answers = Slam.Shell.Dataset.WithoutQ drawn.Persons.Responses

let analysis =
    answers
    |> Analysis.ofDataWith (FitOptions.defaults |> Fit.withLearnedQ QRequest.Auto)

// Scoring, diagnosis and verification take the data under the learned Q.
let data = answers.WithQ analysis.Fit.Model.Q

printfn $"{Show.learnedQ analysis.Fit.LearnedQ.Value}\n{Show.q data.Q}"
printfn $"Wrong entries, up to the order of the columns: {QRecovery.Of(truth, data.Q).WrongEntries}"

for entry in QLearning.unsure analysis.Fit do
    printfn $"Unsure: {entry.Item} and {entry.Attribute}, certainty %.2f{entry.Certainty}"

// An expert who is wrong about the first skill in two items.
let expert =
    truth.Rows
    |> Seq.mapi (fun item row -> if item = 3 || item = 14 then row.Flip 0 else row)
    |> QMatrix.FromPatterns

let revised =
    Dataset.create expert drawn.Persons.Responses
    |> Analysis.ofDataWith (FitOptions.defaults |> Fit.withRevisedQ)

for entry, evidence in QLearning.changes revised.Fit do
    let change = if entry.Required then "now" else "no longer"
    printfn $"{entry.Item} {change} requires {entry.Attribute}: evidence %.0f{evidence}"

let folder = Directory.CreateTempSubdirectory("slam-learn-q-").FullName
Analysis.save folder data analysis
printfn $"The learned q.csv and the report with its heat map are in {folder}"
