module Slam.Tests.ItemModelTests

open System
open Expecto
open Slam.Core
open Slam.Tests.Fits

let private maximize (model: ItemModel) (order: Monotonicity) (successes: float list) (trials: float list) =
    let probabilities = Array.create trials.Length 0.5
    model.Maximize(ReadOnlySpan(List.toArray successes), ReadOnlySpan(List.toArray trials), order, Span probabilities)
    List.ofArray probabilities

let private expectAll (tolerance: float) (expected: float list) (actual: float seq) (what: string) =
    List.iter2 (fun left right -> expectNear tolerance left right what) expected (List.ofSeq actual)

let private models =
    testList "item models" [
        test "full monotonicity pools what the capable order leaves alone" {
            let rates order =
                maximize ItemModel.Gdina order [ 4.0; 6.0; 5.0; 9.0 ] [ 10.0; 30.0; 10.0; 10.0 ]

            expectAll 1e-12 [ 0.4; 0.2; 0.5; 0.9 ] (rates Monotonicity.Capable) "capable"
            expectAll 1e-12 [ 0.25; 0.25; 0.5; 0.9 ] (rates Monotonicity.Full) "full"
        }

        for model in [ ItemModel.Acdm; ItemModel.Llm; ItemModel.Rrum ] do
            test $"{model} sets a harmful attribute's effect to zero, unless effects may be negative" {
                let rates order =
                    maximize model order [ 3.0; 1.0; 9.0; 7.0 ] (List.replicate 4 10.0)

                expectAll 1e-9 [ 0.2; 0.2; 0.8; 0.8 ] (rates Monotonicity.Capable) "monotone"
                Expect.isLessThan (rates Monotonicity.None).[1] (rates Monotonicity.None).[0] "free"
            }

        for model, effects in
            [
                ItemModel.Dina, [ 0.2; 0.7 ]
                ItemModel.Dino, [ 0.2; 0.7 ]
                ItemModel.Gdina, [ 0.1; 0.2; 0.3; 0.25 ]
                ItemModel.Lcdm, [ -2.0; 1.0; 2.0; 1.0 ]
                ItemModel.Acdm, [ 0.1; 0.3; 0.5 ]
                ItemModel.Llm, [ -2.0; 1.5; 2.5 ]
                ItemModel.Rrum, [ -1.6; 0.5; 1.0 ]
            ] do
            test $"the effects of a {model} item among DINA items are recovered within four standard errors" {
                let q = qOf ("11" :: List.collect (List.replicate 4) [ "10"; "01" ])
                let test = MeasurementModel.FromModels(q, model :: List.replicate 8 ItemModel.Dina)

                let items =
                    ItemParameters.FromEffects(test, List.toArray effects :: List.replicate 8 [| 0.1; 0.8 |])

                let truth = SlamModel.FromEqualShares(items, allPatterns 2)
                let responses = draw 20_000 1 truth
                let fit = fitOf noSelection truth responses
                let errors = StandardErrors.Of(fit.Model, responses).Effects[0]
                Expect.equal fit.ParameterCount (3 + 16 + effects.Length) "parameters"

                for t, effect in Seq.indexed (ItemEffect.Of(fit, 0)) do
                    Expect.isLessThan errors[t].Value 0.1 "a sharp estimate"
                    expectNear (4.0 * errors[t].Value) effects[t] effect.Estimate.Value (effect.NameIn q)
            }

        test "effects that leave the unit interval are refused" {
            let test = MeasurementModel.From(qOf [ "11" ], ItemModel.Acdm)

            Expect.throwsT<ArgumentException>
                (fun () -> ItemParameters.FromEffects(test, [ [| 0.3; 0.4; 0.4 |] ]) |> ignore)
                "1.1"
        }

        test "a deep Boltzmann machine and its LLM give every answer and pattern the same probability" {
            let w = [ [| -2.0; 0.0 |]; [| 0.5; -1.0 |]; [| 0.0; -3.0 |]; [| 0.0; 0.0 |] ]
            let u = [ [| 0.7; -0.2; 0.1 |]; [| -1.1; 0.4; 0.0 |] ]
            let f, b, deep = [ 1.0; 0.3; 1.5; -0.4 ], [ 0.2; 0.9 ], [ -0.3; 0.6; 0.0 ]
            let model = BoltzmannMachine.From(w, f, b).WithSecondLayer(u, deep).ToModel()

            let dot (weights: float seq) (bits: AttributePattern) =
                Seq.sumBy (fun k -> Seq.item k weights) bits.Attributes

            let weight (answers: AttributePattern) (held: AttributePattern) =
                allPatterns 3
                |> List.sumBy (fun second ->
                    let links =
                        dot [ for row in w -> dot row held ] answers
                        + dot [ for row in u -> dot row second ] held

                    exp -(links + dot f answers + dot b held + dot deep second))

            let total =
                List.allPairs (allPatterns 4) (allPatterns 2)
                |> List.sumBy (fun (r, a) -> weight r a)

            Expect.equal model.Q (qOf [ "10"; "11"; "01"; "00" ]) "Q is the weights' support"

            for answers, l in List.allPairs (allPatterns 4) [ 0..3 ] do
                let factor j =
                    let theta = model.Items.Probability(j, model.Patterns[l])
                    if answers.Has j then theta else 1.0 - theta

                let joint =
                    List.fold (fun product j -> product * factor j) model.Proportions[l] [ 0..3 ]

                expectNear 1e-14 (weight answers model.Patterns[l] / total) joint $"{answers}"
        }

        test "a Boltzmann machine with huge weights stays finite, and one with too many units is refused" {
            let model = BoltzmannMachine.From([ [| -900.0 |] ], [ 0.0 ], [ 0.0 ]).ToModel()
            expectAll 1e-12 [ 0.0; 1.0 ] model.Proportions "proportions"

            let wide =
                BoltzmannMachine.From([ Array.zeroCreate 40 ], [ 0.0 ], Array.zeroCreate 40)

            Expect.throwsT<LimitExceededException> (wide.ToModel >> ignore) "2^40 patterns"
        }
    ]

let private classification =
    testList "classification" [
        test "patterns that the answers cannot tell apart tie, and the first is reported" {
            let model =
                population 0.1 ItemModel.Dina (qOf [ "10"; "01" ]) (patterns [ "00"; "01"; "10"; "11" ])

            let result =
                Classifier.From(model).Classify(Responses.FromRows [ [| 1; -1 |]; [| 1; 0 |] ])

            let tied, clear = result.Person 0, result.Person 1
            Expect.equal (string tied.Pattern, tied.Ties, tied.Answered) ("10", 1, 1) "a tie"
            expectAll 1e-12 [ 0.45; 0.9; 0.5 ] [ tied.Posterior; yield! tied.Mastery ] "its probabilities"
            Expect.equal (string clear.Pattern, clear.Ties) ("10", 0) "no tie"
            expectNear 1e-12 0.81 clear.Posterior "its posterior"
        }

        for attributes, items in [ 1, 1; 3, 67; 9, 70; 12, 1030 ] do
            test $"with {1 <<< attributes} patterns and {items} items the tables give Bayes' rule" {
                let q =
                    QMatrix.FromPatterns [
                        for j in 1..items -> AttributePattern.FromAttributes(attributes, [ j % attributes ])
                    ]

                let model = population 0.45 ItemModel.Dina q (allPatterns attributes)
                let responses = Simulation.Draw(model, 1, RandomKey 2L, 0.2).Responses

                let logs = [
                    for held in model.Patterns ->
                        responses.Row 0
                        |> Seq.mapi (fun j r ->
                            if r < 0 then 0.0
                            elif (r = 1) = held.Has((j + 1) % attributes) then log 0.55
                            else log 0.45)
                        |> Seq.sum
                ]

                let top = List.max logs
                let total = logs |> List.sumBy (fun value -> exp (value - top))

                expectAll
                    1e-10
                    [ for value in logs -> exp (value - top) / total ]
                    (Classifier.From(model).Posterior(responses, 0))
                    "φ"
            }
    ]

[<Tests>]
let tests = testList "models" [ models; classification ]
