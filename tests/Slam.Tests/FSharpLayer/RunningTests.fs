module Slam.Tests.RunningTests

open System
open System.Collections.Concurrent
open System.Threading
open Expecto
open Slam.Core
open Slam.FSharp

let private design = {
    SimulationOptions.paper 3 with
        TruePatterns = Patterns.parse [ "000"; "110"; "111" ]
        Persons = 200
        Noise = 0.1
}

let private data = lazy (Simulation.data (Simulation.draw 1L design))

let private options = {
    FitOptions.defaults with
        Threads = Some 1
}

let private analysis = lazy (Analysis.run options data.Value)
let private fit = lazy analysis.Value.Fit

let private study =
    lazy
        ([ Study.cell [ ("N", "200") ] design ]
         |> Study.create "s" [ "fpvem" ]
         |> Study.withReplications 1)

let private start =
    lazy (SlamModel.uniform 0.2 0.8 fit.Value.Model.Measurement [ pattern "000" ])

let private screening () =
    Screening.init ScreeningMethod.Gibbs options.Seed fit.Value.Model.Measurement data.Value.Responses

/// Every function that takes a `Running`, and whether it reports progress.
let private calls: (string * bool * (Running -> unit)) list = [
    let estimating () =
        Estimator.init data.Value.Responses fit.Value.Model Estimator.Em

    let searching () =
        PatternSearch.init options data.Value.Responses start.Value

    "fit", true, (fun running -> Fit.runWith (options |> Fit.withRunning running) data.Value |> ignore)
    "analysis", true, (fun running -> Analysis.runWith (options |> Fit.withRunning running) data.Value |> ignore)
    "front door", true, (fun running -> Analysis.ofDataWith (options |> Fit.withRunning running) data.Value |> ignore)
    "analysis bootstrap", true, (fun running -> Analysis.bootstrapWith running 1 data.Value analysis.Value |> ignore)

    "save",
    false,
    (fun running -> inTempFolder (fun folder -> Analysis.saveWith running folder data.Value analysis.Value))

    "mastery", false, (fun running -> Inference.masteryWith running data.Value fit.Value |> ignore)
    "diagnose", true, (fun running -> Inference.diagnoseWith running data.Value fit.Value |> ignore)
    "bootstrap", true, (fun running -> Inference.bootstrapWith running 1 data.Value fit.Value |> ignore)
    "study", true, (fun running -> Study.runWith running study.Value |> ignore)

    "saved study",
    true,
    (fun running ->
        inTempFolder (fun folder -> Study.runInWith running folder study.Value)
        |> ignore)

    "estimator", false, (fun running -> estimating () |> Estimator.runWith running StoppingRule.Default |> ignore)
    "estimator states", false, (fun running -> estimating () |> Estimator.statesWith running |> Seq.item 1 |> ignore)
    "screening", false, (fun running -> Screening.run (options |> Fit.withRunning running) data.Value |> ignore)
    "screening states", false, (fun running -> screening () |> Screening.statesWith running |> Seq.item 1 |> ignore)
    "search states", false, (fun running -> searching () |> PatternSearch.statesWith running |> Seq.item 1 |> ignore)
]

[<Tests>]
let tests =
    testList "F# running" [
        for name, reports, call in calls do
            test $"{name} takes threads, cancellation and progress" {
                let told = ConcurrentQueue<FitProgress>()
                call (Running.defaults |> Running.withThreads 1 |> Running.withProgress told.Enqueue)
                Expect.equal (not told.IsEmpty) reports "progress"

                Expect.throwsT<ArgumentOutOfRangeException>
                    (fun () -> call (Running.defaults |> Running.withThreads -1))
                    "threads"

                Expect.throwsT<OperationCanceledException>
                    (fun () -> call (Running.defaults |> Running.withCancellation (CancellationToken true)))
                    "cancellation"
            }

        test "options pipe into a plan, which changes no result" {
            let plan = options |> Fit.withThreads 2 |> Fit.withProgress ignore
            Expect.equal (Fit.runWith plan data.Value) fit.Value "a plan"
            Expect.equal (Fit.runWith options data.Value) fit.Value "plain options"
        }

        test "a fit stops when it is cancelled on its way" {
            use source = new CancellationTokenSource()

            let plan =
                options
                |> Fit.withCancellation source.Token
                |> Fit.withProgress (fun _ -> source.Cancel())

            Expect.throwsT<OperationCanceledException> (fun () -> Fit.runWith plan data.Value |> ignore) "cancelled"
        }

        test "screening is three steps, and keeps the true patterns" {
            let third = screening () |> Screening.states |> Seq.item 3
            Expect.equal third (screening () |> Screening.step |> Screening.step |> Screening.step) "states"
            Expect.equal (Screening.run options data.Value).Patterns third.Patterns "run"
            Expect.containsAll third.Patterns design.TruePatterns "the truth"
        }

        test "a search from one pattern finds the truth, within the options' hierarchy" {
            let search (given: FitOptions) =
                let last =
                    PatternSearch.init given data.Value.Responses start.Value
                    |> PatternSearch.states
                    |> Seq.find (fun state -> state.Restarts > 0)

                List.sort (List.ofSeq last.Model.Patterns)

            Expect.equal (search options) design.TruePatterns "free"

            Expect.all
                (search {
                    options with
                        Hierarchy = [ ("A3", "A1") ]
                })
                (fun found -> found.Has 2 || not (found.Has 0))
                "A3 before A1"
        }
    ]
