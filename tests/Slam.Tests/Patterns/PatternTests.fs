module Slam.Tests.PatternTests

open System
open Expecto
open Slam.Core

let private edges (hierarchy: Hierarchy) = [ for edge in hierarchy.Edges -> edge.From, edge.To, edge.ImpliedByQ ]

[<Tests>]
let tests =
    testList "patterns" [
        test "a pattern of 1,024 attributes keeps its bits" {
            let last = AttributePattern.FromAttributes(1024, [ 0; 64; 1023 ])
            Expect.equal (pattern (string last)) last "round trip"
            Expect.equal (last.Complement().Count) 1021 "complement"
            Expect.sequenceEqual last.Attributes [ 0; 64; 1023 ] "attributes"
        }

        test "patterns are keys of F# sets, ordered like their bit strings" {
            let keys = set (patterns [ "10"; "01"; "11"; "01"; "00" ])
            Expect.sequenceEqual (Seq.map string keys) [ "00"; "01"; "10"; "11" ] "order"
        }

        test "Γ and the classes of the paper's 2 x 2 example" {
            let q = qOf [ "01"; "11" ]
            let gamma = GammaMatrix.From(q, patterns [ "00"; "01"; "10"; "11" ])
            Expect.sequenceEqual (gamma.Row 0) [ false; true; false; true ] "first row"
            Expect.sequenceEqual (gamma.Row 1) [ false; false; false; true ] "second row"
            Expect.equal (EquivalenceClasses.Representatives q) (patterns [ "00"; "01"; "11" ]) "DINA"

            Expect.equal
                (EquivalenceClasses.Representatives(q, Gate.Disjunctive))
                (patterns [ "00"; "10"; "11" ])
                "DINO"
        }

        test "a pattern's representative is the one listed pattern with its column of Γ" {
            let q = qOf [ "1000"; "1100"; "0110"; "0011" ]
            Expect.equal (EquivalenceClasses.RepresentativeOf(q, pattern "1011")) (pattern "1011") "its own"
            Expect.equal (EquivalenceClasses.RepresentativeOf(q, pattern "1101")) (pattern "1100") "DINA drops"

            Expect.equal
                (EquivalenceClasses.RepresentativeOf(q, pattern "0110", Gate.Disjunctive))
                (pattern "0111")
                "DINO adds"

            for gate in [ Gate.Conjunctive; Gate.Disjunctive ] do
                let column (one: AttributePattern) =
                    let gamma = GammaMatrix.From(q, [ one ], gate)
                    [ for item in 0..3 -> gamma.IsCapable(item, 0) ]

                for bits in 0..15 do
                    let one = pattern $"%04B{bits}"

                    Expect.equal
                        [ EquivalenceClasses.RepresentativeOf(q, one, gate) ]
                        [
                            for listed in EquivalenceClasses.Representatives(q, gate) do
                                if column listed = column one then
                                    listed
                        ]
                        $"{one}, {gate}"
        }

        test "a hierarchy groups equal attributes and drops transitive edges" {
            let hierarchy = Hierarchy.FromPatterns(patterns [ "0000"; "0001"; "0111"; "1111" ])
            Expect.equal [ for group in hierarchy.Groups -> List.ofSeq group ] [ [ 3 ]; [ 1; 2 ]; [ 0 ] ] "groups"
            Expect.equal (edges hierarchy) [ 0, 1, false; 1, 2, false ] "edges"
            Expect.isTrue (hierarchy.Precedes(3, 0)) "transitive"
            Expect.isFalse (hierarchy.Precedes(1, 2)) "one group"
        }

        test "whether Q implies an edge depends on the model" {
            let implied model rows =
                edges (MeasurementModel.From(qOf [ "01"; "11" ], model).HierarchyOf(patterns rows))

            Expect.equal (implied ItemModel.Dina [ "00"; "01"; "11" ]) [ 0, 1, true ] "DINA"
            Expect.equal (implied ItemModel.Dino [ "00"; "10"; "11" ]) [ 0, 1, true ] "DINO"
            Expect.equal (implied ItemModel.Gdina [ "00"; "01"; "11" ]) [ 0, 1, false ] "GDINA"
        }

        test "cyclic prerequisites are refused" {
            let cycle = [ Prerequisite(0, 1); Prerequisite(1, 2); Prerequisite(2, 0) ]
            Expect.throwsT<ArgumentException> (fun () -> Prerequisites.From(3, cycle) |> ignore) "cycle"
        }
    ]
