module Slam.Tests.PartialCreditTests

open System.IO
open System.Text.Json
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp
open Slam.Tests.Fits

let private stepsOf (items: string list) =
    let rows = items |> List.map (fun item -> item.Split ' ')

    (qOf (Seq.concat rows)).AsSteps [
        for j, steps in List.indexed rows do
            for _ in steps -> $"I{j + 1}"
    ]

let private twoSkills =
    stepsOf [ "10 01"; "01 10 11"; "10"; "10"; "01"; "01 11"; "11" ]

let private truth = population 0.15 ItemModel.Dina twoSkills (allPatterns 2)
let private stepQ = "item,step,A,B\na,1,1,0\na,2,0,1\nb,1,0,1\n"

let private read (options: InputOptions) (q: string) (responses: string) =
    inTempFolder (fun folder ->
        let write (name: string) (text: string) =
            File.WriteAllText(Path.Combine(folder, name), text)
            Path.Combine(folder, name)

        DatasetReader.Read(write "r.csv" responses, write "q.csv" q, options))

let private scores = InputOptions.Default.WithPartialCredit()

let private refuses
    (name: string)
    (options: InputOptions)
    (q: string)
    (responses: string)
    (line: int)
    (words: string list)
    =
    test name {
        let error = (read options q responses).Error
        Expect.equal error.Line (int64 line) $"the line of: {error}"

        words
        |> List.iter (fun word -> Expect.stringContains (string error) word "the message")
    }

let private verdict (items: string list) =
    Identifiability.CheckAll(MeasurementModel.From(stepsOf items, ItemModel.Dina))

let private reading =
    testList "reading" [
        test "every layout gives the same steps" {
            let expected = array2D [ [ 2; 1 ]; [ 1; -1 ]; [ 0; 0 ] ]

            for options, q, text in
                [
                    scores, stepQ, "id,b,a\nx,1,2.0\ny,9,1\nz,0,0\n"
                    scores, "\"\",Item,Cat,A,B\n1,1,2,0,1\n2,1,1,1,0\n3,2,1,0,1\n", "a,b\n2/2,1\n1/2,NA\n0/2,0\n"
                    scores, "item,A,B\na,1,0\nb,0,1\n", "a,b\n2,1\n1,\n0,0\n"
                    scores, stepQ, "person,item,response\nx,a,2\ny,a,1\nz,b,0\nx,b,1\nz,a,0\ny,a,2\n"
                    scores.WithAttempts Attempts.Last,
                    stepQ,
                    "person,item,response\nx,a,1\ny,a,1\nz,b,0\nx,b,1\nz,a,0\nx,a,2\n"
                    scores.WithLayout ResponseLayout.Strings, stepQ, "x 21\ny 1.\nz 00\n"
                ] do
                let data = (read (options.WithMissingCodes [ "9" ]) q text).Value
                Expect.sequenceEqual data.Q.ItemNames [ "a:1"; "a:2"; "b" ] text
                Expect.equal (Responses.toScores data.Q data.Responses) expected text
        }

        test "the option changes nothing where every item has one step" {
            let (q, text) = ("item,A,B\na,1,0\nb,0,1\n", "a,b\n1,0\n0,1\n1,1\n")
            Expect.equal (read scores q text).Value (read InputOptions.Default q text).Value "the data"
        }

        test "a score that nobody has is named" {
            let warning =
                (read scores stepQ "a,b\n1,1\n0,0\n").Value.Warnings
                |> Seq.find (fun w -> w.Code = "empty-category")

            Expect.stringContains warning.Message "2 on a" "the score and its item"
        }

        refuses "a score above the steps" scores stepQ "a,b\n1,1\n3,0\n" 3 [
            "score 3"
            "2 steps"
            "\"a\""
            "--missing 3"
        ]
        refuses "a gap in the steps" scores "item,step,A\na,1,1\na,3,1\n" "a\n1\n0\n" 3 [ "gap"; "\"a\""; "no step 2" ]
        refuses "a repeated step" scores "item,step,A\na,1,1\na,2,1\na,2,1\n" "a\n1\n0\n" 4 [ "repeated"; "line 3" ]
        refuses "a gap in the scores" scores "item,A\na,1\nb,1\n" "a,b\n1,1\n0,9\n" 3 [
            "\"b\""
            "nobody scored 8"
            "--missing 9"
        ]
        refuses "half a score" scores stepQ "a,b\n1,1\n1.5,0\n" 3 [ "whole number" ]
        refuses "a score without the option" InputOptions.Default "item,A\na,1\nb,1\n" "a,b\n1,0\n0,2\n" 3 [
            "--partial-credit"
        ]
        refuses "steps without the option" InputOptions.Default stepQ "a,b\n1,1\n" 1 [ "--partial-credit" ]

        test "steps that no score gives are refused" {
            let q = stepsOf [ "1 1" ]

            for row in [ [| 0; 1 |]; [| 1; -1 |]; [| -1; 0 |] ] do
                Expect.throwsT<System.ArgumentException>
                    (fun () ->
                        PatternSelection.Fit(Responses.FromRows [ row ], MeasurementModel.From(q, ItemModel.Dina))
                        |> ignore)
                    $"%A{row}"
        }
    ]

let private claims =
    testList "claims" [
        test "only first steps prove identifiability" {
            let thrice = [ "10"; "10"; "10" ]

            Expect.equal
                (verdict (thrice @ [ "01 11"; "01"; "01" ])).Conclusion
                Conclusion.Identifiable
                "on first steps"

            Expect.equal
                (verdict (thrice @ [ "01 01 01" ])).Conclusion
                Conclusion.NotIdentifiable
                "the steps of one item have more parameters than scores"

            Expect.equal
                (verdict [ "10 11"; "11" ]).Conclusion
                Conclusion.NotIdentifiable
                "a witness holds for scores too"

            // Without the item's own first step, nothing tells 00 from 01.
            let linked = [ "11"; "11"; "10"; "10"; "10" ]
            Expect.equal (verdict ("01" :: linked)).Conclusion Conclusion.Identifiable "the first steps alone"
            Expect.equal (verdict ("01 01" :: linked)).Conclusion Conclusion.Undetermined "a step that is not linked"
        }

        test "the advice for steps is confirmed on the steps" {
            let advice =
                Identifiability.AdviseAll(
                    MeasurementModel.From(stepsOf [ "10"; "10"; "10"; "01 01 01" ], ItemModel.Dina)
                )

            Expect.isTrue advice.Measurement.Q.Steps.Exist "the steps are kept"
            Expect.equal advice.Confirmation.Conclusion Conclusion.Identifiable "with the items"
        }

        test "the verifier refuses a proof that rests on later steps" {
            let responses = draw 500 1 truth
            let fit = fitOf noSelection truth responses
            let report = FitVerdict.Of(fit, responses)
            Expect.isTrue (Verification.Of(fit, report, responses).Holds "design") "the true verdict"

            let naive =
                Identifiability.CheckAll(MeasurementModel.From(QMatrix.FromPatterns twoSkills.Rows, ItemModel.Dina))

            Expect.isFalse (Verification.Of(fit, naive, responses).Holds "design") "that of right/wrong items"
        }

        test "M2 has its degrees of freedom as its mean, and sees a wrong Q" {
            let m2 (model: SlamModel) (seed: int) =
                let responses = Simulation.Draw(truth, 2000, RandomKey(int64 seed), 0.1).Responses
                ModelFit.Of((fitOf noSelection model responses).Model, responses).M2.Value

            let tests = List.map (m2 truth) [ 1..30 ]

            // 11 steps and the 50 pairs from different items, less 22 probabilities and 3 shares.
            Expect.equal tests.Head.DegreesOfFreedom 36 "the degrees of freedom"
            expectNear (3.0 * sqrt (72.0 / 30.0)) 36.0 (tests |> List.averageBy _.Statistic) "the mean"
            let wrong = stepsOf [ "10 10"; "01 10 11"; "10"; "10"; "01"; "01 11"; "11" ]

            Expect.isLessThan
                (m2 (population 0.15 ItemModel.Dina wrong (allPatterns 2)) 1).P
                1e-6
                "a second step's wrong row"
        }

        test "a sampled network predicts scores as the exact one does" {
            let responses = draw 400 2 truth

            let network =
                PopulationSelection
                    .Fit(responses, truth.Measurement, FitSettings.Default.WithPopulation PopulationKind.Network)
                    .Network.Value.Model

            let sampled = network.WithAbilitySlopes(Seq.replicate twoSkills.ItemCount 0.0)
            let pairs = [ for item in 0..6 -> PersonItem(PersonItem.Stranger, item) ]

            let predicted (model: NetworkModel) =
                Predictor.FromNetwork(model).PredictScores(responses, pairs) |> Seq.collect id

            Seq.iter2
                (fun exact drawn -> expectNear 0.02 exact drawn "a score's chance")
                (predicted network)
                (predicted sampled)
        }
    ]

let private tool =
    testList "tool" [
        for population in [ "patterns"; "network" ] do
            test $"scores go through every command under {population}" {
                inTempFolder (fun folder ->
                    let at (name: string) = Path.Combine(folder, name)

                    File.WriteAllText(
                        at "q.csv",
                        "item,step,A,B\na,1,1,0\na,2,0,1\nb,1,0,1\nb,2,1,1\nc,1,1,0\nd,1,1,0\ne,1,0,1\nf,1,0,1\n"
                    )

                    File.WriteAllText(at "pairs.csv", "person,item,response\n1,a,2\nnew,c,0\nnew,b,1\n")
                    let (fit, responses) = (at "out/fit.json", at "data/responses.csv")
                    let run (arguments: string list) = (slam (arguments @ [ "--json" ])).Json

                    run [
                        "simulate"
                        "--q"
                        at "q.csv"
                        "--partial-credit"
                        "--persons"
                        "300"
                        "--out"
                        at "data"
                    ]
                    |> ignore

                    let saved =
                        run [
                            "fit"
                            responses
                            "--q"
                            at "data/q.csv"
                            "--partial-credit"
                            "--population"
                            population
                            "--out"
                            at "out"
                            "--bootstrap"
                            "2"
                            "--cross-validate"
                            "2"
                        ]

                    Expect.equal (saved.GetProperty("formatVersion").GetInt32()) 2 "the version"
                    Expect.equal (FitFile.ToJson (FitFile.Read fit).Value) (File.ReadAllText fit) "the fit reads back"
                    Expect.isTrue ((run [ "verify"; fit; responses ]).GetProperty("verified").GetBoolean()) "verified"
                    let first (name: string) (json: JsonElement) = json.GetProperty(name)[0]

                    Expect.equal
                        ((run [ "score"; fit; responses ] |> first "persons").GetProperty("answered").GetInt32())
                        6
                        "items, not steps"

                    Expect.equal
                        ((run [ "diagnose"; fit; responses ] |> first "items").GetProperty("item").GetString())
                        "a"
                        "a step's item"

                    let predicted = run [ "predict"; fit; responses; "--for"; at "pairs.csv" ]

                    let chances = [
                        for row in predicted.GetProperty("predictions").EnumerateArray() ->
                            row.GetProperty("scores").[row.GetProperty("response").GetInt32()].GetDouble()
                    ]

                    expectNear
                        1e-9
                        (List.sumBy log chances / -5.0)
                        (predicted.GetProperty("logLoss").GetDouble())
                        "the loss of five steps"

                    run [ "simulate"; "--fit"; fit; "--out"; at "again" ] |> ignore
                    Expect.equal (File.ReadAllText(at "again/q.csv")) (File.ReadAllText(at "q.csv")) "the steps")
            }

        // Never regenerate the fixture: it stands for the files that users have saved.
        test "a saved fit of version 2 with steps opens, and holds for its scores" {
            let at (name: string) =
                Path.Combine(__SOURCE_DIRECTORY__, "Fixtures", "steps", name)

            let fit = (FitFile.Read(at "steps-version-2.json")).Value.Fit
            Expect.sequenceEqual fit.Model.Q.Steps.Names [ "a"; "b"; "c"; "d"; "e"; "f" ] "items"
            Expect.sequenceEqual fit.Model.Q.Steps.Counts [ 2; 3; 1; 1; 1; 1 ] "steps"
            Expect.equal fit.Model.Q.Rows (patterns ("10 01 01 11 10 10 10 01 01".Split ' ')) "their rows"
            Expect.equal fit.LogLikelihood -579.3661131039319 "log-likelihood"

            let check =
                slam [ "verify"; at "steps-version-2.json"; at "responses.csv"; "--json" ]

            let verified = [
                for claim in check.Json.GetProperty("claims").EnumerateArray() do
                    if claim.GetProperty("status").GetString() = "verified" then
                        claim.GetProperty("name").GetString()
            ]

            Expect.equal check.Status 0 "no claim fails"
            Expect.containsAll verified [ "input"; "log-likelihood" ] "rechecked on the scores"
        }

        test "the reference fits are matched" {
            let reference =
                JsonElement.Parse(File.ReadAllText(referenceFile "partial-credit/reference.json"))

            for model in [ "dina"; "gdina" ] do
                let fit =
                    (slam [
                        "fit"
                        referenceFile "partial-credit/responses.csv"
                        "--q"
                        referenceFile "partial-credit/q.csv"
                        "--partial-credit"
                        "--model"
                        model
                        "--select"
                        "none"
                        "--monotonicity"
                        "none"
                        "--json"
                    ])
                        .Json

                for field in [ "logLikelihood"; "parameters" ] do
                    expectNear
                        0.05
                        (reference.GetProperty(model).GetProperty(field).GetDouble())
                        (fit.GetProperty(field).GetDouble())
                        field
        }
    ]

[<Tests>]
let tests = testList "partial credit" [ reading; claims; tool ]
