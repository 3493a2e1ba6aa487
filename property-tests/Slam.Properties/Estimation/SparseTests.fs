/// The sparse E-step against its plain twin, and the PEM runs that use it against plain steps.
module Slam.Properties.SparseTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Shell
open Slam.Properties.Formulas

/// log p + log P(R | α) for each pattern.
let private joint (model: SlamModel) (row: int[]) =
    Seq.map2 (fun pattern share -> log share + logProbability model.Items row pattern) model.Patterns model.Proportions
    |> Seq.toArray

let private normalised (logs: float[]) =
    let largest = Array.max logs
    let terms = logs |> Array.map (fun value -> exp (value - largest))
    let total = Array.sum terms
    terms |> Array.map (fun term -> term / total)

/// Neal and Hinton's step: light pairs keep their posteriors, and the heavy ones share the rest anew.
let private plainSparseStep (frozenAt: SlamModel) (model: SlamModel) (heavy: Set<int * int>) (rows: Responses) =
    sumOver model rows (fun i ->
        let before, logs =
            normalised (joint frozenAt (rows.Row i)), joint model (rows.Row i)

        let own =
            [| 0 .. logs.Length - 1 |] |> Array.filter (fun l -> heavy.Contains((i, l)))

        let posteriors, kept = Array.copy before, own |> Array.sumBy (Array.get before)

        if own.Length > 0 then
            for l, part in Array.zip own (normalised (Array.map (Array.get logs) own)) do
                posteriors[l] <- kept * part

        let bound =
            Array.map2
                (fun posterior value ->
                    if posterior > 0.0 then
                        posterior * (value - log posterior)
                    else
                        0.0)
                posteriors
                logs

        posteriors, Array.sum bound)

let private agrees (start: SlamModel) (responses: Responses) =
    let sample = Sample.From responses
    let estimator = Estimator.Pem -0.5
    let first = estimator.Init(sample, start)

    let noted =
        first.Advance(first.Update(), null, RowNotes(first.Counts, float start.Patterns.Count + 1.0))

    let sparse = noted.Sparse(null).Step(null).Step(null)

    let heavy =
        set [
            for block in 0 .. sample.Codes.BlockCount - 1 do
                for pair in noted.First.Pairs.In(block).ToArray() -> pair.Row, pair.Pattern
        ]

    let holdsLargePosteriors (i: int) =
        normalised (joint noted.Model (sample.Rows.Row i))
        |> Array.indexed
        |> Array.forall (fun (l, posterior) -> posterior * sample.Rows.Weight i < 1e-3 || heavy.Contains((i, l)))

    sparse.First.IsSparse
    && List.forall holdsLargePosteriors [ 0 .. sample.Rows.PersonCount - 1 ]
    && sameSums (plainSparseStep noted.Model sparse.Model heavy sample.Rows) (sumsOf sparse.Statistics)
    && sparse.Objective >= noted.Objective - 1e-8

/// The start of the paper's method at K = 16: the screened patterns in equal shares.
let private screened (persons: int) (missing: float) (seed: int) =
    let data =
        SimulationDesign.TwoParameter(16, persons, 0.1).WithMissingRate(missing).Draw(RandomKey(int64 seed))

    let sample = Sample.From data.Responses
    let found = Screening.Run(sample, data.Model.Measurement, RandomKey 1L)
    sample, SlamModel.FromEqualShares(found.Items, found.Patterns)

[<Tests>]
let tests =
    testList "sparse E-step" [
        law
            "equals the formula, and does not lower the objective"
            60
            (Arbitraries.scenario [ ItemModel.Dina; ItemModel.Dino; ItemModel.Gdina ] {
                Attributes = 6
                Items = 70
                Patterns = 40
                Persons = 30
             }
             |> Arb.filter (fun case -> case.Responses.IsInformative 0))
        <| fun case -> agrees case.Model case.Responses

        test "equals the formula over several blocks" {
            let data =
                SimulationDesign.TwoParameter(6, 700, 0.2).WithMissingRate(0.1).Draw(RandomKey 3L)

            Expect.isGreaterThan (Sample.From data.Responses).Codes.BlockCount 1 "there are blocks"
            Expect.isTrue (agrees data.Model data.Responses) "the sums agree"
        }

        test "a run among screened patterns ends where plain steps end, in a whole E-step unless it is rough" {
            for missing in [ 0.0; 0.1 ] do
                let sample, start = screened 400 missing 2
                let estimator, stopping = Estimator.Pem -2.0, StoppingRule(Tolerance = 1e-4)
                let first = estimator.Init(sample, start)
                let plain = estimator.States first |> Seq.find (fun state -> state.Change < 1e-4)
                let exact = estimator.Run(first, stopping).State
                let rough = estimator.Run(first, stopping, null, true).State
                Expect.isTrue rough.First.IsSparse "the rough run ends in a sparse step"
                Expect.equal exact.Statistics (SufficientStatistics.Of(sample, exact.Model)) "the other one does not"

                for run in [ exact; rough ] do
                    Expect.equal (estimator.Selected run) (estimator.Selected plain) "the selected patterns"
                    Expect.isTrue (allNear 1e-3 plain.Model.Proportions run.Model.Proportions) "their proportions"
        }

        test "keeps the iteration limit, and gives the same bits on any number of threads" {
            let sample, start = screened 900 0.0 5
            let estimator = Estimator.Pem -0.4
            let first = estimator.Init(sample, start)
            use map = new ParallelBlockMap(2)

            for limit in [ 9; 14; 25; 5000 ] do
                let stopping = StoppingRule(Tolerance = 1e-4, MaxIterations = limit)
                let state = estimator.Run(first, stopping, null, true).State
                Expect.isLessThanOrEqual state.Iteration limit "the steps"
                Expect.equal (estimator.Run(first, stopping, map, true).State) state $"at most {limit} steps"
        }
    ]
