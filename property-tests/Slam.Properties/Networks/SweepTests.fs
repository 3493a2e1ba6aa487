/// The stochastic E-step, in batches or by single chains, agrees with exact enumeration.
module Slam.Properties.SweepTests

open System
open System.Runtime.Intrinsics
open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators

let private map = BlockMap.Sequential

/// A few persons with different gaps in their answers, each with many chains, so that some batches mix them.
type private Sweeping(case: NetworkScenario) =
    let model = case.Truth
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

let private cases = Enumeration.cases 3

let private inBatches (case: NetworkScenario) = not (isNull (Sweeping(case).Batches 1))

let private batchCases = Arb.filter inBatches cases

/// The mean over all persons, by weight, of a function of the person, the pattern and the ability.
let private expected (sweeping: Sweeping) (value: int -> AttributePattern -> float -> float) =
    let rows = sweeping.Chains 1

    seq { 0 .. rows.Responses.PersonCount - 1 }
    |> Seq.filter (fun person -> rows.Responses.AnswerCount person > 0)
    |> Seq.sumBy (fun person ->
        rows.Responses.Weight person
        * Enumeration.mean (value person) (sweeping.Exact person))
    |> fun total -> total / rows.Size

let private sums (sweeping: Sweeping) =
    let rows = sweeping.Chains 12_000
    rows, new NetworkSums(sweeping.Tables, rows, [||], SweepPlan(24, true, RandomKey 1L), map)

[<Tests>]
let tests =
    testList "sweeps" [
        law "its drawn patterns and abilities match exact enumeration" 30 cases
        <| fun case ->
            let sweeping = Sweeping case
            let (rows, drawn) = sums sweeping
            let each = Seq.init sweeping.Model.Q.AttributeCount

            let mean (value: int -> float) =
                Seq.sum (Seq.init rows.Count (fun c -> float rows.Weights[c] * value c))
                / rows.Size

            let patternsAgree =
                allNear
                    0.02
                    (each (fun k -> expected sweeping (fun _ -> Enumeration.holds k)))
                    (each (fun k -> mean (fun c -> float ((drawn.Patterns[c] >>> k) &&& 1UL))))

            let ability = mean (fun c -> AbilityLanes.Ability(int drawn.DrawnAbilities[c]))

            (patternsAgree
             && near 0.04 (expected sweeping (fun _ _ ability -> ability)) ability)
            |> Prop.classify (sweeping.Model.Network.Edges.Count > 0) "has edges"
            |> Prop.classify (inBatches case) "in batches"

        law "its counts of right answers in each group match exact enumeration" 30 cases
        <| fun case ->
            let sweeping = Sweeping case
            let (rows, drawn) = sums sweeping
            let test = sweeping.Model.Measurement

            let groups = [
                for j in 0 .. test.Q.ItemCount - 1 do
                    for g in 0 .. test.GroupCount j - 1 -> j, g
            ]

            let exact (j, g) =
                expected sweeping (fun person pattern _ ->
                    if case.Answers.Row(person)[j] = 1 && test.GroupOf(j, pattern) = g then
                        1.0
                    else
                        0.0)

            let counted (j, g) =
                float (drawn.Items[2 * (test.Offsets[j] + g) + 1].Sum()) / rows.Size

            allNear 0.02 (List.map exact groups) (List.map counted groups)

        law "it counts every answer once, however many the chains" 6 cases
        <| fun case ->
            let sweeping = Sweeping case
            let (rows, test) = (sweeping.Chains 200_000, case.Truth.Measurement)

            use drawn =
                new NetworkSums(sweeping.Tables, rows, [||], SweepPlan(1, false, RandomKey 1L), map)

            let answers = List.allPairs [ 0 .. test.Q.ItemCount - 1 ] [ 0; 1 ]

            let given (j, answer) =
                expected sweeping (fun person _ _ -> if case.Answers.Answer(person, j) = answer then 1.0 else 0.0)

            let counted (j, answer) =
                Seq.init (test.GroupCount j) (fun g -> float (drawn.Items[2 * (test.Offsets[j] + g) + answer].Sum()))
                |> Seq.sum

            allNear 1e-3 (List.map given answers) (answers |> List.map (fun cell -> counted cell / rows.Size))

        law "graphs that were kept under other edges change nothing" 30 cases
        <| fun case ->
            let sweeping = Sweeping case
            let (rows, plan) = (sweeping.Chains 50, SweepPlan(2, true, RandomKey 1L))

            let roots =
                Network.From(Seq.replicate case.Truth.Q.AttributeCount (NetworkNode.Root(0.0, 1.0)))

            let unlinked =
                NetworkTables(NetworkModel.From(case.Truth.Items, roots), sweeping.Tables.Cells, map)

            let after (graphs: KeptGraphs) =
                use sums = new NetworkSums(sweeping.Tables, rows, [||], plan, map, graphs)
                sums.Patterns, sums.Nodes, sums.Items.ToArray()

            after null = after (KeptGraphs.Of(null, unlinked, rows, map))
            |> Prop.classify (case.Answers.HasMissing && not (inBatches case)) "keeps graphs"

        law "its log-likelihoods in batches match exact enumeration" 20 batchCases
        <| fun case ->
            let sweeping = Sweeping case
            let rows = sweeping.Chains 1
            let struct (logs, _) = NetworkEvidence.ByRow(sweeping.Model, rows, 20_000, map)

            Seq.zip rows.Rows logs
            |> Seq.forall (fun (person, estimate) ->
                near 0.04 0.0 (estimate - log (Enumeration.evidence (sweeping.Exact person))))

        law "a batch's joint chance of a pattern is the single chain's" 30 batchCases
        <| fun case ->
            let sweeping = Sweeping case
            let (batch, chain) = (ChainBatch(sweeping.Batches 1), Chain(sweeping.Tables, false))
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
