/// `slam next`, `slam adapt`, `slam assemble`, `slam study --fit` and short forms, as a user runs them.
module Slam.Tests.AdaptiveCommandTests

open System.IO
open System.Text.Json
open Expecto

let private example (name: string) =
    Path.Combine(repositoryRoot, "docs", "example", name)

let private rows =
    lazy
        [
            for line in File.ReadLines(example "responses.csv") |> Seq.take 41 -> line.Split ','
        ]

let private saved =
    lazy (slam [ "fit"; example "responses.csv"; "--q"; example "q.csv"; "--json" ]).Output

/// Runs a command on the example's fit and on a table of answers, if there is one.
let private runOn (table: string[] list) (command: string) (flags: string list) =
    inTempFolder (fun folder ->
        let (fit, answers) =
            (Path.Combine(folder, "fit.json"), Path.Combine(folder, "r.csv"))

        File.WriteAllText(fit, saved.Value)
        File.WriteAllLines(answers, List.map (String.concat ",") table)

        slam [
            command
            if command = "study" then
                "--fit"
            fit
            if not table.IsEmpty then
                answers
            yield! flags
        ])

let private each (name: string) (json: JsonElement) =
    List.ofSeq (json.GetProperty(name).EnumerateArray())

let private texts (name: string) (json: JsonElement) = List.map string (each name json)
let private text (name: string) (json: JsonElement) = string (json.GetProperty name)

let private codes (json: JsonElement) =
    List.map (text "code") (each "warnings" json)

let private persons table command flags =
    each "persons" (runOn table command ("--json" :: flags)).Json

/// The table with each person's answers to their own items alone.
let private keeping (items: string list list) =
    let header = rows.Value.Head

    header
    :: [
        for row, own in List.zip rows.Value.Tail items ->
            row
            |> Array.mapi (fun at cell -> if at = 0 || List.contains header[at] own then cell else "")
    ]

let private columns (places: int list) = [ for row in rows.Value -> [| for at in places -> row[at] |] ]

let private newcomers = [ for id in 1..30 -> Array.append [| $"new{id}" |] (Array.create 24 "") ]

let private expectRefusal (words: string) (outcome: Outcome) =
    Expect.equal outcome.Status 2 $"exit status, with {outcome.Error}"
    Expect.stringContains outcome.Error words "message"

let private adaptive =
    testList "next and adapt" [
        test "a replay gives what score gives for the items asked, and next continues it" {
            let replayed = persons rows.Value "adapt" [ "--length"; "5" ]
            let items = List.map (texts "items") replayed
            Expect.all items (fun own -> own.Length = 5) "five items each"
            Expect.isGreaterThan (List.distinct items).Length 3 "different tests"

            for replay, score in List.zip replayed (persons (keeping items) "score" []) do
                for field in score.EnumerateObject() do
                    Expect.equal (text field.Name replay) (string field.Value) field.Name

            let next =
                persons (keeping (List.map (List.take 4) items)) "next" [ "--length"; "5" ]

            Expect.equal (List.map (text "item") next) (List.map List.last items) "the fifth item"

            for over in persons (keeping items) "next" [ "--length"; "5" ] do
                Expect.equal
                    (over.GetProperty("item").ValueKind, text "status" over)
                    (JsonValueKind.Null, "length")
                    "over"
        }

        test "chosen items agree with the whole test sooner than random ones" {
            let json =
                (runOn rows.Value "adapt" [ "--length"; "6"; "--against-random"; "--json" ]).Json

            let last name =
                (List.last (each name json)).GetDouble()

            expectNear 1e-12 (json.GetProperty("agreement").GetDouble()) (last "byLength") "the curve's end"
            Expect.isGreaterThan (last "byLength") (last "atRandom" + 0.02) "agreement"
        }

        test "one attribute of interest is decided with fewer items than all" {
            let replay flags =
                persons rows.Value "adapt" ([ "--until"; "0.9" ] @ flags)

            let length = List.averageBy (fun person -> float (each "items" person).Length)
            let one = replay [ "--attributes"; "Fractions" ]
            Expect.isLessThan (length one) (length (replay []) / 2.0) "items"

            for person in one |> List.filter (fun person -> text "status" person = "decided") do
                Expect.isGreaterThanOrEqual (abs ((each "mastery" person).[4].GetDouble() - 0.5)) 0.4 "decided"
        }

        test "a high probability is reached where the bank allows it" {
            let replayed =
                persons rows.Value "adapt" [ "--until=0.999"; "--attributes=Addition" ]

            for short, whole in List.zip replayed (persons rows.Value "score" []) do
                if abs ((each "mastery" whole).Head.GetDouble() - 0.5) > 0.4999 then
                    Expect.equal (text "status" short) "decided" (text "id" short)
        }

        test "persons without answers leave a replay's figures alone" {
            let figures table =
                let json = (runOn table "adapt" [ "--length=2"; "--against-random"; "--json" ]).Json

                [
                    for name in [ "meanLength"; "promised"; "agreement"; "byLength" ] -> text name json
                ]

            Expect.equal (figures (rows.Value @ newcomers)) (figures rows.Value) "figures"
        }

        test "a newcomer gets an item, also for practice, and no warning" {
            for flags in [ [ "--until=0.9" ]; [ "--practice=0.7" ] ] do
                let outcome = runOn (rows.Value.Head :: newcomers) "next" ("--json" :: flags)
                Expect.all (each "persons" outcome.Json) (fun one -> text "status" one = "continues") "status"
                Expect.equal outcome.Error "" "warnings"
        }

        test "a cap on exposure leaves everybody items, and is named where it ends a test" {
            let replayed = persons rows.Value "adapt" [ "--until=0.99"; "--exposure=0.3" ]
            Expect.all replayed (fun one -> (each "items" one).Length = 5) "the length that it allows"

            Expect.all
                replayed
                (fun one -> text "status" one = "decided" || (text "reason" one).Contains "cap")
                "reason"
        }

        test "practice is on what a person is ready to learn" {
            let needs =
                Map [
                    let table = [ for line in File.ReadLines(example "q.csv") -> line.Split ',' ]

                    for row in table.Tail ->
                        row[0],
                        [
                            for k, cell in Array.indexed row[1..] do
                                if cell = "1" then
                                    k
                        ]
                ]

            let fit = JsonElement.Parse saved.Value

            let place (name: string) (order: JsonElement) =
                List.findIndex ((=) (text name order)) (texts "attributes" fit)

            let prerequisites = [
                for order in each "prerequisites" fit do
                    if text "status" order = "supported" then
                        place "before" order, place "after" order
            ]

            Expect.isNonEmpty prerequisites "prerequisites"
            let half = columns [ 0..12 ]

            let chosen =
                List.zip (persons half "next" [ "--practice"; "0.6" ]) (persons half "score" [])
                |> List.filter (fun (next, _) -> text "status" next = "continues")

            Expect.isGreaterThan chosen.Length 5 "persons with an item"

            for next, score in chosen do
                let mastery = [ for chance in each "mastery" score -> chance.GetDouble() ]

                let lacking = [
                    for k in needs[text "item" next] do
                        if mastery[k] < 0.9 then
                            k
                ]

                Expect.isNonEmpty lacking "something to learn"

                Expect.all
                    lacking
                    (fun k ->
                        prerequisites
                        |> List.forall (fun (before, after) -> after <> k || mastery[before] >= 0.9))
                    "ready"
        }

        test "a person who has answered the whole bank is told so" {
            let first = (runOn rows.Value "next" []).Output.Split('\n')[0..1]

            Expect.equal
                first
                [|
                    "id,item,status,reason"
                    "P001,,exhausted,No item is left for this person."
                |]
                "CSV"
        }

        test "with partial credit an item is given whole" {
            inTempFolder (fun folder ->
                let (data, q) =
                    (referenceFile "partial-credit/responses.csv", referenceFile "partial-credit/q.csv")

                let (fit, some) =
                    (Path.Combine(folder, "fit.json"), Path.Combine(folder, "some.csv"))

                File.WriteAllText(
                    fit,
                    (slam [ "fit"; data; "--q"; q; "--partial-credit"; "--challenge=off"; "--json" ]).Output
                )

                File.WriteAllLines(some, File.ReadLines data |> Seq.take 20)
                let header = (Seq.head (File.ReadLines data)).Split ','

                for person in each "persons" (slam [ "adapt"; fit; some; "--length"; "4"; "--json" ]).Json do
                    Expect.equal (text "answered" person) "4" "whole items"
                    Expect.containsAll header (texts "items" person) "their names")
        }

        let all = String.concat "," [ for j in 1..24 -> $"Item%02d{j}" ]

        for name, flags, words in
            [
                "no end", [], "--length or --until"
                "an unknown item", [ "--length=3"; "--exclude=Item99" ], "no item 'Item99'"
                "an unknown attribute", [ "--length=3"; "--attributes=Algebra" ], "no attribute 'Algebra'"
                "an empty bank", [ "--length=3"; "--exclude=" + all ], "The bank is empty"
                "too short a test", [ "--length=2"; "--least=2" ], "Lengthen the test (--length)"
                "too few items", [ "--until=0.9"; "--least=20" ], "Ask for fewer (--least)"
                "too low a cap", [ "--length=10"; "--exposure=0.2" ], "Raise it (--exposure)"
            ] do
            test $"it refuses {name}" { runOn rows.Value "adapt" flags |> expectRefusal words }
    ]

let private shortForms =
    testList "short forms" [
        test "score and predict take them as a padded file, with a note" {
            let (short, padded) =
                (columns [ 0; 9; 2; 17 ], keeping (List.replicate 40 [ "Item02"; "Item09"; "Item17" ]))

            let json = (runOn short "score" [ "--json" ]).Json
            Expect.equal (texts "persons" json) (List.map string (persons padded "score" [])) "persons"
            Expect.contains (codes json) "short-form" "note"

            inTempFolder (fun folder ->
                let pairs = Path.Combine(folder, "pairs.csv")
                File.WriteAllLines(pairs, [ "person,item"; "P001,Item20"; "P002,Item01" ])

                let predicted table =
                    texts "predictions" (runOn table "predict" [ "--for"; pairs; "--json" ]).Json

                Expect.equal (predicted short) (predicted padded) "predictions")
        }

        test "a misspelt item is still refused" {
            let header =
                rows.Value.Head |> Array.map (fun name -> name.Replace("Item07", "Itme07"))

            runOn (header :: rows.Value.Tail) "score" [] |> expectRefusal "Itme07"
        }

        test "diagnose still needs every item" {
            runOn (columns [ 0..12 ]) "diagnose" [] |> expectRefusal "lack 12 items"
        }
    ]

let private forms =
    testList "assemble and study" [
        test "a form passes slam check, and its accuracy rises with its length" {
            inTempFolder (fun folder ->
                let q = Path.Combine(folder, "form.csv")
                let json = (runOn [] "assemble" [ "--length=16"; "--out"; q; "--json" ]).Json
                Expect.equal [ for line in Seq.tail (File.ReadLines q) -> line.Split(',')[0] ] (texts "items" json) "Q"
                Expect.hasLength (List.distinct (texts "items" json)) 16 "items"
                Expect.equal (text "conclusion" (slam [ "check"; "--q"; q; "--json" ]).Json) "identifiable" "check"

                let means = [
                    for part in each "byLength" json ->
                        List.averageBy (fun (x: JsonElement) -> x.GetDouble()) (each "accuracy" part)
                ]

                Expect.isAscending means "accuracy")
        }

        test "a bank without an attribute's own items says so" {
            let own = [
                for line in File.ReadLines(example "q.csv") do
                    if line.EndsWith ",0,0,0,0,1,0" then
                        line.Split(',')[0]
            ]

            let outcome =
                runOn [] "assemble" [ "--length=16"; "--exclude"; String.concat "," own; "--json" ]

            Expect.contains (texts "lacking" outcome.Json) "000010" "the kind"
            Expect.stringContains outcome.Error "Fractions alone" "the message"
        }

        test "a form cannot be longer than the bank" {
            runOn [] "assemble" [ "--length=25" ] |> expectRefusal "has 24 items"
        }

        test "more persons estimate better, and more items classify better" {
            let json =
                (runOn [] "study" [
                    "--persons=50,400"
                    "--items=8,24"
                    "--replications=3"
                    "--target=0.95"
                    "--json"
                ])
                    .Json

            let figure (name: string) = [ for cell in each "cells" json -> cell.GetProperty(name).GetDouble() ]
            Expect.equal (List.zip (figure "length") (figure "persons")) [ 8, 50; 8, 400; 24, 50; 24, 400 ] "cells"
            Expect.isLessThan (figure "itemError").[3] ((figure "itemError").[2] / 1.5) "the items' error"
            Expect.isGreaterThan (figure "accuracy").[3] ((figure "accuracy").[1] + 0.02) "accuracy"
            Expect.equal (text "length" (json.GetProperty "smallest")) "24" "the smallest study"
        }

        test "a study of a fit takes no other design" { runOn [] "study" [ "--noise=0.1" ] |> expectRefusal "--noise" }
    ]

[<Tests>]
let tests = testList "adaptive commands" [ adaptive; shortForms; forms ]
