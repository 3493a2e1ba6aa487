// From a simulated learning log to the item that a student should try next.
#r "nuget: Slam.FSharp"

open Slam.Core
open Slam.FSharp

// A platform with 8 skills and 600 items, each of one skill. Some items are far easier than others.
let skills, items, students = 8, 600, 1000

let q =
    QMatrix.FromPatterns [
        for item in 0 .. items - 1 -> AttributePattern.FromAttributes(skills, [ item % skills ])
    ]

let guessAndSuccess (item: int) =
    let easiness = 0.05 * float (item % 7)
    [| 0.1 + easiness; 0.65 + easiness |]

let truth =
    NetworkModel
        .From(
            ItemParameters.FromProbabilities(Q.under ItemModel.Dina q, List.init items guessAndSuccess),
            Network.From(List.replicate skills (NetworkNode.Root(intercept = 0.0, slope = 0.8)))
        )
        .WithAbilitySlopes(List.replicate items 0.6)

// Each student meets about 35 of the items. A row of the log is a student, an item, and whether the answer was right.
let drawn =
    NetworkSimulation.Draw(truth, students, RandomKey 1L, missingRate = 0.94)

let log = [
    for student in 0 .. students - 1 do
        for item in 0 .. items - 1 do
            match Responses.answer student item drawn.Responses with
            | Some right -> student, item, right
            | None -> ()
]

// Keep a fifth of the rows from the fit. With a real log, `Dataset.load "log.csv" "skills.csv"` gives the data.
let heldOut, seen =
    log |> List.randomShuffleWith (System.Random 1) |> List.splitAt (log.Length / 5)

let data = Responses.ofAnswers students items seen |> Dataset.create q

let fit =
    (Analysis.ofDataWith (FitOptions.defaults |> Fit.withGeneralAbility) data).Fit

// Can the chances be taken at their word?
let chances =
    fit
    |> Prediction.chances data [ for student, item, _ in heldOut -> data.Ids[student], q.ItemNames[item] ]

List.zip chances [ for _, _, right in heldOut -> right ]
|> Prediction.quality
|> Show.quality
|> printfn "%s\n"

// Do the skills tell more than one ability would?
Prediction.crossValidate 2 data fit |> Show.crossValidation |> printfn "%s\n"

// The next item is the one nearest to a 70% chance. A newcomer gets the population's chances, with a warning
// on standard error in case the id was only mistyped.
for id in [ data.Ids[0]; data.Ids[1]; "newcomer" ] do
    let item, chance =
        Prediction.unanswered data id fit
        |> List.minBy (fun (_, chance) -> abs (chance - 0.7))

    printfn $"Student {id}: {item}, with a chance of %.2f{chance}"
