/// The paper's two analyses, straight from the files.
module Slam.Tests.RealDataTests

open System.Text.Json
open Expecto

let private fit (data: string) (options: string list) =
    (slam [
        "fit"
        referenceFile $"{data}/responses.csv"
        "--q"
        referenceFile $"{data}/q.csv"
        "--json"
        yield! options
    ])
        .Json

let private number (name: string) (json: JsonElement) = json.GetProperty(name).GetDouble()

let private sizeAt (tuning: float) (json: JsonElement) =
    json.GetProperty("path").EnumerateArray()
    |> Seq.find (fun point -> abs (number "tuning" point - tuning) < 1e-9)
    |> number "size"

[<Tests>]
let tests =
    testList "real data" [
        test "fractions by FP-VEM is as in the paper" {
            let json = fit "fractions" [ "--select"; "fpvem"; "--grid=0.90:0.60:0.01" ]

            Expect.equal
                (number "candidates" json, sizeAt 0.9 json, sizeAt 0.7 json)
                (58.0, 16.0, 9.0)
                "candidates and sizes"

            expectNear 5.0 8.98e3 (number "ebic" json) "EBIC"
        }

        test "TIMSS 2003 by FP-VEM is as in the paper" {
            let json = fit "timss2003" [ "--select"; "fpvem"; "--grid=0.90:0.70:0.02" ]
            Expect.equal (number "candidates" json) 1625.0 "candidates"
            expectNear 50.0 1.96e4 (number "ebic" json) "EBIC"
        }

        test "maximum likelihood is no lower than the R package GDINA's" {
            let fractions = fit "fractions" [ "--select"; "none" ]
            expectNear 0.05 -4402.30 (number "logLikelihood" fractions) "fractions"
            Expect.equal (number "parameters" fractions) 97.0 "parameters"

            Expect.isGreaterThanOrEqual
                (number "logLikelihood" (fit "timss2003" [ "--select"; "none" ]))
                -9634.88
                "TIMSS 2003"
        }

        for data, bound in [ "fractions", 8980.0; "timss2003", 19614.0 ] do
            test $"automatic selection on {data} reaches EBIC {bound} from every seed tried" {
                for seed in 1..4 do
                    let ebic = number "ebic" (fit data [ "--seed"; string seed ])
                    Expect.isTrue (ebic <= bound) $"seed {seed} gave {ebic}"
            }

        for data, kind in [ "fractions", "patterns"; "timss2003", "patterns" ] do
            test $"the population chosen on {data} is {kind}" {
                Expect.equal ((fit data []).GetProperty("population").GetProperty("kind").GetString()) kind "kind"
            }

        test "a network without edges on ECPE is the R package GDINA's higher-order fit" {
            let reference =
                JsonElement
                    .Parse(System.IO.File.ReadAllText(referenceFile "ecpe/reference-item-models.json"))
                    .GetProperty
                    "higherOrderDina"

            let json = fit "ecpe" [ "--fixed-graph" ]
            expectNear 0.5 (number "logLikelihood" reference) (number "logLikelihood" json) "log-likelihood"
            Expect.equal (number "parameters" json) (number "parameters" reference) "parameters"
        }

        test "automatic selection on the booklets of TIMSS 2007 beats PEM" {
            let automatic, pem = fit "timss2007" [], fit "timss2007" [ "--select"; "pem" ]
            Expect.isTrue (automatic.GetProperty("converged").GetBoolean()) "converged"
            Expect.isTrue (number "ebic" automatic < number "ebic" pem) "EBIC"
        }
    ]
