module Slam.Tests.ModelChoiceTests

open System.IO
open System.Text.Json
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.Fits

let private q =
    qOf (List.collect (List.replicate 3) [ "10"; "01" ] @ List.replicate 4 "11")

let private general = population 0.1 ItemModel.Gdina q (allPatterns 2)

// DINA, DINO, ACDM, and an item that no reduced model holds.
let private truth =
    let several = [
        [| 0.1; 0.1; 0.1; 0.9 |]
        [| 0.1; 0.9; 0.9; 0.9 |]
        [| 0.1; 0.5; 0.5; 0.9 |]
        [| 0.1; 0.8; 0.6; 0.9 |]
    ]

    SlamModel.FromEqualShares(
        ItemParameters.FromProbabilities(general.Measurement, List.replicate 6 [| 0.1; 0.9 |] @ several),
        allPatterns 2
    )

let private responses = draw 3000 1 truth
let private fit = lazy (fitOf noSelection general responses)
let private names (chosen: Fit) = [ for model in Seq.skip 6 chosen.Model.Measurement.Models -> model.Name ]

[<Tests>]
let tests =
    testList "item model tests" [
        test "the ACDM statistic is the squared z of the interaction, also in a survey" {
            let survey =
                responses.WithDesign(SurveyDesign.None.WithWeights [ for i in 1..3000 -> float (1 + i % 3) ])

            for data in [ responses; survey ] do
                let own = fitOf noSelection general data
                let diagnosis = Diagnosis.Of(own, data)

                for item in 6..9 do
                    let z =
                        ItemEffect.Of(own, item).[3].Estimate.Value
                        / diagnosis.StandardErrors.Effects.[item].[3].Value

                    expectNear 1e-6 (z * z) diagnosis.ModelTests.[item].[2].Test.Value.Statistic $"item {item}"

                Expect.sequenceEqual
                    [ for test in diagnosis.ModelTests[6] -> test.Test.Value.DegreesOfFreedom ]
                    [ 2; 2; 1; 1; 1 ]
                    "df"

                Expect.isEmpty diagnosis.ModelTests[0] "one attribute leaves nothing to test"
        }

        test "an empty group costs a restriction" {
            let line = noSelection.WithPrerequisites [ Prerequisite(0, 1) ]
            let tests = ItemModelTest.Of(fitOf line general responses, responses)[9]
            Expect.equal tests[0].Test.Value.DegreesOfFreedom 1 "DINA"
            expectUnavailable "restricts none" tests[2].Test
        }

        test "each item gets its model, and only the items asked for" {
            let chosen = ItemModelSelection.Simplify(fit.Value, responses)
            Expect.equal (names chosen) [ "dina"; "dino"; "acdm"; "gdina" ] "the models"
            Expect.equal chosen.ParameterCount (fit.Value.ParameterCount - 5) "the parameters"

            Expect.equal
                (names (ItemModelSelection.Simplify(fit.Value, responses, [ 7 ])))
                [ "gdina"; "dino"; "gdina"; "gdina" ]
                "one item"

            expectUnavailable "chosen from these answers" (Comparison.Of [ chosen; fit.Value ]).Tests[0].P
        }

        test "groups share the tests of their shared items" {
            let grouped = responses.WithGroups [ for i in 1..3000 -> $"G{i % 2}" ]
            let own = fitOf (noSelection.WithFreedItems [ 7 ]) general grouped
            expectUnavailable "its own parameters" (Diagnosis.Of(own, grouped).ModelTests.[7].[0].Test)

            Expect.equal
                (names (ItemModelSelection.Simplify(own, grouped)))
                [ "dina"; "gdina"; "acdm"; "gdina" ]
                "the models"
        }

        test "other answers choose again" {
            let other = draw 3000 2 (population 0.1 ItemModel.Dina q (allPatterns 2))
            let chosen = ItemModelSelection.Simplify(fit.Value, responses)

            let again =
                ItemModelSelection.Again(
                    chosen,
                    chosen.Model.Measurement,
                    other,
                    BlockMap.Sequential,
                    fun test -> PatternSelection.Fit(other, test, noSelection)
                )

            Expect.equal (names again) (List.replicate 4 "dina") "the models"
        }

        test "an item that cannot be tested stays general, with a warning" {
            let few = draw 20 1 truth
            let chosen = ItemModelSelection.Simplify(fitOf noSelection general few, few)
            Expect.equal (names chosen) (List.replicate 4 "gdina") "the models"
            Expect.exists chosen.Warnings (fun warning -> warning.Code = "untested-model") "the warning"
        }

        for population in [ "patterns"; "network" ] do
            test $"--model auto is saved, under {population}" {
                inTempFolder (fun folder ->
                    let at (name: string) = Path.Combine(folder, name)

                    using (OutputFolder.Open(folder, [], [])) (fun output ->
                        SimulationFiles.FromModel(truth, 3000, RandomKey 1L).WriteTo output
                        output.Commit())

                    let run =
                        slam [
                            "fit"
                            at "responses.csv"
                            "--q"
                            at "q.csv"
                            "--model"
                            "auto"
                            "--item-model"
                            "Item8=gdina"
                            "--population"
                            population
                            "--json"
                        ]

                    let saved = (FitFile.FromJson run.Output).Value
                    Expect.equal (names saved.Fit) [ "dina"; "gdina"; "acdm"; "gdina" ] "the models"
                    Expect.sequenceEqual saved.Fit.ChosenItems (List.except [ 7 ] [ 0..9 ]) "the chosen items"
                    Expect.equal (FitFile.ToJson saved) run.Output "it reads back")
            }

        test "the statistics on ECPE are the reference's once the shares are taken as known, and otherwise smaller" {
            let data =
                DatasetReader.Read(referenceFile "ecpe/responses.csv", referenceFile "ecpe/q.csv").Value

            let general =
                MeasurementModel.From(data.Q, ItemModel.Gdina).WithMonotonicity Monotonicity.None

            let ecpe = PatternSelection.Fit(data.Responses, general, precisely)
            let counts = ecpe.Fitted.Sum(data.Responses, BlockMap.Sequential)
            let gradients = ModelScore(counts, null, true)

            let ofItems =
                FreeParameters(ecpe.Model.Items, false, counts.Counts.Trials.ToArray(), 0.01, 0)

            let withoutShares (rows: Responses) =
                let source = gradients.Of rows

                LowerTriangle.VectorSource(fun person score ->
                    let all: float[] = Array.zeroCreate gradients.Free.Count
                    let weight = source.Invoke(person, System.Span<float> all)
                    System.Span<float>(all, 0, score.Length).CopyTo score
                    weight)

            let partial =
                Information(general, ofItems, withoutShares, data.Responses, counts.SampleSize, BlockMap.Sequential)

            let (known, whole) =
                (ItemModelTest.Of(
                    ecpe,
                    partial,
                    StandardErrors.Of(ecpe.Model, data.Responses),
                    System.Func<int, int> id
                 ),
                 ItemModelTest.Of(ecpe, data.Responses))

            let reference =
                JsonElement.Parse(File.ReadAllText(referenceFile "ecpe/reference-item-models.json"))

            for item in reference.GetProperty("wald").EnumerateArray() do
                let row = data.Q.ItemNames.IndexOf(item.GetProperty("item").GetString())

                for own, stated in Seq.zip known[row] whole[row] do
                    let expected = item.GetProperty(own.Model.Name).GetDouble()
                    expectNear (0.01 * max 1.0 expected) expected own.Test.Value.Statistic $"{item} under {own.Model}"
                    Expect.isLessThanOrEqual stated.Test.Value.Statistic own.Test.Value.Statistic "with the shares"
        }
    ]
