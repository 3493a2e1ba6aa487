/// The sampler's plain twin: a network's posterior, summed over every pattern and every level of ability.
module Slam.Properties.Enumeration

open FsCheck.FSharp
open Slam.Core
open Slam.Generators

let cases (persons: int) =
    Arbitraries.networkScenario ItemModel.All {
        Bounds.small with
            Attributes = 5
            Items = 10
            Persons = persons
    }
    |> Arb.filter (fun case -> case.Answers.IsInformative 0)

let patterns (attributes: int) = [
    for code in 0 .. (1 <<< attributes) - 1 ->
        AttributePattern.FromBits [| for k in 0 .. attributes - 1 -> (code >>> k) &&& 1 |]
]

let prior (network: Network) (pattern: AttributePattern) (ability: float) =
    network.Nodes
    |> Seq.mapi (fun k node ->
        let chance =
            if Seq.forall pattern.Has node.Parents then
                1.0 / (1.0 + exp (-node.Intercept - node.Slope * ability))
            else
                node.Leak

        if pattern.Has k then chance else 1.0 - chance)
    |> Seq.fold (*) 1.0

/// Each pattern and ability, with its joint chance with a row of answers.
let joint (model: NetworkModel) (row: int[]) = [
    for pattern in patterns model.Q.AttributeCount do
        for ability, share in Seq.zip Network.Abilities Network.AbilityShares do
            let answers =
                row
                |> Seq.mapi (fun j answer ->
                    match answer with
                    | 1 -> model.Probability(j, pattern, ability)
                    | 0 -> 1.0 - model.Probability(j, pattern, ability)
                    | _ -> 1.0)

            pattern, ability, Seq.fold (*) (share * prior model.Network pattern ability) answers
]

let evidence (cells: (AttributePattern * float * float) list) =
    cells |> List.sumBy (fun (_, _, chance) -> chance)

/// The posterior mean of a function of the pattern and the ability.
let mean (value: AttributePattern -> float -> float) (cells: (AttributePattern * float * float) list) =
    (cells
     |> List.sumBy (fun (pattern, ability, chance) -> chance * value pattern ability))
    / evidence cells

let holds (attribute: int) (pattern: AttributePattern) (_: float) =
    if pattern.Has attribute then 1.0 else 0.0
