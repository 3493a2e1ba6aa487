// One learner takes an adaptive test, answer by answer.
#r "nuget: Slam.FSharp"

open Slam.Core
open Slam.FSharp

// The bank: the example's 24 items, calibrated on its persons.
let example name =
    $"{__SOURCE_DIRECTORY__}/../example/{name}"

let data = Dataset.load (example "responses.csv") (example "q.csv")
let fit = (Analysis.ofData data).Fit

// The test ends when every skill is decided at 90%, or after 12 items.
let test = fit |> Adaptive.test ((Adaptive.until 0.9).WithLength 12)

// A service would ask the pupil. Here the first person's recorded answers stand in.
let ask (item: string) =
    data.Responses.Answer(0, data.Q.ItemNames.IndexOf item)

// A learner is a value: each answer gives a new one, and the old one stays as it was.
let step (learner: Learner) =
    match Adaptive.next learner test with
    | Error reason ->
        printfn $"{reason}"
        None
    | Ok item ->
        let after = learner |> Learner.observe item (ask item)
        let chances = [ for _, chance in Learner.mastery after -> $"%.2f{chance}" ]
        printfn $"""{item}: {ask item}   mastery {String.concat " " chances}"""
        Some(after, after)

let learner = List.unfold step (Learner.start fit) |> List.last
printfn $"{Show.learner learner}"

// To store a learner between requests, store the answers.
let restored =
    Learner.answers learner
    |> List.fold (fun before (item, score) -> Learner.observe item score before) (Learner.start fit)

printfn $"Restored: {restored = learner}"

// What to practise now: an item on a skill that the learner is ready for, with about a 60% chance of success.
match
    fit
    |> Adaptive.test (TestRule.Default.WithPractice 0.6)
    |> Adaptive.next learner
with
| Ok item -> printfn $"Practise {item}, with a chance of %.2f{Learner.probability item learner}"
| Error reason -> printfn $"{reason}"

// How would the test have gone for everybody? And what if all must take the same items?
printfn $"{Adaptive.replay data test}"
printfn $"{fit |> Adaptive.assemble (Adaptive.ofLength 16) |> Show.form}"
