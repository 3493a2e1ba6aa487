/// What a fit says of itself, where the truth is known and the plain formulas mislead.
module Slam.Tests.ClaimTests

open System.IO
open Expecto
open Slam.Core
open Slam.FSharp
open Slam.Shell
open Slam.Tests.Fits

// The second attribute shows only in those who have the first.
let private hidden =
    population 0.1 ItemModel.Dina (qOf (List.collect (List.replicate 5) [ "10"; "11" ])) (allPatterns 2)

let private expectAccurate (truth: SlamModel) (persons: int) =
    let simulation = Simulation.Draw(truth, persons, RandomKey 1L)
    let fit = fitOf noSelection truth simulation.Responses
    let stated = Diagnosis.Of(fit, simulation.Responses).Accuracy
    let given = Classifier.From(fit.Model).Classify(simulation.Responses).Persons

    let real (seen: AttributePattern -> bool list) =
        Seq.zip given simulation.Memberships
        |> Seq.averageBy (fun (person, l) ->
            if seen person.Pattern = seen truth.Patterns[l] then
                1.0
            else
                0.0)

    let attributes = [ 0 .. truth.Q.AttributeCount - 1 ]
    Expect.equal stated.Withheld "" "stated"
    expectNear 0.02 (real (fun pattern -> List.map pattern.Has attributes)) stated.Test "the pattern"
    expectNear 0.02 (real (fun pattern -> [ for row in truth.Q.Rows -> pattern.Covers row ])) stated.Class "the class"

    for k in attributes do
        expectNear 0.03 (real (fun pattern -> [ pattern.Has k ])) stated.Attributes[k] $"attribute {k}"
        expectNear 0.03 0.5 (snd (Fit.mastery fit).[k]).Share $"the mastery of attribute {k}"

    stated

let private realAccuracy (fit: Fit) (drawn: Simulation) =
    Seq.zip (Classifier.FromFit(fit).Classify(drawn.Responses).Persons) drawn.Memberships
    |> Seq.averageBy (fun (person, l) ->
        if person.Pattern = drawn.Model.Patterns[l] then
            1.0
        else
            0.0)

let private save (folder: string) (name: string) (model: SlamModel) (responses: Responses) (options: string list) =
    let path (file: string) = Path.Combine(folder, file)

    let joined (cells: 'T seq) =
        cells |> Seq.map string |> String.concat ","

    File.WriteAllLines(path "r.csv", joined model.Q.ItemNames :: List.map joined (rowsOf responses))

    let rows = [
        for item, row in Seq.zip model.Q.ItemNames model.Q.Rows -> $"{item},{joined (row.ToArray())}"
    ]

    File.WriteAllLines(path "q.csv", $"item,{joined model.Q.AttributeNames}" :: rows)

    let outcome =
        slam (
            [
                "fit"
                path "r.csv"
                "--q"
                path "q.csv"
                "--select"
                "none"
                "--out"
                path name
            ]
            @ options
        )

    Expect.equal outcome.Status 0 outcome.Error
    path $"{name}/fit.json", path "r.csv", outcome.Output

let private incomplete =
    testList "an incomplete Q" [
        test "accuracy and mastery are the real ones" {
            Expect.sequenceEqual (expectAccurate hidden 4000).Undetermined [ 1 ] "undetermined"
        }

        test "on the Q of the fractions data few patterns are right, though their classes are" {
            let q = DatasetReader.ReadQ(referenceFile "fractions/q.csv").Value.Q
            let stated = expectAccurate (population 0.1 ItemModel.Dina q (allPatterns 8)) 3000
            Expect.isLessThan stated.Test 0.2 "whole patterns"
            Expect.sequenceEqual stated.Undetermined [ 0; 2; 3; 4; 5; 7 ] "all but the two with items of their own"
        }

        test "a hierarchy that leaves each class one member leaves nothing open" {
            let fit =
                fitOf (noSelection.WithPrerequisites [ Prerequisite(0, 1) ]) hidden (draw 300 1 hidden)

            Expect.all (Fit.mastery fit) (snd >> _.IsUndetermined >> not) "determined"
        }

        test "the tool, the saved fit and the report mark the attribute" {
            inTempFolder (fun folder ->
                let fit, data, summary = save folder "fit" hidden (draw 2000 2 hidden) []
                let name = hidden.Q.AttributeNames[1]
                Expect.stringContains summary $"{name} *" "the summary"

                let saved =
                    (System.Text.Json.JsonElement.Parse(File.ReadAllText fit)).GetProperty("undetermined").[0]

                for field, share in [ "least", 0.25; "share", 0.5; "most", 0.75 ] do
                    expectNear 0.03 share (saved.GetProperty(field).GetDouble()) field

                let accuracy =
                    (slam [ "diagnose"; fit; data; "--json" ]).Json.GetProperty "accuracy"

                expectNear 0.02 0.74 (accuracy.GetProperty("test").GetDouble()) "half of the half without the first"
                expectNear 0.02 0.99 (accuracy.GetProperty("class").GetDouble()) "the class"
                let scores = (slam [ "score"; fit; data; "--json" ]).Json
                Expect.equal (scores.GetProperty("undetermined").[0].GetString()) name "the scores"
                let report = File.ReadAllText(Path.Combine(folder, "fit", "report.html"))
                Expect.stringContains report "leaves these undetermined" "the report")
        }
    ]

let private alarms (fit: Fit) (responses: Responses) =
    let checks = FitChecks.Of(fit, responses, null, "too costly")
    checks.Model.MissesLinks, checks.MisfittingPairs.Value.Count > 0

let private falseAlarms =
    testList "alarms" [
        for name, persons, missing in [ "150 persons", 150, 0.0; "80% missing", 600, 0.8 ] do
            test $"with {name} a true model raises few" {
                let truth = standard ItemModel.Dina

                let raised = [
                    for seed in 1L .. 20L do
                        let responses = Simulation.Draw(truth, persons, RandomKey seed, missing).Responses
                        let model = (fitOf noSelection truth responses).Model
                        let fit = ModelFit.Of(model, responses)
                        Expect.isGreaterThan fit.Srmsr.Value 0.05 "SRMSR is above the customary limit"
                        fit.MissesLinks, ItemFit.Of(model, responses).WorstPairs.Value[0].P < 0.05
                ]

                for alarm in [ fst; snd ] do
                    Expect.isLessThanOrEqual (List.filter alarm raised).Length 2 "of 20"
            }

        test "one attribute for three raises both, even with 150 persons" {
            let one =
                population 0.1 ItemModel.Dina (qOf (List.replicate 16 "1")) (allPatterns 1)

            let responses = draw 150 1 (standard ItemModel.Dina)
            Expect.equal (alarms (fitOf noSelection one responses) responses) (true, true) "alarms"
        }

        test "few answers give the accuracy that holds, far below what the estimates state" {
            let truth = population 0.25 ItemModel.Gdina threeAttributes (allPatterns 3)

            let runs = [
                for seed in 1L .. 6L do
                    let drawn = Simulation.Draw(truth, 80, RandomKey seed)
                    let fit = fitOf noSelection truth drawn.Responses
                    let plain = ClassificationAccuracy.Of(fit.Model, drawn.Responses)
                    realAccuracy fit drawn, Checks(fit, drawn.Responses, null).Accuracy.Test, plain.Test
            ]

            let real = List.averageBy (fun (real, _, _) -> real) runs
            expectNear 0.06 real (List.averageBy (fun (_, stated, _) -> stated) runs) "the promise"
            Expect.isGreaterThan (List.averageBy (fun (_, _, plain) -> plain) runs) (real + 0.2) "the estimates'"
        }
    ]

let private soundness =
    let diagnosed settings (truth: SlamModel) persons missing =
        let drawn = Simulation.Draw(truth, persons, RandomKey 1L, missing)
        let fit = fitOf settings truth drawn.Responses
        let diagnosis = diagnose fit drawn.Responses

        // Two standard errors of the real share, and the promise's own margin.
        expectNear (0.02 + 1.0 / sqrt (float persons)) (realAccuracy fit drawn) diagnosis.Accuracy.Test "the accuracy"
        fit, drawn.Responses, diagnosis

    testList "what does not stand" [
        test "with 80% missing the shares' errors are withheld, and the items' stay" {
            let _, _, diagnosis = diagnosed noSelection (standard ItemModel.Dina) 3000 0.8
            expectUnavailable "too weakly" diagnosis.StandardErrors.Proportions[0]
            Expect.isTrue diagnosis.StandardErrors.Probabilities.[0].[0].IsAvailable "an item's"
        }

        test "a selection that drops most of the true patterns states its true accuracy, and no standard error" {
            let truth =
                population 0.2 ItemModel.Dina (QDesign.TwoParameter(5).Draw(RandomKey 1L)) (allPatterns 5)

            let fit, responses, diagnosis = diagnosed FitSettings.Default truth 300 0.0
            Expect.isLessThan fit.Model.Patterns.Count 16 "most are dropped"
            expectUnavailable "not selected" diagnosis.StandardErrors.Proportions[0]
            let checks = FitChecks.Of(fit, responses, null, "too costly")
            Expect.equal (checks.Accuracy, checks.Errors) (diagnosis.Accuracy, diagnosis.StandardErrors) "the report's"
        }

        test "a selection that finds a sparse population keeps both" {
            let truth = SimulationDesign.TwoParameter(8, 500, 0.1).DrawModel(RandomKey 1L)
            let _, _, diagnosis = diagnosed FitSettings.Default truth 500 0.0
            Expect.equal diagnosis.Accuracy.Withheld "" "accuracy"
            Expect.all diagnosis.StandardErrors.Proportions _.IsAvailable "the shares' errors"
        }
    ]

let private ratios =
    let ordered order (model: ItemModel) =
        MeasurementModel.From(threeAttributes, model).WithMonotonicity order

    testList "likelihood ratios" [
        test "an attribute that nobody has gives no chi-square p, but one from the bootstrap" {
            let held = allPatterns 3 |> List.filter (fun pattern -> not (pattern.Has 2))
            let responses = draw 300 1 (population 0.15 ItemModel.Dina threeAttributes held)
            let test = ordered Monotonicity.None ItemModel.Dina

            let comparison =
                Comparison.Of [
                    for settings in [ noSelection.WithAllowedPatterns held; noSelection ] ->
                        PatternSelection.Fit(responses, test, settings)
                ]

            expectUnavailable "the chi-square does not hold" comparison.Tests[0].P
            let drawn = comparison.WithBootstrap(responses, 19).Tests[0]
            Expect.equal drawn.Resamples 19 "resamples"
            Expect.isGreaterThan drawn.P.Value 0.05 "the true model stands"
        }

        test "where the chi-square does not hold, a decisive statistic still gets a bound" {
            let responses =
                draw 150 1 (population 0.05 ItemModel.Dino threeAttributes (allPatterns 3))

            let fits = [
                for model in [ ItemModel.Dina; ItemModel.Gdina ] -> fitOf noSelection (standard model) responses
            ]

            let test = (Comparison.Of fits).Tests[0]
            Expect.isTrue test.IsUpperBound "a bound"

            expectNear
                (1e-9 * test.P.Value)
                (ChiSquare.UpperTail(test.Statistic, fits[1].ParameterCount))
                test.P.Value
                "on all parameters"
        }

        test "ties among ordered probabilities lie on the boundary" {
            let responses = draw 1000 1 (standard ItemModel.Dina)

            let fits = [
                for model in [ ItemModel.Dina; ItemModel.Gdina ] ->
                    PatternSelection.Fit(responses, ordered Monotonicity.Full model, noSelection)
            ]

            Expect.isTrue (Comparison.Of fits).Tests[0].OnBoundary "on the boundary"
        }

        test "compare bootstraps with the fitted responses only, and rejects a false hierarchy" {
            inTempFolder (fun folder ->
                let truth = standard ItemModel.Dina
                let names, responses = truth.Q.AttributeNames, draw 300 1 truth

                let small, _, _ =
                    save folder "small" truth responses [ "--hierarchy"; $"{names[0]}>{names[1]}" ]

                let large, data, _ = save folder "large" truth responses []
                Expect.stringContains (slam [ "compare"; small; large ]).Output "--responses" "the remedy"
                let command = [ "compare"; small; large; "--responses"; data; "--bootstrap"; "19"; "--json" ]
                let test = (slam command).Json.GetProperty("tests").[0]
                expectNear 1e-12 0.05 (test.GetProperty("p").GetDouble()) "the least p of 19 data sets"
                Expect.equal (slam [ "compare"; small; large; "--bootstrap"; "19" ]).Status 2 "without responses"
                File.WriteAllLines(data, Array.truncate 200 (File.ReadAllLines data))
                Expect.stringContains (slam command).Error "does not hold the responses" "other responses")
        }
    ]

[<Tests>]
let tests = testList "claims" [ incomplete; falseAlarms; soundness; ratios ]
