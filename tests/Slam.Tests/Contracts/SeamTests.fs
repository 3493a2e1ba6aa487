/// Code that asks which kind of model it has would take a new kind for an old one, so little may ask.
module Slam.Tests.SeamTests

open System.IO
open System.Text.RegularExpressions
open Expecto

let private most = 25

/// The ways to ask: a fit's network or population, a kind's class or name, or a flag that stands for one of them.
let private asking =
    Regex(
        @"\.Network\s*(\.\s*(IsAvailable|Match|Value|Reason)\b|is\b)|\b[nN]etwork\.IsAvailable"
        + @"|(==|!=|\bis|\bor|Population:)\s*PopulationKind\.(Network|Patterns)\b|PopulationKind\.\w+\s*=>"
        + @"|\b(is|not|as)\s+(Fitted(List|Network)|SampledNetwork)\b|\b(Fitted(List|Network)|SampledNetwork)( \w+)?\s*=>"
        + @"|\b[iI]sNetwork\b|\.IsListable\b|\)\.Selects\b|\.(Name|Kind)\s*(==|!=|is)\s*(""(patterns|network)|Rivals\.)"
    )

/// The same for the two kinds that follow persons over time.
let private askingTime =
    Regex(
        @"\.Tracing\s*\.\s*(IsAvailable|Match)\b|\bFollowsOrder\b|\.OverOccasions\s+is\b|\b(fit|saved\??)\.Occasions\.Count\s*[=>]|\.ListsPatterns\("
    )

let private mostOfTime = 23

/// Without comments and the text of messages.
let private code (text: string) =
    Regex.Replace(text, @"//.*|(?<!(==|!=|is) |\$)""[^""{\n]* [^""{\n]*""", "")

let private askers (files: (string * string) seq) = [
    for path, text in files do
        if asking.IsMatch(code text) then
            path
]

let private sources () = [
    for folder in [ "core"; "shell" ] do
        for path in Directory.GetFiles(Path.Combine(repositoryRoot, folder), "*.?s", SearchOption.AllDirectories) ->
            Path.GetRelativePath(repositoryRoot, path).Replace('\\', '/'), File.ReadAllText path
]

[<Tests>]
let tests =
    testList "the seam" [
        test "nothing in inference asks for the kind of model" {
            let inference =
                sources () |> List.filter (fun (path, _) -> path.Contains "/Inference/")

            Expect.isNonEmpty inference "sources"
            expectNone "Give FittedModel a member instead, in" (askers inference)
        }

        test $"at most {most} files ask" {
            let all = askers (sources ())
            Expect.isLessThanOrEqual all.Length most (String.concat "\n" all)
        }

        test $"at most {mostOfTime} ask whether persons are followed over time" {
            let all = [
                for path, text in sources () do
                    if askingTime.IsMatch(code text) then
                        path
            ]

            Expect.isNonEmpty all "the pattern finds something"
            Expect.isLessThanOrEqual all.Length mostOfTime (String.concat "\n" all)
        }

        for planted in
            [
                "fit.Network.IsAvailable ? 1 : 0"
                "fit\n    .Network\n    .Match(a, b)"
                "fit.Network is { IsAvailable: true }"
                "fit.Population == PopulationKind.Patterns"
                "fit is { Network.IsAvailable: true }"
                "model is FittedList"
                "model switch { SampledNetwork own => 1 }"
                "model.Name == \"network\""
                "ModelText.Of(fit).Selects"
            ] do
            test $"""finds {Regex.Replace(planted, @"[.\s]+", " ")}""" {
                Expect.equal (askers [ "A.cs", planted; "B.cs", $"// {planted.Replace('\n', ' ')}" ]) [ "A.cs" ] planted
            }
    ]
