/// Opens local pages in headless Chromium, with every host name unresolvable.
module Slam.Tests.Browser

open System
open System.Diagnostics
open System.IO
open System.Net
open System.Text.Json
open System.Text.RegularExpressions
open Expecto

let private chromium () =
    let onPath =
        (string (Environment.GetEnvironmentVariable "PATH")).Split Path.PathSeparator
        |> Seq.collect (fun folder -> [ Path.Combine(folder, "chromium"); Path.Combine(folder, "chromium-browser") ])

    match Environment.GetEnvironmentVariable "SLAM_CHROMIUM", Seq.tryFind File.Exists onPath with
    | (null | ""), Some path -> path
    | (null | ""), None -> skiptest "Chromium is not on the PATH, and SLAM_CHROMIUM is not set"
    | path, _ -> path

/// The document that Chromium holds once the file has loaded.
let dom (file: string) : string =
    let program = chromium ()

    inTempFolder (fun profile ->
        let arguments = [
            "--headless"
            "--disable-gpu"
            "--disable-quic"
            "--no-first-run"
            "--disable-background-networking"
            "--disable-component-update"
            "--disable-sync"
            "--host-resolver-rules=MAP * ~NOTFOUND"
            $"--user-data-dir={profile}"
            if Environment.IsPrivilegedProcess then
                "--no-sandbox"
            "--dump-dom"
            Uri(file).AbsoluteUri
        ]

        use browser =
            Process.Start(
                ProcessStartInfo(program, arguments, RedirectStandardOutput = true, RedirectStandardError = true)
            )

        let output, error =
            browser.StandardOutput.ReadToEndAsync(), browser.StandardError.ReadToEndAsync()

        if not (browser.WaitForExit(TimeSpan.FromMinutes 3.0)) then
            browser.Kill true
            failtest "Chromium did not end"

        Expect.equal browser.ExitCode 0 $"Chromium's exit status: {error.Result}"
        output.Result)

/// What the browser laid out for one page.
type Layout = {
    /// The ids of the figures that hold a chart of visible size.
    Charts: string array
    /// The visible text.
    Text: string
    /// Labels that overlap or are cut off, and anything wider than the page.
    Faults: string array
}

let private measure =
    """
    const inside = (a, b) =>
      a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 2 && a.bottom <= b.bottom + 2;
    const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
      && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
    const layout = frame => {
      const page = frame.contentDocument, Faults = [], Charts = [];
      for (const box of [page.documentElement, ...page.querySelectorAll('.scroll')])
        if (box.scrollWidth > box.clientWidth + 1) Faults.push('too wide: ' + box.innerText.slice(0, 40));
      for (const svg of page.querySelectorAll('figure svg')) {
        const id = svg.parentNode.id, area = svg.getBoundingClientRect();
        if (area.width > 40 && area.height > 20) Charts.push(id);
        const labels = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
        labels.forEach(([text, box], i) => {
          if (!inside(box, area)) Faults.push(`${id}: ${text} is cut off`);
          for (const [other, otherBox] of labels.slice(i + 1))
            if (overlap(box, otherBox)) Faults.push(`${id}: ${text} overlaps ${other}`);
        });
      }
      return { Charts, Text: page.body.innerText, Faults };
    };
    onload = () =>
      document.querySelector('pre').textContent = JSON.stringify([...document.querySelectorAll('iframe')].map(layout));
    """

/// Lays the pages out, unchanged, in frames of one window.
let layouts (pages: string list) : Layout array =
    inTempFolder (fun folder ->
        let frames = [
            for page in pages -> $"<iframe width=1000 height=800 srcdoc=\"{WebUtility.HtmlEncode page}\"></iframe>"
        ]

        let file = Path.Combine(folder, "frames.html")

        File.WriteAllLines(
            file,
            [
                "<!DOCTYPE html><meta charset=utf-8><pre></pre>"
                yield! frames
                $"<script>{measure}</script>"
            ]
        )

        let json = Regex.Match(dom file, "<pre>(.*?)</pre>").Groups[1].Value
        JsonSerializer.Deserialize<Layout array>(WebUtility.HtmlDecode json))
