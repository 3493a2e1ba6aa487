/// Identifiability under a hierarchy and under booklets, and the rank without a fit.
module Slam.Tests.HierarchyCheckTests

open System.IO
open Expecto
open Slam.Core
open Slam.FSharp
open Slam.Shell

let private testOn (model: ItemModel) (rows: string) =
    MeasurementModel.From(QMatrix.FromPatterns(Array.map pattern (rows.Split ' ')), model)

let private dina = testOn ItemModel.Dina
let private edges (pairs: (int * int) list) = List.map Prerequisite pairs
let private all = List.map pattern [ "00"; "01"; "10"; "11" ]

let private withQ (rows: string list) (body: string -> string -> unit) =
    inTempFolder (fun folder ->
        let path = Path.Combine(folder, "q.csv")

        File.WriteAllLines(
            path,
            "item,A,B,C"
            :: List.mapi (fun j (row: string) -> $"""I{j},{String.concat "," (Seq.map string row)}""") rows
        )

        body folder path)

let private chain = [ "100"; "100"; "010"; "001"; "001" ]

[<Tests>]
let tests =
    testList "under a hierarchy" [
        test "six parameters on three degrees of freedom are not identifiable, given the hierarchy or its patterns" {
            let test = dina "10 01"

            Expect.equal
                (Identifiability.CheckUnder(test, edges [ 0, 1 ]).Conclusion)
                Conclusion.NotIdentifiable
                "hierarchy"

            Expect.equal
                (Identifiability.Check(test, List.map pattern [ "00"; "10"; "11" ]).Conclusion)
                Conclusion.NotIdentifiable
                "patterns"
        }

        test "two first attributes need distinct columns even if something comes after them" {
            let order, test = edges [ 0, 2; 1, 2 ], dina "100 010 110 001 001"
            let patterns = Prerequisites.From(3, order).AllowedPatterns()
            Expect.equal (Identifiability.Rank(test, patterns).Value) (LocalRank(13, 14)) "the rank"
            Expect.equal (List.ofSeq (Conditions.DinaUnder(test.Q, order).Attributes)) [ 0; 1 ] "at fault"
        }

        test "a hierarchy with too many patterns to list is decided from Q" {
            let order = edges [ for k in 0..2..98 -> k, k + 1 ]
            let rows = [ for k in 0..199 -> AttributePattern.FromAttributes(100, [ k / 2 ]) ]

            let finding (rows: AttributePattern list) =
                (Identifiability.checkUnder order (MeasurementModel.From(QMatrix.FromPatterns rows, ItemModel.Dina)))
                    .Report.Conclusion

            Expect.equal
                (finding rows, finding rows.Tail)
                (Conclusion.Identifiable, Conclusion.NotIdentifiable)
                "with two items each, and one less"
        }

        test "booklets that never join two attributes leave them open" {
            let test = dina "10 10 10 01 01 01"

            let finding booklets =
                (Identifiability.checkBooklets booklets test all).Report.Conclusion

            Expect.equal
                (finding [ [ 0..5 ] ], finding [ [ 0..2 ]; [ 3..5 ] ])
                (Conclusion.Identifiable, Conclusion.NotIdentifiable)
                "conclusions"
        }

        test "the rank of an additive model counts its effects" {
            let test = testOn ItemModel.Acdm "10 01 11 11"

            let rows = [
                [| 0.1; 0.8 |]
                [| 0.2; 0.85 |]
                [| 0.1; 0.3; 0.6; 0.8 |]
                [| 0.15; 0.6; 0.45; 0.9 |]
            ]

            let model =
                SlamModel.From(ItemParameters.FromProbabilities(test, rows), all, [ 0.1; 0.2; 0.4; 0.3 ])

            let exact = (Identifiability.rank test all).Value
            Expect.equal ((TMatrix.Jacobian model).ColumnCount, exact.Parameters) (13, 13) "parameters"
            Expect.equal (TMatrix.JacobianRank model) exact.Rank "the rank"
        }

        test "the tool takes a hierarchy, and refuses a pattern that breaks it" {
            withQ chain (fun folder q ->
                let check flags =
                    slam ([ "check"; "--q"; q; "--hierarchy"; "A>B,B>C" ] @ flags)

                let json = (check [ "--json" ]).Json
                Expect.equal (json.GetProperty("conclusion").GetString()) "identifiable" "the conclusion"

                Expect.equal
                    (json.GetProperty("certificate").GetProperty("basis").GetString())
                    "hierarchyConditions"
                    "the basis"

                Expect.stringContains (check []).Output "DINA under the hierarchy: holds" "the summary"
                File.WriteAllLines(Path.Combine(folder, "set.txt"), [ "000"; "010" ])
                let refused = check [ "--patterns"; Path.Combine(folder, "set.txt") ]

                Expect.equal
                    (refused.Status, refused.Error.Contains "010 breaks the hierarchy")
                    (2, true)
                    refused.Error)
        }

        test "a fit that rests on the conditions is saved as version 3, and verifies" {
            let saved =
                Path.Combine(__SOURCE_DIRECTORY__, "Fixtures", "hierarchy-version-3.json")

            let test, order = dina (String.concat " " chain), edges [ 0, 1; 1, 2 ]

            let truth =
                SlamModel.FromEqualShares(
                    ItemParameters.FromRange(test, 0.1, 0.9),
                    Prerequisites.From(3, order).AllowedPatterns()
                )

            let data = Dataset.From(test.Q, Simulation.Draw(truth, 500, RandomKey 1L).Responses)

            let analysis =
                Analysis.Run(data, test, FitSettings.Default.WithMethod(SelectionMethod.None).WithPrerequisites order)

            Expect.equal (FitFile.FromJson(FitFile.ToJson analysis).Value) analysis "read back"
            Expect.stringContains (FitFile.ToJson analysis) "\"formatVersion\": 3" "the version"
            Expect.all [ "identifiability"; "hierarchy-conditions" ] (analysis.Verify data).Holds "verified"

            Expect.equal
                (FitFile.Read saved).Value.Identifiability.Proof.Basis
                Basis.HierarchyConditions
                "the saved file"
        }
    ]
