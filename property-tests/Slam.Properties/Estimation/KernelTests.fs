/// The tuned E-step against its plain twin.
module Slam.Properties.KernelTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Shell
open Slam.Properties.Formulas

let private models = [ ItemModel.Dina; ItemModel.Dino; ItemModel.Gdina ]

let private scenarios (bounds: Bounds) =
    Arbitraries.scenario models bounds
    |> Arb.filter (fun case -> case.Responses.IsInformative 0)

let private factorsAt (lanes: int) (model: SlamModel) =
    let layout = PatternLayout(model.Measurement, model.Patterns, lanes)
    layout, Factors(layout, model.Items.Flat.Items, System.ReadOnlySpan model.Proportions.Items, 1.0)

let private agreesOnEveryWidth (model: SlamModel) (responses: Responses) =
    let expected, sample = plainEStep model responses, Sample.From responses

    [ 2; 4; 8 ]
    |> List.forall (fun lanes ->
        let layout, factors = factorsAt lanes model
        sameSums expected (sumsOf (SufficientStatistics.Sum(sample, layout, factors, BlockMap.Sequential))))

let private simulated (attributes: int) (items: int) (patterns: int) (persons: int) (missing: float) =
    SimulationDesign(
        Q = QDesign.Random(attributes, items, min attributes 3),
        Model = ItemModel.Gdina,
        PatternCount = patterns,
        Persons = persons,
        Noise = 0.2,
        NoiseSpread = 0.15,
        MissingRate = missing
    )
        .Draw(RandomKey(int64 (items + patterns + persons)))

let private expectAgreement (what: string) (simulation: Simulation) =
    Expect.isTrue (agreesOnEveryWidth simulation.Model simulation.Responses) what

[<Tests>]
let tests =
    testList "E-step" [
        law
            "equals the formula on every vector width"
            150
            (scenarios {
                Attributes = 7
                Items = 70
                Patterns = 40
                Persons = 60
            })
        <| fun case -> agreesOnEveryWidth case.Model case.Responses

        test "equals the formula for every number of items up to 130 and of patterns up to 40" {
            for missing in [ 0.0; 0.2 ] do
                for items in 1..130 do
                    expectAgreement $"{items} items" (simulated 1 items 2 300 missing)

                for patterns in 1..40 do
                    expectAgreement $"{patterns} patterns" (simulated 6 9 patterns 30 missing)
        }

        test "equals the formula over several blocks and slabs, and when the terms are not kept" {
            expectAgreement "slabs" (simulated 3 22 3 25_000 0.0)
            expectAgreement "terms computed twice" (simulated 9 20 300 600 0.0)
            expectAgreement "terms computed twice, over two panels" (simulated 11 20 1100 500 0.1)
        }

        test "equals the formula in logarithms, where a product would underflow" {
            for missing in [ 0.0; 0.3 ] do
                let simulation = simulated 8 2500 19 25 missing
                Expect.isTrue (snd (factorsAt 2 simulation.Model)).InLogs "logarithms are used"
                expectAgreement "2,500 items" simulation
        }

        law
            "statistics add over any split of the persons"
            100
            (Arb.zip (scenarios Bounds.small, Arb.fromGen (Gen.choose (0, 1000))))
        <| fun (case, seed) ->
            let persons =
                List.filter case.Responses.IsInformative [ 0 .. case.Responses.PersonCount - 1 ]

            let statisticsOf part =
                SufficientStatistics.Of(Sample.From(case.Responses.SelectPersons part), case.Model)

            let parts =
                persons
                |> List.groupBy (fun i -> int (3.0 * Seq.head (RandomKey(int64 seed).Split(int64 i).Uniforms())))

            let added =
                parts
                |> List.map (snd >> statisticsOf)
                |> List.reduce (fun left right -> left.Add right)

            sameSums (sumsOf (statisticsOf persons)) (sumsOf added)

        law "weights that are not whole numbers enter as the formula says" 50 (scenarios Bounds.small)
        <| fun case ->
            let weights = RandomKey(1L).Uniforms() |> Seq.take case.Responses.PersonCount
            agreesOnEveryWidth case.Model (case.Responses.WithWeights weights)

        law
            "the search's posteriors are those of Bayes' rule"
            50
            (scenarios {
                Bounds.small with
                    Attributes = 5
                    Patterns = 20
            })
        <| fun case ->
            let sample, model = Sample.From case.Responses, case.Model
            let layout = PatternLayout(model.Measurement, model.Patterns)

            let posteriors =
                Posteriors.Of(sample, layout, model.Items.Flat.Items, model.Proportions.Items, BlockMap.Sequential)

            let expected = plainEStep model (Responses.FromRows [ sample.Rows.Row 0 ])

            let ofFirstRow (members: Member[]) =
                members
                |> Array.sumBy (fun held -> if held.Row = 0 then float held.Posterior else 0.0)

            allNear 1.001e-4 expected.Persons (Array.map ofFirstRow posteriors.Members)
            && near 1e-10 expected.LogLikelihood posteriors.RowLogLikelihoods[0]
            && near 1e-10 (1.0 - Array.max expected.Persons) posteriors.Doubts[0]

        test "any number of threads gives the same bits" {
            let simulation = simulated 8 40 100 5000 0.1
            let sample = Sample.From simulation.Responses
            Expect.isGreaterThan sample.Codes.BlockCount 2 "there are blocks to share"

            for threads in [ 1; 2; 3 ] do
                use map = new ParallelBlockMap(threads)

                Expect.equal
                    (SufficientStatistics.Of(sample, simulation.Model, map))
                    (SufficientStatistics.Of(sample, simulation.Model))
                    $"{threads} threads"
        }
    ]
