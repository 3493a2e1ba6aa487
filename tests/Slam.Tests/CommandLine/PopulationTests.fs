module Slam.Tests.PopulationTests

open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.CommandLineExamples

let private orders (status: string) json = [
    for order in elements "prerequisites" json do
        if string (field "status" order) = status then
            string (field "before" order), string (field "after" order)
]

let private kind json =
    json |> field "population" |> field "kind" |> string

[<Tests>]
let tests =
    testList "populations" [
        for population, version, flags in
            [
                "patterns", 1, []
                "network", 2, [ "--fixed-graph"; "--hierarchy=Add>Multiply>Divide" ]
            ] do
            test $"a chain's prerequisites are supported under {population}, and lead the summary" {
                withChain (fun folder fit ->
                    let json = (slam (fit @ flags @ [ "--json"; "--out"; folder ])).Json
                    Expect.equal (kind json, (field "formatVersion" json).GetInt32()) (population, version) "kind"
                    Expect.equal (orders "supported" json) [ "Add", "Multiply"; "Multiply", "Divide" ] "orders"
                    let text = (slam [ "show"; Path.Combine(folder, "fit.json"); "--all" ]).Output

                    Expect.isMatch
                        text
                        "(?s)The population is a .*support\n.*Add > Multiply .*atterns\n.*the paper's reading"
                        "order")
            }

        for flags in
            [
                "--population=network"
                "--general-ability"
                "--fixed-graph --hierarchy=Add>Divide --model=gdina"
            ] do
            test $"a network fitted with {flags} reads back equal" {
                withChain (fun folder fit ->
                    let outcome = slam (fit @ List.ofArray (flags.Split ' ') @ [ "--json" ])
                    let read = FitFile.FromJson(outcome.Output).Value
                    let data = DatasetReader.Read(fit[1], fit[3], InputOptions(IdColumn = "id")).Value
                    let direct = Analysis.RunAuto(data, read.Fit.Model.Measurement, read.Fit.Settings)
                    Expect.equal read.Fit.Population PopulationKind.Network "kind"
                    Expect.equal read direct "analysis"
                    Expect.equal read.Fit.Network.Value.Model.HasGeneralAbility (flags = "--general-ability") "ability"

                    if flags.StartsWith "--fixed-graph" then
                        Expect.sequenceEqual read.Fit.Network.Value.Model.Network.Edges [ Prerequisite(0, 2) ] "edges")
            }

        test "options of a list and of a network exclude each other" {
            withChain (fun _ fit ->
                for list in
                    [
                        "--select=auto"
                        "--screen=auto"
                        "--grid=-1"
                        "--patterns=p.csv"
                        "--population=patterns"
                    ] do
                    slam (fit @ [ list; "--general-ability" ])
                    |> expectRefused [ list.Split('=')[0]; "--general-ability" ])
        }
    ]
