module Slam.Tests.IdentifiabilityExampleTests

open System
open Expecto
open Slam.Core

let private copies (count: int) (rows: string list) = List.concat (List.replicate count rows)
let private testOf (model: ItemModel) (rows: string list) = MeasurementModel.From(qOf rows, model)

let private check model rows (set: string list) =
    Identifiability.Check(testOf model rows, patterns set)

let private checkAll model rows =
    Identifiability.CheckAll(testOf model rows)

let private concludes (expected: Conclusion) (report: IdentifiabilityReport) =
    Expect.equal report.Conclusion expected report.Explanation

let private expectOneDistribution (report: IdentifiabilityReport) =
    Expect.notEqual report.Witness[0] report.Witness[1] "two parameter sets"

    let gap =
        TMatrix.ResponseDistribution report.Witness[0]
        - TMatrix.ResponseDistribution report.Witness[1]

    expectNear 1e-14 0.0 (gap.L1Norm()) "the distance between their distributions"

let private expectRival (rival: string list) (report: IdentifiabilityReport) =
    expectOneDistribution report
    Expect.equal report.Witness[1].Patterns (patterns rival) "the rival set"

let private paper = [
    test "the 2 x 2 example: {00, 01} cannot be told from {10, 01}" {
        let report = check ItemModel.Dina [ "01"; "11" ] [ "00"; "01" ]
        concludes Conclusion.NotIdentifiable report
        Expect.equal report.ConditionC.Patterns (patterns [ "00"; "10" ]) "the pair at fault"
        expectRival [ "10"; "01" ] report
    }

    test "the 2 x 2 example has three classes under DINA and DINO, and four under GDINA" {
        let classes model =
            int (checkAll model [ "01"; "11" ]).Classes

        Expect.equal (List.map classes [ ItemModel.Dina; ItemModel.Dino; ItemModel.Gdina ]) [ 3; 3; 4 ] "classes"
        Expect.equal (checkAll ItemModel.Dino [ "01"; "11" ]).Confounded[0] (patterns [ "11"; "01" ]) "DINO's own Γ"
    }

    test "the five items that Kruskal's conditions miss meet A, B and C" {
        let rows = [ "10"; "01"; "10"; "01"; "11" ]
        let gamma = GammaMatrix.From(qOf rows, patterns [ "01"; "10" ])

        let printed =
            Certificate(ValueList.From [ 0; 1 ], ValueList.From [ 2; 3 ], ValueList.From [])

        Expect.sequenceEqual
            (gamma.Column 0)
            [ false; true; false; true; false ]
            "the column of 01, from the definition"

        Expect.isTrue (CertificateVerifier.ProvesAB(gamma, printed)) "the paper's S1 and S2"
        concludes Conclusion.Identifiable (check ItemModel.Dina rows [ "01"; "10" ])
    }

    test "Corollary 3: with the 2 x 2 example three times, the classes are identifiable" {
        let rows = copies 3 [ "01"; "11" ]
        let report = check ItemModel.Dina rows [ "00"; "01"; "11" ]
        concludes Conclusion.UpToClasses report
        Expect.equal (report.Partial.Verdict, report.ConditionC.Verdict) (Verdict.Holds, Verdict.Fails) "verdicts"
        let all = checkAll ItemModel.Dina rows
        concludes Conclusion.NotIdentifiable all
        Expect.isTrue all.Partial.Holds "the classes of all patterns"
    }

    test "the paper's design at K = 100 is decided for all patterns" {
        let q = QDesign.TwoParameter(100).Draw(RandomKey 0L)

        let dina, gdina =
            MeasurementModel.From(q, ItemModel.Dina), MeasurementModel.From(q, ItemModel.Gdina)

        let report = Identifiability.CheckAll dina
        concludes Conclusion.Identifiable report
        concludes Conclusion.Generic (Identifiability.CheckAll gdina)
        Expect.equal report.Classes (2I ** 100) "classes"
        Expect.equal report.ConditionsAB.Verdict Verdict.Fails "one identity is too few for A and B"
        Expect.isTrue (CertificateVerifier.ProvesDina(q, report.DinaConditions.Certificate)) "DINA"
        Expect.isTrue (CertificateVerifier.ProvesGenericQ(q, report.GenericQ.Certificate)) "A** and B**"
        let proof = report.GenericAB.Certificate
        Expect.isTrue (CertificateVerifier.ProvesForAllPatterns(gdina, proof)) "A* and B*"

        let unaltered =
            Certificate(proof.S1, proof.S2, ValueList.From(Seq.tail proof.Alterations))

        Expect.isFalse (CertificateVerifier.ProvesForAllPatterns(gdina, unaltered)) "one alteration less"
    }
]

let private counterexamples = [
    test "Theorem 1: {00, 01} meets A, B and C, yet {10, 11} has its distribution" {
        for model in ItemModel.All do
            let report = check model (copies 3 [ "10"; "01" ]) [ "00"; "01" ]
            Expect.isTrue (report.ConditionsAB.Holds && report.ConditionC.Holds) "the conditions"
            concludes Conclusion.UpToLabels report
            expectRival [ "10"; "11" ] report
    }

    test "an item on both attributes excludes that rival under DINA, but not under the multi-parameter models" {
        let rows = "11" :: copies 3 [ "10"; "01" ]
        concludes Conclusion.Identifiable (check ItemModel.Dina rows [ "00"; "01" ])

        for model in ItemModel.All |> Seq.filter (fun model -> not model.IsTwoParameter) do
            expectRival [ "10"; "11" ] (check model rows [ "00"; "01" ])
    }

    test "Theorem 1 under GDINA: a rival exists although no row of Γ is constant" {
        let pairs = [ "011"; "101"; "110" ]
        let report = check ItemModel.Gdina (pairs @ pairs.Tail) pairs
        Expect.isTrue (report.ConditionsAB.Holds && report.ConditionC.Holds) "the conditions"
        concludes Conclusion.UpToLabels report
        expectRival [ "100"; "001"; "010" ] report
        concludes Conclusion.Identifiable (check ItemModel.Dina (pairs @ pairs.Tail) pairs)
    }

    test "Corollary 2 identifies the set of all patterns, but 00 and 01 can trade their parameters" {
        let test = testOf ItemModel.Gdina [ "10"; "10"; "11"; "11"; "11" ]
        let report = Identifiability.CheckAll test
        concludes Conclusion.Generic report
        expectRival [ "01"; "00"; "10"; "11" ] report

        Expect.isEmpty
            (Identifiability.CheckAll(test.WithMonotonicity Monotonicity.Full)).Witness
            "the full order forbids it"
    }

    test "the generic conditions prove nothing for DINA items" {
        let rows = "11" :: "11" :: "11" :: [ "10"; "01" ]
        let dina = checkAll ItemModel.Dina rows
        Expect.isTrue dina.GenericQ.Holds "A** and B**"
        concludes Conclusion.NotIdentifiable dina
        expectOneDistribution dina
        concludes Conclusion.Generic (checkAll ItemModel.Acdm rows)

        let mixed =
            MeasurementModel.FromModels(qOf rows, ItemModel.Gdina :: List.replicate 4 ItemModel.Dina)

        concludes Conclusion.Undetermined (Identifiability.CheckAll mixed)
    }

    test "under mixed gates, twins need not be neighbours" {
        let test =
            MeasurementModel.FromModels(qOf [ "11"; "11" ], [ ItemModel.Dina; ItemModel.Dino ])

        Expect.equal (Conditions.C(test, patterns [ "01" ])).Patterns (patterns [ "01"; "10" ]) "the pair at fault"
    }
]

let private usage = [
    test "advice for a constant attribute under DINA is an item that it shares" {
        let advice =
            Identifiability.Advise(testOf ItemModel.Dina (copies 3 [ "10"; "01" ]), patterns [ "00"; "01" ])

        Expect.equal advice.Items (patterns [ "11" ]) "items"
        concludes Conclusion.Identifiable advice.Confirmation
    }

    test "advice for all patterns follows the item model" {
        let advised model =
            Identifiability.AdviseAll(testOf model [ "100"; "010"; "001"; "110"; "011"; "111" ]).Items.Count

        Expect.equal (advised ItemModel.Dina, advised ItemModel.Gdina) (0, 6) "items to add"
    }

    test "20 patterns of 1,000 attributes are decided within the budget of a fit, and advice stays short" {
        let truth =
            SimulationDesign.From(QDesign.TwoParameter 1000).WithPatternCount(20).DrawModel(RandomKey 1L)

        let report =
            Identifiability.Check(truth.Measurement, truth.Patterns, Identifiability.QuickSteps truth.Measurement)

        concludes Conclusion.Identifiable report

        Expect.isTrue
            (CertificateVerifier.ProvesAB(truth.Measurement.Gamma truth.Patterns, report.ConditionsAB.Certificate))
            "proof"

        let rows =
            truth.Q.Rows
            |> Seq.filter (fun row -> row.Count > 1 || row.Attributes[0] >= 400)

        let advice =
            Identifiability.Advise(MeasurementModel.From(QMatrix.FromPatterns rows, ItemModel.Dina), truth.Patterns)

        concludes Conclusion.Identifiable advice.Confirmation
        Expect.isTrue (advice.Items.Count > 0 && advice.Items.Count <= 400) "no more than were taken out"
    }

    test "a witness about all patterns of many attributes lists the patterns involved" {
        let unit k =
            string (AttributePattern.FromAttributes(11, [ k ]))

        for model in [ ItemModel.Dina; ItemModel.Dino ] do
            let report = checkAll model ("11111111111" :: List.init 11 unit)
            concludes Conclusion.NotIdentifiable report
            Expect.equal report.Witness[0].Patterns.Count 2 "patterns listed"
            expectOneDistribution report
    }

    test "order and repeats of the patterns do not matter" {
        let rows = copies 2 [ "10"; "01"; "11" ]

        Expect.equal
            (check ItemModel.Dina rows [ "11"; "00"; "11" ])
            (check ItemModel.Dina rows [ "00"; "11" ])
            "reports"
    }

    test "a caller's mistakes throw" {
        let test = testOf ItemModel.Dina [ "10"; "01" ]
        Expect.throwsT<ArgumentException> (fun () -> Identifiability.Check(test, []) |> ignore) "no pattern"

        Expect.throwsT<ArgumentException>
            (fun () -> Identifiability.Check(test, patterns [ "101" ]) |> ignore)
            "wrong length"

        Expect.throwsT<ArgumentOutOfRangeException>
            (fun () -> Identifiability.CheckAll(test, -1) |> ignore)
            "negative steps"

        Expect.throwsT<LimitExceededException>
            (fun () -> TMatrix.Transformation(List.replicate 13 0.5) |> ignore)
            "13 items"
    }
]

[<Tests>]
let tests = testList "identifiability" (paper @ counterexamples @ usage)
