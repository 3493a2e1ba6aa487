namespace Slam.Generators

open FsCheck
open FsCheck.FSharp
open Slam.Core

/// Attempts in order of time, in which an item may recur.
type AttemptLog = {
    /// The items' skills.
    Q: QMatrix
    /// The number of persons, with or without attempts.
    Persons: int
    /// The attempts of all persons, mixed.
    Attempts: GivenAnswer list
    /// The time of each attempt, never falling; empty if the log has no times.
    Times: float list
}

/// Generators of logs for knowledge tracing.
[<RequireQualifiedAccess>]
module Logs =
    /// The responses of a log.
    let responses (log: AttemptLog) : Responses =
        match log.Times with
        | [] -> Responses.FromLog(log.Persons, log.Q.ItemCount, log.Attempts)
        | times -> Responses.FromTimedLog(log.Persons, log.Q.ItemCount, log.Attempts, times)

    /// The log of those attempts whose index and content pass a test.
    let filter (keep: int -> GivenAnswer -> bool) (log: AttemptLog) : AttemptLog =
        let kept = log.Attempts |> List.mapi keep |> Array.ofList

        let some (values: 'T list) =
            values |> List.indexed |> List.filter (fun (at, _) -> kept[at]) |> List.map snd

        {
            log with
                Attempts = some log.Attempts
                Times = some log.Times
        }

    /// Up to so many attempts by up to so many persons, with retries, and in half of the logs with ties and long pauses.
    let generate (persons: int) (attempts: int) (q: QMatrix) : Gen<AttemptLog> =
        gen {
            let! count = Gen.choose (1, persons)
            let! length = Gen.choose (1, attempts)

            let run =
                gen {
                    let! person = Gen.choose (0, count - 1)
                    let! item = Gen.choose (0, q.ItemCount - 1)
                    let! tries = Gen.elements [ 1; 1; 1; 2; 4 ]
                    let! answers = Gen.listOfLength tries (Gen.elements [ true; true; false ])
                    return [ for right in answers -> GivenAnswer(person, item, right) ]
                }

            let! runs = Gen.listOfLength length run
            let! isTimed = Gen.elements [ true; false ]

            let! pauses =
                Gen.listOfLength length (Gen.elements [ 0.0; 1.0; 30.0; 60.0; 90.0; 1e5 ])

            return {
                Q = q
                Persons = count
                Attempts = List.concat runs |> List.take length
                Times = if isTimed then List.tail (List.scan (+) 0.0 pauses) else []
            }
        }

    /// The log without its later half, and without each attempt in turn.
    let shrink (log: AttemptLog) : AttemptLog seq =
        seq {
            if log.Attempts.Length > 1 then
                filter (fun at _ -> 2 * at < log.Attempts.Length) log

                for dropped in 0 .. log.Attempts.Length - 1 do
                    filter (fun at _ -> at <> dropped) log
        }

    /// `generate` with `shrink`.
    let arbitrary (persons: int) (attempts: int) (q: QMatrix) : Arbitrary<AttemptLog> =
        Arb.fromGenShrink (generate persons attempts q, shrink)

    /// A population that learns, with or without an ability, drift and forgetting.
    let design (bounds: Bounds) : Gen<LogDesign> =
        gen {
            let! q = Generate.anyQ bounds
            let! persons = Gen.choose (1, bounds.Persons)
            let! attempts = Gen.choose (1, 30)
            let! slope = Gen.elements [ 0.0; 1.0; 2.0 ]
            let! drift = Gen.elements [ 0.0; 0.1 ]
            let! forgetting = Gen.elements [ 0.0; 0.05 ]
            let sized = LogDesign.Default.WithQ(q).WithSize(persons, attempts)
            return sized.WithAbility(slope, drift).WithForgetting forgetting
        }
