/// Laws of knowledge tracing, under parameters drawn at random and under fitted ones.
module Slam.Properties.TracingTests

open System
open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Shell

[<NoComparison>]
type Case = { Log: AttemptLog; Seed: int }

let private cases =
    let drawn =
        gen {
            let! q = Generate.anyQ { Bounds.small with Attributes = 4 }
            let! log = Logs.generate 3 90 q
            let! seed = Gen.choose (0, 1_000_000)
            return { Log = log; Seed = seed }
        }

    Arb.fromGenShrink (drawn, fun case -> Logs.shrink case.Log |> Seq.map (fun log -> { case with Log = log }))

let private logOf (case: Case) = (Logs.responses case.Log).Log

let private sequential = BlockMap.Sequential

/// Every parameter away from its usual value, and details for every second item.
let private modelOf (spread: float) (case: Case) =
    let start =
        TraceStart.Of(logOf case, case.Log.Q, TraceForm.Full, RandomKey 1L, 0f).Model

    let moved (part: int64) (values: float32 seq) =
        RandomKey(int64 case.Seed).Split(part).Uniforms()
        |> Seq.map2 (fun value u -> value + float32 (spread * (2.0 * u - 1.0))) values
        |> ValueList.From

    let detailed = [ 0..2 .. case.Log.Q.ItemCount - 1 ]

    TraceModel(
        start.Q,
        (if case.Log.Times.IsEmpty then 0.0 else 60.0),
        moved 0L start.Common,
        moved 1L start.Skills,
        moved 2L start.Items,
        ValueList.From detailed,
        moved 3L (Seq.replicate (24 * detailed.Length) 0f),
        start.Spreads
    )

let private withValues (model: TraceModel) (parts: float32 array array) =
    let part (at: int) = ValueList.From parts[at]
    TraceModel(model.Q, model.TimeUnit, part 0, part 1, part 2, model.Detailed, part 3, model.Spreads)

let private valuesOf (model: TraceModel) = [|
    for part in [ model.Common; model.Skills; model.Items; model.Details ] -> part.ToArray()
|]

let private fitOf (model: TraceModel) (case: Case) =
    let struct (traced, logLikelihood) = TraceSums.Of(model, logOf case, sequential)

    Fit(
        Settings = FitSettings.Default.WithOverTime(),
        Model = FittedModel.Of(traced).Listed,
        Tracing = Reported.Of traced,
        Estimable = ValueList.From [],
        Persons = case.Log.Persons,
        SampleSize = float case.Log.Persons,
        Candidates = 0,
        LogSpaceSize = 0.0,
        LogLikelihood = logLikelihood,
        ParameterCount = 0,
        StopReason = StopReason.Converged
    )

let private usual (case: Case) = fitOf (modelOf 0.3 case) case

let private eachNext (fit: Fit) (log: AttemptLog) =
    List.ofSeq (Predictor.FromFit(fit).EachNext(Logs.responses log))

let private timed (log: AttemptLog) =
    List.zip
        log.Attempts
        (if log.Times.IsEmpty then
             List.map (fun _ -> 0.0) log.Attempts
         else
             log.Times)

let private observe (learner: Learner) (attempt: GivenAnswer, time: float) =
    learner.ObserveAt(attempt.Item, (if attempt.IsRight then 1 else 0), time)

/// Each attempt with the learner before it, and all learners in the end.
let private folded (fit: Fit) (log: AttemptLog) =
    let next (learners: Map<int, Learner>) (attempt: GivenAnswer, time) =
        let before = learners[attempt.Person]
        (attempt, time, before), learners.Add(attempt.Person, observe before (attempt, time))

    List.mapFold next (Map [ for person in 0 .. log.Persons - 1 -> person, Learner.Start fit ]) (timed log)

let private gradient (model: TraceModel) (log: AnswerLog) =
    let block, slopes = TraceGradient model.Tables, TraceSlopes model.Tables

    for person in 0 .. log.PersonCount - 1 do
        block.Add(log, person)

    slopes.Add(ReadOnlySpan [| block |])
    block.LogLikelihood, [| slopes.Common; slopes.Skills; slopes.Items; slopes.Details |]

let private populations =
    Gen.map2
        (fun design seed -> LogSimulation.FromDesign(design, RandomKey(int64 seed)))
        (Logs.design Bounds.small)
        (Gen.choose (0, 1_000_000))
    |> Arb.fromGen

[<Tests>]
let tests =
    testList "knowledge tracing" [
        law "no prediction depends on its own answer or a later row" 200 cases (fun case ->
            let fit, cut = usual case, case.Seed % case.Log.Attempts.Length
            let shorter = Logs.filter (fun at _ -> at <= cut) case.Log

            let flipped =
                shorter.Attempts
                |> List.mapi (fun at own -> GivenAnswer(own.Person, own.Item, own.IsRight <> (at = cut)))

            eachNext fit { shorter with Attempts = flipped } = List.take (cut + 1) (eachNext fit case.Log))

        law "no prediction depends on another person's rows" 200 cases (fun case ->
            let fit, person = usual case, case.Log.Attempts.Head.Person

            let own =
                List.zip case.Log.Attempts (eachNext fit case.Log)
                |> List.filter (fun (attempt, _) -> attempt.Person = person)

            List.map snd own = eachNext fit (Logs.filter (fun _ attempt -> attempt.Person = person) case.Log))

        law "folding a learner over a log gives each next prediction, and the scores" 200 cases (fun case ->
            let fit = usual case
            let steps, learners = folded fit case.Log
            let scores = Classifier.FromFit(fit).Classify(Logs.responses case.Log)

            let agrees person (learner: Learner) =
                let score = scores.Person person

                learner.Mastery = score.Mastery && learner.Classification = score

            [
                for attempt, time, before in steps -> before.ProbabilityAt(attempt.Item, time)
            ]
                =
                eachNext fit case.Log
            && Map.forall agrees learners)

        law "a saved learner is restored, and goes on alike" 100 cases (fun case ->
            let fit = usual case

            fst (folded fit case.Log)
            |> List.forall (fun (attempt, time, before) ->
                let again = Learner.Start(fit).Restore(before.Save())

                again = before
                && observe again (attempt, time) = observe before (attempt, time)
                && observe again (attempt, time) <> before))

        law "a right answer never lowers the mastery of its skills, forgetting aside" 300 cases (fun case ->
            let model = modelOf 1.5 case
            let values = valuesOf model

            // Without learning too, which would hide a fall.
            for lane in [ SkillRow.Forget; SkillRow.Lapse; SkillRow.Learn; SkillRow.RetryLearn ] do
                values[0][32 + lane] <- -400f

            fst (folded (fitOf (withValues model values) case) case.Log)
            |> List.filter (fun (attempt, _, _) -> attempt.IsRight)
            |> List.forall (fun (attempt, time, before) ->
                let after = observe before (attempt, time)

                case.Log.Q.RequiredBy attempt.Item
                |> Seq.forall (fun k -> after.Mastery[k] >= before.Mastery[k] - 1e-6)))

        law "the filter agrees with its plain twin" 200 cases (fun case ->
            let model = modelOf 0.3 case

            let fit, twins =
                fitOf model case, Array.init case.Log.Persons (fun _ -> PlainTrace model)

            let chances = [
                for attempt, time in timed case.Log ->
                    twins[attempt.Person].Observe(attempt.Item, attempt.IsRight, time)
            ]

            let agrees person (learner: Learner) =
                allNear 1e-3 (Seq.init model.Q.AttributeCount twins[person].Mastery) learner.Mastery

            allNear 1e-3 chances (eachNext fit case.Log)
            && Map.forall agrees (snd (folded fit case.Log)))

        law "the gradient is the slope of the log-likelihood in every parameter" 25 cases (fun case ->
            let model, log, step = modelOf 0.2 case, logOf case, 0.004f
            let slopes = snd (gradient model log)

            let shifted part at (by: float32) =
                let values = valuesOf model
                values[part][at] <- values[part][at] + by
                fst (gradient (withValues model values) log)

            // The skills and the items have no drift and no power of their own, and the likelihood ignores those places.
            Seq.forall id [
                for part in 0..3 do
                    for at in 0 .. slopes[part].Length - 1 ->
                        near
                            0.01
                            ((shifted part at step - shifted part at -step) / (2.0 * float step))
                            (float (slopes[part][at]))
            ])

        law "the probabilities of all patterns sum to 1, and to each skill's mastery" 100 cases (fun case ->
            use posterior = (usual case).Fitted.Open(64, true)
            let count = case.Log.Q.AttributeCount
            posterior.Load(Logs.responses case.Log, 0)
            let mastery = Array.zeroCreate count
            posterior.Mastery(Span mastery)

            let all = [
                for bits in 0 .. (1 <<< count) - 1 ->
                    AttributePattern.FromBits [ for k in 0 .. count - 1 -> (bits >>> k) &&& 1 ]
            ]

            let holding k =
                all |> List.filter _.Has(k) |> List.sumBy posterior.Of

            near 1e-4 1.0 (List.sumBy posterior.Of all)
            && allNear 1e-4 (Seq.init count holding) mastery)

        law "any simulated log gives a fit that is saved exactly, and verifies" 25 populations (fun drawn ->
            let data = Dataset.From(drawn.Q, drawn.Responses)

            let request =
                AnalysisRequest.Default.WithSettings(FitSettings.Default.WithOverTime())

            let analysis = Analysis.Of(data, request, sequential)
            let claims = analysis.Verify data

            FitFile.FromJson(FitFile.ToJson analysis).Value = analysis
            && claims.Verified
            && claims.Holds "log-likelihood")
    ]
