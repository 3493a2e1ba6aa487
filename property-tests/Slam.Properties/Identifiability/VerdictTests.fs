module Slam.Properties.VerdictTests

open Expecto
open MathNet.Numerics.LinearAlgebra
open Slam.Core
open Slam.Properties.Premises
open Slam.Properties.Situations

let private classesOf (model: SlamModel) (patterns: AttributePattern seq) =
    patterns |> Seq.map (BruteForce.classOf model.Measurement) |> set

let private carriers (situation: Situation) =
    BruteForce.carriers (answeredValues situation)
    |> Seq.filter (List.forall (isAllowed situation))

/// The Jacobian of the answers within the booklets, with one pattern a class and main-effect items in their effects.
let private plainRank (situation: Situation) =
    let (whole, answered) =
        (valuesOf situation.Design, set (List.concat situation.Booklets))

    let test = whole.Measurement

    let classes =
        Seq.zip whole.Patterns whole.Proportions
        |> Seq.groupBy (fun (pattern, _) -> [ for j in answered -> test.GroupOf(j, pattern) ])
        |> Seq.map (fun (_, members) -> fst (Seq.head members), Seq.sumBy snd members)
        |> List.ofSeq

    let model = SlamModel.From(whole.Items, List.map fst classes, List.map snd classes)

    let allEffects =
        let free =
            test.Models
            |> Seq.map (fun kind -> if kind.IsSaturated then kind else ItemModel.Gdina)

        let rows =
            Seq.init test.Q.ItemCount (fun j -> whole.Items.Probabilities(j).ToArray())

        SlamModel.From(
            ItemParameters.FromProbabilities(MeasurementModel.FromModels(test.Q, free), rows),
            model.Patterns,
            model.Proportions
        )

    let blocks = [
        if classes.Length > 1 then
            Matrix<float>.Build.DenseIdentity(classes.Length - 1)

        for j in 0 .. test.Q.ItemCount - 1 do
            let held =
                model.Patterns |> Seq.map (fun p -> test.GroupOf(j, p)) |> set |> Set.toArray

            let slope row =
                Links.Slope(test.Models[j].Link, model.Items.Probabilities(j).[held[row]])

            let block =
                if test.Models[j].IsSaturated then
                    Matrix<float>.Build.DenseIdentity held.Length
                else
                    Matrix<float>
                        .Build.Dense(
                            held.Length,
                            1 + test.Q.Rows[j].Count,
                            fun row effect -> slope row * float (((2 * held[row] + 1) >>> effect) &&& 1)
                        )

            block * (if answered.Contains j then 1.0 else 0.0)
    ]

    let chain = blocks |> List.reduce (fun all block -> all.DiagonalStack block)
    LocalRank(TMatrix.Rank(onBooklets situation (TMatrix.Jacobian allEffects * chain)), TMatrix.Rank chain)

let private isWitness (situation: Situation) (report: IdentifiabilityReport) =
    match List.ofSeq report.Witness with
    | [ first; second ] ->
        first <> second
        && Seq.forall (isAllowed situation) second.Patterns
        && sameAnswers situation first second
    | _ -> false

let private isRival (situation: Situation) (rival: Rival) =
    let model = valuesOf situation.Design

    let under (patterns: ValueList<AttributePattern>) (values: RivalItem -> ValueList<float>) =
        let row j =
            rival.Items
            |> Seq.tryFind (fun entry -> entry.Item = j)
            |> Option.map values
            |> Option.defaultValue (model.Items.Probabilities j)

        let items =
            ItemParameters.FromProbabilities(model.Measurement, Seq.init model.Q.ItemCount (fun j -> (row j).ToArray()))

        SlamModel.From(items, patterns, model.Proportions)

    Seq.forall (isAllowed situation) rival.Patterns
    && sameAnswers situation (under model.Patterns _.Own) (under rival.Patterns _.Other)

/// Whether the conclusion is true at random values, as far as brute force can tell.
let private isTrue (situation: Situation) (report: IdentifiabilityReport) =
    let (model, own) = (answeredValues situation, List.ofSeq situation.Design.Patterns)
    let isFixed () = (plainRank situation).IsFull

    match report.Conclusion with
    | Conclusion.Identifiable -> isFixed () && Seq.forall ((=) own) (carriers situation)
    | Conclusion.Generic ->
        isFixed ()
        && carriers situation |> Seq.forall (fun labels -> set labels = set own)
    | Conclusion.UpToClasses ->
        isFixed ()
        && isWitness situation report
        && carriers situation
           |> Seq.forall (fun labels -> classesOf model labels = classesOf model own)
    | Conclusion.UpToLabels -> isFixed () && isWitness situation report
    | Conclusion.NotIdentifiable -> isWitness situation report
    | _ -> true

let private labelsOf (situation: Situation) (report: IdentifiabilityReport) = [
    string report.Conclusion
    if report.Proof.Booklet.Count > 0 then
        "proved on a booklet"
    if report.Explanation.StartsWith "No person's" then
        "unlinked"
    if
        report.Conclusion
        <> (verdictOf {
            situation with
                Settings = FitSettings.Default
        })
            .Conclusion
    then
        "changed by restrictions"
]

let private shares = [
    "Identifiable", 0.05
    "Generic", 0.02
    "UpToClasses", 0.005
    "UpToLabels", 0.05
    "NotIdentifiable", 0.1
    "proved on a booklet", 0.03
    "unlinked", 0.005
    "changed by restrictions", 0.02
]

let private conditions = [
    "ConditionsAB", "conditions-ab"
    "ConditionC", "condition-c"
    "GenericAB", "generic-ab"
    "GenericQ", "generic-q"
    "Partial", "partial"
    "Completeness", "completeness"
    "DinaConditions", "dina-conditions"
]

/// The witness with one pattern, share or probability of its second side changed.
let private bent (choice: int) (report: IdentifiabilityReport) =
    let side = report.Witness[1]
    let (l, j) = (choice % side.Patterns.Count, choice % side.Q.ItemCount)
    let flipped = side.Patterns[l].Flip(choice % side.Q.AttributeCount)
    let weights = side.Proportions |> Seq.updateAt l (2.0 * side.Proportions[l])

    let lowered = [
        for item in 0 .. side.Q.ItemCount - 1 ->
            side.Items.Probabilities item
            |> Seq.mapi (fun g theta -> if item = j && g = 0 then 0.9 * theta else theta)
            |> Array.ofSeq
    ]

    [
        SlamModel.From(side.Items, side.Patterns, weights |> Seq.map (fun weight -> weight / Seq.sum weights))
        SlamModel.From(ItemParameters.FromProbabilities(side.Measurement, lowered), side.Patterns, side.Proportions)
        if not (Seq.contains flipped side.Patterns) then
            SlamModel.From(side.Items, Seq.updateAt l flipped side.Patterns, side.Proportions)
    ]
    |> List.map (fun other -> changed "Witness" (ValueList.From [ report.Witness[0]; other ]) report)

[<Tests>]
let tests =
    testList "identifiability: verdicts on fits" [
        classifiedLaw
            "with restrictions and booklets every conclusion is true, and verifies"
            400
            situations
            shares
            (fun situation ->
                let report = verdictOf situation
                let claims = claimsOf situation report

                labelsOf situation report,
                isTrue situation report
                && claims.Verified
                && claims.Holds "identifiability"
                && claims.Holds "design")

        classifiedLaw
            "the local rank is that of the Jacobian written out"
            80
            situations
            [ "full", 0.3; "deficient", 0.1 ]
            (fun situation ->
                let local = (verdictOf situation).Local.Value
                [ (if local.IsFull then "full" else "deficient") ], local = plainRank situation)

        classifiedLaw
            "every attribute that has a rival is named"
            1000
            situations
            [ "one", 0.02; "several", 0.01 ]
            (fun situation ->
                let (report, model) = (verdictOf situation, answeredValues situation)

                if
                    report.Conclusion <> Conclusion.UpToLabels
                    || model.Measurement.Monotonicity = Monotonicity.None
                then
                    [], true
                else
                    let named = report.Rivals |> Seq.collect _.Attributes |> set

                    let changing =
                        carriers situation
                        |> Seq.filter (fun labels -> classesOf model labels <> classesOf model model.Patterns)
                        |> Seq.collect (fun labels -> Phrases.Changed(model.Patterns, labels))
                        |> set

                    let visible = set (TestStructure model.Measurement).Visible.Attributes

                    let shortened =
                        changed "Rivals" (ValueList.From(Seq.take (report.Rivals.Count - 1) report.Rivals)) report

                    let lost = named - (shortened.Rivals |> Seq.collect _.Attributes |> set)

                    [ (if report.Rivals.Count > 1 then "several" else "one") ],
                    Seq.forall (isRival situation) report.Rivals
                    && (Set.intersect changing visible).IsSubsetOf(named + set report.Unsettled)
                    && (claimsOf situation shortened).Verified = (Set.intersect lost visible).IsEmpty)

        classifiedLaw
            "a changed conclusion, proof or witness verifies only if it is still true"
            120
            situations
            [ "caught", 0.9 ]
            (fun situation ->
                let report = verdictOf situation
                let withProof (proof: Proof) = changed "Proof" proof report

                let forgeries = [
                    for conclusion in System.Enum.GetValues<Conclusion>() do
                        changed "Conclusion" conclusion report

                    // What would be concluded for another design or without the restrictions.
                    verdictOf {
                        situation with
                            Booklets = [ [ 0 .. situation.Design.Q.ItemCount - 1 ] ]
                    }
                    verdictOf {
                        situation with
                            Settings = FitSettings.Default
                    }
                    verdictOf {
                        situation with
                            Settings = FitSettings.Default.WithAllowedPatterns situation.Design.Patterns
                    }
                    withProof (changed "Booklet" (ValueList.From<int> []) report.Proof)

                    if report.Witness.Count > 0 then
                        yield! bent situation.Choice report
                ]

                let passed =
                    forgeries |> List.filter (fun forgery -> (claimsOf situation forgery).Verified)

                [
                    if passed.Length < forgeries.Length then
                        "caught"
                ],
                List.forall (isTrue situation) passed)

        classifiedLaw
            "a proof with one item moved verifies only if it still meets A and B"
            400
            situations
            [ "caught", 0.05; "passed", 0.03 ]
            (fun situation ->
                let report = verdictOf situation
                let (proof, item) = (report.Proof, situation.Choice % situation.Design.Q.ItemCount)

                if proof.Basis <> Basis.ConditionsAB then
                    [], true
                else
                    let others (items: ValueList<int>) = List.except [ item ] (List.ofSeq items)

                    let s1 =
                        others proof.Certificate.S1
                        @ [
                            if not (Seq.contains item proof.Certificate.S1) then
                                item
                        ]

                    let s2 = others proof.Certificate.S2
                    let moved = Certificate(ValueList.From s1, ValueList.From s2, ValueList.From [])

                    let passes =
                        (claimsOf situation (changed "Proof" (changed "Certificate" moved proof) report)).Verified

                    let gamma = situation.Design.Measurement.Gamma situation.Design.Patterns

                    let usable =
                        if proof.Booklet.Count > 0 then
                            set proof.Booklet
                        else
                            set (List.concat situation.Booklets)

                    let above (items: int seq) a b =
                        items
                        |> Seq.filter usable.Contains
                        |> Seq.exists (fun j -> gamma.IsCapable(j, a) && not (gamma.IsCapable(j, b)))

                    let serves (a, b) =
                        let rest = usable - set s1 - set s2

                        a = b
                        || (above s1 a b = above s2 a b
                            && (above s1 a b || above s1 b a)
                            && ((above s1 a b && above s1 b a) || above rest a b || above rest b a))

                    let patterns = [ 0 .. gamma.Patterns.Count - 1 ]

                    [ (if passes then "passed" else "caught") ],
                    passes = List.forall serves (List.allPairs patterns patterns))

        classifiedLaw
            "an attribute is rightly blamed for an incomplete Q exactly if no item asks for it alone"
            100
            situations
            [ "caught", 0.1; "passed", 0.1 ]
            (fun situation ->
                let (report, q) = (verdictOf situation, (answeredValues situation).Q)
                let blamed = situation.Choice % q.AttributeCount
                let result = changed "Attributes" (ValueList.From [ blamed ]) report.Completeness
                let passes = (claimsOf situation (changed "Completeness" result report)).Verified

                if report.Completeness.Holds then
                    [], true
                else
                    [ (if passes then "passed" else "caught") ],
                    passes = (q.Rows |> Seq.forall (fun row -> List.ofSeq row.Attributes <> [ blamed ])))

        law "a condition with the opposite verdict is never verified" 150 situations (fun situation ->
            let report = verdictOf situation

            conditions
            |> List.forall (fun (property, name) ->
                let result: ConditionResult =
                    unbox (typeof<IdentifiabilityReport>.GetProperty(property).GetValue report)

                let opposite = if result.Holds then Verdict.Fails else Verdict.Holds

                let claims =
                    claimsOf situation (changed property (changed "Verdict" opposite result) report)

                result.Verdict = Verdict.Unknown || not (claims.Holds name)))
    ]
