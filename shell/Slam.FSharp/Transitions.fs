namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// Tests that the same persons take again: latent transition analysis.
[<RequireQualifiedAccess>]
module Transitions =
    /// The data with the name of each row's occasion. The ids tie a person's rows together, and every fit of them then has transitions.
    let assign (occasions: string seq) (data: Dataset) : Dataset = data.WithOccasions occasions

    /// The options with these items, by name, given their own parameters at each occasion.
    let drifting (items: string seq) (options: IFitPlan) : FitPlan = {
        options.Plan with
            DriftingItems = List.ofSeq items
    }

    /// Each attribute's name with the two occasions and its gain and loss between them. Empty without occasions.
    let ofFit (fit: Fit) : (string * (string * string) * AttributeTransition) list = [
        for own in fit.Transitions ->
            fit.Model.Q.AttributeNames[own.Attribute], (fit.Occasions[own.From], fit.Occasions[own.To]), own
    ]

    /// Each item with its test of drift, or why it has none.
    let drift (fit: Fit) : (string * Result<ItemDrift, string>) list = [
        for name, test in Seq.zip fit.Model.Q.ItemNames fit.Drift -> name, Reported.toResult test
    ]

    /// The names of the items that are flagged for drift, as `drifting` takes them.
    let flagged (fit: Fit) : string list = [
        for name, test in drift fit do
            if Result.exists (fun (one: ItemDrift) -> one.IsFlagged) test then
                name
    ]

    /// Simulated answers as data to fit. A person's id is their number from 1.
    let dataOf (drawn: OccasionSimulation) : Dataset =
        Dataset.From(drawn.Q, drawn.Responses).WithIds [
            for person in drawn.Responses.Occasions.Persons -> string (person + 1)
        ]
