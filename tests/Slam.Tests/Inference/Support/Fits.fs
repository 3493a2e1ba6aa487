/// Small fits and simulated tests that the inference tests share.
module Slam.Tests.Fits

open System.Collections
open Expecto
open Slam.Core
open Slam.Tests

let noSelection = FitSettings.Default.WithMethod SelectionMethod.None

let precisely = noSelection.WithStopping(StoppingRule.Default.WithTolerance 1e-9)

/// Each attribute alone three times, each pair twice, and all three together.
let threeAttributes =
    qOf (
        List.collect (List.replicate 3) [ "100"; "010"; "001" ]
        @ List.collect (List.replicate 2) [ "110"; "101"; "011" ]
        @ [ "111" ]
    )

let allPatterns (attributes: int) =
    [ 0 .. (1 <<< attributes) - 1 ]
    |> List.map (fun bits -> AttributePattern.FromBits [ for k in 0 .. attributes - 1 -> (bits >>> k) &&& 1 ])

/// Items that rise from the noise to one minus it, in equally common patterns.
let population (noise: float) (itemModel: ItemModel) (q: QMatrix) (held: AttributePattern seq) =
    SlamModel.FromEqualShares(ItemParameters.FromRange(MeasurementModel.From(q, itemModel), noise, 1.0 - noise), held)

let standard (itemModel: ItemModel) =
    population 0.15 itemModel threeAttributes (allPatterns 3)

let draw (persons: int) (seed: int) (model: SlamModel) =
    Simulation.Draw(model, persons, RandomKey(int64 seed)).Responses

let rowsOf (responses: Responses) =
    List.init responses.PersonCount responses.Row

let fitOf (settings: FitSettings) (model: SlamModel) (responses: Responses) =
    PatternSelection.Fit(responses, model.Measurement, settings)

let expectUnavailable (reason: string) (statistic: Reported<'T>) =
    Expect.isFalse statistic.IsAvailable $"not available, but is {statistic}"
    Expect.stringContains statistic.Reason reason "the reason"

// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions
/// Every number in a result, however deep; one that is not available gives None.
let rec numbersIn (value: obj) : float option list =
    let read (name: string) =
        value.GetType().GetProperty(name).GetValue value

    match value with
    | :? float as number -> [ Some number ]
    | :? int as number -> [ Some(float number) ]
    | null
    | :? string
    | :? bool -> []
    | :? AttributePattern as bits -> [ for bit in bits.ToArray() -> Some(float bit) ]
    | :? IEnumerable as values -> values |> Seq.cast |> Seq.toList |> List.collect numbersIn
    | _ when value.GetType().Name.StartsWith "Reported" ->
        if unbox (read "IsAvailable") then
            numbersIn (read "Value")
        else
            [ None ]
    | _ ->
        value.GetType().GetProperties()
        |> Seq.toList
        |> List.collect (fun field -> numbersIn (read field.Name))

/// The diagnosis, after checking that neither it, the effects nor the classification hold a NaN or an infinity.
let diagnose (fit: Fit) (responses: Responses) =
    let diagnosis = Diagnosis.Of(fit, responses)
    let effects = [ for j in 0 .. fit.Model.Q.ItemCount - 1 -> ItemEffect.Of(fit, j) ]
    let persons = Classifier.From(fit.Model).Classify(responses).Persons
    let numbers = numbersIn [ box diagnosis; effects; persons ] |> List.choose id
    Expect.all numbers System.Double.IsFinite "every number is finite"
    diagnosis
