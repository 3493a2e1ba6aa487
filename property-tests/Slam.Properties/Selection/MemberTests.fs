/// The members of a fit's classes, and the mastery that is spread over them, against brute force.
module Slam.Properties.MemberTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators

let private allPatterns (attributes: int) =
    List.init (1 <<< attributes) (fun bits ->
        AttributePattern.FromBits [ for k in 0 .. attributes - 1 -> (bits >>> k) &&& 1 ])

/// A model with one pattern for each class, as a fit has, and the allowed members of each class.
let private classes =
    gen {
        let! q =
            (Arbitraries.anyQ {
                Bounds.small with
                    Attributes = 6
                    Items = 7
            })
                .Generator

        let! kinds =
            Gen.elements [
                [ ItemModel.Dina ]
                [ ItemModel.Dino ]
                [ ItemModel.Dina; ItemModel.Dino; ItemModel.Gdina ]
            ]

        let! models = Gen.listOfLength q.ItemCount (Gen.elements kinds)
        let! order = Generate.hierarchy q.AttributeCount
        let all = allPatterns q.AttributeCount
        let! some = Gen.subListOf all
        let! listed = Gen.elements [ []; List.distinct (all.Head :: some) ]
        let test = MeasurementModel.FromModels(q, models)

        let members =
            (if listed.IsEmpty then all else listed)
            |> List.filter order.Allows
            |> List.groupBy (fun pattern -> List.init q.ItemCount (fun j -> test.GroupOf(j, pattern)))
            |> List.map snd

        let model =
            SlamModel.FromEqualShares(ItemParameters.FromRange(test, 0.2, 0.9), List.map List.head members)

        return model.ForClasses(ValueList.From listed, order.Edges), members
    }
    |> Arb.fromGen

let private holds (k: int) (pattern: AttributePattern) = if pattern.Has k then 1.0 else 0.0

[<Tests>]
let tests =
    testList "class members" [
        law "mastery is the mean over a class's members, between their least and their most" 300 classes
        <| fun (model, members) ->
            AttributeMastery.Of model
            |> Seq.indexed
            |> Seq.forall (fun (k, mastery) ->
                let over pick =
                    members |> List.averageBy (List.map (holds k) >> pick)

                allNear 1e-9 [ over List.average; over List.min; over List.max ] [
                    mastery.Share
                    mastery.Least
                    mastery.Most
                ])

        law "a person's posterior and mastery are those of the model that lists every member" 200 classes
        <| fun (model, members) ->
            let shares = [
                for group in members do
                    for _ in group -> 1.0 / float (group.Length * members.Length)
            ]

            let whole = SlamModel.From(model.Items, List.concat members, shares)
            let responses = Simulation.Draw(whole, 5, RandomKey 1L, 0.2).Responses
            let listed = Classifier.From whole

            Classifier.From(model).Classify(responses).Persons
            |> Seq.indexed
            |> Seq.forall (fun (i, person) ->
                near 1e-9 (listed.Posterior(responses, i)[whole.Patterns.IndexOf person.Pattern]) person.Posterior
                && allNear 1e-9 (listed.Classify(responses).Person(i).Mastery) person.Mastery)
    ]
