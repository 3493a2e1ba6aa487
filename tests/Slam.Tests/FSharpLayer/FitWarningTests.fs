module Slam.Tests.FitWarningTests

open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp

let private population attributes persons =
    lazy
        (Population.design PopulationShape.Normal attributes persons
         |> Population.draw 1L
         |> Population.data)

let private small, large = population 3 300, population 14 300
let private dina (data: Dataset) = Q.under ItemModel.Dina data.Q
let private usual = FitSettings.Default

let private messages (code: string) (fit: Fit) = [
    for warning in fit.Warnings do
        if warning.Code = code then
            warning.Message
]

/// The settings that a fit's warnings name as ignored.
let private ignored (fit: Fit) = [
    for message in messages "ignored-option" fit -> message.Split('(', ')').[1].Split('.').[1]
]

let private tuned =
    usual.WithBeta(0.1).WithFloor(0.1).WithThresholdPersons(2.0).WithStopping(StoppingRule(Tolerance = 1e-3))

let private cases = [
    let network = tuned.WithPopulation PopulationKind.Network
    "the defaults", small, usual, []
    "a network that ends in exact EM", small, network, [ "Beta"; "Floor"; "ThresholdPersons" ]
    "a sampled network", large, network, [ "Beta"; "Floor"; "ThresholdPersons"; "Tolerance" ]
    "a network that was chosen", large, tuned, [ "Beta"; "Floor"; "ThresholdPersons"; "Tolerance" ]
    "PEM", small, tuned.WithMethod SelectionMethod.Pem, [ "Beta" ]
    "FP-VEM", small, tuned.WithMethod SelectionMethod.FpVem, [ "Floor" ]
    "a search from PEM's path", small, tuned.WithGrid [ -1.0 ], [ "Beta" ]
    "the threshold", small, tuned.WithMethod(SelectionMethod.Threshold).WithGrid [ 0.5 ], [ "Grid"; "Beta"; "Floor" ]
    "no selection", small, tuned.WithMethod SelectionMethod.None, [ "Beta"; "Floor"; "ThresholdPersons" ]
    "listed candidates", small, usual.WithExplore 2, [ "Explore" ]
    "screened candidates", small, usual.WithExplore(2).WithScreening ScreeningMethod.Gibbs, []
]

let private ignoredOptions =
    testList "ignored options" [
        for name, data, settings, expected in cases do
            test $"under {name}" {
                let fit (own: FitSettings) =
                    PopulationSelection.Fit(data.Value.Responses, dina data.Value, own)

                let found = fit settings
                Expect.equal (ignored found) expected "the settings"

                let without (own: FitSettings) setting =
                    match setting with
                    | "Beta" -> own.WithBeta usual.Beta
                    | "Floor" -> own.WithFloor usual.Floor
                    | "ThresholdPersons" -> own.WithThresholdPersons usual.ThresholdPersons
                    | "Tolerance" -> own.WithStopping usual.Stopping
                    | "Grid" -> own.WithGrid []
                    | _ -> own.WithExplore 0

                Expect.equal (fit (List.fold without settings expected)).Model found.Model "they changed nothing"
            }

        test "a list says that it is no network" {
            let settings =
                usual.WithPopulation(PopulationKind.Network).WithGeneralAbility().WithLearnedEdges false

            let fit = PatternSelection.Fit(small.Value.Responses, dina small.Value, settings)
            Expect.equal (ignored fit) [ "Network"; "GeneralAbility"; "LearnsEdges" ] "the settings"
        }

        test "each is named once, however many fits are made" {
            let request =
                AnalysisRequest.Default.WithSettings(usual.WithMethod(SelectionMethod.Pem).WithBeta 0.1)

            for more in [ request.WithAutoModels(); request.WithRevisedQ() ] do
                Expect.equal (ignored (Analysis.Of(small.Value, more)).Fit) [ "Beta" ] "the settings"

            let grouped = small.Value |> Groups.assign (Seq.init 300 (fun i -> $"{i % 2}"))
            Expect.equal (ignored (Analysis.Of(grouped, request)).Fit) [ "Beta" ] "with groups"
        }

        test "the tool names its flags" {
            let example name =
                Path.Combine(repositoryRoot, "docs", "example", name)

            let flags = [ "--rho=0.01"; "--beta=0.1"; "--c=0.1"; "--tolerance=0.001"; "--at=0.7" ]

            let outcome =
                slam (
                    [
                        "fit"
                        example "responses.csv"
                        "--q"
                        example "q.csv"
                        "--general-ability"
                        "--json"
                    ]
                    @ flags
                )

            for flag in flags do
                Expect.isMatch outcome.Error $@"\[ignored-option\]: .*{flag.Split('=')[0]}\)? was ignored" flag
        }
    ]

/// Every way to fit that can give a list where it was not chosen from the data.
let private lists: (string * (Dataset -> Fit)) list = [
    let asked = usual.WithPopulation PopulationKind.Patterns
    let plan = Fit.withPopulation PopulationKind.Patterns FitOptions.defaults
    "PatternSelection", (fun data -> PatternSelection.Fit(data.Responses, dina data))
    "PopulationSelection", (fun data -> PopulationSelection.Fit(data.Responses, dina data, asked))
    "Analysis Run", (fun data -> Analysis.Run(data).Fit)
    "Analysis Of", (fun data -> Analysis.Of(data, AnalysisRequest.Default.WithSettings asked).Fit)
    "Fit run", Fit.run FitOptions.defaults
    "Fit runWith", Fit.runWith plan
    "Analysis run", (fun data -> (Analysis.run FitOptions.defaults data).Fit)
]

let private tooMany =
    testList "too many patterns" [
        let crowded = population 20 200

        for name, fit in lists do
            test name {
                Expect.hasLength (messages "too-many-patterns" (fit crowded.Value)) 1 "of 20 attributes"
                Expect.isEmpty (messages "too-many-patterns" (fit small.Value)) "of 3"
            }

        test "a refit does not look, and has the same estimates" {
            let data = crowded.Value

            let refit =
                PatternSelection.Again(data.Responses, dina data, usual, BlockMap.Sequential)

            Expect.isEmpty (messages "too-many-patterns" refit) "warnings"
            Expect.equal refit.Model (Fit.run FitOptions.defaults data).Model "estimates"
        }
    ]

[<Tests>]
let tests = testList "F# fit warnings" [ ignoredOptions; tooMany ]
