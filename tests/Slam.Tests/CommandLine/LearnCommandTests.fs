module Slam.Tests.LearnCommandTests

open System
open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp
open Slam.Tests.CommandLineExamples

let private everyPattern = [ "000"; "100"; "010"; "001"; "110"; "101"; "011"; "111" ]

let private truth =
    qOf [
        for _ in 1..3 do
            yield! [ "100"; "010"; "001" ]
        yield! [ "110"; "011"; "101" ]
    ]
    |> _.WithAttributeNames(skills)

/// Runs `body` with the response file and the Q file of 600 persons, and a place for results.
let private withData (population: string list) (body: string -> string -> string -> unit) =
    inTempFolder (fun folder ->
        let fit = writeData folder truth (patterns population) 600
        body fit[1] fit[3] (Path.Combine(folder, "out")))

let private claims (arguments: string list) =
    let json = (slam ("verify" :: "--json" :: arguments)).Json

    Map [
        for claim in elements "claims" json -> string (field "name" claim), string (field "status" claim)
    ]

let private read (options: InputOptions) (lines: string list) =
    inTempFolder (fun folder ->
        let path = Path.Combine(folder, "answers.csv")
        File.WriteAllLines(path, lines)
        DatasetReader.ReadWithoutQ(path, options))

[<Tests>]
let tests =
    testList "learning Q in the tool" [
        test "a fold of cross-validation takes K from its own answers" {
            let answers (rows: string list) =
                let q = qOf [ for j in 0..11 -> rows[j % rows.Length] ]
                let items = ItemParameters.FromRange(Q.under ItemModel.Dina q, 0.1, 0.9)
                let network = Network.From(List.replicate rows.Length (NetworkNode.Root(0.0, 0.0)))
                NetworkSimulation.Draw(NetworkModel.From(items, network), 400, RandomKey 3L).Responses

            let (two, three) = (answers [ "10"; "01" ], answers [ "100"; "010"; "001" ])

            let sizes (request: QRequest) =
                let fit = Slam.Core.QLearning.Learn(two, request)
                let again = Slam.Core.QLearning.Again(fit, three, BlockMap.Sequential)
                (fit.Model.Q.AttributeCount, again.Q.AttributeCount)

            Expect.equal (sizes (QRequest.Between(2, 3))) (2, 3) "K left open"
            Expect.equal (sizes (QRequest.Exactly(2).WithKeptAttributes())) (2, 2) "K given"
        }

        test "a learned Q is saved, read back, verified and read by --q" {
            withData everyPattern (fun responses _ out ->
                let (fitFile, qFile) = (Path.Combine(out, "fit.json"), Path.Combine(out, "q.csv"))

                let text =
                    (slam [ "fit"; responses; "--attributes=2:4"; "--out"; out; "--bootstrap=2" ]).Output

                Expect.isMatch
                    text
                    @"(?s)one ability .*2 attributes .*3 attributes +[\d.]+ +0\.0 +2 of 2.*4 attributes.*Q meets.*frequencies are conditional on Q"
                    "summary"

                let data, direct =
                    QLearning.learn (QRequest.Between(2, 4)) FitOptions.defaults (QLearning.load responses)

                Expect.equal (FitFile.Read fitFile).Value (direct.WithBootstrap(data, 2)) "the saved analysis"
                Expect.equal (QRecovery.Of(truth, data.Q).WrongEntries) 0 "wrong entries"
                Expect.equal (Dataset.load responses qFile).InputHash direct.InputHash "q.csv"
                Expect.isTrue direct.Fit.LearnedQ.Value.Identifiability.IsProved "the conditions"
                let found = claims [ fitFile; responses ]

                Expect.equal
                    [ found["input"]; found["q-conditions"]; found["learned-q"] ]
                    [ "verified"; "verified"; "unchecked" ]
                    "claims"

                Expect.stringContains (slam [ "diagnose"; fitFile; responses ]).Output "and on the learned Q" "errors"
                Expect.isTrue (File.Exists(Path.Combine(out, "figures", "q-matrix.svg"))) "the heat map"

                File.WriteAllText(
                    fitFile,
                    File.ReadAllText(fitFile).Replace("\"conditions\": \"holds\"", "\"conditions\": \"fails\"")
                )

                Expect.equal (slam [ "verify"; fitFile ]).Status 3 "an altered verdict")
        }

        test "a revision lists its changes by name, and reads back whole" {
            withData everyPattern (fun responses q _ ->
                File.WriteAllText(q, File.ReadAllText(q).Replace("\"Item10\",1,1,0", "\"Item10\",1,0,1"))

                let saved =
                    FitFile.FromJson((slam [ "fit"; responses; "--q"; q; "--revise-q"; "--json" ]).Output).Value

                let given = Dataset.load responses q
                Expect.equal saved (snd (QLearning.revise FitOptions.defaults given)) "the saved analysis"
                Expect.equal (saved.Fit.Model.Q, saved.Fit.LearnedQ.Value.Given.Value) (truth, given.Q) "both Q"

                Expect.equal
                    [
                        for entry, evidence in QLearning.changes saved.Fit ->
                            entry.Item, entry.Attribute, entry.Required, evidence > 20.0
                    ]
                    [ "Item10", "Multiply", true, true; "Item10", "Divide", false, true ]
                    "changes")
        }

        test "under a chain the entries below an item's highest attribute are free, and nothing is proved" {
            withData chain (fun responses _ _ ->
                let data, analysis =
                    QLearning.learn (QRequest.Exactly 3) FitOptions.defaults (QLearning.load responses)

                let learned = analysis.Fit.LearnedQ.Value
                Expect.all data.Q.Rows (fun row -> row.Count = 1) "the sparsest Q"

                Expect.equal
                    [ for free in learned.Free -> free.Count ]
                    [ 0; 1; 2; 0; 1; 2; 0; 1; 2; 1; 2; 2 ]
                    "free entries"

                Expect.isFalse learned.Identifiability.IsProved "proved"
                Expect.stringContains learned.Identifiability.Explanation "the fit has 4 of the 2^3" "the premise")
        }

        test "unrelated answers get no skills unless they are asked for" {
            withData [ "100" ] (fun responses _ _ ->
                let fit flags =
                    slam ([ "fit"; responses; "--attributes=2"; "--json" ] @ flags)

                let plain = fit []
                Expect.equal (elements "attributes" plain.Json).Length 1 "attributes"
                Expect.isMatch plain.Error "no-structure.*--keep-attributes" "the warning"
                Expect.stringContains (fit [ "--keep-attributes" ]).Error "Do not read the attributes" "kept")
        }

        test "only a q.csv that a fit learned is replaced" {
            withData everyPattern (fun responses q out ->
                let into folder =
                    slam [ "fit"; responses; "--attributes=3"; "--out"; folder ]

                into (Path.GetDirectoryName q) |> expectRefused [ "q.csv"; "would be lost" ]
                Expect.equal [ (into out).Status; (into out).Status ] [ 0; 0 ] "a second run"
                File.Copy(q, Path.Combine(out, "q.csv"), true)
                into out |> expectRefused [ "q.csv" ])
        }

        test "options that cannot go together are refused with the reason" {
            withData chain (fun responses q _ ->
                for flags, parts in
                    [
                        [], [ "--q"; "--attributes" ]
                        [ "--revise-q" ], [ "--revise-q needs" ]
                        [ "--q"; q; "--attributes=3" ], [ "--revise-q" ]
                        [ "--q"; q; "--keep-attributes" ], [ "needs --attributes" ]
                        [ "--attributes=3"; "--hierarchy=A1>A2" ], [ "--hierarchy needs a known Q" ]
                        [ "--attributes=3"; "--item-model=Item1=gdina" ], [ "one model" ]
                        [ "--attributes=3"; "--free=Item1" ], [ "two or more groups" ]
                        [ "--attributes=3"; "--model=auto" ], [ "Find Q under gdina" ]
                        [ "--attributes=4:2" ], [ "rising range" ]
                        [ "--attributes=7" ], [ "at most 6" ]
                    ] do
                    slam ([ "fit"; responses ] @ flags) |> expectRefused parts)
        }

        for name, options, lines, items in
            [
                "wide",
                InputOptions(WeightsColumn = "n"),
                [ "pupil,a,b,n,c"; "x,1,0,2,1"; "y,0,,3,1" ],
                [ "a"; "b"; "c" ]
                "bare", InputOptions.Default, [ "x,1,0,1"; "y,0,NA,1" ], [ "Item1"; "Item2"; "Item3" ]
                "long",
                InputOptions.Default,
                [ "person,item,response"; "x,a,1"; "x,b,0"; "y,A,0"; "y,c,1"; "x,c,1" ],
                [ "a"; "b"; "c" ]
                "string",
                InputOptions(Layout = ResponseLayout.Strings),
                [ "id,answers"; "x,101"; "y,0.1" ],
                [ "Item1"; "Item2"; "Item3" ]
            ] do
            test $"a {name} table needs no Q" {
                let data = (read options lines).Value
                Expect.sequenceEqual data.Q.ItemNames items "items"
                Expect.sequenceEqual data.Ids [ "x"; "y" ] "ids"

                Expect.equal
                    [ data.Responses.Row 0; data.Responses.Row 1 ]
                    [ [| 1; 0; 1 |]; [| 0; Responses.Missing; 1 |] ]
                    "answers"
            }

        test "without a Q, a column that is no item is named with its remedy" {
            let failed =
                read InputOptions.Default [ "id,a,age,b"; "x,1,12,0"; "y,0,13,1"; "z,1,12,1" ]

            Expect.isMatch (string failed.Error) "(?s)age.*--ignore 3" "the error"
        }

        test "a study of learning is saved and read back" {
            let study =
                StudyPresets
                    .Named("revise-q")
                    .WithLevels([ StudyFactor("K", "4") ])
                    .WithMethods([ StudyMethod.Parse "repair" ])
                    .WithReplications
                    1

            inTempFolder (fun folder ->
                let row = StudyRunner.RunInFolder(study, folder).Rows[0]
                Expect.equal (row.WholeQ.Mean, row.QEntries.Mean, row.Accuracy.Count) (1.0, 1.0, 0) "measures")

            let flipped = LearningRecovery.Flipped(truth, 0.25, RandomKey 1L)

            Expect.equal
                (Seq.map2 (fun (one: AttributePattern) other -> one.DistanceTo other) truth.Rows flipped.Rows
                 |> Seq.sum)
                9
                "flips"
        }

        test "thresholded normals agree as often as their correlation says" {
            let drawn =
                PopulationDesign(PopulationShape.Normal, QDesign.TwoBlocks 2, 20_000)
                    .WithCorrelation(0.5)
                    .Draw(RandomKey 1L)

            let both =
                drawn.Persons.Patterns
                |> Seq.averageBy (fun own -> if own.Count = 2 then 1.0 else 0.0)

            expectNear 0.012 (0.25 + asin 0.5 / (2.0 * Math.PI)) both "the orthant"
        }

        for model, rows, expected in
            [
                ItemModel.Dina, "10 01 10 01 11", Verdict.Holds
                ItemModel.Dino, "10 01 11 11 11", Verdict.Fails
                ItemModel.Dina, "10 01 10 01 10", Verdict.Fails
                ItemModel.Dina, "10 10 11 11 11", Verdict.Fails
                ItemModel.Gdina, "10 10 11 11 11", Verdict.Holds
                ItemModel.Gdina, "10 01 11 11", Verdict.Fails
            ] do
            test $"the conditions on Q itself: {model} on {rows}" {
                let test = MeasurementModel.From(qOf (rows.Split ' '), model)

                let whole =
                    SlamModel.FromEqualShares(
                        ItemParameters.FromRange(test, 0.1, 0.9),
                        patterns [ "00"; "01"; "10"; "11" ]
                    )

                let responses = Slam.Core.Simulation.Draw(whole, 300, RandomKey 1L).Responses

                let verdict =
                    QVerdict.Of(
                        PatternSelection.Fit(responses, test, FitSettings(Method = SelectionMethod.None)),
                        responses
                    )

                Expect.equal
                    (verdict.Conditions, verdict.IsGeneric)
                    (expected, (model = ItemModel.Gdina))
                    verdict.Reason
            }
    ]
