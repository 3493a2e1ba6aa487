module Slam.Tests.ReportTests

open System.Globalization
open System.IO
open System.Text
open System.Xml.Linq
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.ReportSamples

let private figure (name: string) (report: Report) =
    XDocument.Parse (report.Figures |> Seq.find (fun figure -> figure.Name = name)).Svg

let private elements (tag: string) (svg: XDocument) =
    svg.Descendants()
    |> Seq.filter (fun element -> element.Name.LocalName = tag)
    |> List.ofSeq

let private labels (svg: XDocument) = elements "text" svg |> List.map _.Value

let private modelOf (q: QMatrix) (shares: (string * float) list) =
    let items =
        ItemParameters.FromRange(MeasurementModel.From(q, ItemModel.Dina), 0.1, 0.8)

    SlamModel.From(items, patterns (List.map fst shares), List.map snd shares)

/// A1 > A2 is implied by Q, and A2 > A3 is not.
let private chain =
    modelOf (qOf [ "100"; "110"; "001" ]) [ "000", 0.1; "100", 0.2; "110", 0.3; "111", 0.4 ]

let private fitInto (folder: string) (options: string list) =
    slam (
        [
            "fit"
            exampleFile "responses.csv"
            "--q"
            exampleFile "q.csv"
            "--json"
            "--out"
            folder
        ]
        @ options
    )

let private content =
    testList "content" [
        test "the summary and the charts give a known model's numbers" {
            let report = Report.ForAnalysis(claimed 0 chain)

            Expect.stringContains
                report.Html
                "40% master every attribute. 30% master all but A3. 20% master only A1."
                "groups"

            Expect.stringContains report.Html "<dd>A2 comes before A3.</dd>" "only the edge that Q does not imply"
            Expect.stringContains report.Html "<td class=\"n\">0.100</td><td class=\"n\">0.200</td>" "guess and slip"
            let mastery = labels (figure "mastery" report) |> List.skipWhile ((<>) "A1")
            Expect.equal mastery [ "A1"; "90%"; "A2"; "70%"; "A3"; "40%" ] "mastery"
        }

        test "only an edge implied by Q is dashed" {
            let paths =
                Report.ForAnalysis(claimed 0 chain) |> figure "hierarchy" |> elements "path"

            Expect.equal paths.Length 4 "two lines and two heads"

            let dashed =
                paths |> List.map (fun path -> not (isNull (path.Attribute "stroke-dasharray")))

            Expect.equal dashed [ true; false; false; false ] "dashes"
        }

        test "bootstrap frequencies label the patterns and the edges" {
            let selections = [|
                chain.Patterns
                chain.Patterns
                chain.Patterns
                patterns [ "000"; "100"; "101" ]
            |]

            let known = claimed 0 chain

            let bootstrap =
                Reported<Bootstrap>.Of(Bootstrap.Tally(chain.Patterns, Array.map Recurrence.Of selections, 0))

            let report =
                Report.ForAnalysis(
                    Analysis(Fit = known.Fit, Identifiability = known.Identifiability, Bootstrap = bootstrap)
                )

            Expect.equal (labels (figure "hierarchy" report)) [ "100%"; "75%"; "A1"; "A2"; "A3" ] "edges"
            Expect.equal (labels (figure "patterns" report) |> List.filter ((=) "75%")).Length 2 "110 and 111"
        }

        test "an order that the user's list of patterns forces is not credited to the answers" {
            let only =
                quickSettings.WithAllowedPatterns exampleAnalysis.Value.Fit.Model.Patterns

            let listed =
                Report.ForAnalysis(Analysis.Run(exampleData.Value, settings = only)).Html

            Expect.stringContains listed "<td>assumed in the settings</td>" "assumed"
            Expect.isFalse (listed.Contains "<td>from the answers</td>") "nothing is learnt"
        }

        test "the summary of what comes first begins at the root" {
            for analysis in [ exampleAnalysis.Value; Analysis.Run exampleData.Value ] do
                Expect.stringContains (Report.ForAnalysis analysis).Html "<dd>Addition comes before" "root"
        }

        test "each distinct hierarchy of the path has a picture" {
            let fit = exampleAnalysis.Value.Fit

            let pictures =
                Report.ForAnalysis(exampleAnalysis.Value).Figures
                |> Seq.filter _.Name.StartsWith("path-hierarchy")

            Expect.equal (Seq.length pictures) (fit.Path |> Seq.distinctBy fit.HierarchyAt |> Seq.length) "pictures"
        }

        test "a rare share is not shown as nobody, nor its complement as everybody" {
            Expect.equal
                (List.map Wording.Percent [ 0.0; 1e-5; 0.99999; 1.0 ])
                [ "0.0%"; "<0.1%"; ">99.9%"; "100.0%" ]
                "shares"
        }

        test "one attribute, one pattern and a path of one point make a report" {
            let report = Report.ForAnalysis(claimed 1 (modelOf (qOf [ "1" ]) [ ("1", 1.0) ]))
            Expect.stringContains report.Html "100% master every attribute." "summary"
            Expect.isNotMatch report.Html "NaN|∞|Infinity" "numbers"
        }

        test "a study's report ranks the methods by their mean recovery" {
            let summary = smallStudy [ "100"; "200" ]

            let ranked =
                summary.Rows
                |> Seq.groupBy _.Method
                |> Seq.map (fun (name, rows) -> name, rows |> Seq.averageBy _.Accuracy.Mean)
                |> Seq.sortByDescending snd
                |> Seq.map (fun (name, mean) -> $"<td>{name}</td><td class=\"n\">%.3f{mean}</td>")

            Expect.isMatch (Report.ForStudy summary).Html ("(?s)" + String.concat ".*" ranked) "ranking"
        }

        test "warnings are shown with their codes" {
            let known = claimed 0 chain

            let warnings =
                ValueList.From [ Warning("constant-item", "Everybody got <Item1> right.") ]

            let analysis =
                Analysis(Fit = known.Fit, Identifiability = known.Identifiability, InputWarnings = warnings)

            let expected = "<b>constant-item</b><p>Everybody got &lt;Item1&gt; right.</p>"
            Expect.stringContains (Report.ForAnalysis analysis).Html expected "warning"
        }

        test "a study that has not started says so" {
            let empty = StudySummary(StudyPlan.Of(StudyPresets.Named "vem"), [])
            Expect.stringContains (Report.ForStudy empty).Html "The study is not finished" "notice"
        }
    ]

let private safety =
    testList "safety" [
        test "names stay text, in the page and in every figure" {
            let report =
                Report.ForAnalysis(claimed 2 (drawn 3 4 (fun name -> $"<b x=\"&_{{\u0001{name}")))

            Expect.isFalse (report.Html.Contains "<b x") "no markup"
            Expect.contains (labels (figure "mastery" report)) "<b x=\"&_{ A1" "the name"

            Expect.all
                report.Figures
                (fun figure -> XDocument.Parse(figure.Svg).Root.Name.LocalName = "svg")
                "well-formed"
        }

        test "the page is the same in every locale and on every run" {
            let page (culture: CultureInfo) =
                let before = CultureInfo.CurrentCulture
                CultureInfo.CurrentCulture <- culture

                try
                    Report.ForAnalysis(exampleAnalysis.Value, exampleData.Value.Responses)
                finally
                    CultureInfo.CurrentCulture <- before

            let odd =
                CultureInfo("", NumberFormat = NumberFormatInfo(NumberDecimalSeparator = ",", NegativeSign = "~"))

            Expect.isTrue (page odd = page CultureInfo.InvariantCulture) "equal reports"
        }

        for attributes, size, points in [ 1000, 45, 10; 12, 4000, 20; 100, 45, 40 ] do
            test $"{attributes} long-named attributes and {size} patterns stay under a megabyte" {
                let report =
                    Report.ForAnalysis(
                        claimed points (drawn attributes size (fun name -> String.replicate 150 "&" + name))
                    )

                Expect.isLessThan (Encoding.UTF8.GetByteCount report.Html) 1_000_000 "bytes"
                Expect.stringContains report.Html "All are in patterns.csv." "says what it leaves out"
            }

        test "a second fit removes the first one's extra figures, and nothing else" {
            inTempFolder (fun folder ->
                let figures () =
                    Directory.GetFiles(Path.Combine(folder, "figures"))
                    |> Seq.map Path.GetFileName
                    |> Seq.sort
                    |> List.ofSeq

                Expect.equal (fitInto folder [ "--select"; "fpvem" ]).Status 0 "first fit"
                Expect.contains (figures ()) "path-ebic.svg" "a path"
                File.WriteAllText(Path.Combine(folder, "figures", "path-mine.svg"), "")
                Expect.equal (fitInto folder [ "--select"; "none" ]).Status 0 "second fit"

                Expect.equal
                    (figures ())
                    [ "hierarchy.svg"; "items.svg"; "mastery.svg"; "path-mine.svg"; "patterns.svg" ]
                    "files")
        }
    ]

let private expectClean (pages: (string * Report) list) =
    for (name, report), layout in Seq.zip pages (Browser.layouts [ for _, report in pages -> report.Html ]) do
        Expect.equal (List.ofArray layout.Faults) [] $"{name}: faults"

        Expect.equal
            (List.ofArray layout.Charts)
            [ for figure in report.Figures -> $"figure-{figure.Name}" ]
            $"{name}: charts"

        Expect.isNotMatch layout.Text "NaN|∞|Infinity" $"{name}: numbers"

let private browser =
    testList "in Chromium" [
        test "the tool's report shows its charts and the numbers of fit.json, and loads nothing" {
            inTempFolder (fun folder ->
                let json = (fitInto folder [ "--select"; "fpvem" ]).Json
                let dom = Browser.dom (Path.Combine(folder, "report.html"))

                let number (name: string) (element: System.Text.Json.JsonElement) =
                    element.GetProperty(name).GetDouble()

                for name in
                    [
                        "patterns"
                        "hierarchy"
                        "mastery"
                        "items"
                        "path-shares"
                        "path-ebic"
                        "path-size"
                    ] do
                    Expect.stringContains dom $"<figure id=\"figure-{name}\"><svg" name

                for name in [ "logLikelihood"; "aic"; "bic"; "ebic" ] do
                    Expect.stringContains
                        dom
                        ((abs (number name json)).ToString("N2", CultureInfo.InvariantCulture))
                        name

                for selected in json.GetProperty("patterns").EnumerateArray() do
                    Expect.stringContains dom $""">%.1f{100.0 * number "proportion" selected}%%</text>""" "share"

                Expect.stringContains dom "<b>800</b><span>persons</span>" "persons"
                Expect.stringContains dom "Verdict: identifiable" "verdict"
                Expect.isNotMatch dom "<script|<link|<img|src=|url\\(|href=\"[^#]" "references")
        }

        test "no label overlaps another or is cut off" {
            let wordy name =
                $"Converting a whole number to a fraction before subtracting, {name}"

            expectClean [
                "example", Report.ForAnalysis(exampleAnalysis.Value, exampleData.Value.Responses)
                "K = 100", Report.ForAnalysis(claimed 2 (drawn 100 20 id))
                "K = 1,000", Report.ForAnalysis(claimed 0 (drawn 1000 20 id))
                "long names", Report.ForAnalysis(claimed 3 (drawn 20 6 wordy))
                "a study over N", Report.ForStudy(smallStudy [ "100"; "200" ])
                "a study of named designs", Report.ForStudy(smallStudy [ "few"; wordy "many" ])
            ]
        }

        test "the same holds for fractions and TIMSS 2003" {
            expectClean [
                for name in [ "fractions"; "timss2003" ] do
                    let data =
                        DatasetReader.Read(referenceFile $"{name}/responses.csv", referenceFile $"{name}/q.csv").Value

                    name,
                    Report.ForAnalysis(
                        Analysis.Run(data, settings = quickSettings, map = BlockMap.Sequential),
                        data.Responses
                    )
            ]
        }

        test "the layout check sees a fault" {
            let page =
                "<figure id=f><svg width=99 height=99>"
                + "<text y=20>one</text><text y=22>two</text><text x=95 y=60>out</text></svg>"

            Expect.equal
                ((Browser.layouts [ page ]).[0].Faults)
                [| "f: one overlaps two"; "f: out is cut off" |]
                "faults"
        }
    ]

[<Tests>]
let tests = testList "reports" [ content; safety; browser ]
