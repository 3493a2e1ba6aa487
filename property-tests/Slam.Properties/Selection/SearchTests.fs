/// The laws of screening and of the pattern search.
module Slam.Properties.SearchTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Shell

let private cases (models: ItemModel seq) =
    Arbitraries.scenario models {
        Attributes = 6
        Items = 18
        Patterns = 6
        Persons = 120
    }
    |> Arb.filter (fun case -> case.Responses.IsInformative 0)

let private fromNothing (case: Scenario) =
    let start =
        SlamModel.FromEqualShares(case.Model.Items, [ AttributePattern.None case.Model.Q.AttributeCount ])

    PatternSearch.Init(Sample.From case.Responses, start)

/// One iteration of variational screening under DINA: mean-field updates in place, then the M-step.
let private variationalIteration (q: QMatrix) (rows: Responses) (means: float[][]) (theta: (float * float)[]) =
    let capable (held: float[]) j except =
        q.RequiredBy j
        |> Seq.filter ((<>) except)
        |> Seq.fold (fun all k -> all * held[k]) 1.0

    for i, held in Array.indexed means do
        let evidence j =
            match rows.Answer(i, j), theta[j] with
            | 1, (low, high) -> log (high / low)
            | 0, (low, high) -> log ((1.0 - high) / (1.0 - low))
            | _ -> 0.0

        for k in 0 .. q.AttributeCount - 1 do
            held[k] <-
                1.0
                / (1.0
                   + exp -(q.ItemsRequiring k |> Seq.sumBy (fun j -> capable held j k * evidence j)))

    Array.init q.ItemCount (fun j ->
        let rate (share: float[] -> float) =
            let sum counts =
                Array.indexed means
                |> Array.sumBy (fun (i, held) ->
                    if counts (rows.Answer(i, j)) then
                        rows.Weight i * share held
                    else
                        0.0)

            sum ((=) 1) / sum ((<>) Responses.Missing)

        rate (fun held -> 1.0 - capable held j -1), rate (fun held -> capable held j -1))

[<Tests>]
let tests =
    testList "search" [
        law "no step worsens the criterion or changes the state it was given" 40 (cases ItemModel.All)
        <| fun case ->
            let states = PatternSearch.States(fromNothing case) |> Seq.take 10 |> Seq.toList

            states.Head = fromNothing case
            && List.pairwise states
               |> List.forall (fun (before, after) ->
                   after.Criterion <= before.Criterion
                   && (after.Criterion < before.Criterion) = (after.Improvements > before.Improvements))

        law
            "automatic selection stays within prerequisites and a list"
            40
            (gen {
                let! case = (cases ItemModel.All).Generator
                let! order = Generate.hierarchy case.Model.Q.AttributeCount

                let! listed =
                    Gen.oneof [ Gen.constant (ValueList.From []); Generate.patternSetUnder order 8 ]

                let! screening = Gen.elements [ ScreeningMethod.Auto; ScreeningMethod.Gibbs ]

                return
                    case,
                    order,
                    FitSettings(Prerequisites = order.Edges, AllowedPatterns = listed, Screening = screening)
             }
             |> Arb.fromGen)
        <| fun (case, order, settings) ->
            PatternSelection.Fit(case.Responses, case.Model.Measurement, settings).Model.Patterns
            |> Seq.forall (fun pattern ->
                order.Allows pattern
                && (settings.AllowedPatterns.Count = 0
                    || Seq.contains pattern settings.AllowedPatterns))

        test "the same seed gives the same bits on any number of threads" {
            let simulation =
                SimulationDesign.TwoParameter(14, 1200, 0.15).WithMissingRate(0.1).Draw(RandomKey 3L)

            for settings in
                [
                    FitSettings.Default
                    FitSettings(Method = SelectionMethod.Pem, Explore = 10, Grid = ValueList.From [ -2.0 ])
                ] do
                let fitBy (map: BlockMap) =
                    PatternSelection.Fit(simulation.Responses, simulation.Model.Measurement, settings, map)

                let alone = fitBy BlockMap.Sequential

                for threads in [ 2; 3 ] do
                    use map = new ParallelBlockMap(threads)
                    Expect.equal (fitBy map) alone $"{settings.Method} on {threads} threads"
        }

        law
            "the vectorised screening sweep equals the formula"
            10
            (Arb.fromGen (Gen.zip (Gen.choose (3, 7)) (Gen.choose (200, 260))))
        <| fun (attributes, persons) ->
            let design =
                SimulationDesign
                    .TwoParameter(attributes, persons, 0.2)
                    .WithPatternCount(1 <<< attributes)
                    .WithMissingRate
                    0.1

            let simulation = design.Draw(RandomKey(int64 persons))
            let q, rows = simulation.Model.Q, (Sample.From simulation.Responses).Rows

            let mutable chains =
                ScreeningChains(rows, simulation.Model.Measurement, true, RandomKey 1L)

            let means = [| for pattern in chains.Patterns() -> Array.map float (pattern.ToArray()) |]
            let mutable theta = Array.create q.ItemCount (0.2, 0.8)

            for t in 1..2 do
                chains <- chains.Iterate(t, 1, 1, BlockMap.Sequential)
                theta <- variationalIteration q rows means theta

            let last = chains

            Array.indexed theta
            |> Array.forall (fun (j, (low, high)) ->
                let struct (actualLow, actualHigh) = last.Range j
                near 1e-4 low actualLow && near 1e-4 high actualHigh)

        law "exploration only adds to what screening proposes" 20 (cases [ ItemModel.Dina; ItemModel.Dino ])
        <| fun case ->
            let screened explore =
                Screening
                    .Run(Sample.From case.Responses, case.Model.Measurement, RandomKey 5L, explore = explore)
                    .Patterns
                |> Set.ofSeq

            Set.isSubset (screened 0) (screened 3)
            && (screened 0).Count <= case.Responses.PersonCount
    ]
