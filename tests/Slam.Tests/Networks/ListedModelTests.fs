/// A network's Fit.Model lists only its commonest patterns, and must not pass for the whole.
module Slam.Tests.ListedModelTests

open System
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp

let private data =
    lazy
        (Population.design PopulationShape.Ability 14 300
         |> Population.draw 1L
         |> Population.data)

let private fit =
    lazy Fit.runWith (Fit.withFixedGraph FitOptions.defaults |> Fit.withPlugIn) data.Value

[<Tests>]
let tests =
    testList "the listed patterns of a network" [
        test "answer for the whole network" {
            let (fit, responses) = (fit.Value, data.Value.Responses)
            let pairs = [ for i in 0..9 -> PersonItem(i, i) ]
            Expect.isLessThan fit.Network.Value.ListedShare 0.9 "the list is partial"

            Expect.equal
                (Predictor.FromModel(fit.Model).Predict(responses, pairs))
                (Predictor.FromFit(fit).Predict(responses, pairs))
                "predictions"

            Expect.equal
                [ for one in AttributeMastery.Of fit.Model -> one.Share ]
                (List.ofSeq (fit.Network.Value.Model.Network.Mastery()))
                "mastery"
        }

        test "are refused where a result names a place in the list" {
            let model = fit.Value.Model

            for name, call in
                [
                    "draws", (fun () -> Simulation.Draw(model, 5, RandomKey 1L) |> ignore)
                    "files", (fun () -> SimulationFiles.FromModel(model, 5, RandomKey 1L) |> ignore)
                    "sums", (fun () -> SufficientStatistics.Of(Sample.From data.Value.Responses, model) |> ignore)
                ] do
                Expect.throwsT<ArgumentException> call name
        }

        test "less effort leaves a larger Monte Carlo error" {
            let brief =
                Fit.runWith (Fit.withFixedGraph FitOptions.defaults |> Fit.withEffort 0.01) data.Value

            Expect.isGreaterThan
                brief.Network.Value.LogLikelihoodError
                fit.Value.Network.Value.LogLikelihoodError
                "error"
        }
    ]
