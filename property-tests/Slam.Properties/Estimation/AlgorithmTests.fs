/// EM, PEM and FP-VEM against the paper's algorithms, and what reordering may change.
module Slam.Properties.AlgorithmTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Properties.Formulas

let private cases =
    Arbitraries.scenario [ ItemModel.Dina; ItemModel.Dino; ItemModel.Gdina ] {
        Attributes = 4
        Items = 12
        Patterns = 10
        Persons = 60
    }
    |> Arb.filter (fun case -> case.Responses.IsInformative 0)

let private estimators = [
    Estimator.Em
    Estimator.ThresholdedEm
    Estimator.Pem -1.5
    Estimator.FpVem 0.7
]

let private statesOf (estimator: Estimator) (model: SlamModel) (responses: Responses) =
    estimator.States(estimator.Init(Sample.From responses, model))

let private shuffled (seed: int) (count: int) =
    Seq.zip (RandomKey(int64 seed).Uniforms()) (seq { 0 .. count - 1 })
    |> Seq.sort
    |> Seq.map snd
    |> Seq.toArray

/// Compares five steps on a case with five on the case with its persons, items and attributes in another order.
let private commutesWithReordering (estimator: Estimator) (case: Scenario, seed: int) =
    let model, responses = case.Model, case.Responses

    let items, attributes =
        shuffled seed model.Q.ItemCount, shuffled (seed + 1) model.Q.AttributeCount

    let moved (pattern: AttributePattern) =
        AttributePattern.FromBits(attributes |> Array.map (Array.get (pattern.ToArray())))

    let q = QMatrix.FromPatterns [ for j in items -> moved model.Q.Rows[j] ]

    let test =
        MeasurementModel.FromModels(q, [ for j in items -> model.Measurement.Models[j] ])

    let rows = [
        for i in shuffled (seed + 2) responses.PersonCount -> items |> Array.map (Array.get (responses.Row i))
    ]

    let fifth (test: MeasurementModel) patterns responses =
        let start =
            SlamModel.From(ItemParameters.FromRange(test, 0.2, 0.8), patterns, model.Proportions)

        (statesOf estimator start responses |> Seq.item 5).Model

    let plain = fifth model.Measurement model.Patterns responses
    let other = fifth test (Seq.map moved model.Patterns) (Responses.FromRows rows)

    allNear 1e-8 plain.Proportions other.Proportions
    && allNear 1e-6 [
        for j in items do
            for pattern in plain.Patterns -> plain.Items.Probability(j, pattern)
    ] [
        for j in 0 .. items.Length - 1 do
            for pattern in other.Patterns -> other.Items.Probability(j, pattern)
    ]

/// Plain steps until they stand still, against the quick run.
let private expectSameEnd (estimator: Estimator) (persons: int) (seed: int) =
    let simulation =
        SimulationDesign.TwoParameter(8, persons, 0.15).Draw(RandomKey(int64 seed))

    let test = simulation.Model.Measurement

    let start =
        SlamModel.FromEqualShares(ItemParameters.FromRange(test, 0.2, 0.8), EquivalenceClasses.Representatives test.Q)

    let first = estimator.Init(Sample.From simulation.Responses, start)

    let stepped =
        estimator.States first
        |> Seq.truncate 50_000
        |> Seq.find (fun state -> state.Change < 1e-8)

    let run = estimator.Run(first, StoppingRule.Default.WithTolerance 1e-8)
    Expect.equal run.StopReason StopReason.Converged "the run converges"
    Expect.equal (estimator.Selected run.State) (estimator.Selected stepped) $"the selected set, seed {seed}"
    Expect.isTrue (near 1e-7 stepped.Objective run.State.Objective) $"the objective: {stepped} against {run.State}"

[<Tests>]
let tests =
    testList "algorithms" [
        law "a PEM step is Algorithm 1" 100 cases
        <| fun case ->
            statesOf (Estimator.Pem(-1.5, 0.02)) case.Model case.Responses
            |> Seq.pairwise
            |> Seq.take 3
            |> Seq.forall (fun (before, after) -> allNear 1e-9 (pemPotentials -1.5 0.02 before) after.Potentials)

        law "an FP-VEM step is Algorithm 2, and its objective the variational bound" 100 cases
        <| fun case ->
            let states =
                statesOf (Estimator.FpVem(0.7, 0.05)) case.Model case.Responses
                |> Seq.take 4
                |> Seq.toList

            Seq.forall ((=) 0.05) states.Head.Potentials
            && List.pairwise states
               |> List.forall (fun (before, after) ->
                   let sums = variationalEStep 0.7 before

                   allNear 1e-9 (sums.Persons |> Array.map (fun persons -> 0.05 + 0.7 * persons)) after.Potentials
                   && near
                       1e-9
                       (sums.LogLikelihood - dirichletDivergence before.Potentials 0.05 / 0.7)
                       before.Objective)

        law "without a constraint the M-step is successes over trials" 100 cases
        <| fun case ->
            let test = case.Model.Measurement.WithMonotonicity Monotonicity.None

            let start =
                SlamModel.FromEqualShares(ItemParameters.FromRange(test, 0.2, 0.8), case.Model.Patterns)

            let sums, next =
                plainEStep start case.Responses, statesOf Estimator.Em start case.Responses |> Seq.item 1

            Seq.zip3
                (Array.concat sums.Successes)
                (Array.concat sums.Trials)
                (Seq.zip start.Items.Flat next.Model.Items.Flat)
            |> Seq.forall (fun (right, all, (before, after)) ->
                near
                    1e-9
                    (if all > 1e-9 then
                         max 1e-4 (min 0.9999 (right / all))
                     else
                         before)
                    after)

        law "EM never lowers the likelihood" 100 cases
        <| fun case ->
            statesOf Estimator.Em case.Model case.Responses
            |> Seq.take 12
            |> Seq.map (fun state -> (plainEStep state.Model case.Responses).LogLikelihood)
            |> Seq.pairwise
            |> Seq.forall (fun (before, after) -> after >= before - 1e-9)

        for estimator in estimators do
            law
                $"reordering persons, items or attributes only reorders the result of {estimator}"
                50
                (Arb.zip (cases, Arb.fromGen (Gen.choose (0, 1000))))
                (commutesWithReordering estimator)

            law
                $"a run of {estimator} keeps to its iteration limit and says so"
                30
                (Arb.zip (cases, Arb.fromGen (Gen.choose (1, 12))))
            <| fun (case, limit) ->
                let first = estimator.Init(Sample.From case.Responses, case.Model)

                let run =
                    estimator.Run(first, StoppingRule(Tolerance = 1e-6, MaxIterations = limit))

                run.State.Iteration <= limit
                && (run.StopReason = StopReason.Converged) = (run.State.Change < 1e-6)
                && (run.StopReason = StopReason.Converged || run.State.Iteration = limit)

        for estimator in
            [
                Estimator.ThresholdedEm
                Estimator.Pem -0.6
                Estimator.Pem -2.0
                Estimator.FpVem 0.9
            ] do
            test $"the quick run of {estimator} ends where plain steps end" {
                for seed in 1..3 do
                    expectSameEnd estimator 200 seed
            }
    ]
