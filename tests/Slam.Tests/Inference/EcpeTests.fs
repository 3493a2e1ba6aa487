/// Agreement with the R package GDINA on the ECPE data.
module Slam.Tests.EcpeTests

open System.IO
open System.Text.Json
open Expecto
open Slam.Core
open Slam.Tests.Fits

let private table (name: string) =
    File.ReadLines(referenceFile name)
    |> Seq.skip 1
    |> Seq.map (fun line -> line.Split ',')
    |> Seq.toList

let private data () =
    QMatrix.FromRows(table "ecpe/q.csv" |> List.map (Array.skip 1 >> Array.map int)),
    Responses.FromRows(table "ecpe/responses.csv" |> List.map (Array.map int))

let private reference (name: string) =
    JsonElement.Parse(File.ReadAllText(referenceFile "ecpe/reference.json")).EnumerateArray()
    |> Seq.find (fun entry -> entry.GetProperty("model").GetString() = name)

let private number (name: string) (entry: JsonElement) = entry.GetProperty(name).GetDouble()

let private numbers (entry: JsonElement) = [ for value in entry.EnumerateArray() -> value.GetDouble() ]

let private linear =
    noSelection.WithPrerequisites [ Prerequisite(2, 1); Prerequisite(1, 0) ]

let private fitted (model: ItemModel) (order: Monotonicity) (settings: FitSettings) =
    let q, responses = data ()
    PatternSelection.Fit(responses, MeasurementModel.From(q, model).WithMonotonicity order, settings), responses

/// The reference's values of every item, each with the item and the group that it belongs to.
let private byGroup (fit: Fit) (values: JsonElement) = [
    for j, item in Seq.indexed (values.EnumerateObject()) do
        for group in item.Value.EnumerateObject() do
            let held =
                fit.Model.Q.RequiredBy j
                |> Seq.indexed
                |> Seq.filter (fun (b, _) -> group.Name[b] = '1')

            j,
            fit.Model.Measurement.GroupOf(j, AttributePattern.FromAttributes(3, Seq.map snd held)),
            group.Value.GetDouble()
]

let private checkDiagnostics (expected: JsonElement) (fit: Fit) (responses: Responses) =
    let diagnosis = diagnose fit responses

    let statistics, accuracy =
        expected.GetProperty "fit", expected.GetProperty "accuracy"

    let m2 = diagnosis.ModelFit.M2.Value
    expectNear (0.01 * number "m2" statistics) (number "m2" statistics) m2.Statistic "M2"
    Expect.equal (float m2.DegreesOfFreedom) (number "df" statistics) "degrees of freedom"
    expectNear 0.0002 (number "rmsea2" statistics) m2.Rmsea2 "RMSEA2"
    expectNear 0.0005 (number "srmsr" statistics) diagnosis.ModelFit.Srmsr.Value "SRMSR"
    expectNear 0.005 (number "test" accuracy) diagnosis.Accuracy.Test "test accuracy"

    for k, value in List.indexed (numbers (accuracy.GetProperty "attribute")) do
        expectNear 0.005 value diagnosis.Accuracy.Attributes[k] $"accuracy of attribute {k}"

    let classification = Classifier.From(fit.Model).Classify responses

    for i, person in Seq.indexed (expected.GetProperty("masteryOfFirstTenPersons").EnumerateArray()) do
        for k, value in List.indexed (numbers person) do
            expectNear 0.005 value (classification.Person i).Mastery[k] $"person {i}, attribute {k}"

    let wellDetermined =
        byGroup fit (expected.GetProperty "itemStandardErrors")
        |> List.filter (fun (_, _, error) -> error < 0.05)

    Expect.isGreaterThan wellDetermined.Length 60 "standard errors compared"

    for j, group, error in wellDetermined do
        expectNear
            (0.05 * error)
            error
            diagnosis.StandardErrors.Probabilities.[j].[group].Value
            $"item {j}, group {group}"

[<Tests>]
let tests =
    testList "ECPE" [
        for order in [ Monotonicity.None; Monotonicity.Capable ] do
            for name, model, settings in
                [
                    for model in [ "DINA"; "DINO"; "GDINA"; "ACDM"; "LLM"; "RRUM" ] do
                        model, ItemModel.Parse model, noSelection
                    "GDINA", ItemModel.Lcdm, noSelection
                    "GDINA, Trait3 -> Trait2 -> Trait1", ItemModel.Gdina, linear
                ] do
                test $"{model} with monotonicity {order} reaches the reference's {name}" {
                    let expected = reference name
                    let fit, _ = fitted model order settings
                    Expect.isTrue fit.Converged "converged"
                    Expect.isGreaterThan fit.LogLikelihood (number "logLikelihood" expected - 0.05) "log-likelihood"
                    Expect.isLessThan fit.LogLikelihood (number "logLikelihood" expected + 0.5) "log-likelihood"
                    Expect.equal (float fit.ParameterCount) (number "parameters" expected) "parameters"
                    Expect.isLessThan fit.Aic (number "aic" expected + 0.1) "AIC"
                    Expect.isLessThan fit.Bic (number "bic" expected + 0.1) "BIC"
                }

            for name in [ "DINA"; "GDINA" ] do
                test $"the diagnostics of {name} with monotonicity {order} match" {
                    fitted (ItemModel.Parse name) order noSelection
                    ||> checkDiagnostics (reference name)
                }
    ]
