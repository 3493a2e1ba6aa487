module Slam.Properties.DecisionTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators
open Slam.Properties.Premises

let private gated = [ ItemModel.Dina; ItemModel.Dino; ItemModel.Gdina ]
let private bothAnswers = [ "Holds", 0.2; "Fails", 0.2 ]

let private gammaOf (design: Design) =
    design.Measurement.Gamma design.Patterns

let private agrees (truth: bool) (result: ConditionResult) (verifies: Certificate -> bool) =
    [ string result.Verdict ],
    result.Verdict = (if truth then Verdict.Holds else Verdict.Fails)
    && (not truth || verifies result.Certificate)

let private resplit (s1: int seq) (s2: int seq) (certificate: Certificate) =
    Certificate(ValueList.From s1, ValueList.From s2, certificate.Alterations)

let private procedures = [
    classifiedLaw "A and B agree with brute force over all splits" 500 (designs gated 8 5) bothAnswers (fun design ->
        agrees (BruteForce.conditionsAB design) (Conditions.AB(design.Measurement, design.Patterns)) (fun proof ->
            CertificateVerifier.ProvesAB(gammaOf design, proof)))

    classifiedLaw
        "A* and B* agree with brute force over all splits and alterations"
        300
        (designs [ ItemModel.Gdina; ItemModel.Dina; ItemModel.Dino ] 8 5)
        (("altered", 0.05) :: bothAnswers)
        (fun design ->
            let result = Conditions.GenericAB(design.Measurement, design.Patterns)

            let labels, holds =
                agrees (BruteForce.genericAB design) result (fun proof ->
                    CertificateVerifier.ProvesGenericAB(gammaOf design, proof))

            (if result.Certificate.Alterations.Count > 0 then
                 "altered" :: labels
             else
                 labels),
            holds)

    classifiedLaw
        "A** and B** agree with brute force over all splits"
        300
        (designs gated 8 1)
        bothAnswers
        (fun design ->
            agrees (BruteForce.genericQ design.Q) (Conditions.GenericQ design.Q) (fun proof ->
                CertificateVerifier.ProvesGenericQ(design.Q, proof)))

    classifiedLaw
        "C agrees with listing all patterns, also where gates are mixed"
        1000
        (designs gated 6 6)
        bothAnswers
        (fun design ->
            let result = Conditions.C(design.Measurement, design.Patterns)
            let labels, holds = agrees (BruteForce.conditionC design) result (fun _ -> true)

            labels,
            holds
            && (result.Holds
                || (Seq.map (fun pattern -> Seq.contains pattern design.Patterns) result.Patterns
                    |> List.ofSeq = [ true; false ]
                    && (set (BruteForce.columns design.Measurement result.Patterns)).Count = 1)))

    classifiedLaw
        "Corollary 3 agrees with brute force on the classes"
        400
        (designs gated 8 5)
        bothAnswers
        (fun design ->
            let test = design.Measurement

            let classes =
                design.Patterns |> Seq.distinctBy (BruteForce.classOf test) |> ValueList.From

            let known = classes |> Seq.map (BruteForce.classOf test) |> set

            let others =
                BruteForce.everyPattern design.Q.AttributeCount
                |> List.filter (BruteForce.classOf test >> known.Contains >> not)

            let truth =
                BruteForce.conditionsAB { design with Patterns = classes }
                && (Set.intersect (set (BruteForce.columns test classes)) (set (BruteForce.columns test others)))
                    .IsEmpty

            agrees truth (Conditions.Partial(test, design.Patterns)) (fun proof ->
                CertificateVerifier.ProvesAB(test.Gamma classes, proof)))

    classifiedLaw
        "the answers from Q's structure are those from listing all patterns"
        400
        (designs gated 9 1)
        [ "A* holds", 0.15; "classes merge", 0.15 ]
        (fun design ->
            let all = withAllPatterns design
            let report = Identifiability.CheckAll design.Measurement
            let proof = report.GenericAB.Certificate

            let classes =
                all.Patterns
                |> Seq.distinctBy (BruteForce.classOf all.Measurement)
                |> Seq.length

            [
                if report.GenericAB.Holds then
                    "A* holds"
                if classes < all.Patterns.Count then
                    "classes merge"
            ],
            report.ConditionsAB.Verdict = Conditions.AB(all.Measurement, all.Patterns).Verdict
            && report.GenericAB.Verdict = Conditions.GenericAB(all.Measurement, all.Patterns).Verdict
            && report.Partial.Verdict = Conditions.Partial(all.Measurement, all.Patterns).Verdict
            && report.Classes = bigint classes
            && report.GenericAB.Holds = CertificateVerifier.ProvesGenericAB(gammaOf all, proof)
            && (report.GenericAB.Holds
                || not (CertificateVerifier.ProvesForAllPatterns(all.Measurement, proof))))

    classifiedLaw
        "a small budget answers unknown, never wrongly"
        200
        (designs ItemModel.All 9 6)
        [ "ran out", 0.3 ]
        (fun design ->
            let verdicts (report: IdentifiabilityReport) =
                [
                    report.ConditionsAB
                    report.ConditionC
                    report.GenericAB
                    report.GenericQ
                    report.Partial
                ]
                |> List.map _.Verdict

            let full = check design

            let hurried = [
                for steps in [ 0; 30; 300; 1500 ] -> Identifiability.Check(design.Measurement, design.Patterns, steps)
            ]

            let pairs = hurried |> List.collect (verdicts >> List.zip (verdicts full))

            [
                if List.exists (snd >> (=) Verdict.Unknown) pairs then
                    "ran out"
            ],
            pairs
            |> List.forall (fun (truth, answer) ->
                truth <> Verdict.Unknown && (answer = truth || answer = Verdict.Unknown))
            && hurried
               |> List.forall (fun report ->
                   report.Conclusion <> Conclusion.Identifiable
                   || full.Conclusion = Conclusion.Identifiable))
]

let private verifier = [
    classifiedLaw
        "the verifier accepts a certificate with an item moved exactly when the definition does"
        300
        (designs gated 8 4)
        [ "some move is rejected", 0.2 ]
        (fun design ->
            let proof = Conditions.AB(design.Measurement, design.Patterns).Certificate

            let serves =
                BruteForce.servesAB (BruteForce.columns design.Measurement design.Patterns)

            let mask (items: int seq) = Seq.sumBy (fun j -> 1 <<< j) items

            let answers = [
                for item in 0 .. design.Q.ItemCount - 1 do
                    let s1, s2 =
                        List.except [ item ] (List.ofSeq proof.S1), List.except [ item ] (List.ofSeq proof.S2)

                    for a, b in [ item :: s1, s2; s1, item :: s2; s1, s2 ] do
                        serves (mask a) (mask b) ~~~(mask a + mask b),
                        CertificateVerifier.ProvesAB(gammaOf design, resplit a b proof)
            ]

            [
                if proof.S1.Count > 0 && List.exists (fst >> not) answers then
                    "some move is rejected"
            ],
            answers |> List.forall (fun (truth, accepted) -> truth = accepted))

    implication
        "a certificate of A* fails without its alterations, or with one outside its item's attributes"
        300
        (designs [ ItemModel.Gdina ] 8 5)
        0.08
        (fun design -> (check design).GenericAB.Certificate.Alterations.Count > 0)
        (fun design ->
            let proof = (check design).GenericAB.Certificate
            let none = AttributePattern.None design.Q.AttributeCount

            let strays = [
                for item in proof.S1 do
                    for k in design.Q.Rows[item].Complement().Attributes ->
                        Seq.append proof.Alterations [ Alteration(item, design.Q.Rows[item].Flip k, none) ]
            ]

            Seq.empty :: strays
            |> List.forall (fun alterations ->
                not (
                    CertificateVerifier.ProvesGenericAB(
                        gammaOf design,
                        Certificate(proof.S1, proof.S2, ValueList.From alterations)
                    )
                )))

    implication
        "a certificate of A** fails with an item shared, missing, out of range or off the diagonal"
        300
        (designs gated 8 1)
        0.2
        (fun design -> Conditions.GenericQ(design.Q).Holds)
        (fun design ->
            let proof = Conditions.GenericQ(design.Q).Certificate
            let rest = Seq.tail proof.S1

            [
                rest
                Seq.append [ proof.S2[0] ] rest
                Seq.append [ design.Q.ItemCount ] rest
                for item in 0 .. design.Q.ItemCount - 1 do
                    if not (design.Q.Rows[item].Has 0) then
                        Seq.append [ item ] rest
            ]
            |> List.forall (fun s1 -> not (CertificateVerifier.ProvesGenericQ(design.Q, resplit s1 proof.S2 proof))))
]

let private solver =
    let clause =
        Gen.shuffle [ 0..9 ]
        |> Gen.bind (fun order ->
            Gen.choose (0, 7)
            |> Gen.map (fun signs -> [ for i in 0..2 -> order[i], (signs >>> i) &&& 1 ]))

    classifiedLaw
        "the solver agrees with a truth table as clauses are added"
        200
        (Arb.fromGen (Gen.listOfLength 50 clause))
        bothAnswers
        (fun clauses ->
            let solver = SatSolver(Budget 1_000_000)
            let variables = Array.init 10 (fun _ -> solver.NewLiteral true)
            let literal (variable, negated) = variables[variable] ^^^ negated

            let solveWith (batch: (int * int) list list) =
                for clause in batch do
                    solver.Add(System.ReadOnlySpan(clause |> List.map literal |> Array.ofList))

                solver.Solve()

            let verdict = List.chunkBySize 10 clauses |> List.map solveWith |> List.last

            let satisfiedBy (isTrue: int * int -> bool) =
                List.forall (List.exists isTrue) clauses

            [ string verdict ],
            if verdict = Verdict.Holds then
                satisfiedBy (literal >> solver.IsTrue)
            else
                verdict = Verdict.Fails
                && seq { 0..1023 }
                   |> Seq.forall (fun row ->
                       not (satisfiedBy (fun (variable, negated) -> (row >>> variable) &&& 1 <> negated))))

[<Tests>]
let tests = testList "identifiability: decisions" (solver :: procedures @ verifier)
