module Slam.Tests.DesignTests

open System
open Expecto
open Slam.Core

let private keys = [ for seed in 1L .. 20L -> RandomKey seed ]

let private paper (attributes: int) =
    SimulationDesign.TwoParameter(attributes, 100, 0.2)

let private chain (attributes: int) = [ for k in 1 .. attributes - 1 -> Prerequisite(k - 1, k) ]

let private expectValues (expected: float list) (actual: float seq) (what: string) =
    Expect.hasLength actual expected.Length what
    Seq.iter2 (fun one other -> expectNear 1e-12 one other what) expected actual

let private holders (model: SlamModel) (attribute: int) =
    model.Patterns |> Seq.filter _.Has(attribute) |> Seq.length

let private recovery (item: ItemModel) (truth: (string * float) list) (estimate: (string * float) list) =
    let items =
        ItemParameters.FromRange(MeasurementModel.From(qOf [ "10"; "11" ], item), 0.2, 0.8)

    let model shares =
        SlamModel.From(items, patterns (List.map fst shares), List.map snd shares)

    PatternRecovery.Of(model truth, model estimate)

[<Tests>]
let tests =
    testList "simulation designs" [
        test "the paper's Q-matrices" {
            let first = [ "1000"; "0100"; "0010"; "0001" ]
            let second = [ "1100"; "0110"; "0011"; "0001" ]
            let third = [ "1100"; "1110"; "0111"; "0011" ]
            Expect.equal (QDesign.TwoParameter(4).Draw keys[0]) (qOf (first @ second @ third)) "Table 1"
            Expect.equal (QDesign.AllEffect(4).Draw keys[0]) (qOf (first @ second @ second)) "Table 2"
        }

        test "the paper's items and shares" {
            let dina = (paper 10).DrawModel keys[0]
            expectValues [ 0.2; 0.8 ] (dina.Items.Probabilities 25) "DINA"
            expectValues (List.replicate 10 0.1) dina.Proportions "shares"
            let gdina = SimulationDesign.AllEffect(10, 100).DrawModel keys[0]
            let effect = 0.8 / 3.0
            expectValues [ 0.1; 0.1 + effect; 0.1 + effect; 0.9 ] (gdina.Items.Probabilities 10) "three equal effects"
        }

        test "every item model runs from the noise to one minus it" {
            for model in ItemModel.All do
                let theta = (paper 5).WithModel(model).DrawModel(keys[0]).Items.Probabilities 12
                expectValues [ 0.2; 0.8 ] [ Seq.min theta; Seq.max theta ] model.Name
        }

        test "a spread gives each item its own guess and slip within it" {
            let items = (paper 50).WithNoiseSpread(0.1).DrawModel(keys[0]).Items

            let errors = [
                for j in 0..149 do
                    yield! [ items.Probabilities(j)[0]; 1.0 - items.Probabilities(j)[1] ]
            ]

            expectNear 0.005 0.105 (List.min errors) "least"
            expectNear 0.005 0.295 (List.max errors) "greatest"
        }

        test "a random Q measures every attribute and keeps its limit" {
            let matrices = keys |> List.map (QDesign.Random(12, 15, 4).Draw)
            Expect.hasLength (List.distinct matrices) keys.Length "one for each key"

            Expect.equal
                (set [
                    for q in matrices do
                        for row in q.Rows -> row.Count
                ])
                (set [ 1..4 ])
                "sizes"

            Expect.all matrices (fun q -> Seq.forall (fun k -> q.ItemsRequiring(k).Count > 0) [ 0..11 ]) "measured"
        }

        test "patterns are uniform, whether listed or walked to" {
            // In a pair A>B, two of the three allowed patterns have A and one has B.
            for pairs in [ 3; 40 ] do
                let edges = [ for k in 0 .. pairs - 1 -> Prerequisite(2 * k, 2 * k + 1) ]
                let design = (paper (2 * pairs)).WithPrerequisites(edges).WithPatternCount 3
                let models = [ for seed in 1 .. 1200 / pairs -> design.DrawModel(RandomKey(int64 seed)) ]

                let share side =
                    List.average [
                        for m in models do
                            for k in side..2 .. 2 * pairs - 1 -> float (holders m k) / 3.0
                    ]

                expectNear 0.03 (2.0 / 3.0) (share 0) "first"
                expectNear 0.03 (1.0 / 3.0) (share 1) "second"
        }

        test "a small hierarchy gives all its patterns" {
            let model = (paper 3).WithPrerequisites(chain 3).DrawModel keys[0]
            Expect.equal (set model.Patterns) (set (patterns [ "000"; "100"; "110"; "111" ])) "patterns"
        }

        test "hierarchy, neighbours and constant attributes hold together" {
            for attributes in [ 9; 70 ] do
                let edges = [ for k in 1 .. attributes - 1 -> Prerequisite((k - 1) / 3, k) ]

                let design =
                    (paper attributes)
                        .WithPrerequisites(edges)
                        .WithNeighbours(4)
                        .WithSharedAttributes(2)
                        .WithAbsentAttributes
                        1

                for model in List.map design.DrawModel keys do
                    let counts = [ for k in 0 .. attributes - 1 -> holders model k ]
                    let all = List.ofSeq model.Patterns
                    Expect.all all (Prerequisites.From(attributes, edges).Allows) "allowed"
                    Expect.isGreaterThanOrEqual (counts |> List.filter ((=) 10)).Length 2 "shared"
                    Expect.contains counts 0 "absent"

                    Expect.all
                        all[6..]
                        (fun one -> all |> List.exists (fun other -> one.DistanceTo other = 1))
                        "neighbours"
        }

        test "unequal shares" {
            let shares (design: SimulationDesign) = design.DrawModel(keys[0]).Proportions
            let falling = (paper 8).WithPatternCount(4).WithShareRatio(4.0).WithRareShare 0.3
            expectValues [ 0.4; 0.2; 0.1; 0.3 ] (shares falling) "ratio, then the fixed last share"
            expectValues [ 0.75; 0.25 ] (shares ((paper 8).WithShares [ 3.0; 1.0 ])) "given"
        }

        test "answers follow the model" {
            let data =
                (paper 4).WithPersons(20000).WithShares([ 3.0; 1.0 ]).WithMissingRate(0.25).Draw keys[0]

            let cells = [
                for i in 0..19999 do
                    for j in [ 0; 5; 11 ] ->
                        data.Model.Items.Probability(j, data.Model.Patterns[data.Memberships[i]]),
                        data.Responses.Answer(i, j)
            ]

            expectNear 0.01 0.25 (data.Memberships |> Seq.averageBy float) "share"

            expectNear
                0.01
                0.25
                (cells |> List.averageBy (fun (_, answer) -> if answer < 0 then 1.0 else 0.0))
                "missing"

            for theta, group in cells |> List.filter (snd >> (<=) 0) |> List.groupBy fst do
                expectNear 0.02 theta (List.averageBy (snd >> float) group) "success rate"
        }

        test "a thousand attributes" {
            let data = (paper 1000).WithPatternCount(20).Draw keys[0]
            Expect.equal (data.Responses.ItemCount, data.Model.Patterns.Count) (3000, 20) "shape"

            expectNear
                12.0
                500.0
                (data.Model.Patterns |> Seq.averageBy (fun one -> float one.Count))
                "half are mastered"
        }

        test "a design that contradicts itself is refused" {
            for design in
                [
                    (paper 3).WithPatternCount 9
                    (paper 3).WithSharedAttributes(2).WithAbsentAttributes 2
                    (paper 5).WithNeighbours 10
                    (paper 5).WithNoiseSpread 0.2
                    (paper 5).WithPatternCount(1).WithRareShare 0.1
                    (paper 5).WithPatternCount(3).WithShares [ 1.0; 1.0 ]
                    (paper 5).WithShares [ 1.0; nan ]
                    (paper 2).WithPatterns(patterns [ "01"; "11" ]).WithPrerequisites(chain 2)
                ] do
                Expect.throwsT<ArgumentException> (fun () -> design.DrawModel keys[0] |> ignore) $"{design}"
        }

        test "recovery counts classes where the model cannot tell patterns apart" {
            let truth = [ "00", 0.2; "01", 0.3; "11", 0.5 ]
            let estimate = [ "01", 0.6; "10", 0.4 ]
            let dina = recovery ItemModel.Dina truth estimate

            Expect.equal
                (dina.TruePositiveRate, dina.Precision, dina.IsExact)
                (0.5, 0.5, false)
                "00 and 01 are one class"

            expectNear 1e-12 ((0.01 + 0.25) / 2.0) dina.MeanSquaredError "error"
            Expect.equal (recovery ItemModel.Gdina truth estimate).TruePositiveRate (1.0 / 3.0) "GDINA tells them apart"
            Expect.isTrue (recovery ItemModel.Dina truth [ "00", 0.5; "11", 0.5 ]).IsExact "any member finds its class"
            Expect.isTrue (recovery ItemModel.Dino [ "10", 1.0 ] [ "11", 1.0 ]).IsExact "DINO has other classes"
        }
    ]
