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
    let recovery = PatternRecovery.Of(simulation.Model, (fitOf settings simulation).Model)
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
                expectExact (FitSettings(Method = method)) (SimulationDesign.TwoParameter(15, 500, 0.1).Draw(RandomKey 1L))
            }

        test "EBIC counts the classes when they are listed, and 2^K after screening" {
            for screening, space in [ ScreeningMethod.None, 64.0; ScreeningMethod.Gibbs, 64.0 ] do
                let fit = fitOf (FitSettings(Method = SelectionMethod.Pem, Screening = screening)) small
                let size = fit.Model.Patterns.Count
                let logBinomial = List.sum [ for i in 0 .. size - 1 -> log ((space - float i) / float (i + 1)) ]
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
            let settings = FitSettings(Method = SelectionMethod.None, Prerequisites = ValueList.From [ Prerequisite(0, 1) ])
            let fit = PatternSelection.Fit(Responses.FromRows [ [| 1; 0 |]; [| 0; 0 |]; [| 1; 1 |] ], test, settings)
            Expect.equal fit.Model.Patterns (patterns [ "000"; "110"; "111" ]) "patterns"
        }

        test "an attribute that does not vary is warned of, and only then" {
            Expect.equal (codes (fitOf FitSettings.Default ((clear.WithSharedAttributes 1).Draw(RandomKey 1L)))) [ "constant-attribute" ] "shared"
            Expect.isEmpty (codes (fitOf FitSettings.Default small)) "none shared"
        }

        test "a run that meets its iteration limit says so" {
            for method in Enum.GetValues<SelectionMethod>() do
                let fit = fitOf (FitSettings(Method = method, Stopping = StoppingRule(Tolerance = 1e-12, MaxIterations = 2))) small
                Expect.isFalse fit.Converged $"{method} converged"
                Expect.contains (codes fit) "no-convergence" $"{method} warns"
        }

        test "several starts keep the best and count those that reach it" {
            for method in [ SelectionMethod.Auto; SelectionMethod.Pem; SelectionMethod.None ] do
                let one, four = fitOf (FitSettings(Method = method)) small, fitOf (FitSettings(Method = method, Starts = 4)) small
                Expect.equal four.StartsAtBest 4 $"{method}: a clear design has one maximum"
                expectNear 0.01 one.Ebic four.Ebic $"{method}"

            let rough = SimulationDesign.TwoParameter(16, 80, 0.25).Draw(RandomKey 1L)
            let one, six = fitOf (FitSettings(Method = SelectionMethod.Pem)) rough, fitOf (FitSettings(Method = SelectionMethod.Pem, Starts = 6)) rough
            Expect.isLessThan six.StartsAtBest 6 "a rough design has many"
            Expect.isLessThanOrEqual six.Ebic one.Ebic "the best is kept"
        }

        test "all 2^40 patterns are refused with a remedy" {
            let simulation = SimulationDesign.TwoParameter(40, 20, 0.1).Draw(RandomKey 1L)

            Expect.throwsC
                (fun () -> fitOf (FitSettings(Method = SelectionMethod.None)) simulation |> ignore)
                (fun error -> Expect.stringContains (error :?> LimitExceededException).Message "--select auto" "remedy")
        }

        test "a grid of the wrong kind is refused" {
            for method, value in [ SelectionMethod.Pem, 0.5; SelectionMethod.FpVem, -1.0; SelectionMethod.Auto, 2.0; SelectionMethod.Pem, nan ] do
                Expect.throwsT<ArgumentException>
                    (fun () -> fitOf (FitSettings(Method = method, Grid = ValueList.From [ value ])) small |> ignore)
                    $"{method} with {value}"
        }

        test "a fit can be cancelled" {
            use source = new CancellationTokenSource()
            use map = new ParallelBlockMap(2, source.Token)

            Expect.throwsT<OperationCanceledException>
                (fun () -> PatternSelection.Fit(small.Responses, small.Model.Measurement, map = map, progress = fun _ -> source.Cancel()) |> ignore)
                "cancelled"
        }

        test "a thinned sample keeps each row's share of the weight" {
            let responses = SimulationDesign.TwoParameter(6, 5000, 0.3).Draw(RandomKey 1L).Responses
            let weighted = responses.WithWeights [ for i in 0..4999 -> if responses.Answer(i, 0) = 1 then 9.0 else 1.0 ]

            let shareRight (rows: Responses) =
                Seq.sum (Seq.init rows.PersonCount (fun i -> rows.Weight i * float (rows.Answer(i, 0)))) / rows.TotalWeight

            let thinned = (Sample.From weighted).Thin(2000, RandomKey 2L)
            Expect.equal thinned.Size 2000.0 "size"
            expectNear 0.02 (shareRight weighted) (shareRight thinned.Rows) "share of right answers"
        }
    ]
