/// The verifier rechecks a fit from definitions, so it may share no estimator and no search with the code that it checks.
module Slam.Tests.VerifierTests

open Expecto

/// All that it may call in the rest of the core: a whole type, or one member.
let private allowed =
    set [
        // Data and arithmetic.
        "AnswerLists"
        "AnswerLog"
        "AttributePattern"
        "Certificate"
        "GammaMatrix"
        "ItemModel.Dino"
        "ItemSteps"
        "Links"
        "Prerequisite"
        "Prerequisites"
        "Proof"
        "QMatrix"
        "Require"
        "Responses"
        "StepAnswers.RequireItems"
        "SurveyDesign"
        "ValueList"
        // What a fit states.
        "FitReading.AbilitySlope"
        "GroupReading.IsGrouped"
        "GroupReading.Of"
        "ItemCopies.Of"
        "ItemParameters.Probabilities"
        "ItemParameters.Probability"
        "MeasurementModel.FromModels"
        "MeasurementModel.Gamma"
        "MeasurementModel.GroupCount"
        "MeasurementModel.GroupOf"
        "MeasurementModel.WithMonotonicity"
        "Network.Abilities"
        "NetworkModel.Probability"
        // Checks that search for nothing.
        "Booklets.Of"
        "CertificateVerifier"
        "LocalRank.Of"
    ]

let private forbidden (library: Microsoft.CodeAnalysis.CSharp.CSharpCompilation) =
    Sources.callsOutOf "Verification" library
    |> Set.filter (fun call -> not (allowed.Contains call || allowed.Contains(call.Split('.')[0])))

[<Tests>]
let tests =
    testList "the verifier" [
        test "calls only what is listed as plain data and arithmetic" {
            let library = Sources.compile "Slam.Core" (Sources.read "core/Slam.Core")
            Expect.isNonEmpty (Sources.callsOutOf "Verification" library) "the verifier's calls"

            forbidden library
            |> expectNone "Recompute these in the verifier, or list them if they estimate and search nothing"
        }

        for call, body in
            [
                "Em.Run", "int x = Em.Run();"
                "Em.new", "Em x = new();"
                "Em.Step", "int X(Em em) => em.Step();"
                "Em.Run", "Func<int> x = Em.Run;"
                "More.Twice", "int x = 1.Twice();"
            ] do
            test $"is caught at {body.Replace('.', '·')}" {
                let others =
                    "public class Em { public static int Run() => 1; public int Step() => 1; } "
                    + "static class More { public static int Twice(this int value) => 2 * value; }"

                let library =
                    Sources.compile "Sample" [ "A/Verification/B/C.cs", $"class C {{ {body} }}"; "D/Em.cs", others ]

                Expect.equal (forbidden library) (set [ call ]) body
            }
    ]
