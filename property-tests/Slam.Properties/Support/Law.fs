/// Seeded properties and comparisons shared by all laws.
[<AutoOpen>]
module Slam.Properties.Law

open Expecto
open FsCheck
open FsCheck.FSharp

/// A property over `cases` values, with a fixed seed so that a failure repeats.
let law (name: string) (cases: int) (values: Arbitrary<'T>) (body: 'T -> 'Testable) =
    testCase name (fun () ->
        let config =
            Config.QuickThrowOnFailure.WithMaxTest(cases).WithQuietOnSuccess(true).WithReplay(2019UL, 20115UL)

        Check.One(config, Prop.forAll values body))

/// False for NaN. The tolerance is absolute below 1 and relative above.
let near (tolerance: float) (expected: float) (actual: float) =
    abs (actual - expected) <= tolerance * max 1.0 (abs expected)

let allNear (tolerance: float) (expected: float seq) (actual: float seq) =
    Seq.length expected = Seq.length actual
    && Seq.forall2 (near tolerance) expected actual
