/// Laws of fits over occasions.
module Slam.Properties.OccasionTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Shell
open Slam.Generators

let private quick =
    FitSettings.Default.WithChallenges(false).WithEffort(0.01).WithPlugIn()

let private exact = quick.WithMethod SelectionMethod.None

let private panels =
    Generate.occasions [ ItemModel.Dina; ItemModel.Gdina ] Bounds.small
    |> Gen.filter (fun drawn -> drawn.Paths.Count >= 10)

let private cases = Gen.zip panels (Gen.elements [ exact; quick ]) |> Arb.fromGen

let private fit (drawn: OccasionSimulation) (settings: FitSettings) (responses: Responses) =
    PopulationSelection.Fit(responses, MeasurementModel.From(drawn.Q, ItemModel.Dina), settings)

let private scores (own: Fit) (responses: Responses) =
    List.ofSeq (Classifier.FromFit(own).Classify(responses).Persons)

[<Tests>]
let tests =
    testList "occasions" [
        law "one occasion equals no occasions" 15 (Arbitraries.scenario ItemModel.All Bounds.small) (fun case ->
            let responses, count = case.Responses, case.Responses.PersonCount

            let timed =
                responses.WithOccasions(Seq.init count string, Seq.replicate count "pre")

            let estimate (own: Responses) =
                PopulationSelection.Fit(own, case.Model.Measurement, quick)

            Seq.forall (responses.Row >> Array.forall ((=) Responses.Missing)) [ 0 .. count - 1 ]
            || (estimate timed = estimate responses
                && scores (estimate timed) timed = scores (estimate responses) responses))

        law
            "shares and persons' mastery move by just what is gained and lost, and the fit is saved whole"
            12
            cases
            (fun (drawn, settings) ->
                let found = fit drawn settings drawn.Responses

                let occasions, persons =
                    drawn.Responses.Occasions, Array.ofList (scores found drawn.Responses)

                let analysis = Analysis.FromFit found

                let addsUp (own: AttributeTransition) =
                    not (own.Gain.IsAvailable && own.Loss.IsAvailable)
                    || near
                        1e-9
                        own.After.Value
                        (own.Before.Value * (1.0 - own.Loss.Value)
                         + (1.0 - own.Before.Value) * own.Gain.Value)

                let moves (before: PersonClassification) (after: PersonClassification) (k: int) =
                    not after.Gained[k].IsAvailable
                    || near 1e-6 after.Mastery[k] (before.Mastery[k] + after.Gained[k].Value - after.Lost[k].Value)

                let follows (row: int) =
                    occasions.Persons[row] <> occasions.Persons[row - 1]
                    || occasions.Members[row] <> occasions.Members[row - 1] + 1
                    || Seq.forall (moves persons[row - 1] persons[row]) [ 0 .. drawn.Q.AttributeCount - 1 ]

                Seq.forall addsUp found.Transitions
                && Seq.forall follows [ 1 .. persons.Length - 1 ]
                && (FitFile.FromJson(FitFile.ToJson analysis)).Value = analysis
                && Verification.Of(found, analysis.Identifiability, drawn.Responses).Verified)

        law "a row's result depends on its person's rows alone, in any order" 10 cases (fun (drawn, settings) ->
            let found, occasions = fit drawn settings drawn.Responses, drawn.Responses.Occasions

            let own = [
                for row in occasions.Persons.Count - 1 .. -1 .. 0 do
                    if occasions.Persons[row] = 1 then
                        row
            ]

            let all = scores found drawn.Responses
            scores found (drawn.Responses.SelectPersons own) = List.map (fun row -> all[row]) own)

        law "free transitions fit at least as well as rows that are independent" 10 (Arb.fromGen panels) (fun drawn ->
            (fit drawn exact drawn.Responses).LogLikelihood
            >= (fit drawn exact (drawn.Responses.WithoutOccasions())).LogLikelihood - 0.01)
    ]
