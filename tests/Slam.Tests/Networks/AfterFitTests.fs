module Slam.Tests.NetworkAfterFitTests

open System
open System.IO
open System.Text.Json
open System.Threading
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp
open Slam.Tests.Graphs

let private network =
    FitOptions.defaults |> Fit.withPopulation PopulationKind.Network

let private fit = lazy analysis.Value.Fit

let private truth = lazy drawn.Value.Model.Value

let private isTrue (before: int) (after: int) =
    Prerequisites
        .From(12, truth.Value.Network.Edges)
        .WithPrerequisites(AttributePattern.FromAttributes(12, [ after ]))
        .Has
        before

let private scoring =
    testList "score" [
        test "persons get their patterns, and the attributes that they are ready for" {
            withSaved (fun _ saved responses ->
                let persons = (slam [ "score"; saved; responses; "--json" ]).Json |> each "persons"
                let given = [ for person in persons -> pattern (string (at "pattern" person)) ]

                Expect.equal
                    given
                    [ for one in Inference.classify data.Value fit.Value -> one.Pattern ]
                    "as the library"


                let ready = [ for person in persons -> each "readyToLearn" person |> List.map string ]
                Expect.equal ready [ for one in given -> Fit.readyToLearn one fit.Value ] "JSON"

                let rows =
                    (slam [ "score"; saved; responses; "--ready" ]).Output.TrimEnd('\n').Split '\n'

                let last = [ for row in rows -> (Array.last (row.Split ',')).Trim '"' ]
                Expect.equal last ("readyToLearn" :: List.map (String.concat "; ") ready) "CSV")
        }

        test "persons get patterns that the fit does not list" {
            let many =
                Population.design PopulationShape.Ability 11 300
                |> Population.draw 1L
                |> Population.data

            let rich = Fit.runWith (Fit.withFixedGraph network) many
            use text = new MemoryStream()
            PersonScores.WriteFitJson(rich, [ many ], text)

            let given =
                JsonElement.Parse(ReadOnlySpan(text.ToArray()))
                |> each "persons"
                |> List.map (at "pattern" >> string >> pattern)

            Expect.isGreaterThan (List.except rich.Model.Patterns given).Length 20 "unlisted patterns"
        }

        test "one who has nothing is ready for exactly the attributes without a supported prerequisite" {
            let later = [
                for order in fit.Value.Prerequisites.Value do
                    if order.Status = PrerequisiteStatus.Supported then
                        order.After
            ]

            Expect.isNonEmpty later "orders"

            Expect.sequenceEqual
                (fit.Value.ReadyToLearn(AttributePattern.None 12))
                (List.except later [ 0..11 ])
                "ready"
        }

        test "mastery is the whole network's, and the listed patterns keep their real shares" {
            for k, (_, mastery) in List.indexed (Fit.mastery fit.Value) do
                let real =
                    drawn.Value.Persons.Patterns
                    |> Seq.averageBy (fun one -> if one.Has k then 1.0 else 0.0)

                expectNear 0.04 real mastery.Share $"attribute {k}"

            for one, share in Fit.patterns fit.Value do
                expectNear 1e-5 (fit.Value.Network.Value.Model.Network.Probability one) share $"{one}"
        }

        test "an attribute that only shows beside another has the range that the answers leave" {
            let test = Q.under ItemModel.Dina (qOf [ "10"; "11" ])
            let nodes = Network.From [ NetworkNode.Root(0.0, 0.0); NetworkNode.Root(0.0, 0.0) ]

            let ranges =
                NetworkMastery.Of(NetworkModel.From(ItemParameters.FromRange(test, 0.2, 0.8), nodes))

            Expect.isFalse ranges[0].IsUndetermined "the first"
            expectNear 0.02 0.25 ranges[1].Least "held with the first"
            expectNear 0.02 0.75 ranges[1].Most "or wherever the first is lacking"
        }
    ]

let private diagnosing =
    testList "diagnose" [
        test "a true network passes, and what needs every pattern is absent with its reason" {
            withSaved (fun _ saved responses ->
                let json = (slam [ "diagnose"; saved; responses; "--json" ]).Json
                let given = Inference.classify data.Value fit.Value

                let right =
                    Seq.zip given drawn.Value.Persons.Patterns
                    |> Seq.averageBy (fun (one, real) -> if one.Pattern = real then 1.0 else 0.0)

                expectNear 0.04 right (number "accuracy.test" json) "accuracy"
                Expect.isLessThan (number "fit.srmsr" json) (number "fit.srmsrByChance" json) "SRMSR"
                Expect.stringContains (string (at "fit.notAvailable.m2" json)) "every pattern" "M2"
                Expect.stringContains (string (at "notAvailable.pvaf" (each "items" json).Head)) "every pattern" "PVAF"

                Expect.equal
                    (at "standardError" (each "patterns" json).Head).ValueKind
                    JsonValueKind.Null
                    "a share's error"

                Expect.isFalse
                    (each "warnings" json
                     |> List.exists (fun one -> string (at "code" one) = "other-data"))
                    "the data")
        }

        test "the sampled standard errors are those of exact posteriors" {
            // With two attributes a network leaves the shares as free as a list does.
            let design =
                PopulationDesign(
                    PopulationShape.Ability,
                    QDesign.FromMatrix(qOf (List.replicate 3 [ "10"; "01"; "11" ] |> List.concat)),
                    1500
                )

            let own = Population.data (Population.draw 1L design)
            let small = Fit.runWith (Fit.withFixedGraph network) own
            let whole = small.Network.Value.Model.Expand()

            let diagnosis, exact =
                Inference.diagnose own small, StandardErrors.Of(whole, own.Responses)

            for sampled, plain in
                Seq.zip (Seq.concat diagnosis.StandardErrors.Probabilities) (Seq.concat exact.Probabilities) do
                expectNear (0.05 * plain.Value) plain.Value sampled.Value "standard error"

            let m2 = ModelFit.Of(whole, own.Responses).M2.Value
            Expect.equal diagnosis.ModelFit.M2.Value.DegreesOfFreedom m2.DegreesOfFreedom "df"
            expectNear 0.01 m2.Statistic diagnosis.ModelFit.M2.Value.Statistic "M2"
            expectNear 0.01 (ClassificationAccuracy.Of(whole, own.Responses)).Test diagnosis.Accuracy.Test "accuracy"
        }

        test "a copied item shows as the worst pair, and other data are noticed" {
            let rows = [
                for i in 0..999 -> let row = data.Value.Responses.Row i in Array.updateAt 1 row[0] row
            ]

            let diagnosis = Diagnosis.Of(fit.Value, Responses.FromRows rows)
            let worst = diagnosis.ItemFit.WorstPairs.Value[0]
            Expect.equal (worst.First, worst.Second, worst.P < 1e-6) (0, 1, true) "pair"
            Expect.equal (diagnosis.ItemFit.Rmsd |> Seq.indexed |> Seq.maxBy (snd >> _.Value) |> fst) 1 "RMSD"
            Expect.exists diagnosis.Warnings (fun one -> one.Code = "other-data") "warning"
        }
    ]

let private others =
    testList "other commands" [
        test "a list and a network are compared by their criteria alone" {
            withSaved (fun folder saved responses ->
                let list = Path.Combine(folder, "list.json")

                let few =
                    Fit.run
                        {
                            FitOptions.defaults with
                                Method = SelectionMethod.None
                                Allowed = [ AttributePattern.None 12; AttributePattern.All 12 ]
                        }
                        data.Value

                FitFile.Save(Analysis.FromFit few, list)

                let json =
                    (slam [ "compare"; saved; list; "--responses"; responses; "--json" ]).Json

                Expect.equal (number "best.bic" json, number "best.ebic" json, each "tests" json) (0.0, 0.0, []) "best"
                Expect.stringContains (string (at "notAvailable.tests" json)) "a network" "reason"
                Expect.isGreaterThan (number "logLikelihoodError" (each "fits" json).Head) 0.0 "error")
        }

        test "a bootstrap counts supported orders and no patterns, and is saved and shown" {
            let resampled = Analysis.withBootstrap 2 data.Value analysis.Value
            let bootstrap = resampled.Bootstrap.Value

            let steady =
                bootstrap.Prerequisites
                |> Seq.filter (fun order -> order.Frequency = 1.0)
                |> List.ofSeq

            Expect.isEmpty bootstrap.Patterns "patterns"

            Expect.isGreaterThan
                (steady |> List.filter (fun order -> isTrue order.Before order.After)).Length
                (9 * steady.Length / 10)
                "true ones"

            inTempFolder (fun folder ->
                let file = Path.Combine(folder, "fit.json")
                FitFile.Save(resampled, file)
                Expect.equal (FitFile.Read file).Value resampled "read back"
                Expect.stringContains (slam [ "show"; file ]).Output "Supported in" "summary")
        }

        test "simulate writes the library's draw, from a design and from a saved network" {
            withSaved (fun folder saved responses ->
                let read () =
                    DatasetReader.Read(responses, Path.Combine(folder, "q.csv")).Value.Responses

                Expect.equal (read ()) data.Value.Responses "design"

                let stale = Path.Combine(folder, "true-patterns.csv")
                File.WriteAllText(stale, "earlier")

                let json =
                    (slam [
                        "simulate"
                        "--fit"
                        saved
                        "--persons=50"
                        "--missing-rate=0.95"
                        "--out"
                        folder
                        "--json"
                    ])
                        .Json

                Expect.equal
                    (read ())
                    (NetworkSimulation.Draw(fit.Value.Network.Value.Model, 50, RandomKey 1L, 0.95)).Responses
                    "fit"

                Expect.hasLength (each "population.nodes" json) 12 "nodes"
                Expect.isFalse (File.Exists stale) "an earlier list of true patterns")
        }

        test "simulate refuses the options of another population" {
            for options, culprit in
                [
                    "--population=graph --pattern-count=3", "--pattern-count"
                    "--population=ability --components=3", "--components"
                ] do
                let outcome =
                    inTempFolder (fun folder -> slam [ "simulate"; "--out"; folder; yield! options.Split ' ' ])

                Expect.equal (outcome.Status, outcome.Error.Contains culprit) (2, true) outcome.Error
        }

        test "a fit and its diagnosis report progress, and end when cancelled" {
            let cancelledAt (stage: string) (work: Running -> unit) =
                use source = new CancellationTokenSource()

                let running =
                    Running.defaults
                    |> Running.withCancellation source.Token
                    |> Running.withProgress (fun now ->
                        if now.Stage.StartsWith stage then
                            source.Cancel())

                Expect.throwsT<OperationCanceledException> (fun () -> work running) stage

            cancelledAt "network" (fun running -> Fit.runWith (Fit.withRunning running network) data.Value |> ignore)
            cancelledAt "posteriors" (fun running -> Inference.diagnoseWith running data.Value fit.Value |> ignore)
        }

        test "the report and the printers show the supported orders, and no reading of the short list" {
            let html = Report.ForAnalysis(analysis.Value, data.Value.Responses).Html
            let orders = Fit.prerequisites fit.Value |> Result.defaultWith failwith
            Expect.isMatch html "(?s)id=\"hierarchy\".*supported.*id=\"patterns\".*SRMSR" "sections"
            Expect.isFalse (html.Contains "selected pattern" || html.Contains "Solution path") "words of a list"
            Expect.isMatch (Show.fit fit.Value) $"{orders.Head.First} +{orders.Head.Then} .*Supported" "printer"
        }

        test "the report draws all of a graph with a hundred attributes" {
            let large =
                (Population.design PopulationShape.Graph 100 1 |> Population.draw 1L).Model.Value

            let edges = [
                for edge in large.Network.Edges ->
                    PrerequisiteFinding(edge.Before, edge.After, 0.0, PrerequisiteStatus.Supported)
            ]

            let struct (listed, share) = NetworkSelection.Listed large
            let uncertain = PrerequisiteFinding(0, 99, 0.1, PrerequisiteStatus.Uncertain)

            let given =
                Slam.Core.Fit(
                    Settings = FitSettings.Default,
                    Model = listed,
                    Network = Reported<NetworkFit>.Of(NetworkFit(large, share, 1.0)),
                    Prerequisites = Reported<ValueList<PrerequisiteFinding>>.Of(ValueList.From(edges @ [ uncertain ])),
                    Estimable = ValueList.From(Seq.replicate 400 (ValueList.From [ true; true ])),
                    Persons = 100,
                    SampleSize = 100.0,
                    Candidates = listed.Patterns.Count,
                    LogSpaceSize = 100.0 * log 2.0,
                    LogLikelihood = -1.0,
                    ParameterCount = 1,
                    StopReason = StopReason.Converged
                )

            let report = Report.ForAnalysis(Analysis.FromFit given)
            let svg = (report.Figures |> Seq.find (fun figure -> figure.Name = "hierarchy")).Svg
            Expect.all large.Q.AttributeNames (fun name -> svg.Contains $">{name}<") "every attribute"
            Expect.isFalse (report.Html.Contains "arrows are drawn") "every arrow"
        }

        test "stepping in F# is the core's" {
            let first =
                NetworkEstimator.init (Fit.withGeneralAbility FitOptions.defaults) data.Value

            Expect.isTrue first.Model.HasGeneralAbility "the option"
            Expect.equal (NetworkEstimator.states first |> Seq.item 1) (NetworkEstimator.step first) "state"
        }
    ]

let private files =
    let fixture =
        Path.Combine(__SOURCE_DIRECTORY__, "Fixtures", "network-version-2.json")

    testList "fit file" [
        // Never regenerate the fixture: it stands for the files that users have saved.
        test "a version 2 network opens" {
            let saved = FitFile.Read(fixture).Value.Fit
            let model = saved.Network.Value.Model

            Expect.equal
                model.Network.Nodes[1]
                (NetworkNode.Root(1.4701307482633041, 3.2508242691773463).WithParents [ 0 ])
                "a node"

            Expect.equal
                (model.AbilitySlopes[0], saved.LogLikelihood)
                (0.19226510636173427, -3401.2951036091363)
                "values"

            Expect.sequenceEqual
                saved.Prerequisites.Value
                [ PrerequisiteFinding(0, 1, 0.0, PrerequisiteStatus.Supported) ]
                "orders"
        }

        test "a damaged network is refused with its place" {
            let text = Nodes.JsonNode.Parse(File.ReadAllText fixture).ToJsonString()

            for sound, damaged, message in
                [
                    "\"parents\":[\"A1\"]", "\"parents\":[\"A2\"]", "cycle"
                    "\"parents\":[\"A1\"]", "\"parents\":[\"B\"]", "population.nodes[1].parents[0]"
                    "\"listedShare\":1", "\"listedShare\":2", "population.listedShare"
                    "\"kind\":\"network\"", "\"kind\":\"auto\"", "population.kind"
                    "\"abilitySlope\"", "\"other\"", "items[0].abilitySlope"
                    "\"after\":\"A2\",\"exceptions", "\"after\":\"A1\",\"exceptions", "'prerequisites'"
                ] do
                Expect.stringContains (FitFile.FromJson(text.Replace(sound, damaged))).Error.Message message damaged
        }
    ]

[<Tests>]
let tests = testList "networks" [ scoring; diagnosing; others; files ]
