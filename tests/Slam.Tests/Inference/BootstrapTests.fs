module Slam.Tests.BootstrapTests

open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.Fits

let private chain =
    population 0.1 ItemModel.Dina threeAttributes (patterns [ "000"; "100"; "110"; "111" ])

let private expectMoments (mean: float) (variance: float) (draws: float list) =
    let seen, count = List.average draws, float draws.Length
    expectNear (4.0 * sqrt (variance / count)) mean seen "mean"
    expectNear (0.15 * variance) variance (draws |> List.averageBy (fun x -> (x - seen) ** 2.0)) "variance"

[<Tests>]
let tests =
    testList "bootstrap" [
        test "a clear chain is selected every time, on any number of threads" {
            let responses = draw 500 1 chain
            let fit = fitOf FitSettings.Default chain responses
            let result = Bootstrap.Run(responses, fit, 12)
            Expect.all chain.Patterns (fun held -> result.FrequencyOf held = 1.0) "the true patterns"
            Expect.isGreaterThan (result.PrerequisiteOf(0, 2)).Frequency 0.8 "an indirect prerequisite"
            Expect.equal (result.PrerequisiteOf(2, 0)) (PrerequisiteFrequency(2, 0, 0.0, 0.0)) "its reverse"
            use map = new ParallelBlockMap(3)
            Expect.equal (Bootstrap.Run(responses, fit, 12, map)) result "the same bits"
        }

        test "a pattern that one person holds is selected about as often as that person is drawn" {
            let truth = population 0.001 ItemModel.Dina threeAttributes chain.Patterns

            let odd = [|
                for row in threeAttributes.Rows -> if (pattern "011").Covers row then 1 else 0
            |]

            let responses = Responses.FromRows(odd :: rowsOf (draw 200 2 truth))

            let result =
                Bootstrap.Run(responses, fitOf (noSelection.WithMethod SelectionMethod.Threshold) truth responses, 200)

            expectNear 0.1 (1.0 - exp -1.0) (result.FrequencyOf(pattern "011")) "the pattern"
            expectNear 0.1 (exp -1.0) (result.PrerequisiteOf(0, 1)).Frequency "the prerequisite that it breaks"
        }

        test "attributes in one group count as together, and a pattern that no resample keeps as zero" {
            let sets = [| patterns [ "00"; "11" ]; patterns [ "00"; "10"; "11" ] |]
            let result = Bootstrap.Tally(patterns [ "01" ], Array.map Recurrence.Of sets, 0)
            let shares = [ for entry in result.Patterns -> string entry.Pattern, entry.Frequency ]
            Expect.equal shares [ "00", 1.0; "11", 1.0; "10", 0.5; "01", 0.0 ] "patterns"
            let expected = [ PrerequisiteFrequency(0, 1, 0.5, 0.5); PrerequisiteFrequency(1, 0, 0.0, 0.5) ]
            Expect.sequenceEqual result.Prerequisites expected "prerequisites"
        }

        test "weight 2 is drawn like a repeated row" {
            let rows = [ [| 0; 0 |]; [| 1; 1 |]; [| 0; 1 |] ]
            let weighted = Responses.FromRows(rows).WithWeights [ 5.0; 2.0; 3.0 ]

            for responses in
                [
                    weighted
                    Responses.FromRows(rows).SelectPersons [ 0; 0; 1; 2; 0; 0; 2; 1; 0; 2 ]
                ] do
                let resamples =
                    List.init 3000 (fun seed -> Resampling.Draw(responses, RandomKey(int64 seed)))

                Expect.all resamples (fun resample -> resample.TotalWeight = 10.0) "N persons"

                resamples
                |> List.map (fun r -> Seq.sum (Seq.init r.PersonCount (fun i -> r.Weight i * float (r.Answer(i, 0)))))
                |> expectMoments 2.0 1.6
        }

        test "binomial draws have their mean and variance, however many the trials" {
            for trials, chance in [ 20.0, 0.9; 1e4, 0.3; 1e8, 1e-8; 1e12, 5e-10; 1e12, 0.4 ] do
                [
                    for u in Seq.take 3000 (RandomKey(3L).Uniforms()) -> Resampling.Binomial(trials, chance, u)
                ]
                |> expectMoments (trials * chance) (trials * chance * (1.0 - chance))
        }
    ]
