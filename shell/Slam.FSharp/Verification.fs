namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// A fit's claims, rechecked by code that shares nothing with the estimators and the searches.
[<RequireQualifiedAccess>]
module Verification =
    /// Rechecks a fit of these data, and the verdict on it.
    let ofFit (data: Dataset) (fit: Fit) : Verification =
        Verification.Of(fit, FitVerdict.Of(fit, data.Responses), data.Responses)

    /// Rechecks an analysis. Without the data, what rests on the responses is unchecked.
    let ofAnalysis (data: Dataset option) (analysis: Analysis) : Verification = analysis.Verify(Option.toObj data)

    /// What `slam verify` computes from a fit.json and, if given, the responses, read with these options.
    let ofFile (options: ReadOptions) (responsesPath: string option) (path: string) : Result<Verification, InputError> =
        resultOf (FitFile.Verify(path, Option.toObj responsesPath, ReadOptions.input options))

    /// Ok if no claim fails and each of the named claims is verified; otherwise the claims that stand in the way.
    let require (names: string seq) (verification: Verification) : Result<unit, Claim list> =
        let wanted = Set names

        let faults = [
            for claim in verification.Claims do
                if
                    claim.Status = ClaimStatus.Failed
                    || (wanted.Contains claim.Name && claim.Status = ClaimStatus.Unchecked)
                then
                    claim

            for name in wanted - Set(Seq.map (fun (claim: Claim) -> claim.Name) verification.Claims) do
                Claim(name, ClaimStatus.Unchecked, "The fit makes no such claim.")
        ]

        if faults.IsEmpty then Ok() else Error faults
