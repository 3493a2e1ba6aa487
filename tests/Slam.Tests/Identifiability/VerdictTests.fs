module Slam.Tests.VerdictTests

open System.IO
open System.Text.Json
open Expecto
open Slam.Core
open Slam.Shell

let private disjoint name =
    Path.Combine(__SOURCE_DIRECTORY__, "Fixtures", "disjoint-booklets", name)

let private items (json: JsonElement) (name: string) =
    List.ofSeq (json.GetProperty(name).EnumerateArray())

let private copies count rows =
    List.replicate count rows |> List.concat

/// The analysis of persons who take turns over the booklets, with the patterns known.
let private analyse (settings: FitSettings) (test: MeasurementModel) (truth: string list) (booklets: int list list) =
    let model =
        SlamModel.FromEqualShares(ItemParameters.FromRange(test, 0.1, 0.9), patterns truth)

    let drawn = Simulation.Draw(model, 600, RandomKey 3L).Responses

    let rows = [
        for i in 0..599 ->
            drawn.Row i
            |> Array.mapi (fun j answer ->
                if List.contains j booklets[i % booklets.Length] then
                    answer
                else
                    -1)
    ]

    let data = Dataset.From(test.Q, Responses.FromRows rows)
    let analysis = Analysis.Run(data, test, settings)
    let verification = analysis.Verify data
    Expect.isTrue (verification.Verified && verification.Holds "identifiability") $"{verification.Claims}"
    Expect.equal (FitFile.FromJson(FitFile.ToJson analysis)).Value analysis "read back"
    analysis

let private dina rows =
    MeasurementModel.From(qOf rows, ItemModel.Dina)

let private real (name: string) (model: ItemModel) =
    let data =
        DatasetReader.Read(referenceFile $"{name}/responses.csv", referenceFile $"{name}/q.csv").Value

    let analysis = Analysis.Run(data, MeasurementModel.From(data.Q, model))
    let verification = analysis.Verify data
    Expect.isTrue (verification.Verified && verification.Holds "identifiability") $"{verification.Claims}"
    analysis.Identifiability

[<Tests>]
let tests =
    testList "verdict on a fit" [
        test "disjoint booklets give each attribute's share, a warning, no order and no identifiability" {
            let fit =
                (slam [
                    "fit"
                    disjoint "r.csv"
                    "--q"
                    disjoint "q.csv"
                    "--bootstrap"
                    "4"
                    "--json"
                ])
                    .Json

            let data = DatasetReader.Read(disjoint "r.csv", disjoint "q.csv").Value

            for k in 0..1 do
                let own =
                    Responses.FromRows [ for i in 0..599 -> data.Responses.Row(i).[6 * k .. 6 * k + 5] ]

                let alone = PatternSelection.Fit(own, dina (copies 6 [ "1" ]))

                let share =
                    items fit "patterns"
                    |> List.filter (fun entry -> entry.GetProperty("pattern").GetString().[k] = '1')
                    |> List.sumBy _.GetProperty("proportion").GetDouble()

                expectNear 1e-4 alone.Model.Proportions[1] share "the share that its own booklet gives"

            Expect.equal
                [ for w in items fit "warnings" -> string (w.GetProperty "code") ]
                [ "unlinked-attributes" ]
                "warning"

            Expect.isEmpty (items (fit.GetProperty "hierarchy") "edges") "edges"
            Expect.isEmpty (items (fit.GetProperty "bootstrap") "prerequisites") "resampled orders"
            let report = (FitFile.FromJson(fit.GetRawText())).Value.Identifiability

            Expect.equal
                (report.Conclusion, report.Local.Value)
                (Conclusion.NotIdentifiable, LocalRank(26, 27))
                "verdict"
        }

        test "a fit of unlinked attributes has no verdict without its responses" {
            let data = DatasetReader.Read(disjoint "r.csv", disjoint "q.csv").Value
            Expect.equal (FitVerdict.Of((Analysis.Run data).Fit)).Conclusion Conclusion.Undetermined "conclusion"
        }

        test "a proof needs one booklet that meets the conditions, and links to the others" {
            let verdict booklets =
                (analyse FitSettings.Default (dina (copies 5 [ "10"; "01" ])) [ "00"; "01"; "10"; "11" ] booklets)
                    .Identifiability

            let linked = verdict [ [ 0..6 ]; [ 4..9 ] ]

            Expect.equal
                (linked.Conclusion, List.ofSeq linked.Proof.Booklet)
                (Conclusion.Identifiable, [ 0..6 ])
                "linked"

            let short = verdict [ [ 0..3 ]; [ 2..5 ]; [ 4..7 ]; [ 6..9 ]; [ 0; 1; 8; 9 ] ]
            Expect.equal short.Conclusion Conclusion.Undetermined "no booklet has three items an attribute"
            Expect.isTrue short.Local.Value.IsFull "yet the answers determine it locally"
            let unused = verdict [ [ 0..7 ] ]

            Expect.equal
                (unused.Conclusion, List.ofSeq unused.Unanswered)
                (Conclusion.Identifiable, [ 8; 9 ])
                "unanswered"
        }

        test "a rival or a twin that the settings rule out is none" {
            let verdict settings rows truth =
                (analyse settings (dina rows) truth [ [ 0 .. List.length rows - 1 ] ]).Identifiability.Conclusion

            let before a b =
                FitSettings.Default.WithPrerequisites [ Prerequisite(a, b) ]

            let (weak, chain) = (copies 3 [ "10"; "11" ], [ "00"; "10"; "11" ])
            Expect.equal (verdict FitSettings.Default weak chain) Conclusion.UpToClasses "00 and 01 answer alike"
            Expect.equal (verdict (before 0 1) weak chain) Conclusion.Identifiable "01 is ruled out"
            let (plain, pair) = (copies 4 [ "10"; "01" ], [ "00"; "01" ])
            let listed = FitSettings.Default.WithAllowedPatterns(patterns [ "00"; "01"; "11" ])
            Expect.equal (verdict FitSettings.Default plain pair) Conclusion.UpToLabels "10 and 11 are rivals"
            Expect.equal (verdict listed plain pair) Conclusion.Identifiable "10 is not listed"
        }

        test "every attribute with a rival is named" {
            let test = dina (copies 3 [ "1000"; "0100"; "0010"; "0001" ])
            let report = Identifiability.Check(test, patterns [ "0010"; "0110" ])
            Expect.equal [ for rival in report.Rivals -> List.ofSeq rival.Attributes ] [ [ 0 ]; [ 2 ]; [ 3 ] ] "rivals"
            Expect.stringContains report.Explanation "3 of the 4 attributes (A1, A3, A4)" "explanation"
        }

        test "the bootstrap table marks the orders that Q or the settings put there" {
            let rows = copies 3 [ "100"; "110"; "001" ]
            let settings = FitSettings.Default.WithPrerequisites [ Prerequisite(0, 2) ]
            let truth = [ "000"; "100"; "110"; "101"; "111" ]
            let analysis = analyse settings (dina rows) truth [ [ 0..8 ] ]
            let drawn = Simulation.Draw(analysis.Fit.Model, 300, RandomKey 1L).Responses
            let data = Dataset.From(analysis.Fit.Model.Q, drawn)

            inTempFolder (fun folder ->
                let file = Path.Combine(folder, "fit.json")
                FitFile.Save(Analysis.Run(data, settings = settings).WithBootstrap(data, 2), file)

                let (text, json) =
                    ((slam [ "show"; file ]).Output, JsonElement.Parse(File.ReadAllText file))

                Expect.isMatch text @"A1 > A2\* +100.0%" "implied by Q"
                Expect.isMatch text @"A1 > A3\+ +100.0%" "imposed"

                let marks =
                    items (json.GetProperty "bootstrap") "prerequisites"
                    |> List.map _.GetProperty("impliedByQ").GetBoolean()

                Expect.equal marks [ true; false ] "JSON")
        }

        test "fractions is not identifiable, yet its class shares and item parameters are locally" {
            let report = real "fractions" ItemModel.Dina

            Expect.equal
                (report.Conclusion, report.Local.Value)
                (Conclusion.NotIdentifiable, LocalRank(51, 51))
                "verdict"

            Expect.stringContains report.Explanation "are determined near the estimates" "what is determined"
            Expect.stringContains report.Explanation "leave open who masters Trait1" "what is not"
        }

        test "under GDINA five attributes of TIMSS 2003 have a rival" {
            let report = real "timss2003" ItemModel.Gdina
            Expect.stringContains report.Explanation "5 of the 13 attributes (S3, S8, S9, S11, S14)" "explanation"
        }
    ]
