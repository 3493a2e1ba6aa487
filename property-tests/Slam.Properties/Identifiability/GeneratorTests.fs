module Slam.Properties.GeneratorTests

open Expecto
open FsCheck
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Properties.Premises

/// The value and its shrinks keep the promise, and shrinking along first and along last candidates comes to an end.
let private keeps (name: string) (values: Arbitrary<'T>) (promise: 'T -> bool) =
    let ends (pick: 'T seq -> 'T option) (steps: int) (value: 'T) =
        let next = values.Shrinker >> pick >> Option.map (fun simpler -> simpler, simpler)
        let chain = value :: (Seq.unfold next value |> Seq.truncate steps |> List.ofSeq)
        chain.Length <= steps && List.forall promise chain

    classifiedLaw name 50 values [ "shrinks", 0.5 ] (fun value ->
        [
            if not (Seq.isEmpty (values.Shrinker value)) then
                "shrinks"
        ],
        Seq.forall promise (values.Shrinker value)
        && ends Seq.tryHead 200 value
        && ends Seq.tryLast 200 value)

let private bounds = { Bounds.small with Persons = 12 }

let private isMonotone (items: ItemParameters) =
    Seq.init items.Measurement.Q.ItemCount (items.Probabilities >> List.ofSeq >> List.rev)
    |> Seq.forall (fun values ->
        values.Head < 1.0
        && values.Tail |> List.forall (fun theta -> 0.0 < theta && theta < values.Head))

[<Tests>]
let tests =
    testList "generators" [
        keeps "any Q has no empty row" (Arbitraries.anyQ bounds) (fun q ->
            Seq.forall (fun (row: AttributePattern) -> row.Count > 0) q.Rows)
        keeps "a complete Q stays complete" (Arbitraries.completeQ bounds) (fun q -> Conditions.Complete(q).Holds)

        keeps "an identifiable Q stays identifiable" (Arbitraries.identifiableQ bounds) (fun q ->
            Identifiability.CheckAll(MeasurementModel.From(q, ItemModel.Gdina)).Conclusion = Conclusion.Identifiable)

        keeps "a pattern set stays distinct and in order" (Arbitraries.patternSet 4 6) (fun patterns ->
            patterns.Count > 0 && List.ofSeq patterns = List.ofSeq (set patterns))

        keeps "a hierarchy keeps its attributes" (Arbitraries.hierarchy 5) (fun order -> order.AttributeCount = 5)

        keeps "a design's patterns fit its Q" (Arbitraries.design ItemModel.All bounds) (fun design ->
            design.Patterns
            |> Seq.forall (fun pattern -> pattern.Length = design.Q.AttributeCount))

        keeps "a model stays monotone" (Arbitraries.model ItemModel.All bounds) (fun model -> isMonotone model.Items)

        keeps "a scenario's responses fit its model" (Arbitraries.scenario ItemModel.All bounds) (fun scenario ->
            scenario.Responses.ItemCount = scenario.Model.Q.ItemCount
            && isMonotone scenario.Model.Items)

        keeps "an ordered test's hierarchy fits its Q" (Arbitraries.orderedTest ItemModel.All bounds) (fun case ->
            case.Order.AttributeCount = case.Test.Q.AttributeCount)

        keeps "a design's steps stay in order" (Arbitraries.stepDesign ItemModel.All bounds) (fun design ->
            Seq.sum design.Q.Steps.Counts = design.Q.ItemCount)

        keeps "booklets keep an item each" (Arbitraries.booklets 5) (fun all ->
            not all.IsEmpty && List.forall (Array.isEmpty >> not) all)

        keeps "no group becomes empty" (Arbitraries.groups ItemModel.All bounds) (fun case ->
            (set case.Grouped.Groups.Members).Count = case.Populations.Length)

        law
            "a set drawn under a hierarchy respects it"
            100
            (Generate.hierarchy 5
             |> Gen.bind (fun order -> Generate.patternSetUnder order 6 |> Gen.map (fun set -> order, set))
             |> Arb.fromGen)
            (fun (order, patterns) -> Seq.forall order.Allows patterns)

        test "a false conjecture shrinks to its smallest counterexample" {
            let conjecture (q: QMatrix) =
                Conditions.Complete(q).Holds
                || Seq.init q.AttributeCount q.ItemsRequiring |> Seq.exists Seq.isEmpty

            let values = Arbitraries.anyQ bounds

            let start =
                Gen.sampleWithSeed (Rnd 1UL) 10 200 values.Generator
                |> Seq.filter (conjecture >> not)
                |> Seq.maxBy _.ItemCount

            let smallest =
                start
                |> List.unfold (values.Shrinker >> Seq.tryFind (conjecture >> not) >> Option.map (fun q -> q, q))
                |> List.tryLast

            Expect.equal
                smallest
                (Some(QMatrix.FromRows [ [| 1; 1 |] ]))
                "measuring every attribute does not make Q complete"
        }
    ]
