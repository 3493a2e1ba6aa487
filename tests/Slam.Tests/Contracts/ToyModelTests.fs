/// A structural model that the product has never heard of, defined here and nowhere else.
module Slam.Tests.ToyModelTests

open Expecto
open Slam.Core
open Slam.Shell

/// Each attribute is mastered with its own chance, whatever the others.
type internal Independent(items: ItemParameters, chances: float list) =
    inherit FittedModel()

    let patterns = [
        for bits in 0 .. (1 <<< chances.Length) - 1 ->
            AttributePattern.FromBits [| for k in 0 .. chances.Length - 1 -> (bits >>> k) &&& 1 |]
    ]

    let factors (pattern: AttributePattern) =
        List.mapi (fun k p -> if pattern.Has k then p else 1.0 - p) chances

    let shares = List.map (factors >> List.reduce (*)) patterns

    override _.Name = "independent attributes"

    override this.Listed =
        SlamModel(items, ValueList.From patterns, ValueList.From shares, Whole = Derived<FittedModel> this)

    override this.Parameters(_, _, _) =
        let slopes (pattern: AttributePattern) (share: float) = [|
            for k, factor in List.indexed (factors pattern) ->
                Slope(k, (if pattern.Has k then share else -share) / factor)
        |]

        StructuralParameters.From(this.Listed, chances.Length, Array.ofList (List.map2 slopes patterns shares))

    override this.Estimate(responses, test, settings, map) =
        let step (model: Independent) _ =
            let sums = model.Sum(responses, map)

            let persons =
                SufficientStatistics.Of(Sample.From responses, model.Listed).ExpectedPersons

            let holders k =
                Seq.sum (Seq.map2 (fun (p: AttributePattern) n -> if p.Has k then n else 0.0) patterns persons)

            let next = ItemEstimates(model.Items, ItemPrior.Flat).Update(sums.Counts, map)
            Independent(next.Parameters, List.mapi (fun k _ -> holders k / sums.SampleSize) chances)

        let first =
            Independent(ItemParameters.FromRange(test, 0.2, 0.8), List.map (fun _ -> 0.5) chances)

        let model = List.fold step first [ 1..40 ]
        let sums = model.Sum(responses, map)

        Fit(
            Settings = settings,
            Model = model.Listed,
            Estimable = sums.Counts.Estimable(),
            Persons = responses.PersonCount,
            SampleSize = sums.SampleSize,
            Candidates = patterns.Length,
            LogSpaceSize = 0.0,
            LogLikelihood = model.Evidence(responses, Effort.Usual, map).LogLikelihood,
            ParameterCount = sums.Counts.ParameterCount() + chances.Length,
            StopReason = StopReason.Converged
        )

let private q =
    qOf (List.concat (List.replicate 3 [ "100"; "010"; "001"; "110"; "011" ]))

let private truth =
    Independent(ItemParameters.FromRange(MeasurementModel.From(q, ItemModel.Dina), 0.1, 0.9), [ 0.3; 0.5; 0.7 ])

let private drawn = lazy (truth.Simulate(0L, 600, RandomKey 1L, 0.0))

let private fitted =
    lazy (truth.Estimate(drawn.Value.Responses, truth.Items.Measurement, FitSettings.Default, BlockMap.Sequential))

[<Tests>]
let tests =
    testList "a new structural model" [
        test "simulates its own population, which its estimate finds" {
            for expected, mastery in Seq.zip [ 0.3; 0.5; 0.7 ] (fitted.Value.Mastery()) do
                expectNear 0.07 expected mastery.Share "mastery"
        }

        test "scores persons" {
            let persons =
                Classifier.FromFit(fitted.Value).Classify(drawn.Value.Responses).Persons

            let right =
                Seq.map2 (fun (one: PersonClassification) real -> one.Pattern = real) persons drawn.Value.Patterns

            Expect.isGreaterThan (Seq.length (Seq.filter id right)) 520 "patterns right, of 600"

            let odd =
                PersonFit.Of(fitted.Value, drawn.Value.Responses)
                |> Seq.filter (fun p -> p.Value < 0.05)

            expectNear 20.0 30.0 (float (Seq.length odd)) "persons who misfit at the 5% level"
        }

        test "predicts answers" {
            let (fit, stranger) = (fitted.Value, PersonItem(PersonItem.Stranger, 3))
            let (mastery, item) = (fit.Mastery(), fit.Model.Items.Probabilities 3)
            let expected = item[0] + mastery[0].Share * mastery[1].Share * (item[1] - item[0])

            expectNear
                1e-9
                expected
                (Predictor.FromFit(fit).Predict(drawn.Value.Responses, [ stranger ])[0])
                "a stranger's"
        }

        test "is diagnosed with its own three parameters, not with a list's seven" {
            let diagnosis = Diagnosis.Of(fitted.Value, drawn.Value.Responses)
            Expect.equal diagnosis.ModelFit.M2.Value.DegreesOfFreedom (120 - 30 - 3) "degrees of freedom"
            Expect.isGreaterThan diagnosis.ModelFit.M2.Value.P 0.01 "p of a true model"

            expectNear
                0.005
                (sqrt (0.09 / 420.0))
                (diagnosis.StandardErrors.Probabilities.[0].[0].Value)
                "a guess's error"

            expectNear 0.05 0.92 (diagnosis.Accuracy.Stated(diagnosis.Accuracy.Test).Value) "accuracy"
            Expect.isFalse (Seq.exists (fun (item: QSuggestion) -> item.IsChange) diagnosis.QValidation) "changes to Q"
        }

        test "is summarised, reported and resampled, and never taken for a list" {
            let (fit, responses) = (fitted.Value, drawn.Value.Responses)
            let analysis = Analysis.FromFit fit
            Expect.notEqual fit.Population PopulationKind.Patterns "the population"
            Expect.stringContains (analysis.Summary()) "independent attributes" "the summary"
            Expect.stringContains (Report.ForAnalysis(analysis, responses).Html) "independent attributes" "the report"
            Expect.isEmpty (Bootstrap.Run(responses, fit, 2)).Prerequisites "prerequisites"
        }
    ]
