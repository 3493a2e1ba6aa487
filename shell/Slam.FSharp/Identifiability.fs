namespace Slam.FSharp

open System.Text.Json.Serialization
open Slam.Core

/// The answer about one condition.
[<JsonConverter(typeof<UnionJson<Condition>>)>]
type Condition =
    /// Proved, by the item sets of the certificate where the condition has any.
    | Holds of certificate: Certificate
    /// Refuted.
    | Fails of reason: string
    /// The step budget ran out.
    | Unknown of reason: string

/// What is proved about a pattern set. A witness is two different models with one response distribution.
[<JsonConverter(typeof<UnionJson<Finding>>)>]
type Finding =
    /// The distribution fixes the set, its shares and Θ.
    | Identifiable
    /// The same for almost all parameter values.
    | GenericallyIdentifiable
    /// It fixes the equivalence classes, but not their members.
    | UpToClasses of confounded: (AttributePattern * AttributePattern) list
    /// It fixes the shares and Θ, but a rival set carries them too.
    | UpToLabels of witness: (SlamModel * SlamModel) option
    /// Two different parameter sets give one distribution.
    | NotIdentifiable of witness: (SlamModel * SlamModel) option
    /// Neither identifiability nor its opposite is proved.
    | Undetermined

/// The verdict on a test and a pattern set.
type Judgement = {
    /// What is proved.
    Finding: Finding
    /// Conditions A and B of Theorem 1.
    ConditionsAB: Condition
    /// Condition C of Theorem 1.
    ConditionC: Condition
    /// Conditions A* and B* of Theorem 2.
    GenericAB: Condition
    /// Conditions A** and B** of Corollary 2.
    GenericQ: Condition
    /// The core's report, with the explanation and the remaining conditions.
    Report: IdentifiabilityReport
}

/// What the responses can reveal about a pattern set.
[<RequireQualifiedAccess>]
module Identifiability =
    /// A condition's result as a union.
    let condition (result: ConditionResult) : Condition =
        match result.Verdict with
        | Verdict.Holds -> Holds result.Certificate
        | Verdict.Fails -> Fails result.Reason
        | _ -> Unknown result.Reason

    /// The core's report as records and unions.
    let ofReport (report: IdentifiabilityReport) : Judgement =
        let witness = Seq.tryHead (Seq.pairwise report.Witness)

        {
            Finding =
                match report.Conclusion with
                | Conclusion.Identifiable -> Identifiable
                | Conclusion.Generic -> GenericallyIdentifiable
                | Conclusion.UpToClasses -> UpToClasses [ for pair in report.Confounded -> pair[0], pair[1] ]
                | Conclusion.UpToLabels -> UpToLabels witness
                | Conclusion.NotIdentifiable -> NotIdentifiable witness
                | _ -> Undetermined
            ConditionsAB = condition report.ConditionsAB
            ConditionC = condition report.ConditionC
            GenericAB = condition report.GenericAB
            GenericQ = condition report.GenericQ
            Report = report
        }

    /// The verdict on these patterns.
    let check (test: MeasurementModel) (patterns: AttributePattern seq) : Judgement =
        ofReport (Identifiability.Check(test, patterns))

    /// The verdict on all 2^K patterns, without listing them.
    let checkAll (test: MeasurementModel) : Judgement =
        ofReport (Identifiability.CheckAll test)

    /// The verdict on all the patterns of a hierarchy, outside which there is no rival.
    let checkUnder (hierarchy: Prerequisite seq) (test: MeasurementModel) : Judgement =
        ofReport (Identifiability.CheckUnder(test, hierarchy))

    /// The verdict on these patterns if each person answers only the rows of Q in one booklet.
    let checkBooklets (booklets: int list seq) (test: MeasurementModel) (patterns: AttributePattern seq) : Judgement =
        ofReport (Identifiability.CheckUnder(test, [], patterns, Seq.map Array.ofList booklets))

    /// The exact rank of the Jacobian at almost all values; none above 500 parameters.
    let rank (test: MeasurementModel) (patterns: AttributePattern seq) : LocalRank option =
        let found = Identifiability.Rank(test, patterns)
        if found.IsAvailable then Some found.Value else None

    /// The verdict on the patterns that a fit selected, among those that its settings allow. It assumes that some
    /// persons answered every item.
    let checkFit (fit: Fit) : Judgement = ofReport (FitVerdict.Of fit)

    /// The same for the items as they were answered in the data that were fitted.
    let checkFitOn (data: Slam.Shell.Dataset) (fit: Fit) : Judgement =
        ofReport (FitVerdict.Of(fit, data.Responses))

    /// Whether a certificate proves conditions A and B, by a verifier that shares no code with the search.
    let verify (test: MeasurementModel) (patterns: AttributePattern seq) (certificate: Certificate) : bool =
        CertificateVerifier.ProvesAB(test.Gamma patterns, certificate)

    /// Items whose addition makes the conditions hold, with the check that confirms it.
    let advise (test: MeasurementModel) (patterns: AttributePattern seq) : Advice =
        Identifiability.Advise(test, patterns)
