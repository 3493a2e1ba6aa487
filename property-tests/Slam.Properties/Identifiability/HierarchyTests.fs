/// DINA and DINO with all the patterns of a hierarchy, and what the Jacobian's rank decides.
module Slam.Properties.HierarchyTests

open Expecto
open FsCheck
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Properties.Premises
open Slam.Properties.Situations

let private upTo (attributes: int) (items: int) = {
    Bounds.small with
        Attributes = attributes
        Items = items
}

/// Each test under DINA, and its mirror image under DINO.
let private tests (bounds: Bounds) =
    let mirror (case: OrderedTest) = {
        Test = MeasurementModel.From(case.Test.Q, ItemModel.Dino)
        Order =
            Prerequisites.From(
                case.Order.AttributeCount,
                [ for edge in case.Order.Edges -> Prerequisite(edge.After, edge.Before) ]
            )
    }

    let plain = Generate.orderedTest [ ItemModel.Dina ] bounds
    Arb.fromGenShrink (Gen.oneof [ plain; Gen.map mirror plain ], Shrink.orderedTest)

let private designOf (case: OrderedTest) : Design = {
    Measurement = case.Test
    Patterns =
        BruteForce.everyPattern case.Order.AttributeCount
        |> List.filter case.Order.Allows
        |> List.sort
        |> ValueList.From
}

let private situationOf (case: OrderedTest) (booklets: int[] list) = {
    Design = designOf case
    Settings = FitSettings.Default.WithPrerequisites case.Order.Edges
    Booklets = List.map List.ofArray booklets
    Choice = 0
}

let private whole (case: OrderedTest) = [ [| 0 .. case.Test.Q.ItemCount - 1 |] ]

let private checkUnder (case: OrderedTest) =
    Identifiability.CheckUnder(case.Test, case.Order.Edges)

let private faultOf (result: ConditionResult) = result.Reason.Split(' ')[0]

let private faults = [ "Each", 0.15; "No", 0.05; "Too", 0.1; "Apart", 0.02 ]

/// Equal shares and equal items, at which the rank falls short if it does anywhere.
let private plain (design: Design) =
    SlamModel.FromEqualShares(ItemParameters.FromRange(design.Measurement, 0.2, 0.8), design.Patterns)

let private isFull (model: SlamModel) =
    TMatrix.JacobianRank model = (TMatrix.Jacobian model).ColumnCount

let private decisions = [
    classifiedLaw
        "up to five attributes every test is decided, as the Jacobian written out and the witness confirm"
        250
        (tests (upTo 5 9))
        faults
    <| fun case ->
        let design, report = designOf case, checkUnder case

        [ faultOf report.HierarchyConditions ],
        if report.Conclusion = Conclusion.Identifiable then
            isFull (plain design) && isFull (valuesOf design)
        else
            report.Conclusion = Conclusion.NotIdentifiable
            && ConclusionTests.witnessIsSound design report
            && Seq.forall case.Order.Allows report.Witness[1].Patterns

    classifiedLaw
        "a blind search finds distant values with one distribution only where the conditions fail"
        100
        (tests (upTo 3 6))
        [ "none", 0.2; "found", 0.2 ]
    <| fun case ->
        let design = designOf case
        let starts = Generate.model design |> Gen.sampleWithSeed (Rnd 7UL) 10 3
        let isFound = Array.exists (Distant.finds (plain design)) starts
        let holds = (checkUnder case).Conclusion = Conclusion.Identifiable

        [
            if isFound then
                "found"
            elif holds then
                "none"
        ],
        not (isFound && holds)

    classifiedLaw "the structure of Q gives the answer that listing gives" 150 (tests (upTo 5 9)) faults
    <| fun case ->
        let unlisted = Identifiability.CheckUnder(case.Test, case.Order.Edges, steps = 0)

        [ faultOf unlisted.HierarchyConditions ],
        unlisted.Conclusion = (checkUnder case).Conclusion
        && (unlisted.Witness.Count = 0
            || (ConclusionTests.witnessIsSound
                    {
                        Measurement = case.Test
                        Patterns = unlisted.Witness[0].Patterns
                    }
                    unlisted
                && unlisted.Witness |> Seq.collect _.Patterns |> Seq.forall case.Order.Allows))

    law "without prerequisites the conditions are those for all patterns" 200 (Arbitraries.anyQ (upTo 4 9))
    <| fun q -> Conditions.DinaUnder(q, []).Holds = Conditions.Dina(q).Holds

    classifiedLaw
        "the verdict verifies, also under booklets, and not without its hierarchy"
        200
        (Arb.fromGen (
            gen {
                let! case = (tests (upTo 4 9)).Generator

                let! booklets =
                    Gen.oneof [ Gen.constant (whole case); Generate.booklets case.Test.Q.ItemCount ]

                return case, booklets
            }
        ))
        [ "by the hierarchy", 0.1 ]
    <| fun (case, booklets) ->
        let situation = situationOf case booklets
        let report = verdictOf situation
        let isExact = report.Proof.Basis = Basis.HierarchyConditions

        let forged =
            changed "Proof" (Proof(Basis.HierarchyConditions, report.HierarchyConditions.Certificate)) report
            |> changed "Conclusion" Conclusion.Identifiable
            |> changed "Witness" (ValueList.From<SlamModel> [])

        let planned =
            Identifiability.CheckUnder(case.Test, case.Order.Edges, booklets = booklets)

        [
            if isExact then
                "by the hierarchy"
        ],
        (claimsOf situation report).Verified
        && (claimsOf situation report).Holds "identifiability"
        && (not isExact
            || fails
                "identifiability"
                (claimsOf
                    {
                        situation with
                            Settings = FitSettings.Default
                    }
                    report))
        && (report.Conclusion = Conclusion.Identifiable
            || not (claimsOf situation forged).Verified)
        && (report.Conclusion = Conclusion.Undetermined
            || planned.Conclusion = report.Conclusion)

    law "the advised items make it identifiable, and none of them is spare" 60 (tests (upTo 4 8))
    <| fun case ->
        let advice = Identifiability.AdviseUnder(case.Test, case.Order.Edges)
        let test = advice.Measurement

        let isSpare (item: int) =
            let fewer =
                MeasurementModel.FromModels(
                    QMatrix.FromPatterns(Seq.removeAt item test.Q.Rows),
                    Seq.removeAt item test.Models
                )

            (checkUnder { case with Test = fewer }).Conclusion = Conclusion.Identifiable

        advice.Confirmation.Conclusion = Conclusion.Identifiable
        && not (List.exists isSpare [ case.Test.Q.ItemCount .. test.Q.ItemCount - 1 ])
]

let private ranks = [
    for model, most in [ ItemModel.Dina, 0.2; ItemModel.Gdina, 0.17; ItemModel.Acdm, 0.25 ] do
        classifiedLaw
            $"few standard designs under {model} are undetermined, and only with a full rank"
            500
            (Arbitraries.design [ model ] Bounds.small)
            [ "decided", 1.0 - most ]
        <| fun design ->
            let report = check design

            [
                if report.Conclusion <> Conclusion.Undetermined then
                    "decided"
            ],
            report.Conclusion <> Conclusion.Undetermined
            || report.Proof.Basis <> Basis.None
            || report.Local.Value.IsFull

    classifiedLaw
        "the rank without a fit is that of the Jacobian written out, and a short one is never left undetermined"
        300
        (Arbitraries.design ItemModel.All Bounds.small)
        [ "short", 0.1; "full", 0.3 ]
    <| fun design ->
        let rank, report =
            Identifiability.Rank(design.Measurement, design.Patterns).Value, check design

        let jacobian = TMatrix.Jacobian(valuesOf design)

        [ (if rank.IsFull then "full" else "short") ],
        (rank.IsFull || report.Conclusion = Conclusion.NotIdentifiable)
        && (report.Classes < bigint design.Patterns.Count
            || rank = LocalRank(TMatrix.Rank jacobian, jacobian.ColumnCount))

    classifiedLaw
        "with steps a short rank has a witness that verifies"
        150
        (Arbitraries.stepDesign ItemModel.All Bounds.small)
        [ "by the rank", 0.1 ]
    <| fun design ->
        let situation = {
            Design = design
            Settings = FitSettings.Default
            Booklets = [ [ 0 .. design.Q.ItemCount - 1 ] ]
            Choice = 0
        }

        let report = verdictOf situation

        [
            if design.Q.Steps.Exist && report.Explanation.StartsWith "The Jacobian" then
                "by the rank"
        ],
        (claimsOf situation report).Holds "identifiability"
        && (report.Local.Value.IsFull || report.Conclusion = Conclusion.NotIdentifiable)
]

/// The counterexample at which FsCheck's shrinking ends, if one of its default 100 tests finds any.
let private refutation (seed: uint64) (values: Arbitrary<'T>) (conjecture: 'T -> bool) =
    let runner = {
        new IRunner with
            member _.OnStartFixture _ = ()
            member _.OnArguments(_, _, _) = ()
            member _.OnShrink(_, _) = ()
            member _.OnFinished(_, _) = ()
    }

    let seen = ref None

    let recorded value =
        conjecture value
        || (seen.Value <- Some value
            false)

    Check.One(Config.Quick.WithReplay(seed, 20115UL).WithRunner runner, Prop.forAll values recorded)
    seen.Value

let private conjectures =
    let columns (q: QMatrix) = [
        for k in 0 .. q.AttributeCount - 1 ->
            q.ItemsRequiring k
            |> Seq.except (
                q.ItemsRequiring k
                |> Seq.filter (fun j -> q.Rows[j].Count = 1)
                |> Seq.truncate 1
            )
            |> List.ofSeq
    ]

    let conditions: (string * (QMatrix -> bool)) list = [
        "completeness", (fun q -> Conditions.Complete(q).Holds)
        "three items",
        (fun q ->
            Seq.init q.AttributeCount q.ItemsRequiring
            |> Seq.forall (fun items -> items.Count >= 3))
        "distinctness", (fun q -> List.distinct (columns q) = columns q)
    ]

    [
        for dropped, _ in conditions do
            test $"without {dropped} the DINA conditions are refuted within 100 tests, on each of 20 seeds" {
                let conjecture (q: QMatrix) =
                    conditions
                    |> List.exists (fun (name, holds) -> name <> dropped && not (holds q))
                    || Identifiability.CheckAll(MeasurementModel.From(q, ItemModel.Dina)).Conclusion =
                        Conclusion.Identifiable

                for seed in 1UL .. 20UL do
                    let found = refutation seed (Arbitraries.anyQ Bounds.small) conjecture
                    Expect.isSome found $"a counterexample on seed {seed}"
                    Expect.isLessThanOrEqual found.Value.ItemCount 7 "its items, once shrunk"
            }
    ]

[<Tests>]
let all =
    testList "identifiability: hierarchies and ranks" (decisions @ ranks @ conjectures)
