/// Generators of Slam's values. `Arbitraries` pairs them with their shrinkers.
[<RequireQualifiedAccess>]
module Slam.Generators.Generate

open System.Numerics
open FsCheck
open FsCheck.FSharp
open MathNet.Numerics
open Slam.Core

let private upTo (name: string) (most: int) =
    if most < 1 then
        invalidArg name $"Must be at least 1, but is {most}."

    Gen.choose (1, most)

// The larger of two draws: small cases are mostly degenerate, and shrinking reaches them anyway.
let private mostlyLarge (name: string) (most: int) =
    Gen.map2 max (upTo name most) (upTo name most)

let private between (low: float) (high: float) =
    Gen.choose (0, 1_000_000_000)
    |> Gen.map (fun step -> low + (high - low) * float step / 1e9)

/// A pattern over this many attributes, each present with probability 1/2.
let pattern (attributes: int) : Gen<AttributePattern> =
    Gen.choose (0, 1)
    |> Gen.arrayOfLength attributes
    |> Gen.map AttributePattern.FromBits

/// A q-vector that requires from one to three attributes, most often one.
let qVector (attributes: int) : Gen<AttributePattern> =
    gen {
        let! count = Gen.elements [ 1; 1; 2; 2; 3 ]
        let! required = Gen.choose (0, attributes - 1) |> Gen.listOfLength count
        return AttributePattern.FromAttributes(attributes, required)
    }

let private qWithIdentities (copies: int) (bounds: Bounds) =
    gen {
        let! attributes = mostlyLarge "Attributes" bounds.Attributes
        let! items = mostlyLarge "Items" bounds.Items

        let! others =
            qVector attributes |> Gen.listOfLength (max 0 (items - copies * attributes))

        let identity =
            List.init attributes (fun k -> AttributePattern.FromAttributes(attributes, [ k ]))

        let! rows = Gen.shuffle (List.concat (others :: List.replicate copies identity))
        return QMatrix.FromPatterns rows
    }

/// Prerequisites among this many attributes, without a cycle.
let hierarchy (attributes: int) : Gen<Prerequisites> =
    gen {
        let! order = Gen.shuffle [ 0 .. attributes - 1 ]
        let! count = Gen.choose (0, 2 * attributes)
        let! pairs = Gen.choose (0, attributes - 1) |> Gen.two |> Gen.listOfLength count

        let edges = [
            for a, b in pairs do
                if a <> b then
                    Prerequisite(order[min a b], order[max a b])
        ]

        return Prerequisites.From(attributes, List.distinct edges)
    }

let private needs (order: Prerequisites) (attributes: int seq) =
    order.WithPrerequisites(AttributePattern.FromAttributes(order.AttributeCount, attributes))

// An item of its own for each attribute, and then just enough others for the DINA conditions.
let private sparingRows (order: Prerequisites) =
    let all = [ 0 .. order.AttributeCount - 1 ]

    let later (k: int) =
        all |> List.filter (fun other -> other <> k && (needs order [ other ]).Has k)

    let extend (rows: Gen<int list list>) (k: int) =
        gen {
            let! before = rows

            let measures (row: int list) =
                List.contains k row && (set row - set (later k)).Count = (set row).Count

            let needed =
                (if (needs order [ k ]).Count = 1 then 1 else 0)
                + (if (later k).IsEmpty then 1 else 0)

            let! more =
                Gen.elements (List.except (later k) all)
                |> Gen.map (fun other -> [ k; other ])
                |> Gen.listOfLength (max 0 (needed - (List.filter measures before).Length))

            return before @ more
        }

    gen {
        let! own =
            all
            |> List.map (fun k -> Gen.subListOf (needs order [ k ]).Attributes |> Gen.map (fun some -> k :: some))
            |> Gen.sequenceToList

        let! others = List.fold extend (Gen.constant []) all
        return own, others
    }

let private nearBoundary (mayBeIncomplete: bool) (items: int) (order: Prerequisites) =
    gen {
        let count = order.AttributeCount
        let! own, others = sparingRows order

        let! first =
            Gen.shuffle [
                for k in 0 .. count - 1 do
                    if (needs order [ k ]).Count = 1 then
                        k
            ]

        let! k, other, dropped =
            Gen.zip3 (Gen.choose (0, count - 1)) (Gen.choose (0, count - 1)) (Gen.choose (0, max 0 (others.Length - 1)))

        let pair = List.truncate 2 (List.ofArray first)

        let tied =
            others
            |> List.map (fun row ->
                if List.exists (needs order row).Has pair then
                    pair @ row
                else
                    row)

        let widened =
            List.map (fun row -> if List.contains k row then other :: row else row)

        let! rows =
            Gen.elements [
                own @ others
                own @ others
                own @ List.removeAt dropped others
                own @ tied
                (if mayBeIncomplete then
                     widened (own @ others)
                 else
                     own @ others)
            ]

        let! shuffled = Gen.shuffle (List.truncate (max items count) rows)
        return QMatrix.FromPatterns [ for row in shuffled -> AttributePattern.FromAttributes(count, row) ]
    }

/// A Q-matrix that just meets the DINA conditions under these prerequisites, or just misses one of them.
let boundaryQ (prerequisites: Prerequisites) : Gen<QMatrix> =
    nearBoundary true System.Int32.MaxValue prerequisites

let private withBoundary (copies: int) (bounds: Bounds) =
    let unordered (attributes: int) = Prerequisites.From(attributes, [])

    Gen.oneof [
        qWithIdentities copies bounds
        mostlyLarge "Attributes" bounds.Attributes
        |> Gen.bind (unordered >> nearBoundary (copies = 0) bounds.Items)
    ]

/// A Q-matrix of random rows, none of them empty. An attribute may be required by no item.
let randomQ (bounds: Bounds) : Gen<QMatrix> = qWithIdentities 0 bounds

/// The identity among random rows.
let randomCompleteQ (bounds: Bounds) : Gen<QMatrix> = qWithIdentities 1 bounds

/// A Q-matrix without an empty row: as from `randomQ`, or, as often, at the boundary of the DINA conditions.
let anyQ (bounds: Bounds) : Gen<QMatrix> = withBoundary 0 bounds

/// A Q-matrix that contains the identity. Half of them are at the boundary of the other DINA conditions.
let completeQ (bounds: Bounds) : Gen<QMatrix> = withBoundary 1 bounds

/// A Q-matrix with three copies of the identity, so that conditions A, B and C hold for all 2^K patterns.
let identifiableQ (bounds: Bounds) : Gen<QMatrix> = qWithIdentities 3 bounds

/// From one to `most` distinct patterns, in order.
let patternSet (attributes: int) (most: int) : Gen<ValueList<AttributePattern>> =
    gen {
        let! count = mostlyLarge (nameof most) most
        let! drawn = pattern attributes |> Gen.listOfLength (2 * count)
        return drawn |> List.distinct |> List.truncate count |> List.sort |> ValueList.From
    }

/// From one to `most` distinct patterns that respect the prerequisites, in order.
let patternSetUnder (prerequisites: Prerequisites) (most: int) : Gen<ValueList<AttributePattern>> =
    patternSet prerequisites.AttributeCount most
    |> Gen.map (
        Seq.map prerequisites.WithPrerequisites
        >> Seq.distinct
        >> Seq.sort
        >> ValueList.From
    )

/// A test on this Q. Three times in four all items follow the same one of `models`; otherwise each draws its own.
let measurement (models: ItemModel seq) (q: QMatrix) : Gen<MeasurementModel> =
    Gen.frequency [
        3, Gen.elements models |> Gen.map (List.replicate q.ItemCount)
        1, Gen.elements models |> Gen.listOfLength q.ItemCount
    ]
    |> Gen.map (fun chosen -> MeasurementModel.FromModels(q, chosen))

let private mainEffects (link: float -> float) (inverse: float -> float) (groups: int) (low: float) (high: float) =
    between 0.2 1.0
    |> Gen.arrayOfLength (BitOperations.Log2(uint32 groups))
    |> Gen.map (fun effects ->
        Array.init groups (fun group ->
            let present =
                effects |> Array.mapi (fun b effect -> effect * float ((group >>> b) &&& 1))

            inverse (link low + (link high - link low) * Array.sum present / Array.sum effects)))

let private itemProbabilities (model: ItemModel) (groups: int) =
    gen {
        let! low = between 0.05 0.3
        let! high = between 0.7 0.95

        match model.Name with
        | _ when groups = 1 -> return [| high |]
        | "acdm" -> return! mainEffects id id groups low high
        | "rrum" -> return! mainEffects log exp groups low high
        | "llm" -> return! mainEffects SpecialFunctions.Logit SpecialFunctions.Logistic groups low high
        | _ ->
            let! middle = between low (high - 0.1) |> Gen.arrayOfLength (groups - 2)
            return [| low; yield! middle; high |]
    }

/// Probabilities that obey each item's model: the lowest in 0.05 to 0.3, the capable group's in 0.7 to 0.95.
let itemParameters (measurement: MeasurementModel) : Gen<ItemParameters> =
    measurement.Models
    |> Seq.mapi (fun item model -> itemProbabilities model (measurement.GroupCount item))
    |> Gen.sequenceToList
    |> Gen.map (fun rows -> ItemParameters.FromProbabilities(measurement, rows))

/// This many positive proportions that sum to 1, none more than five times another.
let proportions (count: int) : Gen<float[]> =
    between 0.2 1.0
    |> Gen.arrayOfLength count
    |> Gen.map (fun weights ->
        let total = Array.sum weights
        weights |> Array.map (fun weight -> weight / total))

/// A test on a drawn Q with a set of at most `patterns` patterns.
let design (models: ItemModel seq) (patterns: int) (qs: Gen<QMatrix>) : Gen<Design> =
    gen {
        let! q = qs
        let! test = measurement models q
        let! set = patternSet q.AttributeCount patterns
        return { Measurement = test; Patterns = set }
    }

/// A test with a hierarchy. Three in four are at the boundary of the DINA conditions, as far as the bound on items allows.
let orderedTest (models: ItemModel seq) (bounds: Bounds) : Gen<OrderedTest> =
    gen {
        let! attributes = mostlyLarge "Attributes" bounds.Attributes
        let! drawn = hierarchy attributes

        // The conditions can tie two first attributes only if the same ones come after both.
        let first =
            [
                for k in 0 .. attributes - 1 do
                    if (needs drawn [ k ]).Count = 1 then
                        k
            ]
            |> List.truncate 2

        let shared = [
            for k in List.except first [ 0 .. attributes - 1 ] do
                if List.exists (needs drawn [ k ]).Has first then
                    for before in first -> Prerequisite(before, k)
        ]

        let! order =
            Gen.elements [
                drawn
                Prerequisites.From(attributes, Seq.distinct (Seq.append drawn.Edges shared))
            ]

        let! items = mostlyLarge "Items" bounds.Items

        let random =
            qVector attributes |> Gen.listOfLength items |> Gen.map QMatrix.FromPatterns

        let! q = Gen.frequency [ 3, nearBoundary true bounds.Items order; 1, random ]
        let! test = measurement models q
        return { Test = test; Order = order }
    }

/// The same rows as the steps of partial-credit items. Most items keep one step, as a proof rests on the first steps alone.
let steps (q: QMatrix) : Gen<QMatrix> =
    Gen.elements [ 1; 1; 0 ]
    |> Gen.listOfLength (q.ItemCount - 1)
    |> Gen.map (List.scan (+) 1 >> List.map (fun item -> $"Item{item}") >> q.AsSteps)

/// From one to three booklets over this many items: all of them, all but one, or any.
let booklets (items: int) : Gen<int[] list> =
    let all = [ 0 .. items - 1 ]
    let allBut = Gen.elements all |> Gen.map (fun item -> List.except [ item ] all)

    let booklet =
        Gen.frequency [ 1, Gen.constant all; 4, allBut; 2, Gen.subListOf all ]
        |> Gen.map (fun some -> Array.ofList (if some.IsEmpty then all else some))

    Gen.choose (1, 3) |> Gen.bind (fun count -> Gen.listOfLength count booklet)

/// Item parameters and proportions for a design.
let model (design: Design) : Gen<SlamModel> =
    Gen.map2
        (fun items (shares: float[]) -> SlamModel.From(items, design.Patterns, shares))
        (itemParameters design.Measurement)
        (proportions design.Patterns.Count)

/// The answers of from one to `persons` persons drawn from a model. One time in four, a fifth are missing.
let responses (persons: int) (model: SlamModel) : Gen<Responses> =
    gen {
        let! count = mostlyLarge (nameof persons) persons
        let! seed = Gen.choose (0, 1_000_000_000)
        let! missingRate = Gen.elements [ 0.0; 0.0; 0.0; 0.2 ]
        return Simulation.Draw(model, count, RandomKey(int64 seed), missingRate).Responses
    }

/// Two or three groups with a model's items and patterns, and from one to `persons` persons each. One group in three has
/// the model's own proportions, which is the boundary at which groups show no more than one population.
let groups (persons: int) (model: SlamModel) : Gen<GroupScenario> =
    let population =
        proportions model.Patterns.Count
        |> Gen.bind (fun shares ->
            let own = SlamModel.From(model.Items, model.Patterns, shares)
            Gen.elements [ model; own; own ])

    gen {
        let! count = Gen.choose (2, 3)
        let! truths = Gen.listOfLength count population
        let! parts = truths |> List.map (responses persons) |> Gen.sequenceToList

        let names, rows =
            List.unzip [
                for group, part in List.indexed parts do
                    for person in 0 .. part.PersonCount - 1 -> string (group + 1), part.Row person
            ]

        return {
            Populations = truths
            Grouped = Responses.FromRows(rows).WithGroups names
        }
    }

/// A network over this many attributes. Half of the attributes that have parents never leak.
let network (attributes: int) : Gen<Network> =
    let node (edges: Prerequisite seq) (attribute: int) =
        gen {
            let parents = [
                for edge in edges do
                    if edge.After = attribute then
                        edge.Before
            ]

            let! intercept = between -1.0 2.0
            let! slope = between 0.0 2.0
            let! leak = Gen.oneof [ Gen.constant 0.0; between 0.0 0.3 ]
            return NetworkNode.Root(intercept, slope).WithParents(parents, (if parents.IsEmpty then 0.0 else leak))
        }

    hierarchy attributes
    |> Gen.bind (fun order -> List.init attributes (node order.Edges) |> Gen.sequenceToList)
    |> Gen.map Network.From

/// A network with item parameters for a test. One time in three, the items also depend on the general ability.
let networkModel (measurement: MeasurementModel) : Gen<NetworkModel> =
    gen {
        let! items = itemParameters measurement
        let! population = network measurement.Q.AttributeCount
        let! slopes = between 0.0 1.5 |> Gen.listOfLength measurement.Q.ItemCount
        let plain = NetworkModel.From(items, population)
        return! Gen.elements [ plain; plain; plain.WithAbilitySlopes slopes ]
    }

/// The answers of from one to `persons` persons drawn from a network. Half of the time, some are missing.
let networkResponses (persons: int) (model: NetworkModel) : Gen<Responses> =
    gen {
        let! count = mostlyLarge (nameof persons) persons
        let! seed = Gen.choose (0, 1_000_000_000)
        let! missingRate = Gen.elements [ 0.0; 0.0; 0.2; 0.6 ]
        return NetworkSimulation.Draw(model, count, RandomKey(int64 seed), missingRate).Responses
    }

/// Two or three occasions of a test under these item models, at which persons learn. Half of the time, some miss an occasion.
let occasions (models: ItemModel seq) (bounds: Bounds) : Gen<OccasionSimulation> =
    gen {
        let! q = identifiableQ bounds
        let! model = Gen.elements models
        let! shape = Gen.elements [ PopulationShape.Ability; PopulationShape.Graph ]
        let! persons = mostlyLarge (nameof bounds) bounds.Persons
        let! count = Gen.choose (2, 3)
        let! gain = between 0.1 0.7
        let! loss = between 0.0 0.3
        let! absence = Gen.elements [ 0.0; 0.2 ]
        let! seed = Gen.choose (0, 1_000_000_000)
        let first = PopulationDesign(shape, QDesign.FromMatrix q, persons).WithModel model
        return OccasionDesign(first, count).WithChange(gain, loss).WithAbsence(absence).Draw(RandomKey(int64 seed))
    }
