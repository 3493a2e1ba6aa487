module Slam.Properties.VerifiedNetworkTests

open Expecto
open FsCheck
open FsCheck.FSharp
open Slam.Core
open Slam.Properties.Premises
open Slam.Properties.Situations

/// Networks under every item model and order, with booklets, given prerequisites and the general ability.
let private fits =
    gen {
        let! situation = situations.Generator
        let! generalAbility = Gen.elements [ false; false; true ]
        let responses = Responses.FromRows(rowsOf situation 40)

        let settings =
            FitSettings(
                Population = PopulationKind.Network,
                Prerequisites = situation.Settings.Prerequisites,
                GeneralAbility = generalAbility,
                Stopping = StoppingRule(MaxIterations = 12)
            )

        return PopulationSelection.Fit(responses, situation.Design.Measurement, settings), responses
    }
    |> Arb.fromGen

let private forgeries (fit: Fit) =
    let stated = fit.Network.Value

    let network name (value: obj) =
        changed "Network" (Reported<NetworkFit>.Of(changed name value stated)) fit

    let nodes = stated.Model.Network.Nodes

    let raised =
        Seq.updateAt 0 (changed "Intercept" (nodes[0].Intercept + 0.1) nodes[0]) nodes

    [
        "log-likelihood", changed "LogLikelihood" (fit.LogLikelihood + 0.001 + 10.0 * stated.LogLikelihoodError) fit
        "parameters", changed "ParameterCount" (fit.ParameterCount + 1) fit
        "network", network "ListedShare" (0.99 * stated.ListedShare)
        "network", network "Model" (NetworkModel(stated.Model.Items, Network.From raised, stated.Model.AbilitySlopes))
    ]

[<Tests>]
let tests =
    testList "identifiability: verified networks" [
        classifiedLaw
            "every network verifies as far as it can be rechecked, and a changed figure or conclusion is caught"
            60
            fits
            [ "Identifiable", 0.05; "Undetermined", 0.3; "sampled", 0.1 ]
            (fun (fit, responses) ->
                let report = FitVerdict.Of(fit, responses)
                let verification = Verification.Of(fit, report, responses)

                let unverified =
                    verification.Claims
                    |> Seq.filter (fun claim -> claim.Status <> ClaimStatus.Verified)

                Expect.isTrue verification.Verified $"{List.ofSeq unverified}"
                Expect.all [ "network"; "criteria"; "log-likelihood"; "identifiability" ] verification.Holds "verified"

                Expect.containsAll
                    (Seq.map (fun (claim: Claim) -> claim.Name) unverified)
                    [ "stationarity"; "parameters" ]
                    "unchecked"

                // The verdict on the listed patterns is about another model.
                let listed =
                    FitVerdict.Of(changed "Network" (Reported<NetworkFit>.Not "a list") fit, responses)

                let others = [
                    for conclusion in System.Enum.GetValues<Conclusion>() do
                        changed "Conclusion" conclusion report

                    listed
                ]

                let isTrue (other: IdentifiabilityReport) =
                    other.Conclusion = Conclusion.Undetermined
                    || other.Conclusion = report.Conclusion

                [
                    string report.Conclusion
                    if fit.Network.Value.LogLikelihoodError > 0.0 then
                        "sampled"
                ],
                forgeries fit
                |> List.forall (fun (name, forged) -> fails name (Verification.Of(forged, report, responses)))
                && others
                   |> List.forall (fun other -> isTrue other || not (Verification.Of(fit, other, responses)).Verified))
    ]
