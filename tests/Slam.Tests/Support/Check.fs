/// Assertions and short constructors shared by all tests.
[<AutoOpen>]
module Slam.Tests.Check

open System
open System.IO
open Expecto
open Slam.Core

/// Fails on NaN as well as on a value out of tolerance.
let expectNear (tolerance: float) (expected: float) (actual: float) (what: string) =
    let near = abs (actual - expected) <= tolerance

    if not near then
        failtest $"{what}: expected {expected} ± {tolerance}, got {actual}"

let pattern (bits: string) = AttributePattern.Parse bits

let patterns (rows: string seq) = ValueList.From(Seq.map pattern rows)

let qOf (rows: string seq) = QMatrix.FromPatterns(patterns rows)

let repositoryRoot =
    Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "../../.."))

/// A file of the reference data. Skips the calling test when SLAM_REFERENCE_DATA is not set.
let referenceFile (relative: string) =
    match Environment.GetEnvironmentVariable "SLAM_REFERENCE_DATA" with
    | null
    | "" -> skiptest "SLAM_REFERENCE_DATA is not set"
    | folder -> Path.Combine(folder, relative)

/// Runs `body` with a new folder that is deleted afterwards.
let inTempFolder (body: string -> 'T) =
    let folder = Directory.CreateTempSubdirectory "slam-test-"

    try
        body folder.FullName
    finally
        folder.Delete true

/// Fails with all the faults, one a line, if there are any.
let expectNone (heading: string) (faults: string seq) =
    if not (Seq.isEmpty faults) then
        failtest (String.concat "\n  " (Seq.append [ heading + ":" ] faults))
