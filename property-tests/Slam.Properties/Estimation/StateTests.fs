/// A state is all that the next step depends on, and a step tells what happened in it.
module Slam.Properties.StateTests

open System
open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators

let private cases =
    Arbitraries.scenario ItemModel.All Bounds.small
    |> Arb.filter (fun case -> case.Responses.IsInformative 0)

let private refuses (call: unit -> 'T) =
    try
        call () |> ignore
        false
    with :? ArgumentException ->
        true

let private sparse (responses: Responses) =
    let given = [
        for j in responses.ItemCount - 1 .. -1 .. 0 do
            for i in 0 .. responses.PersonCount - 1 do
                if responses.Answer(i, j) <> Responses.Missing then
                    GivenAnswer(i, j, responses.Answer(i, j) = 1)
    ]

    Responses
        .FromAnswers(responses.PersonCount, responses.ItemCount, given)
        .WithWeights(Seq.init responses.PersonCount responses.Weight)

[<Tests>]
let tests =
    testList "states" [
        law "two parts with the same persons step as one part does" 40 cases
        <| fun case ->
            let sample = Sample.From case.Responses
            let one = Estimator.Em.Step(Estimator.Em.Init(sample, case.Model))

            let two =
                Estimator.Em.Step(Estimator.Em.InitParts([| sample, case.Model; sample, case.Model |], null))

            allNear 1e-5 one.Theta two.Theta
            && near 1e-5 (2.0 * one.Objective) two.Objective

        law "an estimator's step reports its gain and its moves" 40 cases
        <| fun case ->
            let first = Estimator.Em.Init(Sample.From case.Responses, case.Model)
            let step = Estimator.Em.StepWithInfo first

            step.State = Estimator.Em.Step first
            && step.Info.Gain = step.State.Objective - first.Objective
            && max step.Info.ItemChange step.Info.ShareChange = step.State.Change

        law "searches are equal only if they step alike" 20 cases
        <| fun case ->
            let start seed =
                PatternSearch.Init(Sample.From case.Responses, case.Model, FitSettings(Seed = seed))

            start 1L = start 1L
            && start 1L <> start 2L
            && PatternSearch.Step(start 1L) = PatternSearch.StepWithInfo(start 1L).State

        law "three steps of screening are a run, and leave their states as they were" 20 cases
        <| fun case ->
            let sample, test, key =
                Sample.From case.Responses, case.Model.Measurement, RandomKey 4L

            let first = Screening.Init(sample, test, key)

            let last, run =
                Screening.States first |> Seq.item 3, Screening.Run(sample, test, key)

            first = Screening.Init(sample, test, key)
            && first <> Screening.Init(sample, test, RandomKey 5L)
            && last.Items = run.Items
            && (Screening.StepWithInfo first).State = Screening.Step first

        law
            "statistics of other patterns do not add"
            20
            (cases |> Arb.filter (fun case -> case.Model.Patterns.Count > 1))
        <| fun case ->
            let over (pattern: AttributePattern) =
                SufficientStatistics.Of(
                    Sample.From case.Responses,
                    SlamModel.FromEqualShares(case.Model.Items, [ pattern ])
                )

            let first, second = over case.Model.Patterns[0], over case.Model.Patterns[1]

            first.Add(first).LogLikelihood = 2.0 * first.LogLikelihood
            && refuses (fun () -> first.Add second)

        law "a log holds the same answers as a table" 40 cases
        <| fun case ->
            let table, log = case.Responses, sparse case.Responses
            let classifier = Classifier.From case.Model

            log = table
            && Seq.forall (fun i -> log.Row i = table.Row i) (seq { 0 .. table.PersonCount - 1 })
            && log.SelectPersons [ 0; 0 ] = table.SelectPersons [ 0; 0 ]
            && classifier.Classify log = (Classifier.From case.Model).Classify table
            && classifier = Classifier.From case.Model

        test "indices and enumerations are checked" {
            let q = QMatrix.FromRows [ [| 1 |] ]
            let responses, one = Responses.FromRows [ [| 1 |] ], AttributePattern.None 1

            Expect.all
                [
                    refuses (fun () -> responses.Weight -5)
                    refuses (fun () ->
                        Responses.FromAnswers(1, 1, [ GivenAnswer(0, 0, true); GivenAnswer(0, 0, false) ]))
                    refuses (fun () -> MeasurementModel.From(q, ItemModel.Dina).WithMonotonicity(enum 9))
                    refuses (fun () -> GammaMatrix.From(q, [ one ], enum 9))
                    refuses (fun () -> EquivalenceClasses.Representatives(q, enum 9))
                    refuses (fun () -> EquivalenceClasses.RepresentativeOf(q, one, enum 9))
                    refuses (fun () -> FitSettings(Method = enum 9))
                    refuses (fun () -> FitSettings(Screening = enum 9))
                    refuses (fun () -> Slam.Shell.InputOptions(Layout = enum 9))
                    refuses (fun () -> Slam.Shell.InputOptions(DecimalMark = enum 9))
                    refuses (fun () -> Slam.Shell.TableOptions(Header = enum 9))
                ]
                id
                "each is refused"
        }
    ]
