/// The laws that every estimator and every selection method keep under every item model, and under mixed ones.
module Slam.Properties.EstimatorConformanceTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Shell
open Slam.Properties.ItemRules

let private families =
    ("mixed", List.ofSeq ItemModel.All)
    :: [ for model in ItemModel.All -> model.Name, [ model ] ]

/// A start under some order, with responses that may have gaps.
let private cases (models: ItemModel list) =
    gen {
        let! scenario = (Arbitraries.scenario models Bounds.small).Generator
        let! order = Gen.elements orders

        let items =
            ItemParameters.FromRange(scenario.Model.Measurement.WithMonotonicity order, 0.2, 0.8)

        return SlamModel.FromEqualShares(items, scenario.Model.Patterns), scenario.Responses
    }
    |> Gen.filter (fun (_, responses) -> Seq.exists responses.IsInformative (seq { 0 .. responses.PersonCount - 1 }))
    |> Arb.fromGen

let private same (tolerance: float) (expected: SlamModel) (actual: SlamModel) =
    expected.Patterns = actual.Patterns
    && allNear tolerance expected.Proportions actual.Proportions
    && allNear tolerance expected.Items.Flat actual.Items.Flat

let private isModel (model: SlamModel) =
    allBelong model
    && Seq.forall (fun share -> share >= 0.0) model.Proportions
    && near 1e-12 1.0 (Seq.sum model.Proportions)

let private estimatorLaws (name: string) (estimator: Estimator) (family: string, models: ItemModel list) =
    let states (start: SlamModel) (responses: Responses) =
        estimator.States(estimator.Init(Sample.From responses, start))
        |> Seq.take 6
        |> Seq.toList

    let last start responses =
        (List.last (states start responses)).Model

    let law name body = law name 12 (cases models) body

    testList $"{name}, {family}" [
        law "every state is a model with a finite objective" (fun (start, responses) ->
            states start responses
            |> List.forall (fun state -> isModel state.Model && System.Double.IsFinite state.Objective))

        law "no step lowers the objective" (fun (start, responses) ->
            states start responses
            |> List.pairwise
            |> List.forall (fun (before, after) ->
                after.Objective >= before.Objective - 1e-9 * (1.0 + abs before.Objective)))

        law "a step changes nothing that it was given" (fun (start, responses) ->
            let first = estimator.Init(Sample.From responses, start)

            estimator.Step first = estimator.Step first
            && first = estimator.Init(Sample.From responses, start))

        law "weight 2 equals a repeated row, in any order" (fun (start, responses) ->
            let persons = [ 0 .. responses.PersonCount - 1 ]
            let doubled = responses.WithWeights [ for i in persons -> 2.0 * responses.Weight i ]
            same 1e-9 (last start doubled) (last start (responses.SelectPersons(List.rev persons @ persons))))

        law
            "an accelerated run ends at a model, and where it converges a further step hardly moves"
            (fun (start, responses) ->
                let run = estimator.Run(estimator.Init(Sample.From responses, start))
                let next = estimator.Step run.State

                isModel run.State.Model
                && (run.StopReason <> StopReason.Converged
                    || near 1e-4 run.State.Objective next.Objective))
    ]

/// A fit's pattern stands for all that answer alike, which share its weight evenly.
let private spread (model: SlamModel) (weights: float list) = [
    let (test, count) = (model.Measurement, model.Q.AttributeCount)

    let cells (held: AttributePattern) =
        List.init model.Q.ItemCount (fun j -> test.GroupOf(j, held))

    let all =
        List.init (1 <<< count) (fun bits -> AttributePattern.FromBits(Seq.init count (fun k -> (bits >>> k) &&& 1)))

    for listed, weight in Seq.zip model.Patterns weights do
        let members = List.filter (fun held -> cells held = cells listed) all
        for held in members -> held, weight / float members.Length
]

let private fitLaws (method: SelectionMethod) (family: string, models: ItemModel list) =
    let settings = FitSettings.Default.WithMethod method

    testList $"{method}, {family}" [
        law
            "the fit is a model with the stated likelihood, classifies by Bayes' rule and ignores the threads"
            6
            (cases models)
        <| fun (start, responses) ->
            let fit = PatternSelection.Fit(responses, start.Measurement, settings)
            let person = Classifier.From(fit.Model).Classify(responses).Person 0
            let weights = joint fit.Model (responses.Row 0)

            let posteriors = spread fit.Model weights

            let share keep =
                (posteriors |> List.filter (fst >> keep) |> List.sumBy snd) / List.sum weights

            use map = new ParallelBlockMap(2)

            isModel fit.Model
            && near 1e-9 (logLikelihood fit.Model responses) fit.LogLikelihood
            && near 1e-8 (List.max weights / List.sum weights) person.ClassPosterior
            && near 1e-8 (share ((=) person.Pattern)) person.Posterior
            && allNear 1e-9 (Seq.init person.Pattern.Length (fun k -> share (fun held -> held.Has k))) person.Mastery
            && fit = PatternSelection.Fit(responses, start.Measurement, settings, map)

        for screening in [ ScreeningMethod.None; ScreeningMethod.Gibbs; ScreeningMethod.Variational ] do
            test $"with screening {screening} it finds the patterns of a clear design" {
                let q = QDesign.AllEffect(4).Draw(RandomKey 0L)
                let q = QMatrix.FromPatterns(Seq.append q.Rows q.Rows)

                let test =
                    MeasurementModel.FromModels(q, Seq.init q.ItemCount (fun j -> models[j % models.Length]))

                let held =
                    [ "0000"; "0011"; "0110"; "1001"; "1100"; "1111" ]
                    |> List.map AttributePattern.Parse

                let truth =
                    SlamModel.FromEqualShares(ItemParameters.FromRange(test, 0.1, 0.9), held)

                let responses = Simulation.Draw(truth, 600, RandomKey 1L).Responses
                let fit = PatternSelection.Fit(responses, test, settings.WithScreening screening)

                let common =
                    Seq.zip fit.Model.Patterns fit.Model.Proportions
                    |> Seq.filter (fun (_, share) -> share > 0.05)

                Expect.sequenceEqual (Seq.map fst common) held "the common patterns"

                if method <> SelectionMethod.None && method <> SelectionMethod.Threshold then
                    let known =
                        FitSettings.Default.WithMethod(SelectionMethod.None).WithAllowedPatterns held

                    let oracle = PatternSelection.Fit(responses, test, known).LogLikelihood
                    let ebic = Ebic(fit.SampleSize, fit.LogSpaceSize, 1.0).Of(oracle, held.Length)
                    Expect.isLessThan fit.Ebic (ebic + 0.01) "the selected set is no worse than the true one"
            }
    ]

[<Tests>]
let tests =
    testList "conformance" [
        for family in families do
            estimatorLaws "EM" Estimator.Em family
            estimatorLaws "thresholded EM" Estimator.ThresholdedEm family
            estimatorLaws "PEM" (Estimator.Pem -1.0) family
            estimatorLaws "FP-VEM" (Estimator.FpVem 0.8) family

            for method in System.Enum.GetValues<SelectionMethod>() do
                fitLaws method family
    ]
