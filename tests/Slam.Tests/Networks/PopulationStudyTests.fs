module Slam.Tests.PopulationStudyTests

open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp
open Slam.Tests.Graphs

[<Tests>]
let tests =
    testList "networks in studies" [
        test "orders are counted in the transitive closure" {
            let found (before, after, status) =
                PrerequisiteFinding(before, after, 0.0, status)

            let orders = [
                0, 1, PrerequisiteStatus.Supported
                1, 3, PrerequisiteStatus.Supported
                1, 2, PrerequisiteStatus.Uncertain
            ]

            let json = System.Text.Json.Nodes.JsonNode.Parse(FitFile.ToJson analysis.Value)
            let names = data.Value.Q.AttributeNames

            json["prerequisites"] <-
                System.Text.Json.JsonSerializer.SerializeToNode [
                    for order in List.map found orders ->
                        {|
                            before = names[order.Before]
                            after = names[order.After]
                            exceptions = 0.0
                            status = (string order.Status).ToLowerInvariant()
                        |}
                ]

            let fit = FitFile.FromJson(json.ToJsonString()).Value.Fit
            let chain = [ Prerequisite(0, 1); Prerequisite(1, 2); Prerequisite(2, 4) ]
            Expect.equal (OrderRecovery.Of(chain, fit)) (OrderRecovery(6, 3, 1)) "true, supported and found"
        }

        test "a study of populations measures persons and orders, and reads back from its folder" {
            inTempFolder (fun folder ->
                let options =
                    "study --population graph,clusters --attributes 5 --methods network --replications 1 --json --out"

                let outcome = slam [ yield! options.Split ' '; folder ]
                let rows = each "rows" outcome.Json
                let graph, clusters = rows[0], rows[1]
                let accuracy = number "attributeAccuracy.mean" graph
                Expect.isGreaterThan accuracy 0.93 "accuracy"
                expectNear 0.01 accuracy (number "trueModelAccuracy.mean" graph) "true model"
                expectNear 0.015 accuracy (number "promisedAccuracy.mean" graph) "promise"
                Expect.equal (number "networkChosen.mean" graph) 1.0 "population"

                for absent in
                    [
                        at "truePositiveRate.mean" graph
                        at "trueModelAccuracy.mean" clusters
                        at "ordersFound.mean" clusters
                    ] do
                    Expect.equal absent.ValueKind System.Text.Json.JsonValueKind.Null "no such measure"

                Expect.equal (slam [ "study"; "--merge"; folder; "--json" ]).Output outcome.Output "merged"

                Expect.stringStarts
                    (File.ReadAllText(Path.Combine(folder, "results-1-of-1.jsonl")))
                    "{\"formatVersion\":2"
                    "version"

                Expect.stringContains
                    (File.ReadAllText(Path.Combine(folder, "report.html")))
                    "Attributes right"
                    "report")
        }

        test "on a list, the tool's default keeps the list and recovers what auto does" {
            let cell =
                Study.cell [ "K", "6" ] {
                    SimulationOptions.paper 6 with
                        Persons = 500
                        Noise = 0.1
                        PatternCount = Some 5
                }

            let rows =
                (Study.create "lists" [ "auto"; "default" ] [ cell ]
                 |> Study.withReplications 2
                 |> Study.run)
                    .Rows

            Expect.equal (rows[1].Accuracy, rows[1].NetworkChosen.Mean) (rows[0].Accuracy, 0.0) "default"
            Expect.equal rows[0].NetworkChosen.Count 0 "auto chooses no population"
        }
    ]
