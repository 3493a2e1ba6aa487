/// The laws of learners and of adaptive tests, for every kind of model.
module Slam.Properties.AdaptiveTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Properties.Kinds

let private cases =
    Arbitraries.networkScenario ItemModel.All {
        Bounds.small with
            Attributes = 4
            Items = 10
            Persons = 6
    }

let private testOf (subject: Subject) (rule: TestRule) = AdaptiveTest.Of(subject.Model, rule)

let private recorded (answers: Responses) (person: int) = [
    for item, answer in Seq.indexed (answers.Row person) do
        if answer <> Responses.Missing then
            ItemScore(item, answer)
]

let private itemsOf (taken: TakenTest) = [ for answer in taken.Learner.Answers -> answer.Item ]

let private entropy (p: float) = -p * log p - (1.0 - p) * log (1.0 - p)

/// The mutual information of an answer with some attributes, from every pattern and ability.
let private information (plain: Plain) (row: int[]) (interest: int list) (item: int) =
    let states = joint plain row
    let mass = List.sumBy (fun (_, _, p) -> p)

    let right some =
        List.sumBy (fun (pattern, z, p) -> p * chance plain item pattern z) some
        / mass some

    let left =
        states
        |> List.groupBy (fun (pattern: AttributePattern, _, _) -> List.map pattern.Has interest)
        |> List.sumBy (fun (_, some) ->
            if mass some > 0.0 then
                mass some * entropy (right some)
            else
                0.0)

    entropy (right states) - left / mass states

/// A rule with constraints that depend on the case, some of which cannot be met.
let private ruleOf (case: NetworkScenario) =
    let (q, pick) = (case.Truth.Q, Array.sum (case.Answers.Row 0) + 100)

    TestRule.Default
        .WithLength(1 + (pick / 2) % q.ItemCount)
        .WithUntil([ 0.0; 0.8 ][pick % 2])
        .WithExcluded(
            if q.ItemCount > 3 then
                [ q.ItemNames[pick % q.ItemCount] ]
            else
                []
        )
        .WithLeastPerAttribute(q.ItemCount % 2)
        .WithExposureCap([ 1.0; 0.7; 1.0 ][pick % 3])

let private laws (name: string, isSampled: bool, make: NetworkModel -> Subject) =
    testList name [
        law "a learner states what scoring and prediction state, in whatever order the answers came" 15 cases
        <| fun case ->
            let subject = make case.Truth

            let (start, answers) =
                ((testOf subject TestRule.Default).Start, recorded case.Answers 0)

            let (learner, backwards) =
                (start.ObserveAll answers, start.ObserveAll(List.rev answers))

            let scored = Classifier.Of(subject.Model).Classify(case.Answers).Person 0
            let states = joint subject.Plain (case.Answers.Row 0)

            let right =
                List.sumBy (fun (pattern, z, p) -> p * chance subject.Plain 0 pattern z) states
                / List.sumBy (fun (_, _, p) -> p) states

            allNear 1e-9 scored.Mastery learner.Mastery
            && scored.Answered = learner.Classification.Answered
            && learner.Classification = backwards.Classification
            && near 1e-3 right (learner.Probability 0)
            && start.ObserveAll learner.Answers = learner

        // In nats. A sampler has 48 draws, and takes the general ability at its mean.
        let margin = if isSampled then 0.05 else 1e-4

        classifiedLaw "the chosen item is within a margin of the best by enumeration" 40 cases [ "has a choice", 0.4 ]
        <| fun case ->
            let (subject, q) = (make case.Truth, case.Truth.Q)

            let interest =
                if q.ItemCount % 2 = 0 then
                    [ 0 .. q.AttributeCount - 1 ]
                else
                    [ 0 ]

            let test =
                testOf subject (TestRule.Default.WithAttributes [ for k in interest -> q.AttributeNames[k] ])

            let row =
                case.Answers.Row 0
                |> Array.mapi (fun j answer -> if j % 3 = 0 then answer else Responses.Missing)

            let next = test.Next(test.Start.ObserveAll(recorded (Responses.FromRows [ row ]) 0))
            let worth = information subject.Plain row interest

            match
                [
                    for j in 0 .. q.ItemCount - 1 do
                        if row[j] = Responses.Missing then
                            worth j
                ]
            with
            | [] -> [], next.Status = TestStatus.Exhausted
            | all ->
                [
                    if List.max all - List.min all > margin then
                        "has a choice"
                ],
                row[next.Item.Value] = Responses.Missing
                && worth next.Item.Value >= List.max all - margin

        classifiedLaw "a replay uses only the answers that it asked for" 20 cases [ "leaves answers unasked", 0.4 ]
        <| fun case ->
            let test = testOf (make case.Truth) (TestRule.Default.WithLength(3).WithUntil 0.9)
            let replay = test.Replay case.Answers

            let turned =
                Responses.FromRows [
                    for person in 0 .. case.Answers.PersonCount - 1 ->
                        Array.map2
                            (fun given asked ->
                                if given = asked || given = Responses.Missing then
                                    given
                                else
                                    1 - given)
                            (case.Answers.Row person)
                            (replay.Asked.Row person)
                ]

            let again = test.Replay turned

            [
                if turned <> case.Answers then
                    "leaves answers unasked"
            ],
            (again.Tests, again.Asked, again.Promised) = (replay.Tests, replay.Asked, replay.Promised)

        classifiedLaw "constraints hold, or are refused or reported" 60 cases [
            "accepted", 0.4
            "owes items", 0.1
            "capped", 0.03
        ]
        <| fun case ->
            let (rule, q, persons) = (ruleOf case, case.Truth.Q, case.Answers.PersonCount)

            let full =
                Responses.FromRows [
                    for person in 0 .. persons - 1 -> Array.map (max 0) (case.Answers.Row person)
                ]

            let holds (taken: TakenTest) =
                let items = itemsOf taken

                let isCovered k =
                    List.sumBy (fun j -> if q.Rows[j].Has k then 1 else 0) items
                    >= rule.LeastPerAttribute

                items.Length <= rule.Length
                && items = List.distinct items
                && items |> List.forall (fun j -> not (Seq.contains q.ItemNames[j] rule.Excluded))
                && Seq.forall isCovered (seq { 0 .. q.AttributeCount - 1 }) = (taken.End.Status <> TestStatus.Unmet)
                && (taken.End.Status <> TestStatus.Unmet || rule.ExposureCap < 1.0)
                && (taken.End.Status <> TestStatus.Decided
                    || taken.Learner.Mastery |> Seq.forall (fun p -> max p (1.0 - p) >= rule.Until))

            match
                (try
                    Some(testOf (make case.Truth) rule)
                 with :? System.ArgumentException ->
                     None)
            with
            | None -> [], rule.LeastPerAttribute > 0 || rule.ExposureCap < 1.0
            | Some test ->
                let tests = (test.Replay full).Tests
                let uses = tests |> Seq.collect itemsOf |> Seq.countBy id |> Seq.map snd

                [
                    "accepted"
                    if rule.LeastPerAttribute > 0 then
                        "owes items"
                    if rule.ExposureCap < 1.0 then
                        "capped"
                ],
                Seq.forall holds tests
                && uses
                   |> Seq.forall (fun count -> float count <= ceil (rule.ExposureCap * float persons))
    ]

[<Tests>]
let tests = testList "adaptive tests" (List.map laws Kinds.all)
