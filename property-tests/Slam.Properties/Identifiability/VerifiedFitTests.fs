module Slam.Properties.VerifiedFitTests

open Expecto
open FsCheck
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Properties.Premises
open Slam.Properties.Situations

type Fitted = {
    Fit: Fit
    Responses: Responses
    Choice: int
}

/// Fits by every method, under every item model and order, of few or many persons with gaps, weights or a survey design.
let private fits =
    gen {
        let! situation = situations.Generator
        let! persons = Gen.elements [ 8; 60; 300 ]
        let! method = Gen.elements (System.Enum.GetValues<SelectionMethod>())

        let! weights = Gen.elements [ (fun _ -> 1.0); (fun i -> 0.75 * float ((i + 1) % 5)) ]
        let! school = Gen.elements [ 1; 5; 7 ]

        let survey =
            SurveyDesign.None
                .WithWeights(Seq.init persons weights)
                .WithClusters(Seq.init persons (fun i -> i / school))
                .WithStrata(Seq.init persons (fun i -> i / 28))

        let plain = Responses.FromRows(rowsOf situation persons)

        let! responses =
            Gen.elements [ plain.WithWeights(Seq.init persons weights); plain.WithDesign survey ]

        let fit =
            PatternSelection.Fit(responses, situation.Design.Measurement, situation.Settings.WithMethod method)

        return {
            Fit = fit
            Responses = responses
            Choice = situation.Choice
        }
    }
    |> Arb.fromGen

let private verify (fitted: Fitted) (fit: Fit) =
    Verification.Of(fit, FitVerdict.Of(fitted.Fit, fitted.Responses), fitted.Responses)

/// The model with one share raised, and with one probability moved towards a half.
let private moved (choice: int) (model: SlamModel) =
    let (l, j) = (choice % model.Patterns.Count, choice % model.Q.ItemCount)
    let group = model.Measurement.GroupOf(j, model.Patterns[l])

    let values = [
        for item in 0 .. model.Q.ItemCount - 1 ->
            model.Items.Probabilities item
            |> Seq.mapi (fun g theta ->
                if (item, g) = (j, group) then
                    theta + (if theta < 0.5 then 0.05 else -0.05)
                else
                    theta)
            |> Array.ofSeq
    ]

    [
        SlamModel.From(
            model.Items,
            model.Patterns,
            model.Proportions
            |> Seq.mapi (fun at share -> 0.9 * share + (if at = l then 0.1 else 0.0))
        )
        SlamModel.From(ItemParameters.FromProbabilities(model.Measurement, values), model.Patterns, model.Proportions)
    ]

/// Whether the verifier agrees with the estimator about a model that stands in for the fit's, first under the fit's
/// log-likelihood and then under its own.
let private judged (fitted: Fitted) (model: SlamModel) =
    let state = Estimator.Em.Init(Sample.From fitted.Responses, model)
    let (value, next) = (state.Statistics.LogLikelihood, Estimator.Em.Step state)
    let forged = changed "Model" model fitted.Fit
    let consistent = verify fitted (changed "LogLikelihood" value forged)
    let other = abs (value - fitted.Fit.LogLikelihood) > 1e-4

    let moving =
        fitted.Fit.Converged
        && next.Change > 0.01
        && next.Statistics.LogLikelihood > value + 1e-3

    [
        if other then
            "another likelihood"
        if moving then
            "not stationary"
    ],
    consistent.Holds "log-likelihood"
    && (not other || fails "log-likelihood" (verify fitted forged))
    && (not moving || fails "stationarity" consistent || fails "model" consistent)

[<Tests>]
let tests =
    testList "identifiability: verified fits" [
        classifiedLaw
            "every fit verifies"
            80
            fits
            [
                "stationarity", 0.9
                "identifiability", 1.0
                "log-likelihood", 1.0
                "survey", 0.3
            ]
            (fun fitted ->
                let verification = verify fitted fitted.Fit

                let faults =
                    verification.Claims
                    |> Seq.filter (fun claim -> claim.Status = ClaimStatus.Failed)

                Expect.isEmpty faults $"{List.ofSeq faults}"

                [
                    for claim in verification.Claims do
                        if claim.Status = ClaimStatus.Verified then
                            claim.Name
                ],
                true)

        classifiedLaw
            "a changed estimate or count is caught"
            30
            fits
            [ "another likelihood", 0.7; "not stationary", 0.6 ]
            (fun fitted ->
                let fit = fitted.Fit
                let results = moved fitted.Choice fit.Model |> List.map (judged fitted)

                let hidden =
                    fit.Estimable |> Seq.updateAt 0 (ValueList.From(Seq.map not fit.Estimable[0]))

                List.collect fst results |> List.distinct,
                List.forall snd results
                && [
                    "log-likelihood", changed "LogLikelihood" (fit.LogLikelihood + 0.001) fit
                    "parameters", changed "ParameterCount" (fit.ParameterCount - 1) fit
                    "parameters", changed "Estimable" (ValueList.From hidden) fit
                    "sample-size", changed "Persons" (fit.Persons + 1) fit
                    "sample-size", changed "SampleSize" (fit.SampleSize + 0.01) fit

                    if not (isNull fit.Survey) then
                        let forged name (value: obj) =
                            "survey", changed "Survey" (changed name value fit.Survey) fit

                        "survey", changed "Survey" null fit
                        forged "Clusters" (fit.Survey.Clusters + 1)
                        forged "Strata" (fit.Survey.Strata + 1)
                        forged "SingleClusterStrata" (fit.Survey.SingleClusterStrata + 1)
                        forged "WeightEffect" (fit.Survey.WeightEffect + 0.001)
                        forged "ClusterEffect" (fit.Survey.ClusterEffect + 0.001)
                   ]
                   |> List.forall (fun (name, forged) -> fails name (verify fitted forged)))
    ]
