/// A bank that was calibrated with a class of careless persons.
module Slam.Tests.CarelessBankTests

open Expecto
open Slam.Core

let private persons = 800

/// Every fourth person answers at random.
let private bank =
    lazy
        (let drawn =
            PopulationDesign(PopulationShape.Ability, QDesign.Anchored(3, 48), persons).Draw(RandomKey 1L)

         let random = System.Random 1

         let responses =
             Responses.FromRows [
                 for person in 0 .. persons - 1 ->
                     drawn.Persons.Responses.Row person
                     |> Array.map (fun answer -> if person % 4 = 0 then random.Next 2 else answer)
             ]

         let settings =
             FitSettings.Default.WithCareless(true).WithChallenges(false).WithPlugIn true

         PopulationSelection.Fit(responses, drawn.Items.Measurement, settings), responses, drawn.Persons.Patterns)

[<Tests>]
let tests =
    testList "a bank with careless persons" [
        test "a form promises what it delivers" {
            let (fit, responses, truth) = bank.Value
            let form = FixedForm.Assemble(fit, TestRule.Default.WithLength 12)
            let start = Learner.Start fit

            let right = [
                for person in 0 .. persons - 1 do
                    let learner =
                        start.ObserveAll [ for item in form.Items -> ItemScore(item, responses.Answer(person, item)) ]

                    for k in 0..2 ->
                        if (learner.Mastery[k] > 0.5) = truth[person].Has k then
                            1.0
                        else
                            0.0
            ]

            expectNear 0.025 (List.average right) (Seq.average (Seq.last form.Accuracy).Attributes) "accuracy"
        }

        test "their tests end before the bank does, and say why" {
            let (fit, responses, _) = bank.Value
            let careless = responses.SelectPersons [ 0..4..199 ]

            let tests =
                AdaptiveTest.FromFit(fit, TestRule.Default.WithUntil 0.999).Replay(careless).Tests

            let named = tests |> Seq.filter (fun test -> test.End.Reason.Contains "careless")
            Expect.isGreaterThan (Seq.length named) 25 "of 50"
        }
    ]
