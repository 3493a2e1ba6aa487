/// Data and designs on which a statistic must be right or say why it is not available.
module Slam.Tests.HardCaseTests

open Expecto
open Slam.Core
open Slam.Tests.Fits

let private run (settings: FitSettings) (model: SlamModel) (responses: Responses) =
    let fit = fitOf settings model responses
    fit, diagnose fit responses

let private allErrors (diagnosis: Diagnosis) =
    Seq.concat diagnosis.StandardErrors.Probabilities |> Seq.toList

let private changed (change: int -> int -> int -> int) (responses: Responses) =
    Responses.FromRows(rowsOf responses |> List.mapi (fun i row -> Array.mapi (change i) row))

let private sizes =
    testList "sizes" [
        test "with one attribute every model is the same two-class model" {
            let q = qOf (List.replicate 8 "1")
            let responses = population 0.2 ItemModel.Dina q (allPatterns 1) |> draw 600 1

            let results = [
                for model in ItemModel.All -> run precisely (population 0.2 model q (allPatterns 1)) responses
            ]

            for fit, diagnosis in results do
                expectNear 1e-6 (fst results.Head).LogLikelihood fit.LogLikelihood "log-likelihood"
                // Two classes show in the margins only through each item's mean and its loading on one factor.
                Expect.equal diagnosis.ModelFit.M2.Value.DegreesOfFreedom (36 - 16) "margins less what they determine"
                Expect.all (allErrors diagnosis) (fun error -> error.Value > 0.02 && error.Value < 0.03) "errors"
                Expect.all diagnosis.QValidation (fun item -> not item.IsChange) "no other q-vector exists"
        }

        test "three items leave M2 no degree of freedom, and one item has no pair" {
            let three = population 0.1 ItemModel.Dina (qOf [ "1"; "1"; "1" ]) (allPatterns 1)
            expectUnavailable "no degree of freedom" (snd (run noSelection three (draw 300 1 three))).ModelFit.M2
            let one = population 0.1 ItemModel.Dina (qOf [ "1" ]) (allPatterns 1)
            let _, diagnosis = run noSelection one (draw 300 1 one)
            expectUnavailable "no two items" diagnosis.ModelFit.Srmsr
            allErrors diagnosis |> List.iter (expectUnavailable "singular")
        }

        for model in ItemModel.All do
            test $"thirty persons under {model} get no standard errors, and a warning" {
                let _, diagnosis = run noSelection (standard model) (draw 30 2 (standard model))
                Expect.all (allErrors diagnosis) (fun error -> not error.IsAvailable) "no standard errors"

                Expect.exists
                    (allErrors diagnosis)
                    (fun error -> error.Reason.StartsWith "30 persons are too few")
                    "why"

                Expect.exists diagnosis.Warnings (fun warning -> warning.Code = "small-sample") "warning"
                Expect.isTrue diagnosis.ModelFit.Srmsr.IsAvailable "SRMSR needs no information matrix"
            }

        test "2,000 items underflow nowhere, and their matrices meet stated limits" {
            let q = qOf (List.init 2000 (fun j -> [ "10"; "01"; "11" ][j % 3]))
            let truth = population 0.3 ItemModel.Dina q (allPatterns 2)
            let simulation = Simulation.Draw(truth, 60, RandomKey 3L)
            let fit, diagnosis = run noSelection truth simulation.Responses
            Expect.isLessThan fit.LogLikelihood (60.0 * log System.Double.Epsilon) "a likelihood would underflow"

            Expect.sequenceEqual
                (Classifier.From(fit.Model).Classify(simulation.Responses).Persons
                 |> Seq.map _.Pattern)
                (simulation.Memberships |> Seq.map (fun l -> truth.Patterns[l]))
                "everybody is classified rightly"

            Expect.all diagnosis.Warnings (fun warning -> warning.Code <> "other-data") "the same log-likelihood"
            expectUnavailable "100 items" diagnosis.ModelFit.M2
            expectUnavailable "the limit is 3000" diagnosis.StandardErrors.Proportions[0]
            expectNear 0.02 (1.0 / sqrt 60.0) diagnosis.ModelFit.Srmsr.Value "SRMSR is sampling noise"
        }

        test "101 items are beyond M2, but not the other statistics" {
            let truth =
                population 0.3 ItemModel.Dina (qOf (List.replicate 101 "1")) (allPatterns 1)

            let _, diagnosis = run noSelection truth (draw 500 4 truth)
            expectUnavailable "5050" diagnosis.ModelFit.M2
            Expect.all (allErrors diagnosis) _.IsAvailable "standard errors"
        }
    ]

let private gaps =
    testList "missing answers" [
        test "pairs that no booklet joins are left out of M2 and the item pairs" {
            let truth = standard ItemModel.Dina
            let apart = [| [ 0; 3 ]; [ 1; 4; 9 ] |]

            let responses =
                draw 2000 5 truth
                |> changed (fun i j r -> if List.contains j apart[i % 2] then -1 else r)

            let fit, diagnosis = run noSelection truth responses
            Expect.equal diagnosis.ModelFit.M2.Value.DegreesOfFreedom (136 - 6 - fit.ParameterCount) "six pairs fewer"
            Expect.isGreaterThan diagnosis.ModelFit.M2.Value.P 0.01 "the true model stands"
            Expect.all (allErrors diagnosis) _.IsAvailable "standard errors"
        }

        test "an item that nobody answered, and a person who answered nothing" {
            let truth = standard ItemModel.Llm

            let responses =
                draw 800 6 truth |> changed (fun i j r -> if i = 0 || j = 15 then -1 else r)

            let fit, diagnosis = run noSelection truth responses
            expectUnavailable "nobody answered" diagnosis.ItemFit.Rmsd[15]
            expectUnavailable "nobody answered" diagnosis.QValidation[15].CurrentPvaf

            diagnosis.StandardErrors.Probabilities[15]
            |> Seq.iter (expectUnavailable "nobody")

            Expect.equal diagnosis.ModelFit.M2.Value.DegreesOfFreedom (120 - fit.ParameterCount) "fifteen items"
            let blank = Classifier.From(fit.Model).Classify(responses).Person 0
            Expect.equal blank.Answered 0 "answers"
            expectNear 1e-12 (Seq.max fit.Model.Proportions) blank.Posterior "the prior"
        }
    ]

let private degenerate =
    testList "degenerate parameters" [
        test "a hierarchy empties groups: parameters drop, and nobody gets an excluded pattern" {
            let responses = draw 1000 7 (standard ItemModel.Gdina)
            let settings = noSelection.WithPrerequisites [ Prerequisite(0, 1) ]
            let fit, diagnosis = run settings (standard ItemModel.Gdina) responses
            Expect.equal fit.ParameterCount (5 + 18 + 24 + 8 - 2 - 2) "without group 01 twice, and 010 and 011"
            expectUnavailable "nobody in this group" diagnosis.StandardErrors.Probabilities.[9].[2]
            let available (effects: ValueList<ItemEffect>) = [ for effect in effects -> effect.Estimate.IsAvailable ]
            Expect.equal (available (ItemEffect.Of(fit, 9))) [ true; true; false; false ] "effects"

            for person in Classifier.From(fit.Model).Classify(responses).Persons do
                Expect.isTrue (person.Pattern.Has 0 || not (person.Pattern.Has 1)) "an allowed pattern"
                Expect.isLessThanOrEqual person.Mastery[1] (person.Mastery[0] + 1e-12) "mastery follows the order"

            let additive, errors = run settings (standard ItemModel.Acdm) responses
            Expect.equal additive.ParameterCount (5 + 18 + 18 + 4) "three groups still fix three effects"
            Expect.isTrue errors.StandardErrors.Probabilities.[9].[2].IsAvailable "and with them the empty group"
        }

        for model in ItemModel.All do
            test $"under {model} a probability on its boundary has no standard error, and the others keep theirs" {
                let responses =
                    draw 1500 8 (standard model) |> changed (fun _ j r -> if j = 9 then 1 else r)

                let _, diagnosis = run noSelection (standard model) responses

                diagnosis.StandardErrors.Probabilities[9]
                |> Seq.iter (expectUnavailable "boundary")

                diagnosis.StandardErrors.Effects[9] |> Seq.iter (expectUnavailable "boundary")
                Expect.all diagnosis.StandardErrors.Probabilities[0] (fun error -> error.Value < 0.03) "another item"
                Expect.isFalse diagnosis.QValidation[9].IsChange "no evidence about its q-vector"
                Expect.isGreaterThan diagnosis.ModelFit.M2.Value.P 0.001 "M2"
            }

        test "two equal Q columns: the proportions that only trade with each other have no standard error" {
            let q = qOf (List.collect (List.replicate 4) [ "110"; "001"; "111" ])

            let truth =
                population 0.15 ItemModel.Dina q (patterns [ "000"; "100"; "001"; "110"; "111" ])

            let responses = draw 2000 9 truth
            let errors = StandardErrors.Of(truth, responses)

            Expect.sequenceEqual
                (errors.Proportions |> Seq.map _.IsAvailable)
                [ false; false; true; true; true ]
                "which"

            expectUnavailable "singular" errors.Proportions[0]

            let merged =
                SlamModel.From(truth.Items, patterns [ "000"; "001"; "110"; "111" ], [ 0.4; 0.2; 0.2; 0.2 ])

            for expected, actual in
                List.zip
                    (numbersIn (StandardErrors.Of(merged, responses).Probabilities))
                    (numbersIn errors.Probabilities) do
                expectNear 1e-9 expected.Value actual.Value "as with the two patterns merged"

            let m2 (model: SlamModel) = ModelFit.Of(model, responses).M2.Value
            Expect.equal (m2 truth).DegreesOfFreedom (m2 merged).DegreesOfFreedom "the extra proportion costs nothing"

            for model in ItemModel.All do
                run noSelection (population 0.15 model q truth.Patterns) responses |> ignore
        }

        test "probabilities of exactly 0 and 1, and a proportion of 0, give no NaN" {
            let test = MeasurementModel.From(qOf [ "1"; "1" ], ItemModel.Llm)

            let items =
                ItemParameters.FromProbabilities(test, [ [| 0.0; 1.0 |]; [| 0.0; 1.0 |] ])

            let model = SlamModel.From(items, allPatterns 1, [ 0.0; 1.0 ])
            let responses = Responses.FromRows(List.init 40 (fun i -> [| i % 2; i / 2 % 2 |]))

            let results = [
                box (StandardErrors.Of(model, responses))
                ModelFit.Of(model, responses)
                ItemFit.Of(model, responses)
            ]

            Expect.all (List.choose id (numbersIn results)) System.Double.IsFinite "finite"

            Expect.all
                (Classifier.From(model).Classify(responses).Persons)
                (fun person -> person.Posterior = 1.0)
                "posterior"
        }
    ]

let private weights =
    testList "weights" [
        for model, missing in [ ItemModel.Dina, 0.0; ItemModel.Gdina, 0.1; ItemModel.Rrum, 0.1 ] do
            test $"under {model} weight 2 equals a repeated row in every statistic, and weight 0 an absent one" {
                let responses =
                    Simulation.Draw(standard model, 600, RandomKey 10L, missing).Responses

                let counts = List.init 600 (fun i -> i % 3)
                let weighted = responses.WithWeights(List.map float counts)

                let repeated =
                    responses.SelectPersons(counts |> List.mapi (fun i n -> List.replicate n i) |> List.concat)

                let (first, one), (second, other) =
                    run noSelection (standard model) weighted, run noSelection (standard model) repeated

                Expect.equal (first.Model, first.Bic) (second.Model, second.Bic) "the fit"

                for expected, actual in List.zip (numbersIn one) (numbersIn other) do
                    Expect.equal actual.IsSome expected.IsSome "available alike"

                    Option.iter
                        (fun value -> expectNear (1e-7 * (1.0 + abs value)) value actual.Value "statistic")
                        expected
            }
    ]

[<Tests>]
let tests = testList "hard cases" [ sizes; gaps; degenerate; weights ]
