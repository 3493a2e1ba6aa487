module Slam.Tests.FrontDoorTests

open System
open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp

let private example name =
    Path.Combine(repositoryRoot, "docs", "example", name)

let private responses, q = example "responses.csv", example "q.csv"
let private data = lazy (Dataset.load responses q)
let private request, settings = AnalysisRequest.Default, FitSettings.Default
let private options = FitOptions.defaults
let private basic = Fit.withThreads 0 options

/// Flags, and the same in C# and in F#.
let private equivalents: (string list * AnalysisRequest * FitPlan) list = [
    [], request, basic

    [ "--select=fpvem"; "--model=dino"; "--monotonicity=none" ],
    request
        .WithModel(ItemModel.Dino)
        .WithMonotonicity(Monotonicity.None)
        .WithSettings(settings.WithMethod SelectionMethod.FpVem),
    Fit.withThreads 0 {
        options with
            Model = ItemModel.Dino
            Monotonicity = Monotonicity.None
            Method = SelectionMethod.FpVem
    }

    [ "--general-ability" ], request.WithSettings(settings.WithGeneralAbility()), Fit.withGeneralAbility options
    [ "--model=auto" ], request.WithAutoModels(), Fit.withAutoModels options

    [ "--model=auto"; "--item-model=Item01=dino" ],
    request.WithModel(ItemModel.Dino).WithAutoModels [ 1..23 ],
    Fit.withAutoModels {
        options with
            ItemModels = [ ("Item01", ItemModel.Dino) ]
    }

    [ "--revise-q" ], request.WithRevisedQ(), Fit.withRevisedQ options

    [ "--bootstrap=2"; "--cross-validate=2" ],
    request.WithBootstrap(2).WithCrossValidation 2,
    options |> Fit.withBootstrap 2 |> Fit.withCrossValidation 2

    // Its warning names settings.
    [ "--max-iterations=2" ],
    request.WithSettings(settings.WithStopping(StoppingRule(MaxIterations = 2))),
    Fit.withThreads 0 { options with MaxIterations = 2 }
]

/// The analysis must give every byte that the tool prints and saves.
let private expectAsTool (arguments: string list) (given: Dataset) (analysis: Analysis) =
    inTempFolder (fun folder ->
        let tool, own = Path.Combine(folder, "tool"), Path.Combine(folder, "own")
        let outcome = slam ("fit" :: arguments @ [ "--out"; tool ])
        Expect.equal outcome.Status 0 outcome.Error
        Expect.equal (Show.summary analysis) outcome.Output "the summary"
        Analysis.save own given analysis

        for path in Directory.GetFiles tool do
            Expect.equal (File.ReadAllText(Path.Combine(own, Path.GetFileName path))) (File.ReadAllText path) path

        Expect.equal (Analysis.read (Path.Combine(tool, "fit.json"))) (Ok analysis) "read back")

let private frontDoor =
    testList "the front door" [
        for flags, asked, plan in equivalents do
            test $"""is slam fit {String.concat " " flags}""" {
                let analysis = Analysis.Of(data.Value, asked)
                expectAsTool ([ responses; "--q"; q ] @ flags) data.Value analysis
                Expect.equal (Analysis.ofDataWith plan data.Value) analysis "from F#"
            }

        test "chooses a network where the tool does" {
            inTempFolder (fun folder ->
                let drawn =
                    slam [ "simulate"; "--population=graph"; "--attributes=12"; "--out"; folder ]

                Expect.equal drawn.Status 0 drawn.Error

                let responses, q =
                    Path.Combine(folder, "responses.csv"), Path.Combine(folder, "q.csv")

                let given = Dataset.load responses q
                let analysis = Analysis.ofData given
                Expect.equal analysis.Fit.Population PopulationKind.Network "population"
                expectAsTool [ responses; "--q"; q ] given analysis
                Expect.equal (Analysis.Of given) analysis "from C#")
        }

        test "learns Q, and what follows takes the data as they were read" {
            let given, sizes =
                QLearning.load responses, QRequest.Exactly(2).WithKeptAttributes()

            let analysis = Analysis.Of(given, request.WithLearnedQ(sizes).WithBootstrap 1)
            expectAsTool [ responses; "--attributes=2"; "--keep-attributes"; "--bootstrap=1" ] given analysis

            Expect.equal
                (given
                 |> Analysis.ofDataWith (options |> Fit.withLearnedQ sizes |> Fit.withBootstrap 1))
                analysis
                "from F#"
        }

        test "keeps the item model of a request for Q" {
            let sizes = QRequest.Exactly(1).WithModel ItemModel.Dino
            let fit = (Analysis.ofDataWith (Fit.withLearnedQ sizes options) data.Value).Fit
            Expect.all fit.Model.Measurement.Models ((=) ItemModel.Dino) "models"
        }

        test "lists everything as --all does" {
            Expect.equal
                (Analysis.Of(data.Value).Summary(all = true))
                (slam [ "fit"; responses; "--q"; q; "--all" ]).Output
                "the summary"
        }

        test "a bare fit refuses what it would have to drop, and an analysis does it" {
            let plan = Fit.withBootstrap 1 options
            Expect.throwsT<ArgumentException> (fun () -> Fit.runWith plan data.Value |> ignore) "a fit"
            Expect.isTrue (Analysis.runWith plan data.Value).Bootstrap.IsAvailable "an analysis"
        }
    ]

let private reports =
    testList "what a program is told" [
        test "a mistyped id is reported, and still gets the population's chance" {
            let fit, told = Fit.run options data.Value, ResizeArray<Warning>()
            let running = Running.defaults |> Running.withWarnings told.Add

            let chances ids =
                Prediction.chancesWith running data.Value [ for id in ids -> id, "Item01" ] fit

            chances [ data.Value.Ids[0] ] |> ignore
            Expect.isEmpty told "a known person"

            let population = (SlamModel.theta fit.Model * SlamModel.proportions fit.Model)[0]
            expectNear 1e-9 population (chances [ "nobdy" ]).Head "a stranger's chance"
            Expect.hasLength (Prediction.unansweredWith running data.Value "nobdy" fit) 24 "a stranger's items"
            Expect.equal [ for warning in told -> warning.Code ] [ "unknown-persons"; "unknown-persons" ] "codes"
            Expect.all told (fun warning -> warning.Message.Contains "nobdy") "the id"
            Expect.all told (fun warning -> not (warning.Message.Contains "--")) "no flag"
        }

        test "an error names a call, and the tool its flag" {
            let error = Expect.wantError (Analysis.read q) "no fit"
            Expect.equal error.Remedy "Name the fit.json that AnalysisFiles.Save wrote." "the library"
            Expect.stringContains (slam [ "show"; q ]).Error "that 'slam fit --out' wrote" "the tool"
        }

        test "a warning names a setting, and its file the flag" {
            let analysis = Analysis.ofDataWith { options with MaxIterations = 2 } data.Value
            Expect.stringContains analysis.Fit.Warnings[0].Message "(StoppingRule.MaxIterations)" "the value"
            Expect.stringContains (FitFile.ToJson analysis) "(--max-iterations)" "the file"
        }

        test "no message of the libraries has a flag" {
            let mayHaveFlags =
                Text.RegularExpressions.Regex "^(Input|Summaries|Reports)/|Wording|FlagNames"

            let flag = Text.RegularExpressions.Regex "\"[^\"]*--[a-z]"

            expectNone "Name the setting, and add it to FlagNames" [
                for project in [ "core/Slam.Core"; "shell/Slam.Shell"; "shell/Slam.FSharp" ] do
                    let root = Path.Combine(repositoryRoot, project)

                    for path in Directory.GetFiles(root, "*.?s", SearchOption.AllDirectories) do
                        if not (mayHaveFlags.IsMatch(Path.GetRelativePath(root, path).Replace('\\', '/'))) then
                            yield! File.ReadLines path |> Seq.filter flag.IsMatch
            ]
        }
    ]

[<Tests>]
let tests = testList "F# front door" [ frontDoor; reports ]
