/// A network loses nothing in fit.json.
module Slam.Properties.SavedNetworkTests

open Expecto
open Slam.Core
open Slam.Shell

[<Tests>]
let tests =
    testList "saved networks" [
        law "a saved network reads back equal, and scores as the fitted one does" 12 (Enumeration.cases 20)
        <| fun case ->
            let settings =
                FitSettings.Default
                    .WithPopulation(PopulationKind.Network)
                    .WithGeneralAbility(case.Truth.HasGeneralAbility)
                    .WithPrerequisites(Seq.truncate 1 case.Truth.Network.Edges)

            let fitted =
                Analysis.RunAuto(Dataset.From(case.Truth.Q, case.Answers), case.Truth.Measurement, settings)

            let saved = FitFile.FromJson(FitFile.ToJson fitted).Value

            let scores (analysis: Analysis) =
                Classifier.FromFit(analysis.Fit).Classify case.Answers

            saved = fitted && scores saved = scores fitted
    ]
