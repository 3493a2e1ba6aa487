/// What a person is told: as an exact sum would have it, and from items on which no attribute hurts.
module Slam.Properties.ScoringTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Shell

/// Each attribute's posterior, from every pattern that the graph allows. Parents come before their children.
let private enumerated (model: NetworkModel) (row: int[]) =
    let count, abilities = model.Q.AttributeCount, Network.Abilities.ToArray()
    let held, masses = Array.create count false, Array.zeroCreate<float>(count + 1)
    let chances = [| for node in model.Network.Nodes -> Array.map node.ChanceAt abilities |]
    let weights = Array.init (count + 1) (fun _ -> Network.AbilityShares.ToArray())

    // An item counts as soon as its last attribute is set.
    let items =
        Array.init count (fun k -> [|
            for j in 0 .. row.Length - 1 do
                if row[j] >= 0 && Seq.max (model.Q.RequiredBy j) = k then
                    let required = model.Q.RequiredBy(j).ToArray()

                    let table (state: int) =
                        let own =
                            required |> Seq.indexed |> Seq.filter (fun (b, _) -> (state >>> b) &&& 1 = 1)

                        let pattern = AttributePattern.FromAttributes(count, Seq.map snd own)

                        abilities
                        |> Array.map (fun z -> abs (float (1 - row[j]) - model.Probability(j, pattern, z)))

                    required, Array.init (1 <<< required.Length) table
        |])

    // It is only as deep as the attributes are many.
    // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
    let rec sum (k: int) =
        if k = count then
            Array.sum weights[k]
        else
            let node, next = model.Network.Nodes[k], weights[k + 1]
            let isOpen = Seq.forall (Array.get held) node.Parents

            let branch (holds: bool) =
                held[k] <- holds

                for m in 0 .. next.Length - 1 do
                    let chance = if isOpen then chances[k][m] else node.Leak
                    next[m] <- weights[k][m] * (if holds then chance else 1.0 - chance)

                for required, table in items[k] do
                    let factor =
                        table[Array.foldBack (fun a state -> 2 * state + (if held[a] then 1 else 0)) required 0]

                    for m in 0 .. next.Length - 1 do
                        next[m] <- next[m] * factor[m]

                sum (k + 1)

            let holding = if isOpen || node.Leak > 0.0 then branch true else 0.0
            masses[k] <- masses[k] + holding
            holding + branch false

    let total = sum 0
    [ for k in 0 .. count - 1 -> masses[k] / total ]

/// A graph, perhaps with leaks or the general ability, and some of its persons.
let private graphs (least: int) (most: int) =
    gen {
        let! count = Gen.choose (least, most)
        let! seed = Gen.choose (1, 1_000_000)
        let! items = Gen.elements [ ItemModel.Dina; ItemModel.Gdina; ItemModel.Dino ]
        let! missing = Gen.elements [ 0.0; 0.4 ]
        let! slope = Gen.elements [ 0.0; 0.7 ]
        let! leak = Gen.elements [ 0.0; (if count <= 14 then 0.002 else 0.0) ]
        let key = RandomKey(int64 seed)

        let drawn =
            PopulationDesign.From(PopulationShape.Graph, count, 1).WithModel(items).Draw key

        let nodes = [
            for node in drawn.Model.Value.Network.Nodes -> node.WithParents(node.Parents, leak)
        ]

        let plain = NetworkModel.From(drawn.Items, Network.From nodes)

        let model =
            if slope = 0.0 then
                plain
            else
                plain.WithAbilitySlopes(Seq.replicate plain.Q.ItemCount slope)

        return model, NetworkSimulation.Draw(model, 8, key, missing).Responses
    }
    |> Arb.fromGen

let private lowersNothing (items: ItemParameters) =
    Seq.init items.Measurement.Q.ItemCount items.Probabilities
    |> Seq.forall (fun theta ->
        Seq.allPairs [ 0 .. theta.Count - 1 ] [ 0 .. theta.Count - 1 ]
        |> Seq.forall (fun (lower, upper) -> lower &&& upper <> lower || theta[lower] <= theta[upper] + 1e-4))

[<Tests>]
let tests =
    testList "scoring" [
        law "from 12 to 18 attributes, every person's mastery is that of exact enumeration" 25 (graphs 12 18)
        <| fun (model, responses) ->
            let persons = Classifier.FromNetwork(model).Classify(responses).Persons

            allNear
                0.001
                (Seq.init responses.PersonCount responses.Row |> Seq.collect (enumerated model))
                (Seq.collect (fun (person: PersonClassification) -> person.Mastery) persons)

        law "a person's result does not depend on who was scored before" 10 (graphs 12 14)
        <| fun (model, responses) ->
            let sparse =
                responses.Row 0
                |> Array.mapi (fun j answer -> if j = 0 then answer else Responses.Missing)

            let last (rows: int[] list) =
                Seq.last (Classifier.FromNetwork(model).Classify(Responses.FromRows rows).Persons)

            last [ sparse ] = last [ Array.create sparse.Length 1; sparse ]

        // Without a plan for the exact sum, each of the 40 models runs a short chain. The last is a rough posterior.
        law "averaging over equal models gives that model's posterior, also beside a careless class" 6 (graphs 12 14)
        <| fun (model, responses) ->
            let tables =
                NetworkTables(model, ItemCells model.Measurement, BlockMap.Sequential, Plan = lazy null)

            let chain (part: int) =
                let own = new PersonPosterior(tables, 16, true)
                own.Separate part
                own :> IPosterior

            let one = FittedModel.Of model

            let scorer =
                Scorer(one, ValueList.From(List.replicate 40 one), CarelessClass(1e-30, 0.5))

            let exact = enumerated model (responses.Row 0)

            [
                new MixedPosterior(Array.init 40 chain) :> IPosterior
                scorer.Open 64
                scorer.Thinned(6).Open 48
            ]
            |> List.forall2
                (fun tolerance posterior ->
                    let mastery = Array.zeroCreate<float> model.Q.AttributeCount
                    posterior.Load(responses, 0)
                    posterior.Mastery(System.Span mastery)
                    allNear tolerance exact mastery && posterior.Mode().Posterior > 0.0)
                [ 0.05; 0.05; 0.25 ]

        law "a long chain with moves across prerequisites agrees with it too" 12 (graphs 6 10)
        <| fun (model, responses) ->
            let tables =
                NetworkTables(model, ItemCells model.Measurement, BlockMap.Sequential, Plan = lazy null)

            use posterior = new PersonPosterior(tables, 20_000, true)
            posterior.Load(responses, 0)

            let each =
                Seq.init model.Q.AttributeCount (fun k -> float (posterior.Holding(k).Sum()))

            allNear 0.02 (enumerated model (responses.Row 0)) each

        law
            "in a default fit no attribute lowers an item's probability, nor in any of its draws"
            20
            (Enumeration.cases 20)
        <| fun case ->
            let request = AnalysisRequest.Default.WithModels case.Truth.Measurement.Models
            let data = Dataset.From(case.Truth.Q, case.Answers)

            let fit =
                Analysis.Of(data, request.WithSettings(FitSettings.Default.WithChallenges false)).Fit

            lowersNothing fit.Model.Items
            && fit.Fitted.At(fit.Draws[0], fit.Settings).Draws
               |> Seq.forall (fun draw -> lowersNothing draw.Items)
    ]
