// Knowledge tracing: fit a log in which persons learn, judge it on unseen learners, and follow one learner as a service would.
#r "nuget: Slam.FSharp"

open Slam.Core
open Slam.FSharp

// A real log comes from `Tracing.load "log.csv" "q.csv"`.
let drawn =
    Tracing.simulate 1L (LogDesign.Default.WithQ(LogDesign.UsualQ 4).WithSize(1200, 40))

let some persons =
    Dataset.create drawn.Q (drawn.Responses.SelectPersons persons)

let fit = (Tracing.analyse (some [ 0..999 ])).Fit

for name, skill in Tracing.skills fit do
    printfn $"{name}: mastered by %.2f{skill.AtFirst} at first, and by %.2f{skill.Now} now"

// Each attempt of the other learners, from their earlier attempts alone.
printfn $"{Tracing.eachNext (some [ 1000..1199 ]) fit}"

// A learner is a value. Times are in the log's unit, here seconds.
let start = Learner.start fit

let learner =
    [ 0.0, "Item1", 0; 50.0, "Item1", 1; 120.0, "Item2", 1; 170.0, "Item3", 1 ]
    |> List.fold (fun own (time, item, score) -> Learner.observeAt time item score own) start

printfn $"%A{Learner.mastery learner}"

// Its text does not grow with the answers, so it fits a column of a database.
let stored = Learner.save learner
let again = Learner.restore stored start

for days in [ 1.0; 7.0; 60.0 ] do
    let chance = Learner.probabilityAt (86_400.0 * days) "Item4" again
    printfn $"After {days} days the chance on Item4 is %.2f{chance}"
