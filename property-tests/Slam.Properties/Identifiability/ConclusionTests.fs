module Slam.Properties.ConclusionTests

open Expecto
open Slam.Core
open Slam.Generators
open Slam.Properties.Premises

let private obeysItsModels (model: SlamModel) =
    let test = model.Measurement

    let obeys (item: int) =
        let values = List.indexed (List.ofSeq (model.Items.Probabilities item))

        let scaled group =
            Links.Apply(test.Models[item].Link, snd values[group])

        let additive (group, _) =
            let lowest = group &&& -group
            near 1e-9 (scaled group) (scaled (group - lowest) + scaled lowest - scaled 0)

        values |> List.forall (fun (_, theta) -> theta > 0.0 && theta < 1.0)
        && List.allPairs values values
           |> List.forall (fun (a, b) -> BruteForce.allows test item a b)
        && (test.Models[item].IsSaturated || List.forall additive values)

    List.forall obeys [ 0 .. model.Q.ItemCount - 1 ]
    && SlamModel.From(model.Items, model.Patterns, model.Proportions) = model
    && Seq.forall (fun share -> share > 0.0) model.Proportions

let private labelled (model: SlamModel) =
    let theta = TMatrix.Theta model

    set (
        model.Patterns
        |> Seq.mapi (fun l pattern -> pattern, model.Proportions[l], List.ofSeq (theta.Column l))
    )

/// Two valid models that differ, the first on the design's patterns, with one distribution.
let witnessIsSound (design: Design) (report: IdentifiabilityReport) =
    match List.ofSeq report.Witness with
    | [ first; second ] ->
        first.Patterns = design.Patterns
        && first.Measurement = design.Measurement
        && obeysItsModels first
        && obeysItsModels second
        && labelled first <> labelled second
        && allNear 1e-13 (TMatrix.ResponseDistribution first) (TMatrix.ResponseDistribution second)
    | _ -> false

/// Tied values, where rivals hide: the capable group at 0.8, every other at 0.2 or, by the bits of `ties`, 0.4.
let private coarse (design: Design) (ties: int) =
    let test = design.Measurement

    let free item =
        test.Monotonicity = Monotonicity.Capable && test.Models[item].IsSaturated

    let row (item: int) =
        Array.init (test.GroupCount item) (fun group ->
            if group = test.GroupCount item - 1 then 0.8
            elif free item && (ties >>> group) &&& 1 = 1 then 0.4
            else 0.2)

    SlamModel.FromEqualShares(ItemParameters.FromProbabilities(test, Seq.init design.Q.ItemCount row), design.Patterns)

let private conclusionIsTrue (design: Design) (report: IdentifiabilityReport) =
    let everyCarrier (test: AttributePattern list -> bool) model =
        BruteForce.carriers model |> Seq.forall test

    let classes (patterns: AttributePattern seq) =
        patterns |> Seq.map (BruteForce.classOf design.Measurement) |> set

    match report.Conclusion with
    | Conclusion.Identifiable ->
        valuesOf design :: List.map (coarse design) [ 0; 1; 2; 6; 0x5A ]
        |> List.forall (everyCarrier (fun patterns -> patterns = List.ofSeq design.Patterns))
        && report.Witness.Count = 0
    | Conclusion.Generic ->
        valuesOf design
        |> everyCarrier (fun patterns -> set patterns = set design.Patterns)
        && (report.Witness.Count = 0 || witnessIsSound design report)
    | Conclusion.UpToClasses ->
        valuesOf design
        |> everyCarrier (fun patterns -> classes patterns = classes design.Patterns)
        && witnessIsSound design report
    | Conclusion.UpToLabels ->
        witnessIsSound design report
        && (design.Measurement.Monotonicity = Monotonicity.None
            || classes report.Witness[1].Patterns <> classes design.Patterns)
    | Conclusion.NotIdentifiable -> witnessIsSound design report
    | _ -> report.Witness.Count = 0

let private conclusions = [
    classifiedLaw
        "every conclusion is true of all relabellings, under all item models and orders"
        2000
        (designsOfAnyOrder 9)
        [
            "Identifiable", 0.05
            "Generic", 0.02
            "UpToClasses", 0.005
            "UpToLabels", 0.1
            "NotIdentifiable", 0.1
        ]
        (fun design ->
            let report = check design
            [ string report.Conclusion ], conclusionIsTrue design report)

    classifiedLaw
        "every conclusion is true under DINA and DINO, and never generic"
        1000
        (designs [ ItemModel.Dina; ItemModel.Dino ] 10 3)
        [
            "Identifiable", 0.1
            "UpToClasses", 0.03
            "UpToLabels", 0.1
            "NotIdentifiable", 0.1
        ]
        (fun design ->
            let report = check design

            [ string report.Conclusion ],
            conclusionIsTrue design report
            && report.Conclusion <> Conclusion.Generic
            && (report.Conclusion <> Conclusion.Undetermined || not report.ConditionsAB.Holds))

    classifiedLaw
        "with all patterns DINA and DINO are always decided, and a failure has a witness"
        400
        (designs [ ItemModel.Dina ] 6 1)
        [ "Identifiable", 0.1; "complete, yet not identifiable", 0.1 ]
        (fun design ->
            let decided (model: ItemModel) =
                let all =
                    withAllPatterns {
                        design with
                            Measurement = MeasurementModel.From(design.Q, model)
                    }

                let report = check all

                if report.DinaConditions.Holds then
                    report.Conclusion = Conclusion.Identifiable
                else
                    report.Conclusion = Conclusion.NotIdentifiable && witnessIsSound all report

            [
                if Conditions.Dina(design.Q).Holds then
                    "Identifiable"
                elif Conditions.Complete(design.Q).Holds then
                    "complete, yet not identifiable"
            ],
            decided ItemModel.Dina && decided ItemModel.Dino)

    implication
        "where C fails under DINA, the exhibited pair has the same distribution"
        300
        (designs [ ItemModel.Dina ] 8 5)
        0.3
        (BruteForce.conditionC >> not)
        (fun design ->
            let report, values = check design, valuesOf design

            let replaced pattern =
                if pattern = report.ConditionC.Patterns[0] then
                    report.ConditionC.Patterns[1]
                else
                    pattern

            let rival =
                SlamModel.From(values.Items, Seq.map replaced values.Patterns, values.Proportions)

            witnessIsSound design report
            && rival.Patterns <> values.Patterns
            && allNear 1e-13 (TMatrix.ResponseDistribution values) (TMatrix.ResponseDistribution rival))

    implication
        "where the proportions and Θ are said to be fixed, the Jacobian has full rank"
        400
        (designs [ ItemModel.Dina; ItemModel.Dino; ItemModel.Gdina ] 8 6)
        0.2
        (fun design ->
            design.Patterns.Count > 1
            && not (List.contains (check design).Conclusion [ Conclusion.Undetermined; Conclusion.NotIdentifiable ]))
        (fun design ->
            let jacobian = TMatrix.Jacobian(valuesOf design)
            TMatrix.Rank jacobian = jacobian.ColumnCount)
]

let private advice =
    classifiedLaw
        "advised items make the conditions hold, and none of them is spare"
        300
        (designs ItemModel.All 6 6)
        [ "items advised", 0.4 ]
        (fun design ->
            let advice = Identifiability.Advise(design.Measurement, design.Patterns)
            let test, confirmation = advice.Measurement, advice.Confirmation

            let meets (report: IdentifiabilityReport) =
                report.Conclusion = Conclusion.Identifiable
                || (confirmation.Conclusion <> Conclusion.Identifiable
                    && report.ConditionsAB.Holds
                    && report.ConditionC.Holds)

            let without (item: int) =
                let q = QMatrix.FromPatterns(Seq.removeAt item test.Q.Rows)

                check {
                    design with
                        Measurement = MeasurementModel.FromModels(q, Seq.removeAt item test.Models)
                }

            [
                if advice.Items.Count > 0 then
                    "items advised"
            ],
            List.ofSeq test.Q.Rows = List.ofSeq design.Q.Rows @ List.ofSeq advice.Items
            && confirmation = check { design with Measurement = test }
            && meets confirmation
            && BruteForce.conditionC { design with Measurement = test }
            && not (List.exists (without >> meets) [ design.Q.ItemCount .. test.Q.ItemCount - 1 ]))

/// A, B and C hold, and yet another set of the same size carries Θ.
let private refutesTheorem1 (design: Design) =
    BruteForce.conditionsAB design
    && BruteForce.conditionC design
    && BruteForce.carriers (valuesOf design)
       |> Seq.exists (fun patterns -> set patterns <> set design.Patterns)

let private refutations = [
    implication
        "Theorem 1 as printed is refuted, and never with the conclusion identifiable"
        200
        (designs ItemModel.All 7 3)
        0.05
        refutesTheorem1
        (fun design -> (check design).Conclusion <> Conclusion.Identifiable)

    test "the counterexample without a constant row of Γ does not shrink" {
        let isCounterexample (design: Design) =
            let gamma = design.Measurement.Gamma design.Patterns

            Seq.init design.Q.ItemCount (gamma.Row >> set >> Set.count)
            |> Seq.forall ((=) 2)
            && refutesTheorem1 design

        let pairs = List.map AttributePattern.Parse [ "011"; "101"; "110" ]

        let design = {
            Measurement = MeasurementModel.From(QMatrix.FromPatterns(pairs @ pairs.Tail), ItemModel.Gdina)
            Patterns = ValueList.From pairs
        }

        Expect.isTrue (isCounterexample design) "a counterexample"
        Expect.isEmpty (Shrink.design design |> Seq.filter isCounterexample) "smaller ones"
    }
]

[<Tests>]
let tests =
    testList "identifiability: conclusions" (advice :: conclusions @ refutations)
