module Slam.Tests.CrossValidationTests

open System
open System.IO
open System.Text.Json.Nodes
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp
open Slam.Tests.CommandLineExamples

let private q = qOf (List.replicate 5 [ "10"; "01" ] |> List.concat)

let private flat (text: string) =
    Text.RegularExpressions.Regex.Replace(text, @"\s+", " ")

/// Ten items that follow one ability, with nothing to the attributes.
let private oneAbility (persons: int) =
    let items = ItemParameters.FromRange(Q.under ItemModel.Dina q, 0.499, 0.501)
    let network = Network.From(List.replicate 2 (NetworkNode.Root(0.0, 1.0)))

    let model =
        NetworkModel.From(items, network).WithAbilitySlopes(List.replicate 10 2.5)

    NetworkSimulation.Draw(model, persons, RandomKey 5L).Responses

let private validate (responses: Responses) =
    let data = Dataset.create q responses

    Fit.run
        {
            FitOptions.defaults with
                Method = SelectionMethod.None
        }
        data
    |> Prediction.crossValidate 2 data

[<Tests>]
let tests =
    testList "cross-validation" [
        test "unrelated attributes predict better than one ability, in the file, the summary and the report" {
            inTempFolder (fun folder ->
                let fit = writeData folder q (patterns [ "00"; "01"; "10"; "11" ]) 300
                let summary = slam (fit @ [ "--cross-validate=3"; "--out"; folder ])
                let path = Path.Combine(folder, "fit.json")
                let json = (slam [ "show"; path; "--json" ]).Json

                Expect.equal
                    [ for model in elements "crossValidation" json -> string (field "model" model) ]
                    [ "patterns"; "network"; "general-ability"; "one-ability" ]
                    "models"

                Expect.equal (json |> field "crossValidationSummary" |> field "verdict" |> string) "better" "verdict"

                let (read, data) =
                    FitFile.Read(path).Value, DatasetReader.Read(fit[1], fit[3], InputOptions(IdColumn = "id")).Value

                let validation = read.CrossValidation.Value
                Expect.equal (Analysis.RunAuto data |> Analysis.withCrossValidation 3 data) read "read back whole"
                Expect.equal validation.Models[0].Quality.Count 3000 "every answer is held out once"

                Expect.isLessThan
                    validation.Models[0].Quality.CalibrationGap
                    validation.Models[0].Quality.CalibrationGapByChance
                    "gap"

                let gap = validation.Models[3].Difference

                for text in [ flat summary.Output; File.ReadAllText(Path.Combine(folder, "report.html")) ] do
                    Expect.stringContains text "predict held-out answers better than one ability does" "conclusion"
                    Expect.stringContains text $"+%.4f{gap.LogLoss} ± %.4f{gap.LogLossError}" "difference"
                    Expect.stringContains text "In each tenth" "calibration"

                let figure = Path.Combine(folder, "figures", "calibration.svg")
                Expect.isTrue (File.Exists figure) "the figure"
                slam (fit @ [ "--out"; folder ]) |> ignore
                Expect.isFalse (File.Exists figure) "the figure of an earlier run"

                for damage in
                    [
                        fun (root: JsonNode) -> root["crossValidation"].AsArray().RemoveAt 3
                        fun root -> root["crossValidation"].[0].["calibration"].AsArray().Clear()
                    ] do
                    let root = JsonNode.Parse(FitFile.ToJson read)
                    damage root

                    Expect.stringContains
                        (FitFile.FromJson(root.ToJsonString()).Error.Message)
                        "crossValidation"
                        "damage")
        }

        test "where one ability made the answers, the user is told so" {
            let data = Dataset.create q (oneAbility 500)

            let analysis =
                Analysis.run FitOptions.defaults data |> Analysis.withCrossValidation 3 data

            Expect.equal analysis.CrossValidation.Value.Verdict AttributeValue.Worse "verdict"
            let html = (Report.ForAnalysis analysis).Html
            Expect.stringContains html "worse than one ability does" "conclusion"
            Expect.stringContains html "A fit with --general-ability predicts better" "advice"
        }

        test "copies of a person in one cluster do not shrink the standard errors" {
            let copies = (oneAbility 150).SelectPersons [ for person in 0..1199 -> person / 8 ]

            let error (responses: Responses) =
                (validate responses).Models[3].Difference.LogLossError

            let clustered =
                copies
                |> Responses.withDesign (Survey.withClusters [ for i in 0..1199 -> i / 8 ] Survey.simple)

            Expect.isGreaterThan (error clustered) (1.4 * error copies) "standard error"
        }

        test "too few folds or answers are refused" {
            inTempFolder (fun folder ->
                let fit = writeData folder q (patterns [ "00"; "11" ]) 2

                slam (fit @ [ "--cross-validate=1" ])
                |> expectRefused [ "--cross-validate"; "from 2 to 100" ]

                slam (fit @ [ "--cross-validate=50" ]) |> expectRefused [ "50 answers" ])
        }
    ]
