/// Designs rich in the premises of the theorems.
module Slam.Properties.Premises

open FsCheck
open FsCheck.FSharp
open Slam.Core
open Slam.Generators

/// A law "premise implies conclusion", whose premise must be met in this share of the cases.
let implication
    (name: string)
    (cases: int)
    (values: Arbitrary<'T>)
    (least: float)
    (premise: 'T -> bool)
    (follows: 'T -> bool)
    =
    classifiedLaw name cases values [ "premise met", least ] (fun value ->
        if premise value then
            [ "premise met" ], follows value
        else
            [], true)

/// Q-matrices with K ≤ 3, mostly of about this many items. Repeated rows meet the conditions without an identity.
let qs (items: int) : Gen<QMatrix> =
    let bounds = { Bounds.small with Items = items }

    let filled (row: int -> Gen<AttributePattern>) =
        gen {
            let! attributes = Gen.elements [ 2; 3; 3 ]
            let! distinct = Gen.elements [ 2; 3; 4; items; items ]
            let! rows = row attributes |> Gen.listOfLength distinct
            return QMatrix.FromPatterns(List.init items (fun j -> rows[j % distinct]))
        }

    Gen.frequency [
        1, Generate.randomQ bounds
        1, Generate.randomCompleteQ bounds
        2, filled Generate.qVector
        2, filled (Generate.pattern >> Gen.filter (fun row -> row.Count > 0))
    ]

let designs (models: ItemModel seq) (items: int) (patterns: int) : Arbitrary<Design> =
    Arb.fromGenShrink (Generate.design models patterns (qs items), Shrink.design)

/// Designs under the paper's order among the probabilities, the full order, or none.
let designsOfAnyOrder (items: int) : Arbitrary<Design> =
    let ordered (design: Design) order = {
        design with
            Measurement = design.Measurement.WithMonotonicity order
    }

    let orders =
        Gen.frequency [
            6, Gen.constant Monotonicity.Capable
            3, Gen.constant Monotonicity.Full
            1, Gen.constant Monotonicity.None
        ]

    Arb.fromGenShrink (Gen.map2 ordered (designs ItemModel.All items 6).Generator orders, Shrink.design)

/// Random values for a design, the same on every call, so that shrinking the design needs no shrinking of values.
let valuesOf (design: Design) : SlamModel =
    let seed =
        Seq.append design.Q.Rows design.Patterns
        |> Seq.collect _.ToArray()
        |> Seq.fold (fun sum bit -> 3UL * sum + uint64 bit) 1UL

    Generate.model design |> Gen.sampleWithSeed (Rnd seed) 10 1 |> Array.head

let withAllPatterns (design: Design) : Design = {
    design with
        Patterns = ValueList.From(BruteForce.everyPattern design.Q.AttributeCount |> List.sort)
}

let check (design: Design) : IdentifiabilityReport =
    Identifiability.Check(design.Measurement, design.Patterns)
