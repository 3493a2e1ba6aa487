/// What the findings say where the persons, or those who break an order, are few.
module Slam.Tests.SmallSampleTests

open Expecto
open Slam.Core
open Slam.Tests.Rivalry

[<Tests>]
let tests =
    testList "findings on few persons" [
        test "a class of 25 settles no share, and no error is below that of a count" {
            for seed in 1L .. 4L do
                let fit = fitOf ((ability 3 25).Draw(RandomKey seed))

                for mastery in fit.MasteryFindings() |> Seq.filter _.StandardError.IsAvailable do
                    let count = sqrt (mastery.Share * (1.0 - mastery.Share) / 25.0)
                    Expect.isGreaterThan mastery.StandardError.Value (0.9 * count) "the error"
                    Expect.equal mastery.Status MasteryStatus.Unsettled "the status"
        }

        test "an order that one small group contradicts is not supported" {
            let q = qOf [ for j in 0..15 -> if j % 2 = 0 then "10" else "01" ]

            let items =
                ItemParameters.FromRange(MeasurementModel.From(q, ItemModel.Dina), 0.1, 0.9)

            let rows (count: int) (middle: string) =
                let model =
                    SlamModel.From(items, patterns [ "00"; middle; "11" ], [ 0.25; 0.5; 0.25 ])

                List.init count (Simulation.Draw(model, count, RandomKey(int64 count)).Responses.Row)

            let orders (middle: string) =
                let responses =
                    Responses
                        .FromRows(rows 3000 "10" @ rows 60 middle)
                        .WithGroups(List.replicate 3000 "a" @ List.replicate 60 "b")

                PopulationSelection.Fit(responses, items.Measurement).Prerequisites.Value
                |> Seq.exactlyOne

            Expect.equal (orders "10").Status PrerequisiteStatus.Supported "where both groups keep it"
            Expect.stringContains (orders "01").Reason "in the group b" "where one does not"
        }
    ]
