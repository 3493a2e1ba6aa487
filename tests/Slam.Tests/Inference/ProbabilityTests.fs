/// Persons' probabilities against their true attributes.
module Slam.Tests.ProbabilityTests

open System
open System.IO
open Expecto
open Slam.Core
open Slam.FSharp
open Slam.Shell

let private fixture (name: string) =
    Path.Combine(__SOURCE_DIRECTORY__, "Fixtures", name)

let private small (name: string) = fixture $"class-of-25/{name}"

/// For each person and attribute, the probability of the likelier value, and whether that is the true one.
let private judged (fit: Fit) (responses: Responses) (truth: AttributePattern seq) = [
    for person, real in Seq.zip (Classifier.FromFit(fit).Classify(responses).Persons) truth do
        for k, chance in Seq.indexed person.Mastery do
            max chance (1.0 - chance), (chance > 0.5) = real.Has k
]

let private right (cells: (float * bool) list) =
    cells |> List.averageBy (fun (_, isRight) -> if isRight then 1.0 else 0.0)

let private sureAndWrong (cells: (float * bool) list) =
    cells
    |> List.filter (fun (sure, isRight) -> sure > 0.99 && not isRight)
    |> List.length

let private codes (fit: Fit) = [ for warning in fit.Warnings -> warning.Code ]

let private quick = FitSettings.Default.WithChallenges false

let private classOf25 (flags: string list) =
    let outcome =
        slam ([ "fit"; small "r.csv"; "--q"; small "q.csv"; "--json" ] @ flags)

    let truth = [
        for line in Seq.tail (File.ReadLines(small "truth.csv")) -> pattern (line.Replace(",", ""))
    ]

    let fit = FitFile.FromJson(outcome.Output).Value.Fit
    fit, judged fit (DatasetReader.Read(small "r.csv", small "q.csv").Value.Responses) truth

let private averaging =
    testList "in a small sample" [
        test "a class of 25 is told nothing false with certainty" {
            let fit, cells = classOf25 []
            Expect.isTrue fit.IsAveraged "averaged"
            Expect.equal (sureAndWrong cells) 0 "beyond 99% and wrong"
            Expect.isGreaterThanOrEqual (right cells) 0.87 "right"
        }

        for flags in
            [
                [ "--select"; "auto" ]
                [ "--select"; "pem" ]
                [ "--plug-in"; "--population"; "patterns" ]
            ] do
            test $"""{String.concat " " flags} keeps the plug-in posteriors""" {
                let fit, cells = classOf25 flags
                Expect.isFalse fit.IsAveraged "averaged"
                Expect.isGreaterThan (sureAndWrong cells) 3 "beyond 99% and wrong"
            }

        for name, model, settings in
            [
                "a list", ItemModel.Gdina, quick.WithPopulation PopulationKind.Patterns
                "a network", ItemModel.Acdm, quick.WithPopulation PopulationKind.Network
                "the general ability", ItemModel.Dina, quick.WithGeneralAbility()
            ] do
            test $"{name} promises what it delivers" {
                let cells = [
                    for seed in 1L .. 6L do
                        let drawn =
                            PopulationDesign.From(PopulationShape.Ability, 4, 50).WithModel(model).Draw(RandomKey seed)

                        let fit =
                            PopulationSelection.Fit(drawn.Persons.Responses, drawn.Items.Measurement, settings)

                        yield! judged fit drawn.Persons.Responses drawn.Persons.Patterns
                ]

                expectNear 0.025 (right cells) (List.averageBy fst cells) "the promise"
                Expect.isLessThanOrEqual (sureAndWrong cells) 6 "beyond 99% and wrong"
            }

        test "under GDINA an attribute without an item of its own is averaged however many the persons are" {
            let q =
                QMatrix.FromPatterns(List.map pattern [ "10"; "10"; "10"; "11"; "11"; "11" ])

            let isAveraged (model: ItemModel) =
                let test = MeasurementModel.From(q, model)

                let truth =
                    SlamModel.FromEqualShares(
                        ItemParameters.FromRange(test, 0.1, 0.9),
                        List.map pattern [ "00"; "01"; "10"; "11" ]
                    )

                let responses = Simulation.Draw(truth, 20_000, RandomKey 1L).Responses

                PopulationSelection
                    .Fit(responses, test, quick.WithPopulation(PopulationKind.Patterns).WithEffort 0.2)
                    .IsAveraged

            Expect.equal (isAveraged ItemModel.Gdina, isAveraged ItemModel.Dina) (true, false) "GDINA and DINA"
        }

        test "a plug-in fit that is far too sure of such attributes states no accuracy and no standard errors" {
            let rows =
                "10000 01000 10100 01010 11001".Split ' ' |> Array.collect (Array.replicate 3)

            let q =
                QMatrix.FromPatterns(Seq.append rows [ "11100"; "11010"; "11110" ] |> Seq.map pattern)

            let test = MeasurementModel.From(q, ItemModel.Gdina)

            let truth =
                SlamModel.FromEqualShares(
                    ItemParameters.FromRange(test, 0.2, 0.8),
                    Prerequisites.From(5, []).AllowedPatterns()
                )

            let responses = Simulation.Draw(truth, 2000, RandomKey 1L).Responses

            let checks =
                Checks(PatternSelection.Fit(responses, test, quick.WithMethod SelectionMethod.None), responses, null)

            Expect.stringContains checks.Accuracy.Withheld "no item of its own" "the accuracy"
            Expect.isNotEmpty checks.Doubts.OfItems "the errors"
        }

        test "a list of allowed patterns is averaged too" {
            let all = [ for bits in 0..14 -> AttributePattern.Parse(bits.ToString "B4") ]
            let data = DatasetReader.Read(small "r.csv", small "q.csv").Value
            let request = AnalysisRequest.Default.WithSettings(quick.WithAllowedPatterns all)
            Expect.isTrue (Analysis.Of(data, request).Fit.IsAveraged) "averaged"
        }

        test "a new person whose pattern nobody had is not pressed into the list" {
            let draw (persons: int) =
                PopulationDesign.From(PopulationShape.Ability, 12, persons).Draw(RandomKey 5L)

            let items, others = (draw 1).Items, (draw 60).Persons

            let few =
                SlamModel.FromEqualShares(items, Seq.distinct (Seq.skip 94 (draw 100).Persons.Patterns))

            let responses = Simulation.Draw(few, 60, RandomKey 1L).Responses

            let fit =
                PopulationSelection.Fit(responses, items.Measurement, quick.WithPopulation PopulationKind.Patterns)

            let cells = judged fit others.Responses others.Patterns
            Expect.isGreaterThan (right cells) 0.85 "right"
            Expect.isLessThan (sureAndWrong cells) 25 "of 720, beyond 99% and wrong"
        }

        test "a stranger is scored by the draws, and is of the group that the answers suggest" {
            let data = DatasetReader.Read(small "r.csv", small "q.csv").Value
            let test = MeasurementModel.From(data.Q, ItemModel.Dina)

            let opened (scorer: Scorer) =
                let posterior = scorer.Open 64
                posterior.Load(data.Responses, 0)
                posterior

            let plain = GroupModels.Of(PopulationSelection.Fit(data.Responses, test, quick))
            Expect.equal plain.Stranger (plain.At 0) "without groups"
            let labels = Seq.init 25 (fun person -> if person < 10 then "a" else "b")

            let models =
                GroupModels.Of(PopulationSelection.Fit(data.Responses.WithGroups labels, test, quick))

            let parts = [
                for struct (scorer, share) in models.Groups do
                    use own = opened scorer
                    share * exp own.LogEvidence, own.Right 0
            ]

            use stranger = opened models.Stranger

            expectNear
                1e-9
                (List.sumBy (fun (mass, chance) -> mass * chance) parts / List.sumBy fst parts)
                (stranger.Right 0)
                "Bayes' rule"
        }

        test "damaged draws are refused" {
            let text = (slam [ "fit"; small "r.csv"; "--q"; small "q.csv"; "--json" ]).Output

            for whole, damaged in
                [
                    "\"probabilities\": [0", "\"probabilities\": [0.5,0"
                    "\"probabilities\": [0", "\"probabilities\": [1"
                    "\"structure\": [", "\"structure\": [0.5,"
                    "\"group\": 0", "\"group\": 1"
                ] do
                Expect.stringContains (FitFile.FromJson(text.Replace(whole, damaged))).Error.Message "damaged" damaged
        }
    ]

let private order =
    testList "and the items' order" [
        test "the default is the full order, and a named method keeps the paper's" {
            let orderOf flags =
                (fst (classOf25 flags)).Model.Measurement.Monotonicity

            Expect.equal (orderOf [ "--plug-in" ]) Monotonicity.Full "the default"
            Expect.equal (orderOf [ "--select"; "fpvem" ]) Monotonicity.Capable "a method"
        }

        test "a fit in which an attribute lowers success says so" {
            let warns flags =
                List.contains
                    "attribute-lowers-success"
                    (codes (fst (classOf25 ([ "--model"; "gdina"; "--plug-in" ] @ flags))))

            Expect.equal (warns [], warns [ "--monotonicity"; "capable" ]) (false, true) "warnings"
        }

        test "on PISA no pupil without points has mastered anything" {
            let path name = referenceFile $"pisa2000/{name}.csv"

            let data =
                DatasetReader.Read(path "responses", path "q", InputOptions(PartialCredit = true)).Value

            let fit =
                Analysis.Of(data, AnalysisRequest.Default.WithModel(ItemModel.Gdina).WithSettings quick).Fit

            let weakest =
                [ 0 .. data.Responses.PersonCount - 1 ]
                |> List.filter (data.Responses.Row >> Array.contains 1 >> not)

            Expect.equal weakest.Length 6 "pupils without points"

            for person in Classifier.FromFit(fit).Classify(data.Responses.SelectPersons weakest).Persons do
                Expect.all person.Mastery (fun chance -> chance < 0.2) "mastery"
        }
    ]

/// 1,000 persons, of whom the first answer at random.
let private withCareless (count: int) =
    let drawn =
        PopulationDesign.From(PopulationShape.Ability, 6, 1000).Draw(RandomKey 3L)

    let random = Random 1

    let rows = [
        for person in 0..999 ->
            drawn.Persons.Responses.Row person
            |> Array.map (fun answer -> if person < count then random.Next 2 else answer)
    ]

    Dataset.From(drawn.Items.Measurement.Q, Responses.FromRows rows), drawn.Persons.Patterns

let private careless =
    let fitted =
        lazy
            (let data, truth = withCareless 100
             data, truth, Analysis.ofDataWith (Fit.withCareless FitOptions.defaults) data)

    testList "with careless persons" [
        test "the default fit names them, and only if there are any" {
            let warns count =
                List.contains "careless-persons" (codes (Analysis.ofData (fst (withCareless count))).Fit)

            Expect.equal (warns 100, warns 0) (true, false) "warnings"
        }

        test "their class makes the promise hold" {
            let data, truth, analysis = fitted.Value
            let cells = judged analysis.Fit data.Responses truth
            expectNear 0.03 0.1 analysis.Fit.CarelessShare.Value "their share"
            expectNear 0.01 (right cells) (List.averageBy fst cells) "the promise"
            let diagnosis = Diagnosis.Of(analysis.Fit, data.Responses)
            expectNear 0.01 (right cells) (Seq.average diagnosis.Accuracy.Attributes) "the diagnosis"
            Expect.all diagnosis.Warnings (fun warning -> warning.Code <> "other-data") "the likelihood is the fit's"
        }

        test "one who is probably careless is told of no mastery" {
            let data, _, analysis = fitted.Value
            let persons = Classifier.FromFit(analysis.Fit).Classify(data.Responses).Persons

            let told = [
                for person, feedback in Seq.zip persons (Feedback.Of(analysis.Fit, data.Responses)) do
                    if person.Careless.Value > 0.5 then
                        feedback.Skills |> Seq.forall (fun skill -> skill.State = SkillState.Undecided)
            ]

            Expect.isGreaterThan told.Length 50 "found"
            Expect.all told id "undecided"
        }

        test "the fit is saved whole, and what the verifier cannot check is unchecked" {
            let data, _, analysis = fitted.Value
            Expect.equal (FitFile.FromJson(FitFile.ToJson analysis).Value) analysis "read back"
            let verification = analysis.Verify data

            expectNone "failed" [
                for claim in verification.Claims do
                    if claim.Status = ClaimStatus.Failed then
                        string claim
            ]

            Expect.isFalse (verification.Holds "careless") "the class"
        }

        test "a saved fit of version 3 scores each person's probability of being careless" {
            let score flags =
                slam ([ "score"; fixture "careless-version-3.json"; small "r.csv" ] @ flags)

            let first = (score [ "--json" ]).Json.GetProperty("persons")[0]
            let lines = (score []).Output.Split '\n'
            Expect.stringEnds lines[0] ",careless" "the header"

            expectNear
                1e-6
                (first.GetProperty("careless").GetDouble())
                (float (Array.last (lines[1].Split ',')))
                "the column"

            Expect.equal (FitFile.VersionOf(FitFile.Read(fixture "careless-version-3.json").Value.Fit)) 3 "the version"
        }

        for name, change in
            [
                "a revised Q", (fun (request: AnalysisRequest) -> request.WithRevisedQ())
                "chosen item models", _.WithAutoModels()
            ] do
            test $"they are found beside {name}" {
                let request = change (AnalysisRequest.Default.WithSettings(quick.WithCareless()))
                expectNear 0.03 0.1 (Analysis.Of(fst (withCareless 100), request).Fit.CarelessShare.Value) "their share"
            }

        test "in a survey their share is the population's" {
            let data = fst (withCareless 100)

            let design =
                SurveyDesign.None.WithWeights(Seq.init 1000 (fun person -> if person < 100 then 2.25 else 1.0))

            let responses = data.Responses.WithDesign design

            let fit =
                PopulationSelection.Fit(responses, MeasurementModel.From(data.Q, ItemModel.Dina), quick.WithCareless())

            expectNear 0.04 0.2 fit.CarelessShare.Value "their share"
            let claims = Verification.Of(fit, FitVerdict.Of(fit, responses), responses).Claims

            expectNone "failed" [
                for claim in claims do
                    if claim.Status = ClaimStatus.Failed then
                        string claim
            ]
        }

        test "what cannot be fitted beside them is refused" {
            let outcome =
                slam [ "fit"; small "r.csv"; "--q"; small "q.csv"; "--careless"; "--bootstrap"; "5" ]

            Expect.equal outcome.Status 2 "status"
            Expect.stringContains outcome.Error "--careless takes no bootstrap" "the reason"
        }
    ]

[<Tests>]
let tests = testList "persons' probabilities" [ averaging; order; careless ]
