/// What the contract of a fitted model promises, for every kind.
module Slam.Properties.ModelTests

open System
open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Properties.Kinds

let private map = BlockMap.Sequential

let private cases (models: ItemModel seq) (persons: int) =
    Arbitraries.networkScenario models {
        Bounds.small with
            Attributes = 4
            Items = 8
            Persons = persons
    }
    |> Arb.filter (fun case -> case.Answers.IsInformative 0)

let private total (states: (AttributePattern * float * float) list) = List.sumBy (fun (_, _, p) -> p) states

let private mean (value: AttributePattern -> float -> float) states =
    List.sumBy (fun (pattern, z, p) -> p * value pattern z) states / total states

let private indicator (holds: bool) = if holds then 1.0 else 0.0

let private posteriorHolds (tolerance: float) (subject: Subject) (answers: Responses) =
    let (model, plain) = (subject.Model, subject.Plain)
    let states = joint plain (answers.Row 0)
    use posterior = model.Open(20_000, true)
    posterior.Load(answers, 0)
    let mastery: float[] = Array.zeroCreate model.Q.AttributeCount
    posterior.Mastery(Span mastery)
    let (mode, last) = (posterior.Mode(), model.Q.ItemCount - 1)

    let ofPattern one =
        mean (fun pattern _ -> indicator (pattern = one)) states

    let alike (other: AttributePattern) =
        model.Items.Measurement.AnswerAlike(mode.Pattern.Words, other.Words)

    let struct (whole, inClass) = posterior.Hits mode.Pattern

    let both pattern z =
        chance plain 0 pattern z * chance plain 1 pattern z

    [
        for k in 0 .. mastery.Length - 1 -> mean (fun pattern _ -> indicator (pattern.Has k)) states, mastery[k]
        for j in 0..last -> mean (chance plain j) states, posterior.Right j
        for pattern, _, _ in List.distinctBy (fun (pattern, _, _) -> pattern) states ->
            ofPattern pattern, posterior.Of pattern
        if last > 0 then
            yield mean both states, posterior.AllRight(0, 1)
        yield ofPattern mode.Pattern, mode.Posterior
        yield ofPattern mode.Pattern, whole
        yield mean (fun pattern _ -> indicator (alike pattern)) states, inClass
        yield 1.0, Seq.sum (Seq.init posterior.Count (fun state -> posterior[state].Mass))
    ]
    |> List.forall (fun (expected, actual) -> near tolerance expected actual)

/// The derivatives of a person's log-likelihood by central differences, and the model's own.
let private gradients (subject: Subject) (answers: Responses) =
    let (model, plain, row) = (subject.Model, subject.Plain, answers.Row 0)
    let test = model.Items.Measurement
    // A large weight keeps every leak and share off its boundary.
    let many = Responses.FromRows([ row ]).WithWeights [ 1e9 ]
    let score = ModelScore(model.Sum(many, map), Array.create test.SlotCount 1.0, false)
    let stated: float[] = Array.zeroCreate score.Free.Count
    (score.Of many).Invoke(0, Span stated) |> ignore

    let slope (moved: float -> Plain) =
        (log (total (joint (moved 1e-6) row)) - log (total (joint (moved -1e-6) row)))
        / 2e-6

    let bump (at: int) (step: float) =
        Seq.mapi (fun index value -> if index = at then value + step else value)

    [
        for slot in 0 .. test.SlotCount - 1 do
            let theta = plain.Items.Flat[slot]

            let moved step = {
                plain with
                    Items = ItemParameters(test, Array.ofSeq (bump slot step plain.Items.Flat))
            }
            // On the scale of log-odds, where the sampler's noise is bounded.
            theta * (1.0 - theta) * slope moved, theta * (1.0 - theta) * stated[score.Free.Slopes.[slot].[0].Parameter]
        for j in 0 .. plain.Slopes.Length - 1 do
            slope (fun step -> {
                plain with
                    Slopes = List.ofSeq (bump j step plain.Slopes)
            }),
            stated[score.Free.Firsts[j + 1] - 1]
        for own in 0 .. score.Structure.Count - 1 do
            slope (subject.Moved own), stated[score.Free.ItemCount + own]
    ]

let private figures (model: FittedModel) (answers: Responses) =
    let sums = model.Sum(answers, map)

    Array.concat [
        sums.Counts.Successes.Items
        sums.Counts.Trials.Items
        sums.Accuracies
        [| sums.SampleSize |]
    ]

[<Tests>]
let tests =
    testList "every kind of model" [
        for name, samples, make in Kinds.all do
            testList name [
                law "has the posterior of enumeration" 20 (cases ItemModel.All 1)
                <| fun case -> posteriorHolds (if samples then 0.03 else 1e-6) (make case.Truth) case.Answers

                law "has the log-likelihood of enumeration, within its stated error" 20 (cases ItemModel.All 30)
                <| fun case ->
                    let (subject, answers) = (make case.Truth, case.Answers)
                    let stated = subject.Model.Evidence(answers, Effort.Usual, map)

                    let exact =
                        Seq.init answers.PersonCount (fun i ->
                            answers.Weight i * log (total (joint subject.Plain (answers.Row i))))
                        |> Seq.sum

                    abs (stated.LogLikelihood - exact)
                    <= 5.0 * stated.Error + 1e-5 * (1.0 + abs exact)

                law
                    "has the score of finite differences"
                    20
                    (cases [ ItemModel.Dina; ItemModel.Dino; ItemModel.Gdina ] 1)
                <| fun case ->
                    let misses = [
                        for exact, stated in gradients (make case.Truth) case.Answers -> stated - exact
                    ]
                    // A sampled score is the mean of 64 draws of terms that are mostly below 1.
                    sqrt (List.averageBy (fun miss -> miss * miss) misses) < (if samples then 0.06 else 1e-5)

                law "counts a weight of 2 as a repeated row" 20 (cases ItemModel.All 12)
                <| fun case ->
                    let (model, rows) =
                        ((make case.Truth).Model, List.init case.Answers.PersonCount case.Answers.Row)

                    let weighted =
                        Responses.FromRows(rows).WithWeights(2.0 :: [ for _ in rows.Tail -> 1.0 ])

                    allNear 1e-5 (figures model weighted) (figures model (Responses.FromRows(rows.Head :: rows)))

                law "draws patterns and answers with their probabilities" 10 (cases ItemModel.All 1)
                <| fun case ->
                    let (subject, persons) = (make case.Truth, 10_000)

                    let (drawn, states) =
                        (subject.Model.Simulate(0L, persons, RandomKey 1L, 0.0), subject.Plain.States)

                    let rate (holds: int -> bool) =
                        Seq.average (Seq.init persons (holds >> indicator))

                    let mastery = subject.Model.Mastery()

                    // Five standard errors.
                    [
                        for one, _, _ in List.distinctBy (fun (pattern, _, _) -> pattern) states ->
                            mean (fun pattern _ -> indicator (pattern = one)) states,
                            rate (fun i -> drawn.Patterns[i] = one)
                        for j in 0 .. subject.Model.Q.ItemCount - 1 ->
                            mean (chance subject.Plain j) states, rate (fun i -> drawn.Responses.Answer(i, j) = 1)
                        for k in 0 .. mastery.Count - 1 -> mastery[k].Share, rate (fun i -> drawn.Patterns[i].Has k)
                    ]
                    |> List.forall (fun (expected, actual) -> near 0.025 expected actual)

                law
                    "gives counts from which every prior of the items reaches their rates"
                    10
                    (cases [ ItemModel.Dina ] 12)
                <| fun case ->
                    let model = (make case.Truth).Model
                    let test = model.Items.Measurement.WithMonotonicity Monotonicity.None

                    let trials = [|
                        for count in model.Sum(case.Answers, map).Counts.Trials -> 1e5 * (1.0 + count)
                    |]

                    let counts =
                        ItemCounts.Own(test, Array.map2 (*) trials model.Items.Flat.Items, trials)

                    let first = LearnedPrior.First(test, false)

                    [ ItemPrior.Flat; BetaPrior.Weak test; first.Prior ]
                    |> List.forall (fun prior ->
                        let step (items: ItemEstimates) _ = items.Update(counts, null)

                        allNear
                            1e-3
                            model.Items.Flat
                            (List.fold step (ItemEstimates(first.Parameters, prior)) [ 1..20 ]).Theta)
            ]
    ]
