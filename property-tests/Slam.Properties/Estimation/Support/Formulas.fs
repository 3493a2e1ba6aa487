/// Plain twins of the fast kernels, written straight from the paper's formulas.
module Slam.Properties.Formulas

open MathNet.Numerics
open Slam.Core

/// Σⱼ R log θ + (1 − R) log(1 − θ) over the answered items.
let logProbability (items: ItemParameters) (row: int[]) (pattern: AttributePattern) =
    row
    |> Array.mapi (fun j answer ->
        match answer with
        | 1 -> log (items.Probability(j, pattern))
        | 0 -> log (1.0 - items.Probability(j, pattern))
        | _ -> 0.0)
    |> Array.sum

type Sums = {
    LogLikelihood: float
    Persons: float[]
    Successes: float[][]
    Trials: float[][]
}

/// The sums of any posteriors, from each row's posterior and its term of the log-likelihood.
let sumOver (model: SlamModel) (responses: Responses) (ofRow: int -> float[] * float) =
    let test = model.Measurement

    let byGroup () =
        Array.init model.Q.ItemCount (test.GroupCount >> Array.zeroCreate)

    let persons, successes, trials =
        Array.zeroCreate model.Patterns.Count, byGroup (), byGroup ()

    let mutable total = 0.0

    for i in Seq.filter responses.IsInformative (seq { 0 .. responses.PersonCount - 1 }) do
        let row, (posteriors, term) = responses.Row i, ofRow i
        total <- total + responses.Weight i * term

        for l, pattern in Seq.indexed model.Patterns do
            let posterior = responses.Weight i * posteriors[l]
            persons[l] <- persons[l] + posterior

            for j in 0 .. row.Length - 1 do
                if row[j] <> Responses.Missing then
                    let group = test.GroupOf(j, pattern)
                    trials[j][group] <- trials[j][group] + posterior
                    successes[j][group] <- successes[j][group] + float row[j] * posterior

    {
        LogLikelihood = total
        Persons = persons
        Successes = successes
        Trials = trials
    }

/// The E-step with φ ∝ exp(logWeight + power × log P(R | α)).
let eStep (model: SlamModel) (logWeights: float[]) (power: float) (responses: Responses) =
    sumOver model responses (fun i ->
        let row = responses.Row i

        let logs =
            logWeights
            |> Array.mapi (fun l weight -> weight + power * logProbability model.Items row model.Patterns[l])

        let largest = Array.max logs

        let logSum =
            largest + log (logs |> Array.sumBy (fun value -> exp (value - largest)))

        logs |> Array.map (fun value -> exp (value - logSum)), logSum)

let plainEStep (model: SlamModel) (responses: Responses) =
    eStep model (model.Proportions |> Seq.map log |> Seq.toArray) 1.0 responses

/// Algorithm 1's next potentials.
let pemPotentials (lambda: float) (floor: float) (state: EstimatorState) =
    (plainEStep state.Model state.Sample.Rows).Persons
    |> Array.map (fun persons -> max floor (lambda + persons))

/// Algorithm 2's E-step, with E log p as the weights.
let variationalEStep (power: float) (state: EstimatorState) =
    let ofTotal = SpecialFunctions.DiGamma(Seq.sum state.Potentials)

    let weights = [|
        for potential in state.Potentials -> SpecialFunctions.DiGamma potential - ofTotal
    |]

    eStep state.Model weights power state.Sample.Rows

/// KL(Dir(Δ) ‖ Dir(β)).
let dirichletDivergence (potentials: float seq) (beta: float) =
    let total, count = Seq.sum potentials, float (Seq.length potentials)

    let term potential =
        SpecialFunctions.GammaLn beta - SpecialFunctions.GammaLn potential
        + (potential - beta)
          * (SpecialFunctions.DiGamma potential - SpecialFunctions.DiGamma total)

    SpecialFunctions.GammaLn total - SpecialFunctions.GammaLn(count * beta)
    + Seq.sumBy term potentials

let sumsOf (statistics: SufficientStatistics) =
    let items = statistics.Counts.Measurement.Q.ItemCount

    {
        LogLikelihood = statistics.LogLikelihood
        Persons = statistics.ExpectedPersons.ToArray()
        Successes = Array.init items (statistics.Successes >> Seq.toArray)
        Trials = Array.init items (statistics.Trials >> Seq.toArray)
    }

let sameSums (expected: Sums) (actual: Sums) =
    near 1e-10 expected.LogLikelihood actual.LogLikelihood
    && allNear 1e-9 expected.Persons actual.Persons
    && allNear 1e-9 (Array.concat expected.Successes) (Array.concat actual.Successes)
    && allNear 1e-9 (Array.concat expected.Trials) (Array.concat actual.Trials)
