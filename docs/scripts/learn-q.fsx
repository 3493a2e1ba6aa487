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

// The data come back under the learned Q, which is what everything after a fit takes.
let data, analysis = QLearning.learn QRequest.Auto FitOptions.defaults answers

printfn $"{Show.learnedQ analysis.Fit.LearnedQ.Value}\n{Show.q data.Q}"
printfn $"Wrong entries, up to the order of the columns: {QRecovery.Of(truth, data.Q).WrongEntries}"

for entry in QLearning.unsure analysis.Fit do
    printfn $"Unsure: {entry.Item} and {entry.Attribute}, certainty %.2f{entry.Certainty}"

// An expert who is wrong about the first skill in two items.
let expert =
    truth.Rows
    |> Seq.mapi (fun item row -> if item = 3 || item = 14 then row.Flip 0 else row)
    |> QMatrix.FromPatterns

let _, revised =
    QLearning.revise FitOptions.defaults (Dataset.create expert drawn.Persons.Responses)

for entry, evidence in QLearning.changes revised.Fit do
    let change = if entry.Required then "now" else "no longer"
    printfn $"{entry.Item} {change} requires {entry.Attribute}: evidence %.0f{evidence}"

let folder = Directory.CreateTempSubdirectory("slam-learn-q-").FullName
Analysis.save folder data analysis
printfn $"The learned q.csv and the report with its heat map are in {folder}"
