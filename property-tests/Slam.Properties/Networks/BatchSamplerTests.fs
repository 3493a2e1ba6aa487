/// The sampler with persons in the lanes of vectors agrees with exact enumeration, and with the single chain.
module Slam.Properties.BatchSamplerTests

open System
open System.Runtime.Intrinsics
open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators

let private map = BlockMap.Sequential

/// A few persons with different gaps in their answers, each with many chains, so that some batches mix them.
type private Batched(case: NetworkScenario) =
    let model = NetworkModel.From(case.Truth.Items, case.Truth.Network)
    let tables = NetworkTables(model, ItemCells model.Measurement, map)

    let weighted =
        case.Answers.WithWeights(Seq.init case.Answers.PersonCount (fun i -> 1.0 + float i / 3.0))

    member _.Model = model
    member _.Tables = tables
    member _.Chains(count) = ChainRows.Of(weighted, count)

    member _.Exact(person) =
        Enumeration.joint model (case.Answers.Row person)

    member this.Batches(count) =
        BatchTables.Of(tables, this.Chains count, map)

let private cases =
    Enumeration.cases 3
    |> Arb.filter (fun case -> not (isNull (Batched(case).Batches 1)))

/// The mean over all persons, by weight, of a function of the person, the pattern and the ability.
let private expected (batched: Batched) (value: int -> AttributePattern -> float -> float) =
    let rows = batched.Chains 1

    Seq.distinct rows.Rows
    |> Seq.sumBy (fun person ->
        rows.Responses.Weight person
        * Enumeration.mean (value person) (batched.Exact person))
    |> fun total -> total / rows.Size

let private sums (batched: Batched) =
    let rows = batched.Chains 12_000
    rows, NetworkSums.Of(batched.Tables, rows, [||], 40, true, RandomKey 1L, map)

[<Tests>]
let tests =
    testList "batch sampler" [
        law "its drawn patterns and abilities match exact enumeration" 20 cases
        <| fun case ->
            let batched = Batched case
            let (rows, drawn) = sums batched
            let each = Seq.init batched.Model.Q.AttributeCount

            let mean (value: int -> float) =
                Seq.sum (Seq.init rows.Count (fun c -> float rows.Weights[c] * value c))
                / rows.Size

            let patternsAgree =
                allNear
                    0.02
                    (each (fun k -> expected batched (fun _ -> Enumeration.holds k)))
                    (each (fun k -> mean (fun c -> float ((drawn.Patterns[c] >>> k) &&& 1UL))))

            let ability = mean (fun c -> Levels.Ability(int drawn.DrawnLevels[c]))

            (patternsAgree
             && near 0.04 (expected batched (fun _ _ ability -> ability)) ability)
            |> Prop.classify (batched.Model.Network.Edges.Count > 0) "has edges"

        law "its counts of right answers in each group match exact enumeration" 20 cases
        <| fun case ->
            let batched = Batched case
            let (rows, drawn) = sums batched
            let test = batched.Model.Measurement

            let groups = [
                for j in 0 .. test.Q.ItemCount - 1 do
                    for g in 0 .. test.GroupCount j - 1 -> j, g
            ]

            let exact (j, g) =
                expected batched (fun person pattern _ ->
                    if case.Answers.Row(person)[j] = 1 && test.GroupOf(j, pattern) = g then
                        1.0
                    else
                        0.0)

            let counted (j, g) =
                float (drawn.Items[2 * (test.Offsets[j] + g) + 1].Sum()) / rows.Size

            allNear 0.02 (List.map exact groups) (List.map counted groups)

        law "its log-likelihoods match exact enumeration" 20 cases
        <| fun case ->
            let batched = Batched case
            let rows = batched.Chains 1
            let struct (logs, _) = NetworkEvidence.ByRow(batched.Model, rows, 20_000, map)

            Seq.zip rows.Rows logs
            |> Seq.forall (fun (person, estimate) ->
                near 0.04 0.0 (estimate - log (Enumeration.evidence (batched.Exact person))))

        law "its joint chance of a pattern is the single chain's" 30 cases
        <| fun case ->
            let batched = Batched case
            let (batch, chain) = (ChainBatch(batched.Batches 1), Chain(batched.Tables, false))
            let rows = batch.Tables.Rows
            let patterns = Array.zeroCreate<uint64> PersonLanes.Count
            batch.Load(0, RandomKey 1L)
            batch.Start()
            batch.Step true
            batch.SavePatterns(patterns, 1)
            batch.Weigh()
            let mutable joint = batch.LogJoint()
            let lanes = PersonLanes.Each(&joint).ToArray()

            Seq.indexed rows.Rows
            |> Seq.forall (fun (c, person) ->
                chain.Load(rows.Responses, person)
                chain.Set(ReadOnlySpan(patterns, c, 1))
                near 1e-4 chain.LogJoint (float lanes[c]))

        law "transposing 32 words turns their bits into columns" 20 (Arb.fromGen (Gen.choose (0, 1_000_000)))
        <| fun seed ->
            let random = Random seed

            let words =
                Array.init 32 (fun _ -> uint64 (random.NextInt64(Int64.MinValue, Int64.MaxValue)))

            let turned = Array.copy words
            Bits.Transpose turned

            Seq.allPairs [ 0..31 ] [ 0..63 ]
            |> Seq.forall (fun (row, bit) ->
                uint64 ((Bits.Column(turned, bit) >>> row) &&& 1u) = ((words[row] >>> bit) &&& 1UL))

        law
            "the vector logarithm of a ratio matches the scalar one"
            500
            (Arb.fromGen (Gen.two (Gen.choose (1, 1 <<< 24))))
        <| fun (x, y) ->
            let fast =
                FloatMath.LogRatio(Vector256.Create(float32 x), Vector256.Create(float32 y))

            near 2e-5 (log (float x / float y)) (float (fast.ToScalar()))
    ]
