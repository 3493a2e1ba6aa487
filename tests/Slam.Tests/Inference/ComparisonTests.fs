module Slam.Tests.ComparisonTests

open System
open Expecto
open MathNet.Numerics.Distributions
open Slam.Core
open Slam.Tests.Fits

let private responses = lazy (draw 1000 1 (standard ItemModel.Acdm))

let private fitted (q: QMatrix) (settings: FitSettings) (model: ItemModel) =
    PatternSelection.Fit(responses.Value, MeasurementModel.From(q, model), settings)

let private pairs (comparison: Comparison) = [ for test in comparison.Tests -> test.Restricted, test.General ]

[<Tests>]
let tests =
    testList "comparison" [
        test "only the all-effect models contain the others" {
            let comparison =
                Comparison.Of(ItemModel.All |> Seq.map (fitted threeAttributes noSelection))

            Expect.equal (pairs comparison) (List.allPairs [ 0; 1; 4; 5; 6 ] [ 2; 3 ]) "nested pairs"
            // With probabilities symmetric about one half, LLM and ACDM differ only on the three-attribute item.
            Expect.contains [ ItemModel.Acdm; ItemModel.Llm ] ItemModel.All[comparison.BestByBic] "BIC finds it"
            expectUnavailable "item parameters" comparison.BestByEbic
            let dina, acdm = comparison.Tests[0], comparison.Tests[4]
            Expect.equal (dina.DegreesOfFreedom, acdm.DegreesOfFreedom) (18, 10) "degrees of freedom"
            Expect.isLessThan dina.P.Value 1e-10 "DINA is rejected"
            expectNear 1e-9 (1.0 - ChiSquared.CDF(10.0, acdm.Statistic)) acdm.P.Value "the chi-square tail"
            Expect.isFalse (acdm.OnBoundary || acdm.AfterSelection) "a regular test"
        }

        test "a hierarchy is nested in all patterns, on the boundary, but not in another hierarchy" {
            let under edges =
                fitted threeAttributes (noSelection.WithPrerequisites edges) ItemModel.Dina

            let orders = [ []; [ Prerequisite(0, 1) ]; [ Prerequisite(2, 1); Prerequisite(1, 0) ] ]
            let comparison = Comparison.Of(List.map under orders)
            Expect.equal (pairs comparison) [ 1, 0; 2, 0 ] "nested pairs"
            Expect.all comparison.Tests _.OnBoundary "proportions of zero"
        }

        test "a larger q-vector contains a smaller one, except under DINA" {
            let larger =
                QMatrix.FromPatterns(Seq.updateAt 0 (pattern "110") threeAttributes.Rows)

            let nested model =
                Nesting.Holds((standard model), population 0.1 model larger (allPatterns 3))

            Expect.equal
                (List.map nested [ ItemModel.Llm; ItemModel.Gdina; ItemModel.Dina ])
                [ true; true; false ]
                "nested"
        }

        test "items and attributes are matched by name, and a stricter order contains no looser one" {
            let named (rows: string list) (items: string list) (attributes: string list) =
                population
                    0.1
                    ItemModel.Gdina
                    ((qOf rows).WithItemNames(items).WithAttributeNames attributes)
                    (allPatterns 2)

            let model = named [ "10"; "11" ] [ "a"; "b" ] [ "x"; "y" ]
            Expect.isTrue (Nesting.SameItems(model, named [ "11"; "01" ] [ "B"; "A" ] [ "y"; "x" ])) "reordered"

            let full =
                ItemParameters.FromRange(model.Measurement.WithMonotonicity Monotonicity.Full, 0.1, 0.9)

            let strict = SlamModel.FromEqualShares(full, model.Patterns)
            Expect.equal (Nesting.Holds(strict, model), Nesting.Holds(model, strict)) (true, false) "order"
        }

        test "a larger fit that missed its maximum gives no p-value" {
            let early = noSelection.WithStopping(StoppingRule.Default.WithMaxIterations 1)

            let other =
                draw 1000 2 (population 0.35 ItemModel.Dina threeAttributes (patterns [ "000"; "111" ]))

            let fits = [
                fitOf noSelection (standard ItemModel.Dina) other
                fitOf early (standard ItemModel.Gdina) other
            ]

            expectUnavailable "missed its maximum" (Comparison.Of fits).Tests[0].P
        }

        test "fits of different persons are refused" {
            let fits = [
                for persons in [ 100; 101 ] ->
                    fitOf noSelection (standard ItemModel.Dina) (draw persons 1 (standard ItemModel.Dina))
            ]

            Expect.throwsT<ArgumentException> (fun () -> Comparison.Of fits |> ignore) "refused"
        }
    ]
