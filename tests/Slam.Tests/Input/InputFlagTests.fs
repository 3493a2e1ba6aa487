module Slam.Tests.InputFlagTests

open System
open System.CommandLine
open System.Diagnostics
open System.Text.Json
open Expecto
open Slam.Cli
open Slam.Shell
open Slam.Tests.Containers
open Slam.Tests.InputFiles

let private parse (line: string) =
    let flags, command = InputFlags.ForResponsesAndQ(), Command "read"
    flags.AddTo command
    let parsed = command.Parse(line.Split(' ', StringSplitOptions.RemoveEmptyEntries))

    if parsed.Errors.Count = 0 then
        Some(flags.Read parsed)
    else
        None

let private fit (responses: string) (arguments: string list) =
    withFile "q.csv" (utf8 namedQ) (fun q ->
        withFile "responses.csv" (utf8 responses) (fun path -> slam ([ "fit"; path; "--q"; q ] @ arguments)))

[<Tests>]
let tests =
    testList "input flags" [
        test "no flag gives the defaults" { Expect.equal (parse "") (Some plain) "options" }

        test "each flag sets its option" {
            let line =
                "--id p --weights w --missing 9,8 --missing=-99 --layout long --item-column i --response-column r "
                + "--id-width 4 --by-position --decimal comma --sheet S --delimiter tab --header no --skip 2 "
                + "--ignore x,y --q-sheet T --q-delimiter ; --q-header yes --q-skip 1 --q-ignore z --q-transposed "
                + "--q-blanks-zero --encoding koi8-r"

            let responses =
                TableOptions(Sheet = "S", Delimiter = "tab", Header = HeaderRow.No, Skip = 2)

            let q = TableOptions(Sheet = "T", Delimiter = ";", Header = HeaderRow.Yes, Skip = 1)

            let expected =
                InputOptions(
                    IdColumn = "p",
                    WeightsColumn = "w",
                    Layout = ResponseLayout.Stacked,
                    ItemColumn = "i",
                    ResponseColumn = "r",
                    IdWidth = 4,
                    ByPosition = true,
                    DecimalMark = DecimalMark.Comma,
                    QTransposed = true,
                    QBlanksAreZero = true,
                    ResponseTable = responses.WithIgnoredColumns([ "x"; "y" ]).WithEncoding "koi8-r",
                    QTable = q.WithIgnoredColumns([ "z" ]).WithEncoding "koi8-r"
                )

            Expect.equal (parse line) (Some(expected.WithMissingCodes [ "9"; "8"; "-99" ])) "options"
        }

        test "values out of range are usage errors" {
            for line in [ "--skip -1"; "--id-width 1001"; "--layout tall"; "--q-header maybe" ] do
                Expect.isNone (parse line) line
        }

        test "a malformed file gives status 2 and its place, and the remedy works" {
            let responses = "a,b,c\n1,0,1\n0,-99,0\n"
            let refused = fit responses []
            Expect.equal (refused.Status, refused.Output) (2, "") "status and output"
            Expect.stringContains refused.Error "responses.csv, line 3, column 2: " "place"
            Expect.isFalse (refused.Error.Contains "Exception") "no stack trace"

            Expect.equal
                ((fit responses [ "--missing"; "-99"; "--json" ]).Json.GetProperty("persons").GetInt32())
                2
                "persons"
        }

        test "standard input may be a pipe of packed bytes" {
            withFile "q.csv" (utf8 namedQ) (fun q ->
                let arguments = [
                    typeof<InputFlags>.Assembly.Location
                    "fit"
                    "-"
                    "--q"
                    q
                    "--json"
                    "--quiet"
                ]

                let start =
                    ProcessStartInfo("dotnet", arguments, RedirectStandardInput = true, RedirectStandardOutput = true)

                use tool = Process.Start start
                tool.StandardInput.BaseStream.Write(ReadOnlySpan(gzip (utf8 cleanResponses)))
                tool.StandardInput.Close()

                let hash =
                    JsonElement.Parse(tool.StandardOutput.ReadToEnd()).GetProperty("inputHash").GetString()

                Expect.equal hash (read cleanResponses namedQ).Value.InputHash "the same data")
        }
    ]
