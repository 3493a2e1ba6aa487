// A pre-test and a post-test: who gained which skill, and whether the items stayed the same.
#r "nuget: Slam.FSharp"

open Slam.Core
open Slam.FSharp

// 800 pupils take a test of three skills twice, and one in ten misses a sitting.
// From files, name the columns with InputOptions.WithIdColumn and WithTimeColumn.
let design =
    OccasionDesign(PopulationDesign.From(PopulationShape.Ability, 3, 800), 2).WithAbsence 0.1

let drawn = design.Draw(RandomKey 1L)
let data = Transitions.dataOf drawn
let fit = (Analysis.ofData data).Fit

for skill, (before, after), change in Transitions.ofFit fit do
    match Reported.toResult change.GainError with
    | Ok error ->
        printfn $"{skill}, {before} to {after}: gain %.2f{change.Gain.Value} ± %.2f{error}, {change.Status}"
        printfn $"  in truth %.2f{drawn.Gain(change.Attribute, change.From)}"
    | Error reason -> printfn $"{skill}: {reason}"

// An item that drifts bends the gains. `Transitions.drifting` would give it its own parameters at each occasion.
printfn $"Drifting items: %A{Transitions.flagged fit}"

// Each row is classified by all of its pupil's answers.
for id, row in Seq.zip data.Ids (Inference.classify data fit) |> Seq.truncate 6 do
    if row.Gained.Count > 0 && row.Gained[0].IsAvailable then
        printfn $"Pupil {id} gained {data.Q.AttributeNames[0]} with probability %.2f{row.Gained[0].Value}"
