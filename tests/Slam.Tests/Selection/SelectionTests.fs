/// Whole fits of simulated data whose right answer is known.
module Slam.Tests.SelectionTests

open System
open System.Threading
open Expecto
open Slam.Core
open Slam.Shell

let private fitOf (settings: FitSettings) (simulation: Simulation) =
    PatternSelection.Fit(simulation.Responses, simulation.Model.Measurement, settings)

let private expectExact (settings: FitSettings) (simulation: Simulation) =
    let recovery =
        PatternRecovery.Of(simulation.Model, (fitOf settings simulation).Model)

    Expect.isTrue recovery.IsExact $"{recovery}"

let private codes (fit: Fit) = [ for warning in fit.Warnings -> warning.Code ]

let private clear = SimulationDesign.TwoParameter(20, 600, 0.1)

let private small = SimulationDesign.TwoParameter(6, 400, 0.1).Draw(RandomKey 1L)

let private designs = [
    "K = 100", SimulationDesign.TwoParameter(100, 1000, 0.2).WithPatternCount 20
    "unequal shares", clear.WithShareRatio 10.0
    "patterns one flip apart", clear.WithNeighbours(5).WithPersons 1000
    "missing answers", clear.WithMissingRate 0.3
    "a random Q", clear.WithQ(QDesign.Random(20, 70))
    "attributes that all patterns share or lack", clear.WithSharedAttributes(2).WithAbsentAttributes 2
    "GDINA with such attributes", SimulationDesign.AllEffect(20, 600).WithSharedAttributes(2).WithAbsentAttributes 2
    "DINO with such attributes", clear.WithModel(ItemModel.Dino).WithSharedAttributes(2).WithAbsentAttributes 2
    "a share of 0.1% in a sample searched in parts", SimulationDesign.TwoParameter(16, 40_000, 0.15).WithRareShare 0.001
]

[<Tests>]
let tests =
    testList "selection" [
        for name, design in designs do
            test $"automatic selection recovers {name}" { expectExact FitSettings.Default (design.Draw(RandomKey 1L)) }

        for method in [ SelectionMethod.Pem; SelectionMethod.FpVem ] do
            test $"{method} recovers the paper's strong design after screening" {
                expectExact
                    (FitSettings(Method = method))
                    (SimulationDesign.TwoParameter(15, 500, 0.1).Draw(RandomKey 1L))
            }

        test "EBIC counts the classes when they are listed, and 2^K after screening" {
            for screening, space in [ ScreeningMethod.None, 64.0; ScreeningMethod.Gibbs, 64.0 ] do
                let fit =
                    fitOf (FitSettings(Method = SelectionMethod.Pem, Screening = screening)) small

                let size = fit.Model.Patterns.Count

                let logBinomial =
                    List.sum [ for i in 0 .. size - 1 -> log ((space - float i) / float (i + 1)) ]

                expectNear 1e-8 (-2.0 * fit.LogLikelihood + float size * log 400.0 + 2.0 * logBinomial) fit.Ebic "EBIC"
                Expect.equal fit.Ebic (fit.Path |> Seq.map _.Ebic |> Seq.min) "the fit is the path's best point"
                Expect.equal (fit.Candidates < 64) (screening = ScreeningMethod.Gibbs) "screening proposes fewer"
        }

        test "EBIC's size term holds for 2^1000 patterns" {
            let expected = 3.0 * log 100.0 + 2.0 * (3000.0 * log 2.0 - log 6.0)
            expectNear 1e-9 expected (Ebic(100.0, 1000.0 * log 2.0, 1.0).Penalty 3) "penalty"
        }

        test "a class whose usual representative is forbidden stands as its least allowed member" {
            let test = MeasurementModel.From(qOf [ "010"; "011" ], ItemModel.Dina)

            let settings =
                FitSettings(Method = SelectionMethod.None, Prerequisites = ValueList.From [ Prerequisite(0, 1) ])

            let fit =
                PatternSelection.Fit(Responses.FromRows [ [| 1; 0 |]; [| 0; 0 |]; [| 1; 1 |] ], test, settings)

            Expect.equal fit.Model.Patterns (patterns [ "000"; "110"; "111" ]) "patterns"
        }

        test "an attribute that does not vary is warned of, and only then" {
            Expect.equal
                (codes (fitOf FitSettings.Default ((clear.WithSharedAttributes 1).Draw(RandomKey 1L))))
                [ "constant-attribute" ]
                "shared"

            Expect.isEmpty (codes (fitOf FitSettings.Default small)) "none shared"
        }

        test "a run that meets its iteration limit says so" {
            for method in Enum.GetValues<SelectionMethod>() do
                let fit =
                    fitOf
                        (FitSettings(Method = method, Stopping = StoppingRule(Tolerance = 1e-12, MaxIterations = 2)))
                        small

                Expect.isFalse fit.Converged $"{method} converged"
                Expect.contains (codes fit) "no-convergence" $"{method} warns"
        }

        test "several starts keep the best and count those that reach it" {
            for method in [ SelectionMethod.Auto; SelectionMethod.Pem; SelectionMethod.None ] do
                let one, four =
                    fitOf (FitSettings(Method = method)) small, fitOf (FitSettings(Method = method, Starts = 4)) small

                Expect.equal four.StartsAtBest 4 $"{method}: a clear design has one maximum"
                expectNear 0.01 one.Ebic four.Ebic $"{method}"

            let rough = SimulationDesign.TwoParameter(16, 80, 0.25).Draw(RandomKey 1L)

            let one, six =
                fitOf (FitSettings(Method = SelectionMethod.Pem)) rough,
                fitOf (FitSettings(Method = SelectionMethod.Pem, Starts = 6)) rough

            Expect.isLessThan six.StartsAtBest 6 "a rough design has many"
            Expect.isLessThanOrEqual six.Ebic one.Ebic "the best is kept"
        }

        test "several starts keep the path that was asked for" {
            let settings = FitSettings(Grid = ValueList.From [ 0.9; 0.7 ], Starts = 6)

            for simulation in [ small; SimulationDesign.TwoParameter(16, 60, 0.3).Draw(RandomKey 1L) ] do
                let one, six = fitOf (settings.WithStarts 1) simulation, fitOf settings simulation
                Expect.equal (six.Path, six.Candidates) (one.Path, one.Candidates) "path and candidates"
        }

        test "weights that cannot be counts are warned of, and tiny ones do not reward patterns" {
            let weighted (weight: int -> float) =
                PatternSelection.Fit(
                    small.Responses.WithWeights(Seq.init 400 weight),
                    small.Model.Measurement,
                    FitSettings(Method = SelectionMethod.FpVem)
                )

            for weight in [ 1e-6; 0.0025; 1.5; 30.0 ] do
                Expect.contains (codes (weighted (fun _ -> weight))) "weight-scale" $"each {weight}"

            Expect.equal (weighted (fun _ -> 1e-6)).Model.Patterns.Count 1 "next to no data"
            Expect.isEmpty (codes (weighted (fun i -> 0.5 + float (i % 2)))) "a mean of 1"
            Expect.isEmpty (codes (weighted (fun i -> 1.0 + float (i % 2)))) "counts"
        }

        test "automatic selection keeps to the threshold" {
            let shares = ValueList.From [ 0.4; 0.3; 0.25; 0.05 ]

            let simulation =
                SimulationDesign.TwoParameter(6, 1000, 0.1).WithShares(shares).Draw(RandomKey 1L)

            Expect.equal (fitOf FitSettings.Default simulation).Model.Patterns.Count 4 "by default"

            Expect.equal
                (fitOf (FitSettings(ThresholdPersons = 100.0)) simulation).Model.Patterns.Count
                3
                "above a tenth"
        }

        test "a penalty that no pattern survives selects one, not all" {
            let fit =
                fitOf (FitSettings(Method = SelectionMethod.Pem, Grid = ValueList.From [ -1000.0 ])) small

            Expect.equal fit.Model.Patterns.Count 1 "patterns"
        }

        test "edges to an attribute that no item measures are implied by Q under every model" {
            for model in ItemModel.All do
                let test = MeasurementModel.From(qOf [ "10"; "10" ], model)

                let hierarchy =
                    test.HierarchyOf(PatternSpace(test, ValueList.From [], ValueList.From []).Classes 10)

                Expect.equal [ for edge in hierarchy.Edges -> edge.ImpliedByQ ] [ true ] $"{model}"
        }

        test "patterns drawn under long chains are spread over their whole height" {
            let chains = [
                for k in 1..199 do
                    if k <> 100 then
                        Prerequisite(k - 1, k)
            ]

            let design =
                SimulationDesign.TwoParameter(200, 1, 0.1).WithPrerequisites(chains).WithPatternCount 200

            let mastered =
                design.DrawModel(RandomKey 1L).Patterns
                |> Seq.averageBy (fun pattern -> float pattern.Count)

            expectNear 10.0 100.0 mastered "attributes mastered; the standard error is 3"
        }

        test "all 2^40 patterns are refused with a remedy" {
            let simulation = SimulationDesign.TwoParameter(40, 20, 0.1).Draw(RandomKey 1L)

            Expect.throwsC
                (fun () -> fitOf (FitSettings(Method = SelectionMethod.None)) simulation |> ignore)
                (fun error ->
                    Expect.stringContains (error :?> LimitExceededException).Message "ScreeningMethod.Auto" "remedy")
        }

        test "a grid of the wrong kind is refused" {
            for method, value in
                [
                    SelectionMethod.Pem, 0.5
                    SelectionMethod.FpVem, -1.0
                    SelectionMethod.Auto, 2.0
                    SelectionMethod.Pem, nan
                ] do
                Expect.throwsT<ArgumentException>
                    (fun () ->
                        fitOf (FitSettings(Method = method, Grid = ValueList.From [ value ])) small
                        |> ignore)
                    $"{method} with {value}"
        }

        test "a fit can be cancelled" {
            use source = new CancellationTokenSource()
            use map = new ParallelBlockMap(2, source.Token)

            Expect.throwsT<OperationCanceledException>
                (fun () ->
                    PatternSelection.Fit(
                        small.Responses,
                        small.Model.Measurement,
                        map = map,
                        progress = fun _ -> source.Cancel()
                    )
                    |> ignore)
                "cancelled"
        }

        test "a thinned sample keeps each row's share of the weight" {
            let responses =
                SimulationDesign.TwoParameter(6, 5000, 0.3).Draw(RandomKey 1L).Responses

            let weighted =
                responses.WithWeights [ for i in 0..4999 -> if responses.Answer(i, 0) = 1 then 9.0 else 1.0 ]

            let shareRight (rows: Responses) =
                Seq.sum (Seq.init rows.PersonCount (fun i -> rows.Weight i * float (rows.Answer(i, 0))))
                / rows.TotalWeight

            let thinned = (Sample.From weighted).Thin(2000, RandomKey 2L)
            Expect.equal thinned.Size 2000.0 "size"
            expectNear 0.02 (shareRight weighted) (shareRight thinned.Rows) "share of right answers"
        }
    ]
