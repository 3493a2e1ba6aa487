/// The sampler and the network's own sums agree with exact enumeration.
module Slam.Properties.SamplerTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators

let private tablesOf (model: NetworkModel) =
    NetworkTables(model, ItemCells model.Measurement, BlockMap.Sequential, Plan = lazy null)

let private sampled (case: NetworkScenario) =
    let posterior = new PersonPosterior(tablesOf case.Truth, 20_000, true)
    posterior.Run(case.Answers, 0, RandomKey 1L)
    posterior, Enumeration.joint case.Truth (case.Answers.Row 0)

[<Tests>]
let tests =
    testList "sampler" [
        law "its chances of mastery match exact enumeration" 40 (Enumeration.cases 1)
        <| fun case ->
            let (posterior, exact) = sampled case
            let each = Seq.init case.Truth.Q.AttributeCount

            allNear
                0.02
                (each (fun k -> Enumeration.mean (Enumeration.holds k) exact))
                (each (fun k -> float (posterior.Holding(k).Sum())))
            |> Prop.classify case.Truth.HasGeneralAbility "general ability"

        law "its chances of a right answer match exact enumeration" 25 (Enumeration.cases 1)
        <| fun case ->
            let (posterior, exact) = sampled case
            let each = Seq.init case.Truth.Q.ItemCount

            let right item =
                exact
                |> Enumeration.mean (fun pattern ability -> case.Truth.Probability(item, pattern, ability))

            allNear 0.02 (each right) (each posterior.Right)

        law "its log-likelihood matches exact enumeration" 25 (Enumeration.cases 1)
        <| fun case ->
            let (posterior, exact) = sampled case
            let struct (estimate, _) = posterior.Evidence 1
            near 0.04 0.0 (estimate - log (Enumeration.evidence exact))

        // Two greedy sweeps can drop a child and then its parent, to a pattern that no single sweep from a draw reaches.
        test "under strict chains, no person's log-likelihood is far too high" {
            let nodes = [
                for k in 0..7 -> NetworkNode.Root(1.5, 1.0).WithParents(if k % 4 = 0 then [] else [ k - 1 ])
            ]

            let test =
                MeasurementModel.From(
                    QMatrix.FromPatterns [ for j in 0..23 -> AttributePattern.FromAttributes(8, [ j % 8 ]) ],
                    ItemModel.Dina
                )

            let plain =
                NetworkModel.From(ItemParameters.FromRange(test, 0.25, 0.75), Network.From nodes)

            let rows =
                ChainRows.Of(Simulation.Draw(plain.Expand(), 20_000, RandomKey 1L).Responses, 1)

            let estimates (model: NetworkModel) (sweeps: int) =
                let struct (logs, _) =
                    NetworkEvidence.ByRow(model, rows, sweeps, BlockMap.Sequential)

                logs

            let reference = estimates plain 64

            // Slopes of 0 change nothing but the sampler.
            for model in [ plain; plain.WithAbilitySlopes(Array.zeroCreate<float> 24) ] do
                let gaps = Array.map2 (-) (estimates model 4) reference
                Expect.all gaps (fun gap -> abs gap < 8.0) $"general ability: {model.HasGeneralAbility}"
        }

        test "an item of many interacting attributes is left to single chains" {
            let q =
                QMatrix.FromPatterns [ AttributePattern.Parse "1111111"; AttributePattern.Parse "1000000" ]

            Expect.isNull (ItemTerms.Within(ItemCells(MeasurementModel.From(q, ItemModel.Gdina)), infinity)) "terms"
        }

        law "its joint chance of a pattern is exact" 25 (Enumeration.cases 1)
        <| fun case ->
            let posterior = new PersonPosterior(tablesOf case.Truth, 4, true)
            posterior.Run(case.Answers, 0, RandomKey 1L)

            Enumeration.joint case.Truth (case.Answers.Row 0)
            |> List.groupBy (fun (pattern, _, _) -> pattern)
            |> List.map (fun (pattern, cells) -> pattern, Enumeration.evidence cells)
            |> List.forall (fun (pattern, chance) ->
                chance = 0.0 || near 1e-4 (log chance) (posterior.LogJoint pattern))

        law "a log's bundles are the sums of their answers' logarithms" 5 (Arb.fromGen (Gen.choose (0, 1_000_000)))
        <| fun seed ->
            let (design, random) = (QDesign.Random(4, 400), System.Random seed)

            let drawn =
                PopulationDesign(PopulationShape.Ability, design, 1).WithMissingRate(0.5).Draw(RandomKey(int64 seed))

            let row = drawn.Persons.Responses.Row 0

            let model =
                drawn.Model.Value.WithAbilitySlopes [ for _ in row -> 3.0 * random.NextDouble() - 1.0 ]

            let pattern = drawn.Persons.Patterns[0]

            let exact =
                Seq.zip Network.Abilities Network.AbilityShares
                |> Seq.map (fun (ability, share) ->
                    Seq.indexed row
                    |> Seq.filter (fun (_, answer) -> answer >= 0)
                    |> Seq.sumBy (fun (j, answer) ->
                        log (abs (float (1 - answer) - model.Probability(j, pattern, ability))))
                    |> (+) (log (share * Enumeration.prior model.Network pattern ability)))
                |> Seq.toList

            let top = List.max exact

            let chain = Chain(tablesOf model, false)
            chain.Load(drawn.Persons.Responses, 0)
            chain.Set pattern.Words
            near 1e-5 (top + log (List.sumBy (fun level -> exp (level - top)) exact)) chain.LogJoint

        law "a network's shares of patterns and of attributes are exact" 25 (Enumeration.cases 1)
        <| fun case ->
            let (network, count) = (case.Truth.Network, case.Truth.Q.AttributeCount)
            let (all, exact) = (Enumeration.patterns count, Enumeration.joint case.Truth [||])

            let share pattern =
                exact |> Enumeration.mean (fun other _ -> if other = pattern then 1.0 else 0.0)

            allNear 1e-12 (Seq.map share all) (Seq.map network.Probability all)
            && allNear 1e-5 (Seq.init count (fun k -> Enumeration.mean (Enumeration.holds k) exact)) (network.Mastery())

        law "the vector exponential and logistic match the scalar ones" 200 (Arb.fromGen (Gen.choose (-4000, 4000)))
        <| fun hundredths ->
            let intercept = float32 hundredths / 100.0f
            let each = Seq.init AbilityLanes.Count

            let logit m =
                float intercept + 2.0 * AbilityLanes.Ability m

            let logLogistic x = -log(1.0 + exp -x)
            let powers = AbilityLanes.From(System.Func<int, float> logit).Exp()
            let logs = AbilityLanes.LogLogistic(intercept, 2.0f)

            allNear 2e-5 (each (fun _ -> 1.0)) (each (fun m -> float powers[m] / exp (logit m)))
            && allNear 2e-5 (each (logit >> logLogistic)) (each (fun m -> float logs[m]))
    ]
