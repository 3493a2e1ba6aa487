/// Laws of the challenges, on answers that follow the fitted model and on answers that break it.
module Slam.Properties.ChallengeTests

open System
open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Shell

let private cases =
    gen {
        let! shape =
            Gen.elements [ PopulationShape.Graph; PopulationShape.Graph; PopulationShape.Ability ]

        let! departure =
            Gen.elements [
                "None"
                "None"
                "OneAbility"
                "OneAbility"
                "Dino"
                "Speeded"
                "WeakAttribute"
            ]

        let! attributes = Gen.choose (2, 5)
        let! persons = Gen.elements [ 25; 400; 400 ]
        let! missing = Gen.elements [ 0.0; 0.2 ]
        let! seed = Gen.choose (0, 1_000_000)
        return PopulationDesign.From(shape, attributes, persons).WithMissingRate missing, departure, int64 seed
    }
    |> Arb.fromGen

let private dataOf (design: PopulationDesign, departure: string, seed: int64) =
    let drawn =
        Departures.Under(design.Draw(RandomKey seed), Enum.Parse<Departure> departure, RandomKey(seed + 1L))

    Dataset.From(drawn.Items.Measurement.Q, drawn.Persons.Responses)

// Averaging over the parameters takes most of a small fit's time, and no part in its findings.
let private settings = FitSettings.Default.WithPlugIn()

let private analyse (settings: FitSettings) (data: Dataset) =
    Analysis.Of(data, AnalysisRequest.Default.WithSettings settings, BlockMap.Sequential)

let private closure (later: AttributePattern[]) =
    set [
        for before, own in Seq.indexed later do
            for after in own.Attributes -> before, after
    ]

let private supported (count: int) (findings: PrerequisiteFinding seq) =
    let kept =
        findings
        |> Seq.filter (fun order -> order.Status = PrerequisiteStatus.Supported)

    closure (PrerequisiteSupport.Closure(count, kept |> Seq.map (fun order -> order.Pair)))

/// A random graph on up to eight attributes, and a test that a random half of the pairs pass.
let private proposals =
    gen {
        let! count = Gen.choose (2, 8)

        let pairs = [
            for after in 0 .. count - 1 do
                for before in 0 .. after - 1 -> before, after
        ]

        let! edges = Gen.subListOf pairs
        let! passing = Gen.subListOf pairs
        return PrerequisiteSupport.Closure(count, Seq.map Prerequisite edges), set passing
    }
    |> Arb.fromGen

let private judged (proposed: AttributePattern[]) (passes: int * int -> bool) =
    let finding (order: Prerequisite) =
        let status =
            if passes (order.Before, order.After) then
                PrerequisiteStatus.Supported
            else
                PrerequisiteStatus.Uncertain

        PrerequisiteFinding(order.Before, order.After, 0.0, status)

    PrerequisiteSupport.Judge(proposed, Array.map finding)

[<Tests>]
let tests =
    testList "challenges" [
        classifiedLaw "a finding either stands or has its reason, and is saved so" 20 cases [
            "supported", 0.1
            "one ability", 0.1
            "settled", 0.2
        ]
        <| fun case ->
            let analysis = analyse settings (dataOf case)
            let fit = analysis.Fit
            let shares, orders = fit.MasteryFindings(), fit.Prerequisites.Value
            let standing = supported shares.Count orders
            let isSettled = shares |> Seq.exists (fun own -> own.Status = MasteryStatus.Settled)
            let saved = FitFile.FromJson(FitFile.ToJson analysis).Value.Fit

            [
                if not standing.IsEmpty then
                    "supported"
                if Challenges.IsOneAbility fit then
                    "one ability"
                if isSettled then
                    "settled"
            ],
            orders
            |> Seq.forall (fun order -> (order.Status = PrerequisiteStatus.Supported) = (order.Reason = ""))
            && shares
               |> Seq.forall (fun own -> (own.Status = MasteryStatus.Settled) = (own.Reason = ""))
            && shares
               |> Seq.forall (fun own -> not own.StandardError.IsAvailable || own.StandardError.Value > 0.0)
            && standing
               |> Set.forall (fun (before, after) -> not (standing.Contains(after, before)))
            && not (Challenges.IsOneAbility fit && (isSettled || not standing.IsEmpty))
            && Seq.exists (fun (own: MasteryFinding) -> own.Status = MasteryStatus.Unsettled) shares =
                Seq.exists (fun (warning: Warning) -> warning.Code = "unsettled-mastery") fit.Warnings
            && (saved.Challenges, saved.MasteryFindings(), saved.Prerequisites) =
                (fit.Challenges, shares, fit.Prerequisites)

        law "they change no estimate, and without them nothing is supported or settled" 6 cases
        <| fun case ->
            let data = dataOf case

            let on, off =
                (analyse settings data).Fit, (analyse (settings.WithChallenges false) data).Fit

            (on.Model, on.Network, on.LogLikelihood) = (off.Model, off.Network, off.LogLikelihood)
            && (supported data.Q.AttributeCount off.Prerequisites.Value).IsEmpty
            && off.MasteryFindings()
               |> Seq.forall (fun own -> own.Status <> MasteryStatus.Settled)
            && off.Challenges |> Seq.forall (fun own -> own.Result = ChallengeResult.NotRun)

        law "the order of the rows, and weights in place of repeated rows, change no finding" 6 cases
        <| fun case ->
            let data = dataOf case
            let rows = [ 0 .. data.Responses.PersonCount - 1 ]

            let fit (responses: Responses) =
                (analyse settings (Dataset.From(data.Q, responses))).Fit

            let repeated =
                fit (data.Responses.SelectPersons(List.rev rows @ List.filter (fun row -> row % 3 = 0) rows))

            let weighted =
                fit (data.Responses.WithWeights [ for row in rows -> if row % 3 = 0 then 2.0 else 1.0 ])

            let statuses (fit: Fit) = [ for own in fit.MasteryFindings() -> own.Status ]

            near 1e-9 repeated.LogLikelihood weighted.LogLikelihood
            && repeated.Challenges = weighted.Challenges
            && statuses repeated = statuses weighted
            && supported data.Q.AttributeCount repeated.Prerequisites.Value =
                supported data.Q.AttributeCount weighted.Prerequisites.Value

        law "only proposed orders that pass are supported, and all if all pass" 200 proposals
        <| fun (proposed, passing) ->
            let findings = judged proposed passing.Contains

            Set.isSubset (supported proposed.Length findings) (closure proposed)
            && findings
               |> Seq.forall (fun order ->
                   (order.Status = PrerequisiteStatus.Supported) = passing.Contains(order.Before, order.After))
            && supported proposed.Length (judged proposed (fun _ -> true)) = closure proposed

        law "an order that fails costs no other" 200 proposals
        <| fun (proposed, _) ->
            judged proposed (fun _ -> true)
            |> Seq.forall (fun direct ->
                let lost = direct.Before, direct.After
                supported proposed.Length (judged proposed ((<>) lost)) = (closure proposed).Remove lost)
    ]
