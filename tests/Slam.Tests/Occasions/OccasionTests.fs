/// Latent transition analysis: its estimates, what it withholds, and the tool.
module Slam.Tests.OccasionTests

open System
open System.IO
open System.Text.Json
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp

/// Items 1 to 8 measure one attribute each, in turn.
let private q = qOf (List.concat (List.replicate 4 [ "10"; "01" ]) @ [ "11"; "11" ])

let private design (persons: int) =
    OccasionDesign(PopulationDesign(PopulationShape.Ability, QDesign.FromMatrix q, persons), 2)

let private drawn = lazy (design 800).Draw(RandomKey 1L)

let private data = lazy Transitions.dataOf drawn.Value

/// The data with each answer changed, given its person, occasion and item.
let private edited (change: int -> int -> int -> int -> int) =
    let occasions = drawn.Value.Responses.Occasions

    let rows =
        Seq.init occasions.Members.Count (fun row ->
            drawn.Value.Responses.Row row
            |> Array.mapi (change occasions.Persons[row] occasions.Members[row]))

    Dataset.From(q, Responses.FromRows rows).WithIds data.Value.Ids
    |> Transitions.assign [ for t in occasions.Members -> occasions.Names[t] ]

let private quick =
    FitOptions.defaults
    |> Fit.withThreads 1
    |> Fit.withoutChallenges
    |> Fit.withEffort 0.05

let private network = Fit.withPopulation PopulationKind.Network quick

let private free =
    lazy Analysis.ofDataWith (Fit.withThreads 1 FitOptions.defaults) data.Value

let private sampled = lazy Analysis.ofDataWith network data.Value

let private codes (analysis: Analysis) = [ for warning in analysis.Warnings -> warning.Code ]

let private expectSound (own: Dataset) (analysis: Analysis) =
    expectNone "failed claims" [
        for claim in analysis.Verify(own).Claims do
            if claim.Status = ClaimStatus.Failed then
                $"{claim.Name}: {claim.Reason}"
    ]

    Expect.equal (FitFile.FromJson(FitFile.ToJson analysis)).Value analysis "what is read back"

let private refusal (action: unit -> Analysis) =
    Expect.throwsC (action >> ignore) _.Message

let private at (name: string) (json: JsonElement) = json.GetProperty name

let private each (name: string) (json: JsonElement) =
    List.ofSeq ((at name json).EnumerateArray())

/// Runs `body` with a folder in which the tool has simulated three occasions, and a function that fits a file of it.
let private withFiles (body: (string -> string) -> (string -> string list -> Outcome) -> unit) =
    inTempFolder (fun folder ->
        let path name = Path.Combine(folder, name)

        let made =
            slam [
                "simulate"
                "--out"
                folder
                "--occasions"
                "3"
                "--attributes"
                "2"
                "--persons"
                "400"
                "--absence"
                "0.1"
            ]

        Expect.equal made.Status 0 made.Error

        body path (fun file more ->
            slam (
                [
                    "fit"
                    path file
                    "--q"
                    path "q.csv"
                    "--time"
                    "time"
                    "--challenge"
                    "off"
                ]
                @ more
            )))

/// A row's posterior mastery and its person's log-likelihood under a saved law by attribute, by summing over all pairs of patterns.
let private enumerated (analysis: Analysis) (rows: int array list) =
    let values =
        JsonElement.Parse(FitFile.ToJson analysis)
        |> at "transitionModel"
        |> each "values"
        |> List.map _.GetDouble()

    let all = patterns [ "00"; "01"; "10"; "11" ]

    let node (place: int) (k: int) (ability: float) (held: bool) =
        let chance =
            1.0
            / (1.0 + exp -(values[6 * place + 3 * k] + values[6 * place + 3 * k + 1] * ability))

        if held then chance else 1.0 - chance

    let answers (row: int array) (own: AttributePattern) =
        row
        |> Seq.mapi (fun j answer -> abs (float (1 - answer) - analysis.Fit.Model.Items.Probability(j, own)))
        |> Seq.reduce (*)

    let joint = [
        for before, after in Seq.allPairs all all do
            for ability, share in Seq.zip Network.Abilities Network.AbilityShares ->
                let path k =
                    node 0 k ability (before.Has k)
                    * node (if before.Has k then 2 else 1) k ability (after.Has k)

                (before, after), share * path 0 * path 1 * answers rows[0] before * answers rows[1] after
    ]

    let total = List.sumBy snd joint

    log total,
    joint
    |> List.sumBy (fun ((before, after), mass) ->
        if after.Has 0 && not (before.Has 0) then
            mass / total
        else
            0.0)

[<Tests>]
let tests =
    testList "occasions" [
        for model, name in [ "dina", "dina"; "lcdm", "gdina" ] do
            test $"pre-post matches the reference under {model}" {
                let reference =
                    JsonElement.Parse(File.ReadAllText(referenceFile "pre-post/reference.json"))
                    |> at name

                let fit =
                    (slam [
                        "fit"
                        referenceFile "pre-post/responses.csv"
                        "--q"
                        referenceFile "pre-post/q.csv"
                        "--id"
                        "id"
                        "--time"
                        "time"
                        "--model"
                        model
                        "--select"
                        "none"
                        "--monotonicity"
                        "none"
                        "--challenge"
                        "off"
                        "--json"
                    ])
                        .Json

                expectNear
                    0.02
                    ((at "logLikelihood" reference).GetDouble())
                    ((at "logLikelihood" fit).GetDouble())
                    "the log-likelihood"

                Expect.equal
                    ((at "parameters" fit).GetInt32())
                    ((at "parameters" reference).GetInt32())
                    "the parameters"

                for theirs, ours in [ "gain", "gain"; "loss", "loss"; "pre", "before"; "post", "after" ] do
                    for expected, found in List.zip (each theirs reference) (each "transitions" fit) do
                        expectNear 0.001 (expected.GetDouble()) ((at ours found).GetDouble()) ours
            }

        for name, analysis in [ "free transitions", free; "transitions by attribute", sampled ] do
            test $"{name} find the gain and the loss, with errors a little above those of known patterns" {
                for own in analysis.Value.Fit.Transitions do
                    let gain = drawn.Value.Gain(own.Attribute, 0)
                    let known = sqrt (gain * (1.0 - gain) / (800.0 * (1.0 - own.Before.Value)))
                    expectNear 0.04 gain own.Gain.Value "the gain"
                    expectNear 0.04 (drawn.Value.Loss(own.Attribute, 0)) own.Loss.Value "the loss"
                    expectNear 0.2 1.2 (own.GainError.Value / known) "the ratio of the errors"

                Expect.equal analysis.Value.Fit.Persons 800 "the persons"
                Expect.isEmpty analysis.Value.Warnings "warnings"
                expectSound data.Value analysis.Value
            }

        test "the sampler's log-likelihood and gains are those of a sum over all pairs of patterns" {
            let analysis =
                Analysis.ofDataWith (Fit.withPlugIn (Fit.withFixedGraph quick)) data.Value

            let exact = [
                for i in 0..799 ->
                    enumerated analysis [ drawn.Value.Responses.Row(2 * i); drawn.Value.Responses.Row(2 * i + 1) ]
            ]

            let error =
                JsonElement.Parse(FitFile.ToJson analysis)
                |> at "transitionModel"
                |> at "logLikelihoodError"
                |> _.GetDouble()

            expectNear (4.0 * error) (List.sumBy fst exact) analysis.Fit.LogLikelihood "the log-likelihood"
            Expect.isLessThan error 2.0 "its error"
            let persons = Classifier.FromFit(analysis.Fit).Classify data.Value.Responses

            let gaps =
                exact
                |> List.mapi (fun i (_, gain) -> abs (gain - persons.Person(2 * i + 1).Gained[0].Value))

            expectNear 0.005 0.0 (List.average gaps) "the mean gap"
        }

        test "with the challenges, sound transitions are settled" {
            Expect.all free.Value.Fit.Transitions (fun own -> own.Status = MasteryStatus.Settled) "with them"
            Expect.all sampled.Value.Fit.Transitions (fun own -> own.Status = MasteryStatus.Unsettled) "without them"
        }

        for name, options in [ "free transitions", quick; "transitions by attribute", network ] do
            test $"under {name} a remembered item is flagged alone, and freeing it mends the gain" {
                let remembered =
                    edited (fun person t j answer -> if t = 1 && j = 0 && person % 2 = 0 then 1 else answer)

                let bent = Analysis.ofDataWith options remembered
                Expect.equal (Transitions.flagged bent.Fit) [ "Item1" ] "the flags"
                Expect.isGreaterThan bent.Fit.Drift[0].Value.Shift 0.05 "the shift"
                Expect.stringContains bent.Fit.Transitions[0].Reason "Item1" "the doubt"
                Expect.contains (codes bent) "item-drift" "the warning"

                let mended =
                    Analysis.ofDataWith (Transitions.drifting [ "Item1" ] options) remembered

                Expect.isEmpty (Transitions.flagged mended.Fit) "the flags after that"
                expectNear 0.04 (drawn.Value.Gain(0, 0)) mended.Fit.Transitions[0].Gain.Value "the gain"
                expectSound remembered mended
            }

            test $"under {name} each group has its own, and everybody has their mixture" {
                let grouped =
                    Groups.assign
                        [
                            for person in drawn.Value.Responses.Occasions.Persons ->
                                if drawn.Value.Paths[person].[1].Has 0 then
                                    "taught"
                                else
                                    "others"
                        ]
                        data.Value

                let analysis = Analysis.ofDataWith options grouped
                let groups = analysis.Fit.Groups
                Expect.isLessThan groups[0].Transitions[0].Gain.Value 0.1 "the others' gain"
                Expect.isGreaterThan groups[1].Transitions[0].Gain.Value 0.9 "that of those who were taught"

                let mixture =
                    groups
                    |> Seq.sumBy (fun group -> group.SampleSize / 800.0 * group.Transitions[0].After.Value)

                expectNear 0.002 mixture analysis.Fit.Transitions[0].After.Value "everybody's share"
                expectSound grouped analysis
            }

        test "one ability that rises settles no gain" {
            let random = Random 2
            let abilities = Array.init 800 (fun _ -> 5.0 * random.NextDouble() - 2.5)

            let rising =
                edited (fun person t j _ ->
                    if random.NextDouble() < Logistic.Chance(abilities[person] + float t + 0.2 * float j - 1.0) then
                        1
                    else
                        0)

            let analysis = Analysis.ofData rising
            Expect.contains (codes analysis) "one-ability" "the warning"
            Expect.all analysis.Fit.Transitions (fun own -> own.Status = MasteryStatus.Unsettled) "the statuses"
        }

        test "forms that overlap in part give the gain, unless an attribute has no common item" {
            let forms =
                edited (fun _ t j answer ->
                    if List.contains j (if t = 0 then [ 0; 1; 3; 8 ] else [ 2; 5; 7; 9 ]) then
                        Responses.Missing
                    else
                        answer)

            let fit = (Analysis.ofDataWith quick forms).Fit
            expectNear 0.07 (drawn.Value.Gain(0, 0)) fit.Transitions[0].Gain.Value "the gain"
            Expect.equal fit.Transitions[1].Status MasteryStatus.Undetermined "the other attribute"
            Expect.stringContains fit.Transitions[1].Gain.Reason "no common item" "the reason"
            let person = Classifier.FromFit(fit).Classify(forms.Responses).Person 1
            Expect.equal [ for gain in person.Gained -> gain.IsAvailable ] [ true; false ] "a person's gains"
        }

        test "forms with no common item, and occasions with no common person, are refused" {
            let without (isMissing: int -> int -> int -> bool) () =
                Analysis.ofDataWith
                    quick
                    (edited (fun person t j answer -> if isMissing person t j then Responses.Missing else answer))

            Expect.stringContains (refusal (without (fun _ t j -> (j < 5) = (t = 0)))) "common items" "the forms"

            Expect.stringContains
                (refusal (without (fun person t _ -> person % 2 = t)))
                "Nobody has answers at two"
                "the persons"
        }

        test "a class of 25 gets wide errors, and probabilities that allow for them" {
            let fit =
                (Analysis.ofDataWith quick (Transitions.dataOf ((design 25).Draw(RandomKey 3L)))).Fit

            Expect.isTrue fit.IsAveraged "averaged"
            Expect.all fit.Transitions (fun own -> own.GainError.Value > 0.1) "the errors"
        }

        test "thirty attributes at three occasions have 10 K parameters beside the items" {
            let many =
                OccasionDesign(PopulationDesign.From(PopulationShape.Ability, 30, 60), 3).Draw(RandomKey 4L)

            let fit =
                (Analysis.ofDataWith (Fit.withFixedGraph quick) (Transitions.dataOf many)).Fit

            Expect.equal (fit.ParameterCount, fit.Transitions.Count) (300 + 240, 60) "the counts"

            let gaps = [
                for own in fit.Transitions -> abs (own.Gain.Value - many.Gain(own.Attribute, own.From))
            ]

            expectNear 0.06 0.0 (List.average gaps) "the mean gap in the gains"
        }

        test "the verifier finds a changed gain and a changed log-likelihood" {
            let fit = free.Value.Fit

            let failed (changed: string) (original: string) =
                inTempFolder (fun folder ->
                    let path = Path.Combine(folder, "fit.json")
                    File.WriteAllText(path, (FitFile.ToJson free.Value).Replace(original, changed))
                    let saved = (FitFile.Read path).Value

                    [
                        for claim in
                            saved
                                .Verify(edited (fun person _ _ answer -> if person = 0 then 1 - answer else answer))
                                .Claims do
                            if claim.Status = ClaimStatus.Failed then
                                claim.Name
                    ])

            Expect.equal
                (failed "0.25" (fit.Transitions[0].Gain.Value.ToString("R", Globalization.CultureInfo.InvariantCulture)))
                [ "input"; "log-likelihood"; "transitions" ]
                "the claims"
        }

        test "the tool fits, scores, predicts, reports, verifies and simulates" {
            withFiles (fun path fitting ->
                let run = fitting "responses.csv" [ "--out"; path "out" ]
                Expect.stringContains run.Output "From 2 to 3" "the summary"
                Expect.stringContains (File.ReadAllText(path "out/report.html")) "Item drift" "the report"

                Expect.stringContains
                    (File.ReadAllText(path "out/persons.csv"))
                    ",occasion,gain(A1),gain(A2),loss(A1),loss(A2)\n"
                    "the persons"

                let saved, responses = path "out/fit.json", path "responses.csv"
                let persons = (slam [ "score"; saved; responses; "--json" ]).Json |> each "persons"

                Expect.equal
                    [ for person in persons[..1] -> (at "gain" person).ValueKind ]
                    [ JsonValueKind.Null; JsonValueKind.Array ]
                    "the gains"

                File.WriteAllText(path "pairs.csv", "id,item\nP0001,Item1\n")

                for command in
                    [
                        [ "verify"; saved; responses ]
                        [ "predict"; saved; responses; "--for"; path "pairs.csv" ]
                        [ "simulate"; "--fit"; saved; "--out"; path "again" ]
                    ] do
                    Expect.equal (slam command).Status 0 command.Head

                for command in
                    [
                        [ "diagnose"; saved; responses ]
                        [ "score"; saved; responses; "--person-fit" ]
                        [ "next"; saved; responses ]
                        [ "adapt"; saved; responses; "--length"; "3" ]
                    ] do
                    Expect.stringContains (slam command).Error "fit its rows alone" command.Head)
        }

        test "the long layout gives the fit of the wide one" {
            withFiles (fun path fitting ->
                let lines = File.ReadAllLines(path "responses.csv") |> Array.map _.Split(',')

                File.WriteAllLines(
                    path "long.csv",
                    "id,time,item,score"
                    :: [
                        for row in lines[1..] do
                            for c in 2 .. row.Length - 1 -> $"{row[0]},{row[1]},{lines[0][c]},{row[c]}"
                    ]
                )

                let transitions file =
                    (fitting file [ "--json" ]).Json |> at "transitions" |> string

                Expect.equal (transitions "long.csv") (transitions "responses.csv") "the transitions")
        }

        test "bad occasions, and options that do not go with occasions, are refused or warned of" {
            withFiles (fun path fitting ->
                let lines = File.ReadAllLines(path "responses.csv")
                File.WriteAllLines(path "twice.csv", Array.append lines [| lines[1] |])

                File.WriteAllLines(
                    path "named.csv",
                    lines
                    |> Array.map (fun line -> line[..7].Replace(",1,", ",post,").Replace(",2,", ",pre,") + line[8..])
                )

                for file, options, part in
                    [
                        "twice.csv", [], "two rows at the occasion"
                        "named.csv", [ "--effort"; "0.01" ], "gain and loss are reversed"
                        "responses.csv", [ "--general-ability" ], "cannot have"
                        "responses.csv", [ "--bootstrap"; "5" ], "takes no bootstrap"
                        "responses.csv", [ "--drifting"; "Item1,Item2,Item3,Item4,Item5,Item6" ], "common items"
                    ] do
                    Expect.stringContains (fitting file options).Error part "the message")
        }

        test "unambiguous dates are put in order of time" {
            let order (names: string list) =
                List.ofSeq (
                    Responses
                        .FromRows([ for _ in names -> [| 1 |] ])
                        .WithOccasions([ for _ in names -> "a" ], names)
                        .Occasions.Names
                )

            for later, earlier in
                [
                    "1/20/2026", "9/15/2025"
                    "20.01.2026", "15.09.2025"
                    "2026-01-20", "2025-09-15"
                    "Jan 2026", "September 2025"
                    "1/2/2026", "3/4/2025"
                    "1/20/26 9:30", "9/15/25 14:00"
                ] do
                Expect.equal (order [ later; earlier ]) [ earlier; later ] later

            for names in [ [ "1/2/2026"; "2/1/2026" ]; [ "2/1/2026"; "1/2/2026" ] ] do
                Expect.equal (order names) names "ambiguous dates"
        }

        test "a doubtful order is the first thing to read" {
            withFiles (fun path fitting ->
                for first, second in [ "1/2/2026", "2/1/2026"; "Spring 2026", "Fall 2025" ] do
                    let lines =
                        File.ReadAllLines(path "responses.csv")
                        |> Array.filter (fun line -> line.Split(',').[1] <> "3")

                    File.WriteAllLines(
                        path "named.csv",
                        lines
                        |> Array.map (fun line ->
                            line[..7].Replace(",1,", $",{first},").Replace(",2,", $",{second},") + line[8..])
                    )

                    let run = fitting "named.csv" [ "--out"; path "out" ]
                    Expect.stringContains run.Output "Read this first" first

                    Expect.stringContains
                        (File.ReadAllText(path "out/report.html"))
                        "Check the order of the occasions"
                        "the report")
        }

        test "a few followed persons settle no transition" {
            let thin =
                edited (fun person t _ answer ->
                    if person >= 3 && person % 2 = t then
                        Responses.Missing
                    else
                        answer)

            let settings = FitSettings.Default.WithMethod SelectionMethod.None

            let fit =
                PopulationSelection.Fit(thin.Responses, MeasurementModel.From(q, ItemModel.Dina), settings)

            Expect.all
                fit.Transitions
                (fun own ->
                    own.Status = MasteryStatus.Unsettled
                    && own.Reason.Contains "too few persons (3)")
                "the statuses"

            Expect.exists fit.Warnings (fun warning -> warning.Code = "small-sample") "the warning"
        }

        test "a model that misfits settles no transition" {
            let paths = drawn.Value.Paths

            let either =
                edited (fun person t j answer ->
                    if
                        j >= 8
                        && (paths[person].[t].Has 0 || paths[person].[t].Has 1)
                        && (person + j) % 8 > 0
                    then
                        1
                    else
                        answer)

            let analysis = Analysis.ofDataWith (Fit.withThreads 1 FitOptions.defaults) either
            Expect.contains (codes analysis) "item-model-misfit" "the warning"
            Expect.all analysis.Fit.Transitions (fun own -> own.Status = MasteryStatus.Unsettled) "the statuses"
        }

        test "an absent person gets no gain, a start keeps its occasions, and pairs with occasions are refused" {
            withFiles (fun path fitting ->
                fitting "responses.csv" [ "--out"; path "out" ] |> ignore
                let saved, lines = path "out/fit.json", File.ReadAllLines(path "responses.csv")
                let items = lines[0].Split(',').Length - 2
                let row (start: string) (cell: string) = start + String.replicate items cell

                File.WriteAllLines(
                    path "absent.csv",
                    [
                        lines[0]
                        row "a,1" ",1"
                        row "a,2" ","
                        row "b,2" ",1"
                        row "c,1" ",0"
                        row "c,2" ",1"
                    ]
                )

                let scores = slam [ "score"; saved; path "absent.csv" ]

                Expect.equal
                    [ for line in scores.Output.Trim().Split('\n').[1..] -> line.EndsWith ",,,," ]
                    [ true; true; true; true; false ]
                    "the empty cells"

                Expect.stringContains scores.Error "2 of 5 rows" "the warning"

                let persons =
                    (slam [ "score"; saved; path "absent.csv"; "--json" ]).Json |> each "persons"

                Expect.equal
                    [ for gain in each "gain" persons[1] -> gain.ValueKind ]
                    [ JsonValueKind.Null; JsonValueKind.Null ]
                    "the JSON"

                let refit file =
                    slam [
                        "fit"
                        path file
                        "--start"
                        saved
                        "--hold-items"
                        "--challenge"
                        "off"
                        "--json"
                    ]

                Expect.equal (each "occasions" (refit "responses.csv").Json).Length 3 "the occasions"

                let cells =
                    lines
                    |> Array.map _.Split(',')
                    |> Array.filter (fun own -> own[1] = "time" || own[1] = "1")

                File.WriteAllLines(path "one.csv", cells |> Array.map (String.concat ","))
                File.WriteAllLines(path "bare.csv", cells |> Array.map (Array.skip 2 >> String.concat ","))

                for file in [ "one.csv"; "bare.csv" ] do
                    Expect.equal ((at "persons" (refit file).Json).GetInt32()) (cells.Length - 1) file

                File.WriteAllText(path "pairs.csv", "id,time,item\nP0001,1,Item1\n")

                Expect.stringContains
                    (slam [ "predict"; saved; path "responses.csv"; "--for"; path "pairs.csv" ]).Error
                    "cannot be heeded"
                    "the pairs"

                Expect.stringContains
                    (fitting "responses.csv" [ "--over-time" ]).Error
                    "two models of learning"
                    "both options")
        }

        for name in [ "free"; "by-attribute" ] do
            test $"a saved fit of {name} transitions opens" {
                let path = Path.Combine(__SOURCE_DIRECTORY__, $"Fixtures/{name}-version-3.json")
                let saved = (FitFile.Read path).Value
                Expect.stringContains (File.ReadAllText path) "\"formatVersion\": 3" "the version"
                Expect.sequenceEqual saved.Fit.Occasions [ "1"; "2" ] "the occasions"
                Expect.isTrue (FitFile.Verify path).Value.Verified "no claim fails"
            }
    ]
