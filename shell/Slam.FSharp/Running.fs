namespace Slam.FSharp

open System
open System.Threading
open Slam.Core
open Slam.Shell

/// How long work is run: its threads, cancellation, progress and warnings. No result depends on it.
[<NoEquality; NoComparison>]
type Running = internal {
    ThreadCount: int
    Cancellation: CancellationToken
    Progress: FitProgress -> unit
    Warn: Warning -> unit
}

/// Start from `Running.defaults`, and pass the result to a function whose name ends in `With`.
[<RequireQualifiedAccess>]
module Running =
    /// All processors, to the end, with no report of progress.
    let defaults: Running = {
        ThreadCount = 0
        Cancellation = CancellationToken.None
        Progress = ignore
        Warn = fun warning -> eprintfn $"warning [{warning.Code}]: {warning.Message}"
    }

    /// On this many threads, the caller's included; 0 means one for each processor.
    let withThreads (threads: int) (running: Running) : Running = { running with ThreadCount = threads }

    /// Raising OperationCanceledException soon after the token is cancelled.
    let withCancellation (cancellation: CancellationToken) (running: Running) : Running = {
        running with
            Cancellation = cancellation
    }

    /// Telling a function how far the work has come. Bootstraps and studies call it from any thread.
    let withProgress (progress: FitProgress -> unit) (running: Running) : Running = { running with Progress = progress }

    /// Giving a function the warnings that a result has no room for. By default they go to standard error.
    let withWarnings (warn: Warning -> unit) (running: Running) : Running = { running with Warn = warn }

    let private start (running: Running) =
        running.Cancellation.ThrowIfCancellationRequested()
        new ParallelBlockMap(running.ThreadCount, running.Cancellation)

    let internal run (running: Running) (work: BlockMap -> Action<FitProgress> -> 'T) : 'T =
        use map = start running
        work map (Action<FitProgress> running.Progress)

    /// The threads last as long as an enumeration.
    let internal stream (running: Running) (states: BlockMap -> 'T seq) : 'T seq =
        seq {
            use map = start running
            yield! states map
        }
