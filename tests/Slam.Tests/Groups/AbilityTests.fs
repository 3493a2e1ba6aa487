/// Groups whose general abilities differ in their mean.
module Slam.Tests.GroupAbilityTests

open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp
open Slam.Tests.Schools

let private model (mean: float) =
    NetworkModel
        .From(
            north.Items,
            Network.From([ NetworkNode.Root(0.3, 1.0); NetworkNode.Root(-0.3, 1.0) ]).WithAbilityMean mean
        )
        .WithAbilitySlopes(List.replicate q.ItemCount 1.0)

let private sample =
    lazy
        (let rows = [
            for name, mean, seed in [ "high", 0.4, 1L; "low", -0.4, 2L ] do
                let drawn = NetworkSimulation.Draw(model mean, 1500, RandomKey seed).Responses
                for i in 0 .. drawn.PersonCount - 1 -> name, drawn.Row i
         ]

         Dataset.From(q, Responses.FromRows(List.map snd rows))
         |> Groups.assign (List.map fst rows))

let private analysis =
    lazy Analysis.runWith (Fit.withGeneralAbility FitOptions.defaults) sample.Value

let private means (fit: Fit) = [ for group in fit.Groups -> group.Network.Value.Model.Network.AbilityMean ]

[<Tests>]
let tests =
    testList "groups with the general ability" [
        test "each group has its mean, and the means average 0" {
            let found = means analysis.Value.Fit
            expectNear 0.25 0.8 (found[0] - found[1]) "the gap"
            expectNear 0.01 0.0 (List.average found) "the average"
        }

        test "no item is flagged where only the abilities differ" {
            let fit = analysis.Value.Fit
            Expect.isEmpty (Groups.flagged fit (Inference.diagnose sample.Value fit)) "flagged"
        }

        test "the fit is saved as version 3, opens whole and verifies" {
            inTempFolder (fun folder ->
                let path = Path.Combine(folder, "fit.json")
                FitFile.Save(analysis.Value, path)
                Expect.stringContains (File.ReadAllText path) "\"formatVersion\": 3" "the version"
                let saved = (FitFile.Read path).Value
                Expect.equal saved.Fit analysis.Value.Fit "the fit"

                Expect.isTrue
                    (Verification.Of(saved.Fit, saved.Identifiability, sample.Value.Responses).Holds "log-likelihood")
                    "the log-likelihood")
        }

        test "a saved fit of version 3 opens" {
            let saved =
                FitFile.Read(Path.Combine(__SOURCE_DIRECTORY__, "Fixtures/ability-version-3.json")).Value

            Expect.equal (List.map sign (means saved.Fit)) [ -1; 1; -1 ] "the means"
            Expect.isTrue (saved.Verify().Verified) "no claim fails"
        }
    ]
