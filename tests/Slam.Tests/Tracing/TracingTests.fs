/// Knowledge tracing: what it finds on simulated learners, and what it says where its model is wrong.
module Slam.Tests.TracingTests

open System
open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp

let private design = LogDesign.Default.WithQ(LogDesign.UsualQ 4).WithSize(1500, 40)

let private drawn = lazy Tracing.simulate 1L design

let private data = lazy Tracing.data drawn.Value

let private plan = FitOptions.defaults |> Fit.overTime |> Fit.withThreads 1

let private quick = Fit.withoutChallenges plan

let private analysis = lazy Analysis.ofDataWith plan data.Value

let private codes (fit: Fit) = [ for warning in fit.Warnings -> warning.Code ]

let private expectRefusal (part: string) (action: unit -> 'T) =
    let problem = Expect.throwsC (action >> ignore) id
    Expect.isTrue (Refusal.Is problem) $"a refusal, not {problem}"
    Expect.stringContains problem.Message part "the message"

/// Each tenth of the stated probabilities, against the truth.
let private gap (fit: Fit) (truth: LogSimulation) =
    let persons = Classifier.FromFit(fit).Classify(truth.Responses).Persons

    (Prediction.quality [
        for person, pattern in Seq.zip persons truth.Patterns do
            for k, chance in Seq.indexed person.Mastery -> chance, pattern.Has k
    ])
        .CalibrationGap

[<Tests>]
let tests =
    testList "knowledge tracing" [
        test "states mastery that holds in each tenth, for unseen learners of the same population" {
            // A simulation's first learners do not depend on how many follow.
            let more = Tracing.simulate 1L (design.WithSize(11_500, 40))

            let unseen =
                LogSimulation(
                    more.Q,
                    more.Responses.SelectPersons [ 1500..11_499 ],
                    ValueList.From(Seq.skip 1500 more.Patterns)
                )

            expectNear 0.02 0.0 (gap analysis.Value.Fit unseen) "the largest gap"
        }

        test "finds each skill's share, settles it, and shows that it was learned" {
            for k, (name, skill) in List.indexed (Tracing.skills analysis.Value.Fit) do
                let truth =
                    drawn.Value.Patterns
                    |> Seq.averageBy (fun own -> if own.Has k then 1.0 else 0.0)

                expectNear 0.025 truth skill.Share name
                Expect.equal (analysis.Value.Fit.MasteryFindings()[k]).Status MasteryStatus.Settled name
                Expect.isGreaterThan skill.Now (skill.AtFirst + 0.1) name
                expectNear 0.04 skill.Curve[5].Observed skill.Curve[5].Predicted "the sixth attempt"

            Expect.isEmpty (codes analysis.Value.Fit) "warnings"
        }

        test "states its own learners' mastery rightly when they are drawn from the fit" {
            let fit = analysis.Value.Fit
            expectNear 0.02 0.0 (gap fit (LogSimulation.FromFit(fit, 8000, 40, RandomKey 2L))) "the largest gap"
        }

        test "settles nothing where one ability gave the answers" {
            let q, uniforms = design.Q, RandomKey(3L).Uniforms().GetEnumerator()

            let next () =
                if uniforms.MoveNext() then uniforms.Current else nan

            let attempts = [
                for person in 0..599 do
                    let ability = log (1.0 / next () - 1.0) * 0.7

                    for _ in 1..40 do
                        let item = int (next () * float q.ItemCount)
                        GivenAnswer(person, item, next () < 1.0 / (1.0 + exp (float (item % 5 - 2) / 2.0 - ability)))
            ]

            let fit =
                Fit.runWith plan (Dataset.From(q, Responses.FromLog(600, q.ItemCount, attempts)))

            Expect.contains (codes fit) "one-ability" "the warning"
            Expect.all (fit.MasteryFindings()) (fun own -> own.Status = MasteryStatus.Unsettled) "the statuses"
        }

        test "warns of a log that lists each answer twice" {
            let distinct =
                drawn.Value.Responses.LoggedAttempts()
                |> Seq.filter (fun own -> own.Person < 20)
                |> Seq.distinctBy (fun own -> own.Person, own.Item)
                |> List.ofSeq

            let log =
                Responses.FromLog(20, design.Q.ItemCount, List.collect (List.replicate 2) distinct)

            Expect.contains (codes (Fit.runWith quick (Dataset.From(design.Q, log)))) "repeated-rows" "the warning"
        }

        test "a page calls no skill mastered whose last attempts were mostly wrong, and score warns" {
            let fit = analysis.Value.Fit
            let attempts = [ for at in 0..11 -> GivenAnswer(0, at % 9, at < 9 || at = 11) ]
            let log rows = Responses.FromLog(1, 48, rows)
            let failing = log (attempts @ [ GivenAnswer(0, 3, false) ])
            Expect.isTrue (fit.Fitted.Failing(failing, 0)[0]) "three of the last five"
            Expect.isFalse (fit.Fitted.Failing(log attempts, 0)[0]) "two of the last five"
            let pages = Feedback.Of(fit, data.Value.Responses)

            for person, page in Seq.indexed pages do
                for fails, skill in Seq.zip (fit.Fitted.Failing(data.Value.Responses, person)) page.Skills do
                    Expect.isFalse (fails && skill.State = SkillState.Mastered) "a page"

            let slow =
                Responses.FromTimedLog(1, 48, attempts, [ for at in 0..11 -> 6e4 * float at ])

            let cautions own =
                fit.Fitted.Cautions(own, true) |> Seq.map _.Code

            Expect.contains (cautions data.Value.Responses) "unshown-mastery" "the warning"
            Expect.contains (cautions slow) "other-time-unit" "milliseconds"
        }

        test "leaves a skill that nobody practised undetermined" {
            let own = [
                for attempt in drawn.Value.Responses.LoggedAttempts() do
                    if attempt.Person < 200 && not (design.Q.Rows[attempt.Item].Has 3) then
                        attempt
            ]

            let fit =
                Fit.runWith plan (Dataset.From(design.Q, Responses.FromLog(200, design.Q.ItemCount, own)))

            Expect.equal (fit.MasteryFindings()[3]).Status MasteryStatus.Undetermined "the status"
        }

        test "beats no learning and one ability on held-out learners" {
            let some = Tracing.data (Tracing.simulate 4L (design.WithSize(300, 40)))
            let result = Prediction.crossValidate 2 some (Fit.runWith quick some)

            Expect.equal
                [ for own in result.Models -> own.Model ]
                [ "over-time"; "no-learning"; "one-ability" ]
                "the models"

            for rival in Seq.tail result.Models do
                Expect.isGreaterThan rival.Difference.LogLoss (4.0 * rival.Difference.LogLossError) rival.Model
        }

        test "uses the times: a long pause lowers the chance on a practised skill" {
            let learner =
                List.fold (fun own item -> Learner.observeAt 0.0 $"Item{item}" 1 own) (Learner.start analysis.Value.Fit) [
                    1..5
                ]

            let after (days: float) =
                Learner.probabilityAt (86_400.0 * days) "Item6" learner

            Expect.isLessThan (after 30.0) (after 0.001 - 0.1) "after a month"
            expectRefusal "in order of time" (fun () -> Learner.observeAt -1.0 "Item1" 1 learner)
        }

        test "threads change no bit" {
            // Enough attempts for several blocks in a batch.
            let large = Tracing.data (Tracing.simulate 5L (design.WithSize(1600, 80)))

            let under threads =
                Fit.runWith (quick |> Fit.withEffort 0.25 |> Fit.withThreads threads) large

            Expect.isTrue (under 1 = under 3) "the fits"
        }

        test "a learner does not grow with the answers, and a damaged or foreign one is refused" {
            let start = Learner.start analysis.Value.Fit

            let after count =
                Seq.fold (fun (own: Learner) at -> own.Observe(at % 48, at % 3 % 2)) start (seq { 1..count })

            let text = (after 100).Save()
            Expect.equal (after 5000).Mastery.Count 4 "the skills"
            Expect.equal ((after 5000).Save().Length) text.Length "the size"
            expectRefusal "damaged" (fun () -> start.Restore(text.Substring(0, text.Length - 8)))

            let still =
                Learner.FromModel(
                    SlamModel.FromEqualShares(analysis.Value.Fit.Model.Items, patterns [ "0000"; "1111" ])
                )

            expectRefusal "another kind" (fun () -> still.Restore text)

            Expect.isTrue
                (still.Restore(still.Observe(2, 1).Save()) = still.Observe(2, 1))
                "a learner who does not learn"
        }

        test "a held item whose key was reversed is named, and no other" {
            let (earlier, later) = (analysis.Value.Fit, drawn.Value.Responses)

            let warnings (reversed: int) =
                let attempts = [
                    for one in later.LoggedAttempts() ->
                        GivenAnswer(one.Person, one.Item, one.IsRight <> (one.Item = reversed))
                ]

                let log =
                    Responses.FromTimedLog(later.PersonCount, later.ItemCount, attempts, later.Log.Times)

                let settings =
                    FitSettings.Default.WithStart(earlier).WithHeldItems().WithChallenges false

                [
                    for warning in PopulationSelection.Fit(log, earlier.Model.Measurement, settings).Warnings do
                        if warning.Code = "held-item-misfit" then
                            warning.Message.Split(" the ")[0]
                ]

            Expect.isEmpty (warnings -1) "as it was"
            Expect.equal (warnings 2) [ "For Item3" ] "reversed"
        }

        test "a refit holds the items, and estimates one that was added" {
            let rows = Seq.append design.Q.Rows [ pattern "1000" ]
            let wider = QMatrix.FromPatterns rows
            let first = analysis.Value.WithNewItems(wider).Fit
            let saved = Learner.start analysis.Value.Fit |> Learner.observe "Item1" 1
            let restored = Learner.start first |> Learner.restore (Learner.save saved)
            Expect.equal (restored.Probability 5) (saved.Probability 5) "an old item under the wider fit"

            // The new item is always answered rightly.
            let later = [
                for own in (Tracing.simulate 1L (design.WithSize(300, 40))).Responses.LoggedAttempts() ->
                    if own.Item = 0 then
                        GivenAnswer(own.Person, 48, true)
                    else
                        own
            ]

            let log =
                Dataset.From(
                    wider,
                    Responses.FromTimedLog(300, 49, later, List.mapi (fun at _ -> 60.0 * float at) later)
                )

            let refit =
                Analysis.ofDataWith
                    (FitOptions.defaults
                     |> Fit.withStart first
                     |> Fit.withHeldItems
                     |> Fit.withoutChallenges)
                    log

            let chances (fit: Fit) = [ for item in 0..47 -> fit.Model.Items.Probabilities item ]
            Expect.isTrue (chances refit.Fit = chances first) "the held items"
            Expect.equal refit.Fit.HeldItems.Count 48 "their number"

            Expect.isGreaterThan
                (refit.Fit.Model.Items.Probabilities(48)[0])
                (first.Model.Items.Probabilities(48)[0] + 0.3)
                "the new item"

            Expect.isTrue (FitFile.FromJson(FitFile.ToJson refit).Value = refit) "the saved fit"
            let untimed = Dataset.From(wider, Responses.FromLog(300, 49, later))
            expectRefusal "no times" (fun () -> Fit.runWith (Fit.withStart first quick) untimed)
        }

        test "a free refit stays near its start" {
            let again = Fit.runWith (quick |> Fit.withStart analysis.Value.Fit) data.Value

            for before, after in Seq.zip (analysis.Value.Fit.Mastery()) (again.Mastery()) do
                expectNear 0.01 before.Share after.Share "a share"

            Expect.isEmpty (codes again) "warnings"
        }

        test "whatever needs one pattern a person is refused, with the reason" {
            let fit, responses = analysis.Value.Fit, data.Value.Responses
            expectRefusal "persons learn" (fun () -> Diagnosis.Of(fit, responses))
            expectRefusal "persons learn" (fun () -> PersonFit.Of(fit, responses))
            expectRefusal "persons learn" (fun () -> PopulationSelection.WithPrerequisites(fit, responses))
            expectRefusal "persons learn" (fun () -> AdaptiveTest.FromFit(fit, Adaptive.ofLength 3).Replay responses)
            expectRefusal "cross-validation" (fun () -> Comparison.Of [ fit; fit ])
            expectRefusal "bootstrap" (fun () -> Bootstrap.Run(responses, fit, 2))
            expectRefusal "in order" (fun () -> Classifier.FromFit(fit).Classify(responses.WithoutLog()))
            expectRefusal "WithoutLog" (fun () -> Analysis.ofData data.Value)
        }

        test "the report has a learning curve for each skill" {
            let report = Report.ForAnalysis(analysis.Value, data.Value.Responses)
            Expect.equal [ for figure in report.Figures -> figure.Name ].Length 4 "the curves"

            for figure in report.Figures do
                Expect.equal (Xml.Linq.XElement.Parse figure.Svg).Name.LocalName "svg" figure.Name
        }

        test "a saved fit of version 3 opens, predicts as it did, and restores a learner of that time" {
            let path name =
                Path.Combine(__SOURCE_DIRECTORY__, "Fixtures", name)

            let saved = FitFile.Read(path "over-time-version-3.json").Value

            let learner =
                Learner.start saved.Fit
                |> Learner.observeAt 0.0 "Item1" 1
                |> Learner.observeAt 9e4 "Item2" 0

            let restored =
                Learner.start saved.Fit
                |> Learner.restore (File.ReadAllText(path "learner.txt").Trim())

            Expect.stringContains
                (File.ReadAllText(path "over-time-version-3.json"))
                "\"formatVersion\": 3"
                "the version"

            expectNear 1e-4 0.44974 (learner.Probability 2) "a prediction"
            expectNear 1e-4 0.44974 (restored.Probability 2) "the restored learner's"
        }
    ]
