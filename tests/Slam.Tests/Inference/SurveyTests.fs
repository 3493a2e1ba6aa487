/// Survey designs, from the columns of a file to the standard errors.
module Slam.Tests.SurveyTests

open System
open System.IO
open Expecto
open Slam.Core
open Slam.FSharp
open Slam.Shell
open Slam.Tests.Fits

// Forty schools of fifteen in fourteen strata, of which the last has one school. The items are almost free of error.
let private persons = [ 0..599 ]
let private school i = i / 15
let private stratum i = school i / 3
let private weight i = float (1 + i * 7 % 5 + school i % 3)

let private answer i j =
    let masters = (i * i * 31 + 17 * school i) % 100 < 20 + school i * 37 % 60
    if masters <> ((i * 13 + j * 29) % 97 = 0) then 1 else 0

let private answers =
    Responses.FromRows [ for i in persons -> Array.init 12 (answer i) ]

let private oneAttribute =
    population 0.1 ItemModel.Dina (qOf (List.replicate 12 "1")) (allPatterns 1)

let private weighted = Survey.simple |> Survey.withWeights (List.map weight persons)
let private inSchools = Survey.withClusters (List.map school persons)
let private inStrata = Survey.withStrata (List.map stratum persons)
let private whole = weighted |> inSchools |> inStrata

let private fitUnder design =
    fitOf precisely oneAttribute (Responses.withDesign design answers)

let private codes (warnings: Warning seq) = [ for warning in warnings -> warning.Code ]

let private library =
    testList "library" [
        // From svymean of R's survey 4.5 on the true mastery, with survey.lonely.psu = "adjust".
        for name, design, error, df in
            [
                "weights", weighted, 0.02209054084, 599
                "clusters", inSchools weighted, 0.03074349972, 39
                "strata", inStrata weighted, 0.02200219651, 586
                "all three", whole, 0.03313410457, 26
            ] do
            test $"with {name} a share and its standard error are those of R's survey package" {
                let fit = fitUnder design
                let errors = StandardErrors.Of(fit.Model, answers.WithDesign design)
                expectNear 1e-7 0.5018867925 fit.Model.Proportions[1] "the share"
                expectNear 1e-7 error errors.Proportions[1].Value "its standard error"
                Expect.equal fit.Survey.DegreesOfFreedom df "degrees of freedom"
            }

        test "equal weights of any size give the ordinary fit and diagnosis" {
            let truth = standard ItemModel.Gdina
            let plain = draw 500 1 truth
            let survey = plain.WithDesign(Survey.simple.WithWeights(List.replicate 500 731.3))
            let one, other = fitOf noSelection truth plain, fitOf noSelection truth survey
            Expect.equal (other.Model, other.Bic) (one.Model, one.Bic) "the fit"
            Expect.equal (Diagnosis.Of(other, survey)) (Diagnosis.Of(one, plain)) "the diagnosis"
        }

        test "four copies of each person, as a cluster, add nothing" {
            let truth = standard ItemModel.Dina
            let plain = draw 500 2 truth
            let copies = [ for i in 0..1999 -> i % 500 ]

            let survey =
                plain.SelectPersons(copies).WithDesign(Survey.simple.WithClusters copies)

            let fit = fitOf noSelection truth survey
            expectNear 1e-6 499.0 fit.SampleSize "the effective N"

            let error responses =
                StandardErrors.Of(fit.Model, responses).Proportions[2].Value

            expectNear 1e-6 (error plain * sqrt (500.0 / 499.0)) (error survey) "a standard error"
        }

        test "M2 and the likelihood ratio allow for copies in a cluster, which as persons reject a true model" {
            let plain = draw 400 2 (standard ItemModel.Dina)
            let copies = [ for i in 0..1599 -> i % 400 ]

            let pValues (responses: Responses) =
                let fits = [
                    for model in [ ItemModel.Dina; ItemModel.Gdina ] -> fitOf noSelection (standard model) responses
                ]

                [
                    ModelFit.Of(fits[0].Model, responses).M2.Value.P
                    (Comparison.Of fits).Tests[0].P.Value
                ]

            let copied = plain.SelectPersons copies
            Expect.all (pValues copied) (fun p -> p < 0.01) "as persons"

            for one, other in List.zip (pValues plain) (pValues (copied.WithDesign(Survey.simple.WithClusters copies))) do
                expectNear 0.1 one other "as clusters"
        }

        test "a stratum of one cluster and few clusters are warned of, and too few give no standard errors" {
            Expect.equal (codes (fitUnder whole).Warnings) [ "single-cluster-stratum"; "few-clusters" ] "warnings"
            let few = Survey.simple.WithClusters [ for i in persons -> i % 6 ]
            let errors = StandardErrors.Of((fitUnder few).Model, answers.WithDesign few)
            expectUnavailable "5 degrees of freedom" errors.Proportions[0]
        }

        test "the bootstrap draws whole clusters, and its shares vary as the standard error says" {
            let survey = answers.WithDesign whole

            let share seed =
                let drawn = Resampling.Draw(survey, RandomKey seed)
                Expect.equal (drawn.PersonCount % 15) 0 "whole schools"
                expectNear 1e-6 survey.TotalWeight drawn.TotalWeight "the effective N"

                let masters i =
                    if Array.sum (drawn.Row i) > 6 then drawn.Weight i else 0.0

                Seq.sum (Seq.init drawn.PersonCount masters) / drawn.TotalWeight

            let spread =
                MathNet.Numerics.Statistics.Statistics.StandardDeviation(List.map share [ 1L .. 400L ])

            expectNear 0.004 0.03313410457 spread "the spread"
        }

        test "a design of the wrong length, or beside frequencies, is refused" {
            for refused in [ answers.SelectPersons [ 0; 1 ]; answers.WithWeights(List.map weight persons) ] do
                Expect.throwsT<ArgumentException> (fun () -> refused.WithDesign whole |> ignore) "refused"
        }
    ]

let private items = [ for j in 1..12 -> $"I{j}" ]
let private flags = [ "--sampling-weights"; "w"; "--cluster"; "school"; "--strata"; "zone" ]

// Schools are numbered within their zone.
let private designOf i =
    $"%g{100.0 * weight i},{school i % 3},z{stratum i}"

let private cells i = [ for j in 0..11 -> string (answer i j) ]
let private joined = String.concat ","

let private wide =
    $"w,school,zone,{joined items}"
    :: [ for i in persons -> $"{designOf i},{joined (cells i)}" ]

let private fitFile (folder: string) (lines: string list) (arguments: string list) =
    let path name = Path.Combine(folder, name)
    File.WriteAllLines(path "r.csv", lines)
    File.WriteAllLines(path "q.csv", "item,A" :: [ for item in items -> $"{item},1" ])

    slam (
        [ "fit"; path "r.csv"; "--q"; path "q.csv"; "--select"; "none"; "--json" ]
        @ arguments
    )

let private tool =
    testList "tool" [
        for layout, lines in
            [
                "wide", wide
                "long",
                "id,item,response,w,school,zone"
                :: [
                    for j in 0..11 do
                        for i in persons -> $"p{i},{items[j]},{answer i j},{designOf i}"
                ]
                "strings",
                "answers,w,school,zone"
                :: [ for i in persons -> $"{String.Concat(cells i)},{designOf i}" ]
            ] do
            test $"the {layout} layout gives the library's design" {
                let json =
                    inTempFolder (fun folder -> (fitFile folder lines ("--layout" :: layout :: flags)).Json)

                expectNear 1e-9 (fitUnder whole).SampleSize (json.GetProperty("sampleSize").GetDouble()) "N"
                Expect.equal (json.GetProperty("survey").GetProperty("clusters").GetInt32()) 40 "clusters"
                Expect.equal (json.GetProperty("formatVersion").GetInt32()) 2 "the format"
            }

        test "the saved fit opens whole, and diagnose reads its design again" {
            inTempFolder (fun folder ->
                let path name = Path.Combine(folder, name)
                let outcome = fitFile folder wide ("--out" :: path "out" :: flags)
                Expect.equal (FitFile.ToJson(FitFile.Read(path "out/fit.json").Value)) outcome.Output "the same text"

                Expect.stringContains
                    (File.ReadAllText(path "out/report.html"))
                    "40 clusters in 14 strata"
                    "the report"

                for given in [ []; flags ] do
                    let json =
                        (slam ([ "diagnose"; path "out/fit.json"; path "r.csv"; "--json" ] @ given)).Json

                    let error =
                        json.GetProperty("patterns").[1].GetProperty("standardError").GetDouble()

                    expectNear 1e-6 0.03313410457 error "the design's standard error")
        }

        for name, lines, arguments, message in
            [
                "a missing cluster", List.updateAt 3 $"1,,z0,{joined (cells 2)}" wide, flags, "The cluster is missing"
                "frequencies", wide, [ "--weights"; "w"; "--cluster"; "school" ], "--sampling-weights"
                "one cluster", List.take 16 wide, flags, "same cluster"
                "an unknown column", wide, [ "--strata"; "region" ], "for --strata"
            ] do
            test $"{name} is refused" {
                let outcome = inTempFolder (fun folder -> fitFile folder lines arguments)
                Expect.equal outcome.Status 2 "status"
                Expect.stringContains outcome.Error message "the message"
            }
    ]

[<Tests>]
let tests = testList "surveys" [ library; tool ]
