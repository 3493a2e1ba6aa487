/// The choice of the structural model, and where the searches end.
module Slam.Tests.OptimumTests

open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.Rivalry

let private quick = FitSettings.Default.WithChallenges(false).WithPlugIn()

let private estimate (settings: FitSettings) (data: Dataset) =
    PopulationSelection.Fit(data.Responses, MeasurementModel.From(data.Q, ItemModel.Dina), settings)

[<Tests>]
let tests =
    testList "the optimum" [
        test "twenty patterns from a hierarchy are listed, and no others" {
            let fit = estimate quick (caseOf "few-patterns-in-a-hierarchy" "r.csv.gz")
            Expect.isFalse fit.Network.IsAvailable fit.PopulationChoice
            Expect.equal fit.Model.Patterns.Count 20 "patterns"
        }

        test "of a graph is the same under other seeds, and to the bit for rows in another order" {
            let data = caseOf "row-order" "r.csv.gz"
            let fits = [ for seed in 1L .. 3L -> estimate (quick.WithSeed seed) data ]

            for fit in fits do
                // Five starts of release 0.2.0 reached 42,559, and one 42,618.
                Expect.isLessThan fit.Ebic 42559.0 "EBIC"
                expectNear 25.0 fits[0].Ebic fit.Ebic "EBIC"

            let reversed =
                data.Responses.SelectPersons [ data.Responses.PersonCount - 1 .. -1 .. 0 ]

            Expect.equal
                (estimate (quick.WithSeed 1L) (Dataset.From(data.Q, reversed))).Network
                fits[0].Network
                "reversed"
        }

        test "of a learned Q is the same for weights as for repeated rows" {
            let once = (graph 4 300).Draw(RandomKey 2L).Persons.Responses

            let learn (responses: Responses) =
                QLearning.Learn(responses, QRequest.Auto, quick)

            let twice = learn (once.SelectPersons([ 0..299 ] @ [ 0..299 ]))
            let weighted = learn (once.WithWeights(List.replicate 300 2.0))
            Expect.equal weighted.Model.Q.Rows twice.Model.Q.Rows "Q"
            expectNear 1e-6 twice.LogLikelihood weighted.LogLikelihood "log-likelihood"
        }

        for population in [ PopulationKind.Patterns; PopulationKind.Network ] do
            test $"of {population} under GDINA parts attributes that the same items require" {
                // Half of the items follow the first attribute, and half the second, yet Q says that all need both.
                let real = qOf [ for j in 0..11 -> if j % 2 = 0 then "10" else "01" ]

                let answers =
                    PopulationDesign(PopulationShape.Ability, QDesign.FromMatrix real, 1000)
                        .Draw(RandomKey 1L)
                        .Persons.Responses

                let height (q: QMatrix) =
                    PopulationSelection
                        .Fit(answers, MeasurementModel.From(q, ItemModel.Gdina), quick.WithPopulation population)
                        .LogLikelihood

                Expect.isGreaterThan (height (qOf (List.replicate 12 "11"))) (height real - 1.0) "the wider model"
            }

        test "of a graph is called unconfirmed where a second start cannot be paid for" {
            let data = caseOf "row-order" "r.csv.gz"
            Expect.contains (codes (estimate (quick.WithEffort 0.01) data)) "unsettled-graph" "little effort"
            Expect.isEmpty (codes (estimate quick data)) "the usual effort"
        }

        test "of a list is called unconfirmed on TIMSS 2003, where seeds differ, and not on fractions, where they agree" {
            let warns (name: string) =
                let data =
                    DatasetReader.Read(referenceFile $"{name}/responses.csv", referenceFile $"{name}/q.csv").Value

                List.contains "unsettled-patterns" (codes (estimate quick data))

            Expect.isTrue (warns "timss2003") "TIMSS"
            Expect.isFalse (warns "fractions") "fractions"
        }
    ]
