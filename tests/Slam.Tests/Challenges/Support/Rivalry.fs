/// Data and readings shared by the tests of the challenges.
module Slam.Tests.Rivalry

open System.IO
open Slam.Core
open Slam.Shell

let fixture (folder: string) (name: string) : string =
    Path.Combine(__SOURCE_DIRECTORY__, "../Fixtures", folder, name)

let caseOf (folder: string) (responses: string) : Dataset =
    DatasetReader.Read(fixture folder responses, fixture folder "q.csv").Value

let internal drawn (departure: Departure) (design: PopulationDesign) (seed: int64) : PopulationSimulation =
    Departures.Under(design.Draw(RandomKey seed), departure, RandomKey(-seed))

let dataOf (drawn: PopulationSimulation) : Dataset =
    Dataset.From(drawn.Items.Measurement.Q, drawn.Persons.Responses)

let fitOf (drawn: PopulationSimulation) : Fit =
    PopulationSelection.Fit(drawn.Persons.Responses, drawn.Items.Measurement)

let codes (fit: Fit) : string list = [ for warning in fit.Warnings -> warning.Code ]

/// The transitive closure of the supported orders.
let supported (fit: Fit) : Set<int * int> =
    set [ for order in SupportedOrders.Of(fit).Pairs -> order.Before, order.After ]

let statuses (fit: Fit) : MasteryStatus list = [ for mastery in fit.MasteryFindings() -> mastery.Status ]

let resultOf (name: string) (fit: Fit) : ChallengeResult =
    (fit.Challenges |> Seq.find (fun challenge -> challenge.Name = name)).Result

let ability (attributes: int) (persons: int) : PopulationDesign =
    PopulationDesign.From(PopulationShape.Ability, attributes, persons)

let graph (attributes: int) (persons: int) : PopulationDesign =
    PopulationDesign.From(PopulationShape.Graph, attributes, persons)

/// Answers from one ability alone, and their default analysis.
let oneAbility = lazy (dataOf (drawn Departure.OneAbility (ability 6 2000) 1L))

let ofOneAbility = lazy (Analysis.Of oneAbility.Value)

/// The README's example, which follows its model.
let example =
    lazy
        (let file name =
            Path.Combine(repositoryRoot, "docs/example", name)

         DatasetReader.Read(file "responses.csv", file "q.csv").Value)

let ofExample = lazy (Analysis.Of example.Value)
