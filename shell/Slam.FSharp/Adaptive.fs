namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// One person's answers so far, as an immutable value. Items and attributes go by name.
[<RequireQualifiedAccess>]
module Learner =
    /// A learner without answers.
    let start (fit: Fit) : Learner = Learner.Start fit

    /// A learner without answers, from one group's population.
    let startInGroup (group: string) (fit: Fit) : Learner = Learner.StartInGroup(fit, group)

    /// The learner after one more answer: 0 or 1, or with partial credit the points.
    let observe (item: string) (score: int) (learner: Learner) : Learner =
        learner.Observe(learner.ItemNamed item, score)

    /// The same at a time, in the unit of the log that a fit over time was made from.
    let observeAt (time: float) (item: string) (score: int) (learner: Learner) : Learner =
        learner.ObserveAt(learner.ItemNamed item, score, time)

    /// All of the learner but the model, as one line of text.
    let save (learner: Learner) : string = learner.Save()

    /// The saved learner, under the model of another, such as one from `start`.
    let restore (text: string) (start: Learner) : Learner = start.Restore text

    /// The answers in their order; none under a fit over time, which does not keep them.
    let answers (learner: Learner) : (string * int) list = [
        for answer in learner.Answers -> learner.NameOf answer.Item, answer.Score
    ]

    /// Each attribute with the probability that the learner masters it.
    let mastery (learner: Learner) : (string * float) list =
        List.ofSeq (Seq.zip learner.Q.AttributeNames learner.Mastery)

    /// The probability of a right answer; with partial credit, of the highest score.
    let probability (item: string) (learner: Learner) : float =
        learner.Probability(learner.ItemNamed item)

    /// The same at a time, as in `observeAt`.
    let probabilityAt (time: float) (item: string) (learner: Learner) : float =
        learner.ProbabilityAt(learner.ItemNamed item, time)

/// Adaptive tests, fixed forms, and the size of a study. A function without `With` runs on all processors.
[<RequireQualifiedAccess>]
module Adaptive =
    /// A test of this many items. `TestRule`'s `With…` methods add to it.
    let ofLength (items: int) : TestRule = TestRule.Default.WithLength items

    /// A test that ends when every attribute is mastered, or not, with this probability.
    let until (probability: float) : TestRule = TestRule.Default.WithUntil probability

    /// The test on a fit's items. Make it once, and use it for any number of learners.
    let test (rule: TestRule) (fit: Fit) : AdaptiveTest = AdaptiveTest.FromFit(fit, rule)

    /// The name of the learner's next item, or why the test is over.
    let next (learner: Learner) (test: AdaptiveTest) : Result<string, string> =
        let step = test.Next learner
        step.Item.Match((fun item -> Ok(learner.NameOf item)), (fun _ -> Error step.Reason))

    /// Gives a new learner the whole test, with a function from an item's name to their score.
    let give (answer: string -> int) (test: AdaptiveTest) : TakenTest =
        let start = test.Start
        test.Give(start, (fun item -> answer (start.NameOf item)))

    let private answersTo (test: AdaptiveTest) (data: Dataset) =
        if data.Q <> test.Start.Q then
            invalidArg (nameof data) "The data must have the fit's Q."

        data.Responses

    /// Like `nextFor`, run as given.
    let nextForWith (running: Running) (data: Dataset) (test: AdaptiveTest) : (string * NextItem) list =
        Running.run running (fun map progress -> test.NextFor(answersTo test data, map, progress))
        |> Seq.zip data.Ids
        |> List.ofSeq

    /// What `slam next` computes: each id with that person's next item.
    let nextFor (data: Dataset) (test: AdaptiveTest) : (string * NextItem) list = nextForWith Running.defaults data test

    /// Like `replay`, run as given.
    let replayWith (running: Running) (data: Dataset) (test: AdaptiveTest) : Replay =
        Running.run running (fun map progress -> test.Replay(answersTo test data, map, progress))

    /// What `slam adapt` computes: the test that each person would have had.
    let replay (data: Dataset) (test: AdaptiveTest) : Replay = replayWith Running.defaults data test

    /// How the first items of a replay on these data agree with all the answers, beside items at random.
    let againstRandom (data: Dataset) (replayed: Replay) (test: AdaptiveTest) : AgreementCurve =
        Running.run Running.defaults (fun map progress ->
            test.Compare(replayed, answersTo test data, 1L, map, progress))

    /// Like `assemble`, run as given and with a seed.
    let assembleWith (running: Running) (seed: int64) (rule: TestRule) (fit: Fit) : FixedForm =
        Running.run running (fun map progress -> FixedForm.Assemble(fit, rule, seed, map, progress))

    /// What `slam assemble` computes: one form of the rule's length for everybody.
    let assemble (rule: TestRule) (fit: Fit) : FixedForm =
        assembleWith Running.defaults 1L rule fit

    /// Like `plan`, run as given, with a seed and a number of replications.
    let planWith
        (running: Running)
        (seed: int64)
        (replications: int)
        (persons: int seq)
        (lengths: int seq)
        (fit: Fit)
        : SamplePlan =
        Running.run running (fun map progress ->
            SamplePlan.Run(fit, persons, lengths, replications, seed, map, progress))

    /// What `slam study --fit` computes: the accuracy for each number of persons and length.
    let plan (persons: int seq) (lengths: int seq) (fit: Fit) : SamplePlan =
        planWith Running.defaults 1L 10 persons lengths fit
