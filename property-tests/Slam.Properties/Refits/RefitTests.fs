/// Laws of fits that go on from an earlier one.
module Slam.Properties.RefitTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators

type Case = {
    Test: MeasurementModel
    Earlier: Fit
    Later: Responses
}

let private quick = FitSettings.Default.WithChallenges false

let private cases =
    gen {
        let! design = Generate.design ItemModel.All 6 (Generate.identifiableQ Bounds.small)
        let! model = Generate.model design
        let! seed = Gen.choose (0, 1_000_000)
        let! population = Gen.elements [ PopulationKind.Patterns; PopulationKind.Network ]

        let draw (night: int) =
            Simulation.Draw(model, 80, RandomKey(int64 (seed + night))).Responses

        return {
            Test = design.Measurement
            Earlier = PopulationSelection.Fit(draw 0, design.Measurement, quick.WithPopulation population)
            Later = draw 1
        }
    }
    |> Arb.fromGen

let private holding (case: Case) =
    quick.WithStart(case.Earlier).WithHeldItems()

let private backwards (values: 'T seq) = Array.rev (Array.ofSeq values)

let private mirrored (pattern: AttributePattern) =
    AttributePattern.FromBits(backwards (pattern.ToArray()))

[<Tests>]
let tests =
    testList "refits" [
        law
            "held items keep their probabilities in any order of items and attributes, and the fit verifies"
            10
            cases
            (fun case ->
                let q = case.Test.Q

                let turned =
                    QMatrix
                        .FromPatterns(backwards q.Rows |> Seq.map mirrored)
                        .WithItemNames(backwards q.ItemNames)
                        .WithAttributeNames(backwards q.AttributeNames)

                let test = MeasurementModel.FromModels(turned, backwards case.Test.Models)

                let responses =
                    Responses.FromRows(Seq.init case.Later.PersonCount (case.Later.Row >> Array.rev))

                let fit = PopulationSelection.Fit(responses, test, holding case)

                Verification.Of(fit, FitVerdict.Of(fit, responses), responses).Verified
                && fit.ParameterCount < pown 2 q.AttributeCount
                && Seq.allPairs [ 0 .. q.ItemCount - 1 ] fit.Model.Patterns
                   |> Seq.forall (fun (j, pattern) ->
                       fit.Model.Items.Probability(j, pattern) =
                           case.Earlier.Model.Items.Probability(q.ItemCount - 1 - j, mirrored pattern)))

        law
            "over all patterns, holding the items never gives a higher likelihood than going on from there"
            10
            cases
            (fun case ->
                let all = quick.WithMethod SelectionMethod.None

                let held =
                    PatternSelection.Fit(case.Later, case.Test, all.WithStart(case.Earlier).WithHeldItems())

                let free = PatternSelection.Fit(case.Later, case.Test, all.WithStart held)
                free.LogLikelihood >= held.LogLikelihood - 0.01)

        law "an item without answers changes nobody's mastery" 10 cases (fun case ->
            let q = case.Test.Q

            let item =
                QMatrix.FromPatterns([ q.Rows[0] ]).WithItemNames([ "new" ]).WithAttributeNames q.AttributeNames

            let padded =
                Responses.FromRows(
                    Seq.init case.Later.PersonCount (fun i -> [| yield! case.Later.Row i; Responses.Missing |])
                )

            let mastery (fit: Fit) (responses: Responses) =
                Classifier.FromFit(fit).Classify(responses).Persons |> Seq.collect _.Mastery

            allNear 1e-5 (mastery case.Earlier case.Later) (mastery (case.Earlier.WithNewItems item) padded))
    ]
