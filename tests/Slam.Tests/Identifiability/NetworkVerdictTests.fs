module Slam.Tests.NetworkVerdictTests

open Expecto
open Slam.Core

let private identities copies =
    List.replicate copies [ "100"; "010"; "001" ] |> List.concat

/// Meets the DINA conditions with one identity.
let private lean = identities 1 @ [ "110"; "011"; "101" ]

let private under (model: ItemModel) rows = MeasurementModel.From(qOf rows, model)

let private answering (items: int) (booklets: int list list) =
    Responses.FromRows [
        for booklet in booklets -> Array.init items (fun j -> if List.contains j booklet then 1 else -1)
    ]

let private plain test =
    NetworkVerdict.Of(test, null, false, true)

let private expectOpen (reason: string) (report: IdentifiabilityReport) =
    Expect.equal (report.Conclusion, report.Proof) (Conclusion.Undetermined, Proof.None) "conclusion"
    Expect.stringContains report.Explanation reason "explanation"

[<Tests>]
let tests =
    testList "network verdict" [
        test "three identities fix a network under any item model, also with patterns ruled out" {
            for model in ItemModel.All do
                let test = under model (identities 3 @ [ "111" ])
                let report = NetworkVerdict.Of(test, null, false, false)
                Expect.equal report.Conclusion Conclusion.Identifiable $"{model}"
                Expect.isTrue (CertificateVerifier.ProvesForAllPatterns(test, report.Proof.Certificate)) "certificate"
        }

        test "the DINA conditions count only where every pattern has a share" {
            let test = under ItemModel.Dina lean
            Expect.equal (plain test).Proof.Basis Basis.DinaConditions "basis"

            NetworkVerdict.Of(test, null, false, false)
            |> expectOpen "no pattern is ruled out"
        }

        test "neither a generic theorem nor a witness carries over" {
            plain (under ItemModel.Gdina (identities 2 @ [ "111" ]))
            |> expectOpen "A** and B** hold"

            plain (under ItemModel.Dina [ "10"; "11"; "11" ]) |> expectOpen "network's form"
        }

        test "a general ability or no order leaves it open" {
            let test = under ItemModel.Dina (identities 3)
            NetworkVerdict.Of(test, null, true, true) |> expectOpen "general ability"
            plain (test.WithMonotonicity Monotonicity.None) |> expectOpen "monotonicity"
        }

        test "the conditions must hold on items answered together, and link the rest" {
            let verdict booklets =
                NetworkVerdict.Of(under ItemModel.Dina (identities 4), answering 12 booklets, false, true)

            Expect.sequenceEqual (verdict [ [ 0..8 ]; [ 6..11 ] ]).Proof.Booklet [ 0..8 ] "linked by an identity"
            Expect.sequenceEqual (verdict [ [ 0..8 ] ]).Unanswered [ 9..11 ] "unanswered"
            verdict [ [ 0..8 ]; [ 7..11 ] ] |> expectOpen "nobody answered all"
            verdict [ [ 0..5 ]; [ 3..8 ]; [ 6..11 ] ] |> expectOpen "nobody answered all"
        }

        test "700 attributes and 17,000 items are judged without a list" {
            let q =
                QMatrix.FromPatterns(Seq.init 17_000 (fun j -> AttributePattern.FromAttributes(700, [ j % 700 ])))

            let test = MeasurementModel.From(q, ItemModel.Dina)

            let log =
                Responses.FromRows [ for i in 0..49 -> Array.init 17_000 (fun j -> if j % 50 = i then 1 else -1) ]

            Expect.equal ((plain test).Conclusion, (plain test).Classes) (Conclusion.Identifiable, 0I) "all answered"
            NetworkVerdict.Of(test, log, false, true) |> expectOpen "nobody answered all"
        }
    ]
