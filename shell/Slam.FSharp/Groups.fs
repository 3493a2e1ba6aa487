namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// Known groups of persons, who share the items and each have their own population.
[<RequireQualifiedAccess>]
module Groups =
    /// The data with the name of each person's group. Every fit of them then has groups.
    let assign (names: string seq) (data: Dataset) : Dataset = data.WithGroups names

    /// The options with these items, by name, given their own parameters in each group.
    let free (items: string seq) (options: IFitPlan) : FitPlan = {
        options.Plan with
            FreedItems = List.ofSeq items
    }

    /// Each group with the share of its persons who master each attribute. Empty without groups.
    let mastery (fit: Fit) : (string * (string * AttributeMastery) list) list = [
        for group in fit.Groups -> group.Name, List.ofSeq (Seq.zip fit.Model.Q.AttributeNames (group.Mastery()))
    ]

    /// The differences in mastery with their standard errors; or why there are none.
    let differences (diagnosis: Diagnosis) : Result<MasteryDifference list, string> =
        Reported.toResult diagnosis.Groups
        |> Result.map (fun groups -> List.ofSeq groups.Differences)

    /// Each item with its test of bias, or why it has none.
    let bias (fit: Fit) (diagnosis: Diagnosis) : (string * Result<ItemBias, string>) list = [
        for item, name in Seq.indexed fit.Model.Q.ItemNames ->
            name,
            Reported.toResult diagnosis.Groups
            |> Result.bind (fun groups -> Reported.toResult groups.Bias[item])
    ]

    /// The names of the items that are flagged for bias, as `free` takes them.
    let flagged (fit: Fit) (diagnosis: Diagnosis) : string list = [
        for name, test in bias fit diagnosis do
            if Result.exists (fun (one: ItemBias) -> one.IsFlagged) test then
                name
    ]

    /// This many persons from a fit with groups, each group in proportion to its size.
    let draw (seed: int64) (persons: int) (fit: Fit) : GroupSimulation =
        GroupSimulation.Draw(fit, persons, RandomKey seed)
