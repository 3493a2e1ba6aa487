/// What the rivals leave of a fit's prerequisites and shares.
module Slam.Tests.RivalTests

open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.Rivalry

let private expectOneAbility (fit: Fit) =
    Expect.contains (codes fit) "one-ability" "the warning"
    Expect.equal (resultOf "one-ability" fit) ChallengeResult.Failed "the challenge"
    Expect.isEmpty (supported fit) "supported"
    Expect.all (statuses fit) ((<>) MasteryStatus.Settled) "shares"

let private oneAbilityAlone =
    testList "one ability alone" [
        test "shows a chain, and none of it is supported" {
            let fit = ofOneAbility.Value.Fit
            expectOneAbility fit

            Expect.exists
                fit.Prerequisites.Value
                (fun order -> order.Reason.StartsWith "one ability predicts")
                "an order that passed its own test"
        }

        test "gives no advice that rests on that chain" {
            let fit = ofOneAbility.Value.Fit
            Expect.sequenceEqual (fit.ReadyToLearn(AttributePattern.None 6)) [ 0..5 ] "every attribute is ready"
        }

        test "is seen beside the general ability too" {
            let data = dataOf (drawn Departure.OneAbility (ability 4 800) 2L)

            let request =
                AnalysisRequest.Default.WithSettings(FitSettings.Default.WithGeneralAbility())

            let fit = Analysis.Of(data, request).Fit
            expectOneAbility fit
            Expect.equal (resultOf "general-ability" fit) ChallengeResult.NotRun "its own model is no rival"
        }
    ]

/// Fits two answers to each item by the same persons: as a score of two steps, or else the first alone.
let private through (flags: string list) (departure: Departure) =
    inTempFolder (fun folder ->
        let truth = (graph 4 800).Draw(RandomKey 5L)

        let answers key =
            Departures.Under(truth, departure, RandomKey key).Persons.Responses

        let first, second = answers 1L, answers 2L
        let q = truth.Items.Measurement.Q
        let has flag = List.contains flag flags
        let path name = Path.Combine(folder, name)

        let columns = [
            for j in 0 .. q.ItemCount - 1 do
                $"I{j}",
                (fun i ->
                    first.Answer(i, j)
                    * (if has "--partial-credit" then
                           1 + second.Answer(i, j)
                       else
                           1))
            if has "--group" then
                "g", (fun i -> i % 2)
            if has "--cluster" then
                "c", (fun i -> i / 10)
            if has "--sampling-weights" then
                "w", (fun i -> 10 + i % 7)
        ]

        let line (cells: string seq) = String.concat "," cells

        File.WriteAllLines(
            path "r.csv",
            [
                yield line (List.map fst columns)
                for i in 0..799 -> line [ for _, cell in columns -> string (cell i) ]
            ]
        )

        File.WriteAllLines(
            path "q.csv",
            [
                yield "item,A,B,C,D"
                for j in 0 .. q.ItemCount - 1 -> line [ $"I{j}"; yield! Seq.map string (string q.Rows[j]) ]
            ]
        )

        let given = if has "--attributes" then [] else [ "--q"; path "q.csv" ]
        let outcome = slam ([ "fit"; path "r.csv"; "--json" ] @ given @ flags)
        Expect.equal outcome.Status 0 outcome.Error
        truth.Model.Value.Network.Edges, FitFile.FromJson(outcome.Output).Value.Fit)

let private everyKind =
    testList "under" [
        for name, flags in
            [
                "groups", [ "--group"; "g" ]
                "steps", [ "--partial-credit" ]
                "a survey", [ "--sampling-weights"; "w"; "--cluster"; "c" ]
                "a learned Q", [ "--attributes"; "4" ]
            ] do
            test $"{name}, one ability is seen" { through flags Departure.OneAbility |> snd |> expectOneAbility }

            if name <> "a learned Q" then
                test $"{name}, true orders survive though the items also rise with the ability" {
                    let edges, fit = through flags Departure.Rising
                    let orders = OrderRecovery.Of(edges, fit)
                    Expect.isFalse (Challenges.IsOneAbility fit) "one ability"
                    Expect.isGreaterThan orders.Found 0 "true orders"
                    Expect.equal orders.Supported orders.Found "false orders"
                    Expect.all (fit.MasteryFindings()) _.StandardError.IsAvailable "standard errors"
                }
    ]

let private trueModels =
    testList "a true model" [
        test "keeps the example's six prerequisites, and settles every share" {
            let fit = ofExample.Value.Fit

            Expect.equal
                (fit.Prerequisites.Value
                 |> Seq.filter (fun order -> order.Status = PrerequisiteStatus.Supported)
                 |> Seq.length)
                6
                "direct orders"

            Expect.all fit.Challenges (fun challenge -> challenge.Result = ChallengeResult.Survived) "challenges"
            Expect.all (statuses fit) ((=) MasteryStatus.Settled) "shares"
            Expect.isEmpty (codes fit) "warnings"
        }

        test "keeps the orders of a graph" {
            let truth = (graph 15 1000).Draw(RandomKey 1L)
            let orders = OrderRecovery.Of(truth.Model.Value.Network.Edges, fitOf truth)
            Expect.isGreaterThan (float orders.Found) (0.95 * float orders.True) "true orders"
            Expect.isLessThanOrEqual (orders.Supported - orders.Found) 1 "false orders"
        }

        test "settles the shares of ten random patterns, which no network can hold" {
            let truth = SimulationDesign.TwoParameter(15, 300, 0.2).Draw(RandomKey 1L)
            let fit = PopulationSelection.Fit(truth.Responses, truth.Model.Measurement)
            Expect.all (statuses fit) ((=) MasteryStatus.Settled) "shares"
        }

        test "has standard errors of mastery as large as the real ones" {
            let scores = [
                for seed in 1L .. 10L do
                    let truth = (ability 6 400).WithNoise(0.22, 0.05).Draw(RandomKey seed)

                    let settings =
                        FitSettings.Default.WithPopulation(PopulationKind.Network).WithPlugIn()

                    let fit =
                        PopulationSelection.Fit(truth.Persons.Responses, truth.Items.Measurement, settings)

                    for found, share in Seq.zip (fit.MasteryFindings()) (truth.Model.Value.Network.Mastery()) do
                        (found.Share - share) / found.StandardError.Value
            ]

            expectNear 0.25 1.0 (sqrt (List.averageBy (fun score -> score * score) scores)) "the spread of 60 z-scores"
        }
    ]

let private wrongModels =
    testList "a wrong model" [
        for departure, rival in
            [
                Departure.Dino, "item-models"
                Departure.Rising, "general-ability"
                Departure.Testlets, "item-pairs"
            ] do
            test $"with the departure {departure} fails the challenge {rival}, and supports no false order" {
                let truth = drawn departure (graph 8 2500) 3L
                let fit = fitOf truth
                let orders = OrderRecovery.Of(truth.Model.Value.Network.Edges, fit)
                Expect.equal (resultOf rival fit) ChallengeResult.Failed "the challenge"
                Expect.contains (codes fit) "item-model-misfit" "the warning"
                Expect.equal orders.Supported orders.Found "false orders"
            }

        test "with a weak attribute supports no order, and does not settle its share" {
            for seed in 1L .. 2L do
                let fit =
                    fitOf (drawn Departure.WeakAttribute ((ability 4 2000).WithModel ItemModel.Gdina) seed)

                Expect.isEmpty (supported fit) "supported"
                Expect.notEqual (statuses fit).[1] MasteryStatus.Settled "the weak attribute"
        }

        test "supports no order on the reference data with a weak attribute" {
            let file name = referenceFile $"weak-attribute/{name}"
            let data = DatasetReader.Read(file "r.csv.gz", file "q.csv").Value
            let fit = Analysis.Of(data, AnalysisRequest.Default.WithModel ItemModel.Gdina).Fit
            Expect.isEmpty (supported fit) "supported"
            Expect.contains (codes fit) "unsettled-mastery" "the warning"
        }
    ]

[<Tests>]
let tests =
    testList "challenges" [ oneAbilityAlone; everyKind; trueModels; wrongModels ]
