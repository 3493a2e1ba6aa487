/// The statistics against values known in closed form, and against planted misfit.
module Slam.Tests.StatisticTests

open Expecto
open MathNet.Numerics.Distributions
open Slam.Core
open Slam.Shell
open Slam.Tests.Fits

let private withRow (item: int) (row: AttributePattern) (model: SlamModel) =
    MeasurementModel.FromModels(QMatrix.FromPatterns(Seq.updateAt item row model.Q.Rows), model.Measurement.Models)

let private errors =
    testList "standard errors" [
        test "where every pattern is certain they are the binomial ones, on each link" {
            let q = qOf (List.replicate 12 "1")

            for model, slope in
                [
                    ItemModel.Dina, (fun _ -> 1.0)
                    ItemModel.Llm, (fun p -> p * (1.0 - p))
                    ItemModel.Rrum, id
                ] do
                let truth = population 0.1 model q (allPatterns 1)
                let errors = StandardErrors.Of(truth, draw 40_000 1 truth)
                let binomial = sqrt (0.09 / 20_000.0)
                expectNear (0.04 * binomial) binomial errors.Probabilities.[0].[1].Value "a probability"
                expectNear 2e-5 (sqrt (0.25 / 40_000.0)) errors.Proportions[0].Value "a proportion"
                expectNear 1e-12 errors.Proportions[0].Value errors.Proportions[1].Value "one minus it"
                let step = sqrt ((binomial / slope 0.1) ** 2.0 + (binomial / slope 0.9) ** 2.0)
                expectNear (0.04 * step) step errors.Effects.[0].[1].Value $"the effect under {model}"
        }

        test "other responses than the fitted ones are pointed out" {
            let truth = standard ItemModel.Dina
            let fit = fitOf noSelection truth (draw 400 1 truth)

            let codes seed = [
                for warning in Diagnosis.Of(fit, draw 400 seed truth).Warnings -> warning.Code
            ]

            Expect.equal (codes 1, codes 2) ([], [ "other-data" ]) "warnings"
        }
    ]

let private misfit =
    testList "fit" [
        test "M2 rejects a wrong Q, with RMSEA2 inside its interval" {
            let responses = draw 2000 2 (standard ItemModel.Acdm)

            let m2 row =
                let test = withRow 0 (pattern row) (standard ItemModel.Acdm)
                ModelFit.Of(PatternSelection.Fit(responses, test, noSelection).Model, responses).M2.Value

            let wrong, right = m2 "010", m2 "100"
            Expect.isLessThan wrong.P 1e-6 "the wrong model"
            Expect.isGreaterThan right.P 0.01 "the right model"

            Expect.isTrue
                (0.0 < wrong.Rmsea2Low
                 && wrong.Rmsea2Low < wrong.Rmsea2
                 && wrong.Rmsea2 < wrong.Rmsea2High)
                "order"
        }

        test "the noncentral chi-square with one degree of freedom is a squared normal" {
            for shift in [ 0.3; 2.0; 25.0; 700.0; 5000.0 ] do
                for root in [ shift / 2.0; shift; shift + 1.5 ] do
                    let expected = Normal.CDF(shift, 1.0, root) - Normal.CDF(shift, 1.0, -root)
                    expectNear 1e-6 expected (ChiSquare.Cumulative(root * root, 1, shift * shift)) $"at {root}"

            expectNear 1e-8 0.05 (ChiSquare.Cumulative(560.0, 343, ChiSquare.Noncentrality(560.0, 343, 0.05))) "inverse"
            Expect.equal (ChiSquare.Noncentrality(300.0, 343, 0.95)) 0.0 "no lower end"
        }

        test "a copied answer makes the worst pair" {
            let truth = standard ItemModel.Dina

            let copy i (row: int[]) =
                if i % 3 = 0 then Array.updateAt 13 row[2] row else row

            let responses = Responses.FromRows(draw 2000 3 truth |> rowsOf |> List.mapi copy)

            let pairs =
                ItemFit.Of((fitOf noSelection truth responses).Model, responses).WorstPairs.Value

            Expect.equal (pairs.Count, pairs[0].First, pairs[0].Second) (10, 2, 13) "the pair"
            Expect.isLessThan pairs[0].P 1e-6 "its adjusted p-value"
        }

        test "results do not depend on the threads" {
            let truth = standard ItemModel.Llm
            let responses = Simulation.Draw(truth, 9000, RandomKey 4L, 0.05).Responses
            let fit = fitOf noSelection truth responses
            use map = new ParallelBlockMap(3)
            Expect.equal (Diagnosis.Of(fit, responses, map)) (Diagnosis.Of(fit, responses)) "diagnosis"
            let classifier = Classifier.From fit.Model
            Expect.equal (classifier.Classify(responses, map)) (classifier.Classify responses) "classification"
        }
    ]

let private validation =
    testList "Q validation" [
        for model in ItemModel.All do
            test $"under {model} a right Q stands, and a missing, an extra and a swapped attribute are repaired" {
                let truth = population 0.1 model threeAttributes (allPatterns 3)
                let responses = draw 2000 5 truth

                for item, row in [ 0, "100"; 9, "100"; 0, "110"; 9, "101" ] do
                    let fit =
                        PatternSelection.Fit(responses, withRow item (pattern row) truth, noSelection)

                    let suggested = QSuggestion.Of(fit.Model, responses) |> Seq.map _.Suggested
                    Expect.sequenceEqual suggested truth.Q.Rows $"item {item} given as {row}"
            }

        test "the item with a wrong q-vector has the largest RMSD and a low PVAF" {
            let truth = standard ItemModel.Dina
            let responses = draw 2000 6 truth

            let diagnosis =
                diagnose (PatternSelection.Fit(responses, withRow 11 (pattern "100") truth, noSelection)) responses

            Expect.equal (diagnosis.ItemFit.Rmsd |> Seq.indexed |> Seq.maxBy (snd >> _.Value) |> fst) 11 "RMSD"
            Expect.isLessThan diagnosis.QValidation[11].CurrentPvaf.Value 0.6 "as given"
            Expect.isGreaterThan diagnosis.QValidation[11].SuggestedPvaf.Value 0.95 "as suggested"
        }

        test "selected patterns that bend to fit a wrong q-vector are relabelled" {
            let rows = [ "0100"; "0010"; "0001"; "1100"; "0110"; "0011" ]
            let held = patterns [ "0000"; "1001"; "0110"; "1101"; "0011"; "1111" ]
            let truth = population 0.1 ItemModel.Dina (qOf ("1000" :: rows @ rows)) held
            let responses = draw 2000 8 truth
            let fit = PatternSelection.Fit(responses, withRow 0 (pattern "0010") truth)
            Expect.isFalse (Seq.contains (pattern "1001") fit.Model.Patterns) "the wrong Q hides a pattern"
            let suggested = QSuggestion.Of(fit.Model, responses) |> Seq.map _.Suggested
            Expect.sequenceEqual suggested truth.Q.Rows "the true Q"
        }

        test "with 100 attributes and ten patterns only the wrong item changes, to a q-vector with the true groups" {
            let simulation = SimulationDesign.TwoParameter(100, 1000, 0.1).Draw(RandomKey 7L)
            let truth = simulation.Model
            let column (q: AttributePattern) = [ for held in truth.Patterns -> held.Covers q ]
            let wrong = Seq.find (fun q -> column q <> column truth.Q.Rows[5]) truth.Q.Rows
            let settings = noSelection.WithAllowedPatterns truth.Patterns

            let fit =
                PatternSelection.Fit(simulation.Responses, withRow 5 wrong truth, settings)

            let suggestions = QSuggestion.Of(fit.Model, simulation.Responses)

            Expect.equal
                [
                    for j in 0..299 do
                        if suggestions[j].IsChange then
                            j
                ]
                [ 5 ]
                "changed items"

            Expect.equal (column suggestions[5].Suggested) (column truth.Q.Rows[5]) "capable patterns"
        }
    ]

[<Tests>]
let tests = testList "statistics" [ errors; misfit; validation ]
