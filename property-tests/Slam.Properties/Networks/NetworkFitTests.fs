/// Laws of the estimator, the search for edges and the test of prerequisites.
module Slam.Properties.NetworkFitTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Shell
open Slam.Generators

let private settingsOf (case: NetworkScenario) =
    FitSettings.Default.WithPopulation(PopulationKind.Network).WithGeneralAbility case.Truth.HasGeneralAbility

let private first (case: NetworkScenario) =
    NetworkEstimator.Init(case.Answers, case.Truth.Measurement, RandomKey 3L, null, case.Truth.HasGeneralAbility)

let private graphs =
    Gen.choose (0, 1_000_000)
    |> Gen.map (fun seed -> PopulationDesign.From(PopulationShape.Graph, 12, 600).Draw(RandomKey(int64 seed)))
    |> Arb.fromGen

let private supported (fit: Fit) = [
    for order in fit.Prerequisites.Value do
        if order.Status = PrerequisiteStatus.Supported then
            Prerequisite(order.Before, order.After)
]

[<Tests>]
let tests =
    testList "network fits" [
        law "equal states step alike, and a step changes no earlier state" 15 (Enumeration.cases 40)
        <| fun case ->
            let state = NetworkEstimator.Step(first case)
            let next = EdgeSearch.Step state

            state = NetworkEstimator.Step(first case)
            && next = EdgeSearch.Step(NetworkEstimator.Step(first case))
            && next <> state

        law
            "a run of averaging steps is those steps one by one, and leaves its first state alone"
            15
            (Enumeration.cases 40)
        <| fun case ->
            let start () =
                NetworkEstimator.Step(NetworkEstimator.Step(first case).Averaging())

            let state = start ()
            let run = NetworkEstimator.Iterate(state, 3, BlockMap.Sequential, ignore)
            run = Seq.item 3 (NetworkEstimator.States(start ())) && state = start ()

        test "few patterns on a very long test win the race" {
            let design =
                SimulationDesign.From(QDesign.Random(40, 1500)).WithPersons(200).WithPatternCount 20

            let drawn = design.Draw(RandomKey 1L)

            let race =
                PopulationRace(drawn.Responses, drawn.Model.Measurement, FitSettings.Default, BlockMap.Sequential)

            Expect.isFalse (race.Run().NetworkWins) "the list wins"
        }

        test "many persons spare a long list's search where it adds nothing to the network" {
            let drawn =
                PopulationDesign(PopulationShape.Ability, QDesign.Random(8, 60), 2000)
                    .WithMissingRate(0.6)
                    .Draw(RandomKey 1L)

            let race =
                PopulationRace(
                    drawn.Persons.Responses,
                    drawn.Items.Measurement,
                    FitSettings.Default,
                    BlockMap.Sequential
                )

            let result = race.Heats()
            Expect.isTrue result.NetworkWins "the network wins"
            Expect.stringContains result.Reason "the list added nothing" "the reason"
        }

        law "the same seed gives the same bits on any number of threads" 2 graphs
        <| fun drawn ->
            let fit (map: BlockMap) =
                let fitted =
                    PopulationSelection.Fit(drawn.Persons.Responses, drawn.Items.Measurement, null, map)

                fitted, (Classifier.FromFit fitted).Classify(drawn.Persons.Responses, map)

            use threads = new ParallelBlockMap(3)
            fit BlockMap.Sequential = fit threads

        law "a fit is finite, and its log-likelihood is its network's" 12 (Enumeration.cases 12)
        <| fun case ->
            let fit =
                PopulationSelection.Fit(case.Answers, case.Truth.Measurement, settingsOf case)

            let network = fit.Network.Value

            let exact =
                Seq.init case.Answers.PersonCount (case.Answers.Row >> Enumeration.joint network.Model)
                |> Seq.sumBy (Enumeration.evidence >> log)

            abs (fit.LogLikelihood - exact) <= 0.01 + 5.0 * network.LogLikelihoodError
            && network.ListedShare > 0.0
            && network.ListedShare <= 1.0

        law "given prerequisites are kept, and never leak" 10 (Enumeration.cases 40)
        <| fun case ->
            let given = case.Truth.Network.Edges
            let settings = (settingsOf case).WithPrerequisites given
            let fit = PopulationSelection.Fit(case.Answers, case.Truth.Measurement, settings)
            let nodes = fit.Network.Value.Model.Network.Nodes

            given
            |> Seq.forall (fun edge ->
                Seq.contains edge.Before nodes[edge.After].Parents
                && nodes[edge.After].Leak = 0.0)
            |> Prop.classify (given.Count > 0) "has edges"

        test "items with a handful of answers each get a network's priors, and no list" {
            let drawn =
                PopulationDesign(PopulationShape.Ability, QDesign.Random(4, 200), 100)
                    .WithMissingRate(0.88)
                    .Draw(RandomKey 1L)

            let fit = PopulationSelection.Fit(drawn.Persons.Responses, drawn.Items.Measurement)
            Expect.stringContains fit.Route[0] "is a network: each person answered a small part" "the reason"
        }

        // Only the holders of C show B, so among the others any number might have B without A.
        test "an order is not supported where Q would hide its exceptions" {
            let judge (rows: string list) (population: PopulationKind) =
                let q =
                    QMatrix.FromPatterns(rows |> List.collect (AttributePattern.Parse >> List.replicate 4))

                let test = MeasurementModel.From(q, ItemModel.Dina)
                let patterns = [ "000"; "001"; "101"; "111" ] |> List.map AttributePattern.Parse

                let truth =
                    SlamModel.FromEqualShares(ItemParameters.FromRange(test, 0.1, 0.9), patterns)

                let responses = Simulation.Draw(truth, 1200, RandomKey 1L).Responses

                let fit =
                    PopulationSelection.Fit(responses, test, FitSettings.Default.WithPopulation population)

                List.contains (Prerequisite(0, 1)) (supported fit)

            for population in [ PopulationKind.Patterns; PopulationKind.Network ] do
                Expect.isTrue (judge [ "100"; "010"; "001" ] population) $"shown, {population}"
                Expect.isFalse (judge [ "100"; "011"; "001" ] population) $"hidden, {population}"
        }

        law "supported orders have no cycle, and few persons break them" 3 graphs
        <| fun drawn ->
            let settings = FitSettings.Default.WithPopulation PopulationKind.Network

            let fit =
                PopulationSelection.Fit(drawn.Persons.Responses, drawn.Items.Measurement, settings)

            let orders = supported fit

            let exceptions (order: Prerequisite) =
                drawn.Persons.Patterns
                |> Seq.averageBy (fun pattern ->
                    if pattern.Has order.After && not (pattern.Has order.Before) then
                        1.0
                    else
                        0.0)

            // The constructor refuses a cycle.
            Prerequisites.From(12, orders).Edges.Count > 0
            && orders |> List.forall (fun order -> exceptions order < 0.05)
    ]
