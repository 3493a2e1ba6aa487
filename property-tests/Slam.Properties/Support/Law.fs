/// Seeded properties and comparisons shared by all laws.
[<AutoOpen>]
module Slam.Properties.Law

open System
open System.Collections.Generic
open Expecto
open Expecto.Logging
open FsCheck
open FsCheck.FSharp

/// Fixed, so that a failure repeats, unless SLAM_SEED gives another number or asks for a `fresh` one.
let private seed =
    match Environment.GetEnvironmentVariable "SLAM_SEED" with
    | null
    | "" -> 2019UL
    | "fresh" -> uint64 (Random.Shared.Next())
    | text ->
        match UInt64.TryParse text with
        | true, number -> number
        | _ -> failwith $"SLAM_SEED must be a whole number from 0, or fresh, but is '{text}'."

/// The setting that repeats this run.
let replay = $"SLAM_SEED={seed}"

let private check (cases: int) (property: Property) =
    let config = Config.QuickThrowOnFailure.WithMaxTest(cases).WithQuietOnSuccess true
    Check.One(config.WithReplay(seed, 20115UL).WithName replay, property)

/// A property over `cases` values.
let law (name: string) (cases: int) (values: Arbitrary<'T>) (body: 'T -> 'Testable) =
    testCase name (fun () -> check cases (Prop.forAll values body))

let private logger = Log.create "Law"

/// The body gives a case's labels and whether the law holds for it. Each named label must reach its share of the cases;
/// `--debug` prints the shares.
let classifiedLaw
    (name: string)
    (cases: int)
    (values: Arbitrary<'T>)
    (leastShares: (string * float) list)
    (body: 'T -> string list * bool)
    =
    testCase name (fun () ->
        let seen = List<string>()

        let classified value =
            let labels, holds = body value
            seen.AddRange labels
            List.fold (fun property label -> Prop.classify true label property) (Prop.ofTestable holds) labels

        check cases (Prop.forAll values classified)

        let shares =
            seen
            |> Seq.countBy id
            |> Map
            |> Map.map (fun _ count -> float count / float cases)

        let listed =
            [ for entry in shares -> $"{entry.Key} %.1f{100.0 * entry.Value}%%" ]
            |> String.concat ", "

        logger.debug (Message.eventX $"{name}: {listed}")

        for label, least in leastShares do
            Expect.isGreaterThanOrEqual
                (defaultArg (shares.TryFind label) 0.0)
                least
                $"the share of '{label}' among {listed} ({replay})")

/// False for NaN. The tolerance is absolute below 1 and relative above.
let near (tolerance: float) (expected: float) (actual: float) =
    abs (actual - expected) <= tolerance * max 1.0 (abs expected)

let allNear (tolerance: float) (expected: float seq) (actual: float seq) =
    Seq.length expected = Seq.length actual
    && Seq.forall2 (near tolerance) expected actual
