namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// Knowledge tracing: logs in which persons learn. A function without `With` runs on all processors.
[<RequireQualifiedAccess>]
module Tracing =
    /// Reads a log with every attempt, in the order of its rows, and a Q file. Bad input raises InputException.
    let load (logPath: string) (qPath: string) : Dataset =
        DatasetReader.Read(logPath, qPath, InputOptions.Default.WithOverTime()).Value

    /// A log from each attempt's person and item by name, and whether it was right, in order of time.
    let ofAttempts (q: QMatrix) (attempts: (string * string * bool) seq) : Result<Dataset, InputError> =
        let options = {
            ReadOptions.defaults with
                Input = InputOptions(Layout = ResponseLayout.Stacked, OverTime = true)
        }

        attempts
        |> Seq.map (fun (person, item, right) -> [ person; item; (if right then "1" else "0") ])
        |> Seq.append [ [ "person"; "item"; "score" ] ]
        |> Dataset.ofRows options q

    /// What `slam fit --over-time` computes. `Fit.overTime` adds the same to other options.
    let analyse (log: Dataset) : Analysis =
        Analysis.ofDataWith (Fit.overTime FitOptions.defaults) log

    /// Each skill with how it was learned; none unless the fit is one over time.
    let skills (fit: Fit) : (string * SkillLearning) list =
        fit.Tracing.Match((fun traced -> List.ofSeq (Seq.zip fit.Model.Q.AttributeNames traced.Skills)), (fun _ -> []))

    /// Like `eachNext`, run as given.
    let eachNextWith (running: Running) (log: Dataset) (fit: Fit) : Predictions =
        Running.run running (fun map _ -> Predictions.EachNext(fit, log, map))

    /// What `slam predict --each-next` computes: each attempt's chance from that person's earlier attempts alone.
    let eachNext (log: Dataset) (fit: Fit) : Predictions = eachNextWith Running.defaults log fit

    /// A log with its truth, as from `slam simulate --over-time`.
    let simulate (seed: int64) (design: LogDesign) : LogSimulation =
        LogSimulation.FromDesign(design, RandomKey seed)

    /// The data of a simulation.
    let data (simulation: LogSimulation) : Dataset =
        Dataset.From(simulation.Q, simulation.Responses)
