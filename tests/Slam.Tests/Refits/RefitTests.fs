/// Fits that go on from a saved one: its start, its held items, and new items without answers.
module Slam.Tests.RefitTests

open System
open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp

let private rows = List.concat (List.replicate 4 [ "10"; "01" ]) @ [ "11"; "11" ]

let private oldQ = qOf rows

/// Item11 is new.
let private newQ = qOf (rows @ [ "10" ])

let private items (q: QMatrix) (changed: (int * float array) list) =
    ItemParameters.FromProbabilities(
        MeasurementModel.From(q, ItemModel.Dina),
        Seq.init q.ItemCount (fun j -> defaultArg ((Map changed).TryFind j) [| 0.15; 0.85 |])
    )

let private drawn (q: QMatrix) changed (shares: float list) (persons: int) (seed: int64) =
    let model =
        SlamModel.From(items q changed, patterns [ "00"; "01"; "10"; "11" ], shares)

    Dataset.From(q, Simulation.Draw(model, persons, RandomKey seed).Responses)

let private even = [ 0.3; 0.2; 0.2; 0.3 ]

let private first = lazy drawn oldQ [] even 1500 1L

let private second =
    lazy drawn newQ [ 10, [| 0.35; 0.7 |] ] [ 0.1; 0.15; 0.15; 0.6 ] 1500 2L

let private plain = Fit.withThreads 1 FitOptions.defaults

let private under (kind: PopulationKind) =
    lazy Analysis.ofDataWith (Fit.withPopulation kind plain) first.Value

let private list = under PopulationKind.Patterns

let private network = under PopulationKind.Network

let private holding (start: Analysis) =
    plain |> Fit.withStart start.Fit |> Fit.withHeldItems

let private held = lazy Analysis.ofDataWith (holding list.Value) second.Value

let private codes (analysis: Analysis) = [ for warning in analysis.Warnings -> warning.Code ]

let private expectSound (data: Dataset) (analysis: Analysis) =
    expectNone "failed claims" [
        for claim in analysis.Verify(data).Claims do
            if claim.Status = ClaimStatus.Failed then
                $"{claim.Name}: {claim.Reason}"
    ]

    Expect.equal (FitFile.FromJson(FitFile.ToJson analysis)).Value analysis "what is read back"

let private withAbility (mean: float) (groups: int) (seed: int64) =
    let nodes =
        Network.From([ NetworkNode.Root(0.3, 1.0); NetworkNode.Root(-0.3, 1.0) ])

    let model =
        NetworkModel.From(items oldQ [], nodes.WithAbilityMean mean).WithAbilitySlopes(List.replicate 10 1.0)

    let data =
        Dataset.From(oldQ, NetworkSimulation.Draw(model, 1500, RandomKey seed).Responses)

    if groups = 1 then
        data
    else
        Groups.assign [ for i in 1..1500 -> $"g{i % groups}" ] data

let private ability =
    lazy Analysis.ofDataWith (plain |> Fit.withGeneralAbility |> Fit.withoutChallenges) (withAbility 0.0 1 3L)

/// Runs `body` with a folder that holds the saved list as fit.json, and the second data as r.csv and q.csv.
let private withFiles (body: (string -> string) -> unit) =
    inTempFolder (fun folder ->
        let path name = Path.Combine(folder, name)
        let responses = second.Value.Responses
        FitFile.Save(list.Value, path "fit.json")

        File.WriteAllLines(
            path "r.csv",
            String.Join(",", newQ.ItemNames)
            :: List.init 300 (fun i -> String.Join(",", responses.Row i))
        )

        File.WriteAllLines(
            path "q.csv",
            "item,A1,A2"
            :: [
                for name, row in Seq.zip newQ.ItemNames newQ.Rows -> $"""{name},{String.Join(",", row.ToArray())}"""
            ]
        )

        body path)

[<Tests>]
let tests =
    testList "refits" [
        for name, start in [ "list", list; "network", network ] do
            test $"a {name} holds the saved items, and finds the new item and the new shares" {
                let analysis = Analysis.ofDataWith (holding start.Value) second.Value
                let fit = analysis.Fit
                Expect.equal fit.Population start.Value.Fit.Population "the population"
                Expect.sequenceEqual fit.HeldItems [ 0..9 ] "the held items"
                Expect.equal fit.ParameterCount 5 "three for the population and two for the new item"
                expectNear 0.07 0.35 (fit.Model.Items.Probabilities 10).[0] "the new guess"
                expectNear 0.04 0.7 (fit.Model.Items.Probabilities 10).[1] "one minus the new slip"

                for share in fit.Mastery() do
                    expectNear 0.035 0.75 share.Share "the mastery"

                Expect.isEmpty analysis.Warnings "warnings"
                expectSound second.Value analysis
            }

        test "a held item has no standard error, and M2 charges it nothing" {
            let diagnosis = Inference.diagnose second.Value held.Value.Fit
            Expect.stringContains diagnosis.StandardErrors.Probabilities[0].[0].Reason "held" "the reason"
            expectNear 0.01 0.026 diagnosis.StandardErrors.Probabilities[10].[0].Value "the new item's error"
            Expect.equal diagnosis.ModelFit.M2.Value.DegreesOfFreedom (66 - 5) "the degrees of freedom"
            Expect.contains [ for warning in diagnosis.Warnings -> warning.Code ] "held-items" "the caution"
        }

        test "a held fit is nested in the free one, and not the reverse" {
            let free = Analysis.ofDataWith (Fit.withStart list.Value.Fit plain) second.Value
            let ratio = Seq.exactlyOne (Comparison.Of [ held.Value.Fit; free.Fit ]).Tests
            Expect.equal (ratio.Restricted, ratio.DegreesOfFreedom) (0, 20) "the test"
            Expect.stringContains (FitFile.ToJson free) "\"formatVersion\": 1" "without held items the version stays"
        }

        test "an item that has drifted is named, and only that one" {
            let analysis =
                Analysis.ofDataWith (holding list.Value) (drawn oldQ [ 2, [| 0.5; 0.95 |] ] even 1000 4L)

            let warning =
                analysis.Warnings |> Seq.find (fun own -> own.Code = "held-item-misfit")

            Expect.stringContains warning.Message "answers to Item3," "the items"
        }

        test "an attribute whose items all move is named" {
            let easier = [ for j in 0..2..6 -> j, [| 0.4; 0.97 |] ]

            let analysis =
                Analysis.ofDataWith (Fit.withStart list.Value.Fit plain) (drawn oldQ easier even 1000 5L)

            let warning =
                analysis.Warnings |> Seq.find (fun own -> own.Code = "moved-attribute")

            Expect.stringContains warning.Message "items of A1 moved" "the attributes"
        }

        test "the start decides what the answers cannot: that everybody has an attribute whose items are hard" {
            let hard = [ for j in [ 0; 2; 4; 6; 8; 9 ] -> j, [| 0.03; 0.4 |] ]
            let start = Analysis.ofData (drawn oldQ hard even 4000 6L)
            let strong = drawn oldQ hard [ 0.0; 0.0; 0.5; 0.5 ] 500 7L

            let share (options: IFitPlan) =
                (Analysis.ofDataWith options strong).Fit.Mastery().[0].Share

            Expect.isGreaterThan (share (holding start)) 0.95 "under held items"
            Expect.isGreaterThan (share (Fit.withStart start.Fit plain)) 0.9 "from the start"
        }

        for groups in [ 1; 2 ] do
            test $"held items fix the scale of the ability, so its mean is found in {groups} groups" {
                let data = withAbility 0.7 groups 8L

                let analysis =
                    Analysis.ofDataWith (holding ability.Value |> Fit.withoutChallenges) data

                expectNear 0.2 0.7 analysis.Fit.Network.Value.Model.Network.AbilityMean "the mean"

                Expect.equal
                    analysis.Fit.Network.Value.Model.AbilitySlopes
                    ability.Value.Fit.Network.Value.Model.AbilitySlopes
                    "the slopes"

                Expect.equal analysis.Fit.ParameterCount (5 * groups) "two nodes and a mean for each group"

                Expect.stringContains
                    (Inference.diagnose data analysis.Fit).StandardErrors.Probabilities[9].[1].Reason
                    "held"
                    "the errors"

                expectSound data analysis
            }

        test "an item that is freed by group is not held" {
            let data = Groups.assign [ for i in 1..1500 -> $"g{i % 2}" ] second.Value

            let analysis =
                Analysis.ofDataWith (Groups.free [ "Item2" ] (holding list.Value)) data

            Expect.sequenceEqual analysis.Fit.HeldItems (0 :: [ 2..9 ]) "the held items"
            Expect.contains (codes analysis) "changed-items" "the warning"

            Expect.stringContains
                (Inference.diagnose data analysis.Fit).Groups.Value.Bias[0].Reason
                "held"
                "the test of bias"

            expectSound data analysis
        }

        test "items held from 25 persons stay as unsure as they were" {
            let small = Analysis.ofData (drawn oldQ [] even 25 9L)
            let fit = (Analysis.ofDataWith (holding small) first.Value).Fit
            let firsts (own: Fit) = [ for draw in own.Draws[0] -> draw.Probabilities[0] ]
            Expect.isTrue fit.IsAveraged "averaged, although the new persons are many"
            Expect.sequenceEqual (List.sort (firsts fit)) (List.sort (firsts small.Fit)) "the draws"
        }

        test "the steps of an item are held, and new steps are added" {
            let stepped (q: QMatrix) =
                q.WithSteps(Seq.init q.ItemCount (fun j -> if j % 5 = 0 then 2 else 1))

            let start = Analysis.ofData (drawn (stepped oldQ) [] even 600 10L)
            let data = drawn (stepped newQ) [] even 600 11L
            let analysis = Analysis.ofDataWith (holding start) data
            Expect.sequenceEqual analysis.Fit.HeldItems [ 0..11 ] "the held steps"
            expectSound data analysis
            Expect.equal (Analysis.withNewItems data.Q start).Fit.Model.Q data.Q "the wider Q"
        }

        test "a saved item without new answers keeps its parameters" {
            let responses = first.Value.Responses

            let without =
                Responses.FromRows(Seq.init 500 (responses.Row >> Array.updateAt 0 Responses.Missing))

            let data = Dataset.From(oldQ, without)
            let analysis = Analysis.ofDataWith (Fit.withStart network.Value.Fit plain) data
            Expect.equal (Fit.heldItems analysis.Fit) [ "Item1" ] "the held items"

            Expect.equal
                (analysis.Fit.Model.Items.Probabilities 0)
                (network.Value.Fit.Model.Items.Probabilities 0)
                "its values"

            expectSound data analysis
        }

        for name, start in [ "list", list; "network", network; "network with the ability", ability ] do
            test $"a new item of a {name} is a typical one, and is estimated once it has answers" {
                let wider = Analysis.withNewItems newQ start.Value

                let typical =
                    List.averageBy (fun j -> (start.Value.Fit.Model.Items.Probabilities j)[1]) [ 0; 2; 4; 6 ]

                expectNear 1e-12 typical (wider.Fit.Model.Items.Probabilities 10).[1] "the probability"
                Expect.sequenceEqual wider.Fit.Estimable[10] [ false; false ] "what is estimable"
                Expect.equal (FitFile.FromJson(FitFile.ToJson wider)).Value wider "what is read back"
                Expect.isTrue (wider.Verify().Verified) "no claim fails"
                let next = Analysis.ofDataWith (holding wider |> Fit.withoutChallenges) second.Value
                Expect.sequenceEqual next.Fit.HeldItems [ 0..9 ] "the held items"
            }

        test "a new item that would split a class is refused" {
            let q = qOf [ "10"; "10"; "10"; "11"; "11"; "11" ]
            let fit = (Analysis.ofData (drawn q [] even 500 12L)).Fit

            Expect.throwsC (fun () -> fit.WithNewItems((qOf [ "01" ]).WithItemNames [ "new" ]) |> ignore) _.Message
            |> fun message -> Expect.stringContains message "tell apart" "the refusal"
        }

        test "the tool holds, adds, reports and verifies" {
            withFiles (fun path ->
                let run =
                    slam [
                        "fit"
                        path "r.csv"
                        "--q"
                        path "q.csv"
                        "--start"
                        path "fit.json"
                        "--hold-items"
                        "--out"
                        path "next"
                    ]

                Expect.stringContains run.Output "every item but Item11" "the summary"
                Expect.stringContains (File.ReadAllText(path "next/report.html")) "every item but Item11" "the report"
                Expect.equal (slam [ "verify"; path "next/fit.json"; path "r.csv" ]).Status 0 "verify"

                let again =
                    (slam [ "fit"; path "r.csv"; "--start"; path "next/fit.json"; "--json" ]).Json

                Expect.equal (again.GetProperty("items").GetArrayLength()) 11 "the saved Q is the default"

                Expect.equal
                    (slam [ "add"; path "fit.json"; "--q"; path "q.csv"; "--out"; path "wider.json" ]).Status
                    0
                    "add"

                Expect.equal (slam [ "score"; path "wider.json"; path "r.csv" ]).Status 0 "score")
        }

        test "what does not go with a start is refused" {
            withFiles (fun path ->
                let start = [ "--start"; path "fit.json" ]

                for options, part in
                    [
                        [ "--hold-items" ], "--start"
                        start @ [ "--starts"; "3" ], "--starts"
                        start @ [ "--revise-q" ], "given Q"
                        start @ [ "--model"; "auto" ], "Item models"
                        start @ [ "--hold-items"; "--model"; "gdina" ], "earlier model"
                        start @ [ "--hold-items"; "--general-ability" ], "general ability"
                        start @ [ "--hold-items"; "--cross-validate"; "3" ], "may have seen"
                    ] do
                    let outcome = slam ([ "fit"; path "r.csv"; "--q"; path "q.csv" ] @ options)
                    Expect.equal outcome.Status 2 outcome.Error
                    Expect.stringContains outcome.Error part "the message")
        }

        test "a saved fit with held items opens" {
            let path = Path.Combine(__SOURCE_DIRECTORY__, "Fixtures/held-version-3.json")
            let saved = (FitFile.Read path).Value
            Expect.stringContains (File.ReadAllText path) "\"formatVersion\": 3" "the version"
            Expect.equal saved.Fit.HeldItems.Count saved.Fit.Model.Q.ItemCount "the held items"
            Expect.isTrue (saved.Verify().Verified) "no claim fails"
        }
    ]
