module Slam.Tests.GroupTests

open System.IO
open System.Text.Json
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp
open Slam.Tests.Schools

let private diagnosis = lazy Inference.diagnose data.Value freed.Value.Fit

let private reference =
    testList "two-groups" [
        for model in [ "dina"; "gdina" ] do
            test $"{model} matches the reference, and just the biased items are flagged" {
                let file name = referenceFile $"two-groups/{name}"
                let expected = JsonElement.Parse(File.ReadAllText(file "reference.json"))

                inTempFolder (fun folder ->
                    let fit =
                        slam [
                            yield! [ "fit"; file "responses.csv"; "--q"; file "q.csv"; "--group"; "school" ]
                            yield! [ "--model"; model; "--select"; "none"; "--monotonicity"; "none" ]
                            yield! [ "--json"; "--out"; folder ]
                        ]

                    let number name json = (at name json).GetDouble()
                    let own = at model expected
                    expectNear 0.05 (number "logLikelihood" own) (number "logLikelihood" fit.Json) "log-likelihood"
                    expectNear 0.0 (number "parameters" own) (number "parameters" fit.Json) "parameters"

                    let flagged =
                        (slam [ "diagnose"; Path.Combine(folder, "fit.json"); file "responses.csv"; "--json" ]).Json
                        |> each "items"
                        |> List.filter (fun item -> (item |> at "bias" |> at "flagged").GetBoolean())
                        |> List.map (at "name" >> string)

                    Expect.equal flagged (each "biasedItems" expected |> List.map string) "flagged")
            }
    ]

let private inference =
    testList "inference" [
        test "the biased item is flagged with its effect, shared or freed" {
            for analysis in [ shared.Value; freed.Value ] do
                let found = Inference.diagnose data.Value analysis.Fit
                let bias = found.Groups.Value.Bias[biased].Value
                Expect.equal (Groups.flagged analysis.Fit found) [ "Item3" ] "flagged"
                Expect.equal (bias.Favoured, bias.DegreesOfFreedom) (0, 2) "favoured group and df"
                expectNear 0.4 1.5 bias.Effect "effect"

                Expect.equal
                    (found.Warnings |> Seq.exists (fun warning -> warning.Code = "biased-items"))
                    (analysis.Fit.Settings.FreedItems.Count = 0)
                    "the warning"
        }

        test "the score statistic of a slight bias is near the likelihood ratio" {
            let sample =
                draw [
                    "north", north, 3000
                    "south", school (List.ofSeq south.Proportions) 0.35, 3000
                ]

            let fits = [ Fit.run options sample; Fit.runWith (Groups.free [ "Item3" ] options) sample ]
            let ratio = Seq.exactlyOne (Inference.compare fits).Tests
            Expect.equal ratio.DegreesOfFreedom 2 "df"

            expectNear
                (0.1 * ratio.Statistic)
                ratio.Statistic
                (ItemBias.Of(fits.Head, sample.Responses).[biased].Value.Statistic)
                "statistic"
        }

        test "with attributes that the answers reveal, a difference has the error of two proportions" {
            let clear (model: SlamModel) =
                SlamModel.From(ItemParameters.FromRange(measurement, 0.03, 0.97), model.Patterns, model.Proportions)

            let sample = draw [ "north", clear north, 700; "south", clear south, 500 ]
            let fit = Fit.run options sample
            let difference = (Inference.diagnose sample fit).Groups.Value.Differences[0]
            let (a, b) = (fit.Groups[0].Mastery().[0].Share, fit.Groups[1].Mastery().[0].Share)
            let binomial = sqrt (a * (1.0 - a) / 700.0 + b * (1.0 - b) / 500.0)
            expectNear 1e-12 (b - a) difference.Difference "difference"
            expectNear (0.05 * binomial) binomial difference.StandardError.Value "standard error"
        }

        test "so it has under a network whose prerequisites never leak" {
            let child = NetworkNode.Root(0.5, 1.0).WithParents [ 0 ]

            let clear =
                Q.under ItemModel.Dina (qOf (List.concat (List.replicate 4 [ "100"; "010"; "001" ])))

            let truth =
                NetworkModel.From(
                    ItemParameters.FromRange(clear, 0.03, 0.97),
                    Network.From [ NetworkNode.Root(0.0, 1.0); child; child ]
                )

            let sample =
                Dataset.From(clear.Q, NetworkSimulation.Draw(truth, 600, RandomKey 1L).Responses)
                |> Groups.assign (Seq.init 600 (fun i -> string (i % 2)))

            let fit =
                Fit.runWith (FitOptions.defaults |> Fit.withPopulation PopulationKind.Network) sample

            let found = GroupErrors(Checks(fit, sample.Responses, null)).With(ValueList.From [])

            let binomial = sqrt (0.25 / 300.0 + 0.25 / 300.0)
            expectNear (0.15 * binomial) binomial found.Differences[0].StandardError.Value "standard error"
        }

        test "a true model with a freed item fits" {
            Expect.isGreaterThan diagnosis.Value.ModelFit.M2.Value.P 0.01 "M2"
            Expect.isLessThan diagnosis.Value.ModelFit.Srmsr.Value diagnosis.Value.ModelFit.SrmsrByChance.Value "SRMSR"
            Expect.isFalse diagnosis.Value.StandardErrors.Probabilities.[biased].[0].IsAvailable "no shared error"

            Expect.isTrue
                diagnosis.Value.Groups.Value.StandardErrors.[1].Probabilities.[biased].[0].IsAvailable
                "its own"

            Expect.equal freed.Value.Identifiability.Conclusion Conclusion.Undetermined "no theorem covers it"
        }

        test "fits are nested only within the same groups" {
            let plain = Fit.run options (Dataset.From(q, data.Value.Responses.WithoutGroups()))

            let other =
                data.Value
                |> Groups.assign (Seq.init 1200 (fun i -> if i < 500 then "south" else "north"))

            let fits = [ plain; shared.Value.Fit; Fit.runWith (Groups.free [ "Item3" ] options) other ]

            Expect.equal
                [
                    for one in (Inference.compare fits).Tests -> one.Restricted, one.General, one.DegreesOfFreedom
                ]
                [ 0, 1, 3; 0, 2, 5 ]
                "tests"
        }

        test "networks find the same mastery and the same bias" {
            let analysis =
                Analysis.runWith (FitOptions.defaults |> Fit.withPopulation PopulationKind.Network) data.Value

            for network, list in Seq.zip analysis.Fit.Groups shared.Value.Fit.Groups do
                expectNear 0.02 (list.Mastery().[0].Share) (network.Mastery().[0].Share) network.Name

            Expect.equal
                (Groups.flagged analysis.Fit (Inference.diagnose data.Value analysis.Fit))
                [ "Item3" ]
                "flagged"

            Expect.equal (FitFile.FromJson(FitFile.ToJson analysis).Value) analysis "saved"
            Expect.isTrue (analysis.Verify(data.Value).Holds "log-likelihood") "verified"
        }

        test "under partial credit the biased step is flagged" {
            let steps = q.AsSteps [ "a"; "b"; "c"; "c"; "d"; "e"; "f"; "g"; "h"; "h" ]

            let rows (seed: int64) (model: SlamModel) =
                let chances = Seq.init 10 (fun j -> model.Items.Probabilities(j).ToArray())
                let items = ItemParameters.FromProbabilities(Q.under ItemModel.Dina steps, chances)

                let drawn =
                    Simulation.Draw(SlamModel.From(items, model.Patterns, model.Proportions), 600, RandomKey seed)

                List.init 600 drawn.Responses.Row

            let sample =
                Dataset.From(steps, Responses.FromRows(rows 1L north @ rows 2L south))
                |> Groups.assign (Seq.init 1200 (fun i -> string (i / 600)))

            let analysis = Analysis.runWith (Groups.free [ "c:1" ] options) sample
            Expect.equal (Groups.flagged analysis.Fit (Inference.diagnose sample analysis.Fit)) [ "c:1" ] "flagged"
            Expect.isTrue (analysis.Verify sample).Verified "verified"
            Expect.equal (FitFile.FromJson(FitFile.ToJson analysis).Value) analysis "saved"
        }

        test "an attribute that a group did not answer is not compared" {
            let responses = data.Value.Responses

            let row (i: int) =
                responses.Row i
                |> Array.mapi (fun j answer -> if i >= 700 && q.Rows[j].Has 1 then -1 else answer)

            let sample =
                Dataset.From(q, Responses.FromRows(Seq.init 1200 row))
                |> Groups.assign (Seq.map string responses.Groups.Members)

            let fit = Fit.run options sample
            let found = (Inference.diagnose sample fit).Groups.Value
            Expect.equal [ for one in fit.Groups[1].Mastery() -> one.IsUndetermined ] [ false; true ] "undetermined"
            Expect.equal [ for one in found.Differences -> one.Attribute ] [ 0 ] "differences"
            Expect.isFalse found.Bias[1].IsAvailable "an item of one group has no test"
        }

        test "resamples and folds keep the groups, and may lose a tiny one" {
            let small = draw [ "north", north, 100; "south", south, 100; "one", south, 1 ]
            let fit = Fit.runWith (Groups.free [ "Item3" ] options) small
            Expect.equal (Inference.bootstrap 8 small fit).Resamples 8 "resamples"
            let validation = Prediction.crossValidate 2 small fit

            Expect.equal
                [ for one in validation.Models -> one.Model ]
                [ "patterns"; "network"; "general-ability"; "one-ability" ]
                "models"

            Expect.isEmpty validation.LeftOut "none is left out"

            Expect.throwsT<System.ArgumentException>
                (fun () -> Bootstrap.Run(small.Responses.WithoutGroups(), fit, 2) |> ignore)
                "without the groups"
        }
    ]

let private tool =
    testList "tool" [
        test "a fit is saved, verified, and drawn from with its groups" {
            withFiles data.Value (fun path ->
                let fit =
                    (fitting path [ "--group"; "school"; "--free"; "Item3"; "--json"; "--out"; path "out" ]).Json

                let saved = path "out/fit.json"
                Expect.equal ((at "formatVersion" fit).GetInt32()) 2 "version"
                Expect.equal [ for one in each "groups" fit -> (at "persons" one).GetInt32() ] [ 700; 500 ] "persons"
                Expect.stringContains (File.ReadAllText(path "out/report.html")) "Item3 (freed)" "report"
                Expect.stringContains (File.ReadAllText(path "out/items.csv")) "guess in south" "items"

                let claims =
                    (slam [ "verify"; saved; path "r.csv"; "--json" ]).Json |> each "claims"

                Expect.equal
                    [
                        for claim in claims do
                            if string (at "status" claim) <> "verified" then
                                string (at "name" claim), string (at "status" claim)
                    ]
                    [ "challenges", "unchecked" ]
                    "all other claims are verified"

                Expect.equal
                    (slam [ "simulate"; "--fit"; saved; "--out"; path "sim"; "--persons"; "12000" ]).Status
                    0
                    "simulate"

                let again =
                    DatasetReader.Read(
                        path "sim/responses.csv",
                        path "sim/q.csv",
                        InputOptions.Default.WithGroupColumn "school"
                    )

                for drawn, fitted in
                    Seq.zip (Fit.runWith (Groups.free [ "Item3" ] options) again.Value).Groups freed.Value.Fit.Groups do
                    Expect.equal drawn.Persons (10 * fitted.Persons) "persons"
                    expectNear 0.025 (fitted.Mastery().[0].Share) (drawn.Mastery().[0].Share) "mastery"

                    expectNear
                        0.03
                        (fitted.Model.Items.Probabilities(biased).[1])
                        (drawn.Model.Items.Probabilities(biased).[1])
                        "freed item")
        }

        test "the verifier sees swapped groups and a changed group" {
            let fit = freed.Value.Fit

            let fails (fit: Fit) (responses: Responses) =
                not (Verification.Of(fit, freed.Value.Identifiability, responses).Verified)

            let responses = data.Value.Responses

            let swapped =
                responses.WithGroups(responses.Groups.Members |> Seq.map (fun g -> responses.Groups.Names[1 - g]))

            Expect.isFalse (fails fit responses) "as fitted"
            Expect.isTrue (fails fit swapped) "swapped"
            Expect.isTrue (fails fit (responses.WithoutGroups())) "without groups"

            let document = Nodes.JsonNode.Parse(FitFile.ToJson freed.Value)
            document.["groups"].[0].["mastery"].[0] <- Nodes.JsonValue.Create 0.5

            inTempFolder (fun folder ->
                File.WriteAllText(Path.Combine(folder, "fit.json"), string document)
                Expect.equal (slam [ "verify"; Path.Combine(folder, "fit.json") ]).Status 3 "a changed mastery")
        }

        test "a saved fit of version 2 opens" {
            let saved =
                FitFile.Read(Path.Combine(__SOURCE_DIRECTORY__, "Fixtures/groups-version-2.json")).Value

            Expect.equal [ for group in saved.Fit.Groups -> group.Name ] [ "north"; "south" ] "groups"
            Expect.isTrue (saved.Verify().Verified) "no claim fails"
        }

        test "score and predict use the person's group, and name what is wrong with it" {
            withFiles data.Value (fun path ->
                Expect.equal (fitting path [ "--group"; "school"; "--out"; path "out" ]).Status 0 "fit"
                let (saved, header) = (path "out/fit.json", Seq.head (File.ReadLines(path "r.csv")))

                let write (names: string list) =
                    File.WriteAllLines(path "new.csv", header :: [ for name in names -> name + ",1,0,0,1,,,,,," ])

                let score more =
                    slam ([ "score"; saved; path "new.csv"; "--json" ] @ more)

                let first (outcome: Outcome) = [
                    for one in each "persons" outcome.Json -> (each "mastery" one).Head.GetDouble()
                ]

                write [ "north"; "south" ]
                let answers = Responses.FromRows [ [| 1; 0; 0; 1; -1; -1; -1; -1; -1; -1 |] ]

                for group, found in Seq.zip shared.Value.Fit.Groups (first (score [])) do
                    expectNear
                        1e-9
                        (Classifier.From(group.Model).Classify(answers).Person(0).Mastery[0])
                        found
                        group.Name

                File.WriteAllLines(path "pairs.csv", [ "person,item"; "1,Item9"; "2,Item9" ])

                let predicted =
                    (slam [ "predict"; saved; path "new.csv"; "--for"; path "pairs.csv"; "--json" ]).Json

                for group, found in Seq.zip shared.Value.Fit.Groups (each "predictions" predicted) do
                    let own = Predictor.FromModel(group.Model).Predict(answers, [ PersonItem(0, 8) ])
                    expectNear 1e-6 own[0] ((at "probability" found).GetDouble()) group.Name

                write [ "north"; "west" ]
                score [] |> refused [ "west"; "north"; "--ignore-groups" ]
                Expect.equal (first (score [ "--ignore-groups" ]) |> List.distinct).Length 1 "alike without groups"
                write [ "north"; "" ]
                score [] |> refused [ "The group is missing" ]
                File.WriteAllLines(path "new.csv", [ header.Replace("school", "town"); "north,1,0,0,1,,,,,," ])
                score [] |> refused [ "The fit has groups"; "--group" ]
                Expect.equal (score [ "--group"; "town" ]).Status 0 "another column")
        }

        test "a tiny group is named, gets no errors, and rules out no pattern" {
            let sample = draw [ "north", north, 300; "few", south, 2 ]

            withFiles sample (fun path ->
                Expect.stringContains (fitting path [ "--group"; "school"; "--out"; path "out" ]).Error "few (2)" "fit"
                Expect.stringContains (slam [ "score"; path "out/fit.json"; path "r.csv" ]).Error "small-group" "score")

            let fit = Fit.run options sample

            let perfect =
                Responses.FromRows([ Array.create 10 1; Array.create 10 0 ]).WithGroups [ "few"; "few" ]

            let given = [
                for one in Classifier.FromFit(fit).Classify(perfect).Persons -> string one.Pattern
            ]

            Expect.equal given [ "11"; "00" ] "patterns"

            Expect.stringContains
                (Inference.diagnose sample fit).Groups.Value.Differences[0].StandardError.Reason
                "few"
                "error"
        }

        test "what cannot be fitted is refused with the reason" {
            withFiles data.Value (fun path ->
                fitting path [ "--free"; "Item3" ] |> refused [ "--group" ]
                fitting path [ "--group"; "school"; "--free"; "Item99" ] |> refused [ "Item99" ]

                fitting path [ "--group"; "school"; "--free"; "Item1,Item3,Item5,Item7,Item9,Item10" ]
                |> refused [ "Every item of A1" ]

                File.AppendAllLines(path "r.csv", [ "absent,,,,,,,,,," ])
                fitting path [ "--group"; "school" ] |> refused [ "Nobody in the group absent" ])
        }
    ]

[<Tests>]
let tests = testList "groups" [ reference; inference; tool ]
