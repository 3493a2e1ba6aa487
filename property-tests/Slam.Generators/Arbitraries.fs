/// Generators paired with shrinkers that keep what the generator promises.
[<RequireQualifiedAccess>]
module Slam.Generators.Arbitraries

open FsCheck
open FsCheck.FSharp
open Slam.Core

let private hasIdentities (copies: int) (q: QMatrix) =
    Seq.init
        q.AttributeCount
        (q.ItemsRequiring
         >> Seq.filter (fun item -> q.Rows[item].Count = 1)
         >> Seq.length)
    |> Seq.forall (fun count -> count >= copies)

/// A pattern over this many attributes.
let pattern (attributes: int) : Arbitrary<AttributePattern> =
    Arb.fromGenShrink (Generate.pattern attributes, Shrink.pattern)

/// A Q-matrix without an empty row.
let anyQ (bounds: Bounds) : Arbitrary<QMatrix> =
    Arb.fromGenShrink (Generate.anyQ bounds, Shrink.q)

/// A Q-matrix that contains the identity.
let completeQ (bounds: Bounds) : Arbitrary<QMatrix> =
    Arb.fromGenShrink (Generate.completeQ bounds, Shrink.q >> Seq.filter (hasIdentities 1))

/// A Q-matrix with three copies of the identity.
let identifiableQ (bounds: Bounds) : Arbitrary<QMatrix> =
    Arb.fromGenShrink (Generate.identifiableQ bounds, Shrink.q >> Seq.filter (hasIdentities 3))

/// From one to `most` distinct patterns.
let patternSet (attributes: int) (most: int) : Arbitrary<ValueList<AttributePattern>> =
    Arb.fromGenShrink (Generate.patternSet attributes most, Shrink.patternSet)

/// Prerequisites without a cycle.
let hierarchy (attributes: int) : Arbitrary<Prerequisites> =
    Arb.fromGenShrink (Generate.hierarchy attributes, Shrink.hierarchy)

/// Item parameters that obey each item's model.
let itemParameters (measurement: MeasurementModel) : Arbitrary<ItemParameters> =
    Arb.fromGenShrink (Generate.itemParameters measurement, Shrink.itemParameters)

/// The answers of from one to `persons` persons drawn from a model.
let responses (persons: int) (model: SlamModel) : Arbitrary<Responses> =
    Arb.fromGenShrink (Generate.responses persons model, Shrink.responses)

let private designs (models: ItemModel seq) (bounds: Bounds) =
    Gen.frequency [ 2, Generate.randomQ bounds; 1, Generate.randomCompleteQ bounds ]
    |> Generate.design models bounds.Patterns

/// A test under these item models, on a Q that is complete at least one time in three, with a pattern set.
let design (models: ItemModel seq) (bounds: Bounds) : Arbitrary<Design> =
    Arb.fromGenShrink (designs models bounds, Shrink.design)

/// Such a design with item parameters and proportions.
let model (models: ItemModel seq) (bounds: Bounds) : Arbitrary<SlamModel> =
    Arb.fromGenShrink (designs models bounds |> Gen.bind Generate.model, Shrink.model)

/// Such a model with responses drawn from it.
let scenario (models: ItemModel seq) (bounds: Bounds) : Arbitrary<Scenario> =
    let scenarios =
        gen {
            let! truth = (model models bounds).Generator
            let! answers = Generate.responses bounds.Persons truth
            return { Model = truth; Responses = answers }
        }

    Arb.fromGenShrink (scenarios, Shrink.scenario)

/// A test with a hierarchy, mostly at the boundary of the DINA conditions.
let orderedTest (models: ItemModel seq) (bounds: Bounds) : Arbitrary<OrderedTest> =
    Arb.fromGenShrink (Generate.orderedTest models bounds, Shrink.orderedTest)

/// A design in which some items have several steps.
let stepDesign (models: ItemModel seq) (bounds: Bounds) : Arbitrary<Design> =
    let qs = Generate.anyQ bounds |> Gen.bind Generate.steps
    Arb.fromGenShrink (Generate.design models bounds.Patterns qs, Shrink.stepDesign)

/// The items that each kind of person answers.
let booklets (items: int) : Arbitrary<int[] list> =
    Arb.fromGenShrink (Generate.booklets items, Shrink.booklets)

/// Groups that share their items and patterns, with their responses.
let groups (models: ItemModel seq) (bounds: Bounds) : Arbitrary<GroupScenario> =
    Arb.fromGenShrink ((model models bounds).Generator |> Gen.bind (Generate.groups bounds.Persons), Shrink.groups)

/// A network over this many attributes.
let network (attributes: int) : Arbitrary<Network> =
    Arb.fromGenShrink (Generate.network attributes, Shrink.network)

/// A network model on a test under these item models, with responses drawn from it.
let networkScenario (models: ItemModel seq) (bounds: Bounds) : Arbitrary<NetworkScenario> =
    let scenarios =
        gen {
            let! test = designs models bounds
            let! truth = Generate.networkModel test.Measurement
            let! answers = Generate.networkResponses bounds.Persons truth
            return { Truth = truth; Answers = answers }
        }

    Arb.fromGenShrink (scenarios, Shrink.networkScenario)
