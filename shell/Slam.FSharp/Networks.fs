namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// Stochastic EM for a network with a fixed graph, one step at a time.
[<RequireQualifiedAccess>]
module NetworkEstimator =
    /// The first state, with the options' item models, prerequisites, general ability and seed.
    let init (options: IFitPlan) (data: Dataset) : NetworkState =
        let settings = FitPlan.settings data.Q options

        NetworkEstimator.Init(
            data.Responses,
            FitPlan.measurement data.Q options,
            RandomKey settings.Seed,
            settings.Prerequisites,
            settings.GeneralAbility
        )

    /// One iteration.
    let step (state: NetworkState) : NetworkState = NetworkEstimator.Step state

    /// Like `states`, run as given.
    let statesWith (running: Running) (first: NetworkState) : NetworkState seq =
        Running.stream running (fun map -> NetworkEstimator.States(first, map))

    /// This state and all that follow it, on demand and without end.
    let states (first: NetworkState) : NetworkState seq = NetworkEstimator.States first

/// Simulated answers from populations with too many patterns to list. Equal seeds give equal draws.
[<RequireQualifiedAccess>]
module Population =
    /// The design with this many attributes and persons, on four items an attribute.
    let design (shape: PopulationShape) (attributes: int) (persons: int) : PopulationDesign =
        PopulationDesign.From(shape, attributes, persons)

    /// A true model and answers from it.
    let draw (seed: int64) (design: PopulationDesign) : PopulationSimulation = design.Draw(RandomKey seed)

    /// The answers of this many persons from a network, such as a fit's.
    let ofModel (seed: int64) (persons: int) (model: NetworkModel) : NetworkSimulation =
        NetworkSimulation.Draw(model, persons, RandomKey seed)

    /// The answers and Q, without the truth.
    let data (simulation: PopulationSimulation) : Dataset =
        Dataset.From(simulation.Items.Measurement.Q, simulation.Persons.Responses)

    /// One design of a study, labelled by factors and their levels.
    let cell (factors: (string * string) seq) (design: PopulationDesign) : StudyCell =
        StudyCell.FromPopulation(Seq.map StudyFactor factors, design)
