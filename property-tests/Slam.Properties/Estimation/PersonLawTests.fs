module Slam.Properties.PersonLawTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Shell

let private fits (models: ItemModel seq) =
    (Arbitraries.model models Bounds.small).Generator
    |> Gen.map (fun model ->
        let responses = Simulation.Draw(model, 150, RandomKey 1L, 0.1).Responses

        PatternSelection.Fit(responses, model.Measurement, FitSettings.Default.WithMethod SelectionMethod.None),
        responses)
    |> Arb.fromGen

let private ids =
    Gen.elements "aA./\\~2_ <é"
    |> Gen.arrayOf
    |> Gen.resize 3
    |> Gen.map System.String
    |> Gen.listOf
    |> Arb.fromGen

[<Tests>]
let tests =
    testList "items and persons" [
        law "a person's fit is a chance, and depends on no other person" 8 (fits ItemModel.All)
        <| fun (fit, responses) ->
            let (all, some) = (PersonFit.Of(fit, responses), [ 149; 70; 3 ])

            all
            |> Seq.indexed
            |> Seq.forall (fun (person, p) ->
                if Array.forall ((=) Responses.Missing) (responses.Row person) then
                    not p.IsAvailable
                else
                    p.IsAvailable && p.Value > 0.0 && p.Value <= 1.0)
            && all.Count = responses.PersonCount
            && List.ofSeq (PersonFit.Of(fit, responses.SelectPersons some)) = [ for person in some -> all[person] ]

        law "feedback decides only what is likely, and advises only what is not mastered" 20 (fits ItemModel.All)
        <| fun (fit, responses) ->
            Feedback.Of(fit, responses)
            |> Seq.forall (fun person ->
                person.Skills
                |> Seq.forall (fun skill ->
                    match skill.State with
                    | SkillState.Mastered -> skill.IsSeen && skill.Probability >= 0.8
                    | SkillState.NotYet -> skill.IsSeen && skill.Probability <= 0.2
                    | _ -> not skill.IsSeen || (skill.Probability > 0.2 && skill.Probability < 0.8))
                && person.LearnNext
                   |> Seq.forall (fun k -> person.Skills[k].State = SkillState.NotYet)
                && person.CheckNext
                   |> Seq.forall (fun k -> person.Skills[k].State = SkillState.Undecided))

        law "choosing models keeps Q, and takes no model that its test rejects" 20 (fits [ ItemModel.Gdina ])
        <| fun (fit, responses) ->
            let (tests, chosen) =
                (ItemModelTest.Of(fit, responses), ItemModelSelection.Simplify(fit, responses))

            chosen.Model.Q = fit.Model.Q
            && Seq.forall2
                (fun (own: ValueList<ItemModelTest>) model ->
                    own |> Seq.forall (fun test -> test.Model <> model || test.Test.Value.P >= 0.01))
                tests
                chosen.Model.Measurement.Models

        law "file names are distinct in any case, and stay in their folder" 200 ids
        <| fun texts ->
            let maker = FileNames()
            let names = List.map maker.Next texts

            (List.distinctBy (fun (name: string) -> name.ToUpperInvariant()) names).Length = texts.Length
            && names
               |> List.forall (fun name -> name <> "" && name.IndexOfAny("./\\ <".ToCharArray()) < 0)
    ]
