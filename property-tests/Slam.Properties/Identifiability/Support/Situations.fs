/// Designs with restrictions and booklets, their verdicts, and the truth about them by brute force.
module Slam.Properties.Situations

open FsCheck
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open Slam.Core
open Slam.Generators
open Slam.Properties.Premises

type Situation = {
    Design: Design
    Settings: FitSettings
    /// The items that each kind of person answers.
    Booklets: int list list
    /// Chooses what a law changes.
    Choice: int
}

let private restrictions (design: Design) =
    let attributes = design.Q.AttributeCount

    let respected = [
        for before, after in List.allPairs [ 0 .. attributes - 1 ] [ 0 .. attributes - 1 ] do
            if design.Patterns |> Seq.forall (fun p -> p.Has before || not (p.Has after)) then
                Prerequisite(before, after)
    ]

    let acyclic (order: int array) =
        respected |> List.filter (fun edge -> order[edge.Before] < order[edge.After])

    Gen.frequency [
        2, Gen.constant FitSettings.Default
        2,
        Gen.shuffle [ 0 .. attributes - 1 ]
        |> Gen.map (acyclic >> FitSettings.Default.WithPrerequisites)
        1,
        Gen.subListOf (BruteForce.everyPattern attributes)
        |> Gen.map (
            Seq.append design.Patterns
            >> Seq.distinct
            >> FitSettings.Default.WithAllowedPatterns
        )
    ]

let private booklets (q: QMatrix) =
    let all = [ 0 .. q.ItemCount - 1 ]

    let without (attribute: int) =
        all |> List.filter (fun j -> not (q.Rows[j].Has attribute))

    let allBut = Gen.elements all |> Gen.map (fun j -> List.except [ j ] all)

    Gen.frequency [
        3, Gen.constant [ all ]
        3, Gen.listOfLength 2 allBut
        1, Gen.subListOf all |> Gen.listOfLength 3
        1, Gen.constant [ without 0; without (q.AttributeCount - 1) ]
    ]
    |> Gen.map (fun drawn -> if List.forall List.isEmpty drawn then [ all ] else drawn)

let situations: Arbitrary<Situation> =
    gen {
        let! drawn = (designsOfAnyOrder 9).Generator

        let! design =
            Gen.frequency [ 7, Gen.constant drawn; 1, Gen.constant (withAllPatterns drawn) ]

        let! settings = restrictions design
        let! answered = booklets design.Q
        let! choice = Gen.choose (0, 1_000_000)

        return {
            Design = design
            Settings = settings
            Booklets = answered
            Choice = choice
        }
    }
    |> Arb.fromGen

let responsesOf (situation: Situation) : Responses =
    Responses.FromRows [
        for booklet in situation.Booklets ->
            Array.init situation.Design.Q.ItemCount (fun j -> if List.contains j booklet then 1 else -1)
    ]

/// The answers of persons who take turns over the booklets.
let rowsOf (situation: Situation) (persons: int) : int array list =
    let drawn =
        Simulation.Draw(valuesOf situation.Design, persons, RandomKey(int64 situation.Choice)).Responses

    List.init persons (fun i ->
        let booklet = situation.Booklets[i % situation.Booklets.Length]

        drawn.Row i
        |> Array.mapi (fun j answer -> if List.contains j booklet then answer else -1))

let fails (name: string) (verification: Verification) : bool =
    verification.Claims
    |> Seq.exists (fun claim -> claim.Name = name && claim.Status = ClaimStatus.Failed)

/// A fit with random values, of which a verdict reads only the model, the settings and the warnings.
let fitOf (situation: Situation) : Fit =
    Fit(
        Settings = situation.Settings,
        Model = valuesOf situation.Design,
        Estimable = ValueList.From [],
        Persons = 1,
        SampleSize = 1.0,
        Candidates = 1,
        LogSpaceSize = 0.0,
        LogLikelihood = 0.0,
        ParameterCount = 0,
        StopReason = StopReason.Converged
    )

let verdictOf (situation: Situation) : IdentifiabilityReport =
    FitVerdict.Of(fitOf situation, responsesOf situation)

let claimsOf (situation: Situation) (report: IdentifiabilityReport) : Verification =
    Verification(ValueList.From(VerdictClaims(fitOf situation, report, responsesOf situation).All()))

/// A copy of a C# record with one property changed, which F# cannot write.
let changed (property: string) (value: obj) (record: 'T) : 'T =
    let copy = typeof<'T>.GetMethod("<Clone>$").Invoke(record, [||])
    typeof<'T>.GetProperty(property).SetValue(copy, value)
    unbox copy

let isAllowed (situation: Situation) (pattern: AttributePattern) : bool =
    let settings = situation.Settings

    (settings.AllowedPatterns.Count = 0
     || Seq.contains pattern settings.AllowedPatterns)
    && Prerequisites.From(pattern.Length, settings.Prerequisites).Allows pattern

/// The random values on the items that anybody answers.
let answeredValues (situation: Situation) : SlamModel =
    let (model, items) =
        (valuesOf situation.Design, List.concat situation.Booklets |> List.distinct |> List.sort)

    let test =
        MeasurementModel
            .FromModels(
                QMatrix.FromPatterns [ for j in items -> model.Q.Rows[j] ],
                [ for j in items -> model.Measurement.Models[j] ]
            )
            .WithMonotonicity(model.Measurement.Monotonicity)

    let values = [ for j in items -> model.Items.Probabilities(j).ToArray() ]
    SlamModel.From(ItemParameters.FromProbabilities(test, values), model.Patterns, model.Proportions)

/// Sums rows over all response vectors into rows over each booklet's.
let onBooklets (situation: Situation) (rows: Matrix<float>) : Matrix<float> =
    Matrix<float>.Build.DenseOfRowVectors [
        for booklet in situation.Booklets do
            let mask = booklet |> List.sumBy (fun j -> 1 <<< j)

            for _, alike in List.groupBy (fun r -> r &&& mask) [ 0 .. rows.RowCount - 1 ] do
                List.reduce (+) [ for r in alike -> rows.Row r ]
    ]

let sameAnswers (situation: Situation) (first: SlamModel) (second: SlamModel) : bool =
    let seen model =
        (onBooklets situation (TMatrix.ResponseDistribution(model).ToColumnMatrix())).Column 0

    allNear 1e-12 (seen first) (seen second)
