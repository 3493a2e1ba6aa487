using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam read</c>: how files are understood, before anything is fitted.</summary>
internal sealed class ReadCommand : SlamCommand
{
    private const int ShownPersons = 5;
    private const int ShownItems = 8;

    private readonly Argument<string> responses = new("RESPONSES")
    {
        Description = "The responses, in any form that slam fit reads; - is standard input.",
    };

    private readonly Option<string?> q = new("--q")
    {
        Description = "The Q-matrix. Without it, the items are those that slam fit --attributes would take.",
        HelpName = "FILE",
    };

    private readonly Option<string?> folder = new("--out")
    {
        Description = "Write responses.csv and q.csv here, in the plain form.",
        HelpName = "DIR",
    };

    private readonly InputFlags input = InputFlags.ForResponsesAndQ();

    public ReadCommand()
        : base(
            "read",
            "Say how the responses and Q are understood, and write them in the plain form.",
            "slam read export.csv --q q.csv",
            "slam read options.csv --q q.csv --key key.csv --out plain",
            "slam read steps.txt --q steps.txt --item-column \"Problem Name,Step Name\" --json"
        )
    {
        Add(responses);
        Add(q);
        Add(folder);
        input.AddTo(this);
    }

    public override void Run(Invocation call)
    {
        var (options, hasQ) = (input.Read(call.Parsed), call.Get(q) is not null);
        using var output = call.Get(folder) is { } place
            ? call.OpenFolder(
                place,
                DatasetFiles.FileNames.Take(hasQ ? 2 : 1),
                [call.Get(responses), call.Get(q), options.Key]
            )
            : null;
        var data = call.Stage("reading", () =>
            DatasetReader.ReadOn(call.Get(responses), call.Get(q), options, call.Map, call.Cancellation)
        ).Value;
        call.Warn(data.Warnings);
        if (output is not null)
        {
            DatasetFiles.RequireReplaceable(data, output, hasQ);
            DatasetFiles.Write(data, output, hasQ);
        }

        var attributes = hasQ ? data.Q.AttributeNames : [];
        if (call.Json)
        {
            WriteJson(call, data, attributes);
        }
        else
        {
            Write(call.Page, data, attributes);
            FitSummary.WriteWarnings(call.Page, call.OnOneScreen ? [] : data.Warnings);
        }
    }

    private static void WriteJson(Invocation call, Dataset data, ValueList<string> attributes) =>
        call.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteString("reading", data.Reading);
            json.WriteObjects("roles", data.Understanding.Roles, role =>
            {
                json.WriteString("role", role.Role);
                json.WriteString("source", role.Source);
            });
            json.WriteNumber("persons", data.Responses.PersonCount);
            json.WriteNumber("answers", DatasetFiles.CountAnswers(data));
            json.WriteStrings("items", data.Q.Steps.Names);
            json.WriteStrings("attributes", attributes);
            json.WriteStrings("groups", data.Responses.Groups.Names);
            json.WriteString("inputHash", data.InputHash);
            json.WriteString("responsesHash", data.ResponsesHash);
            json.WriteWarnings(data.Warnings);
            json.WriteEndObject();
        });

    private static void Write(Page page, Dataset data, ValueList<string> attributes)
    {
        page.Heading(
            $"{Page.Count(data.Ids.Count, data.Responses.Occasions.AreSeveral ? "row" : "person")}, {Wording.Items(data.Q)}, {Page.Count(DatasetFiles.CountAnswers(data), "answer")}"
        );
        page.Paragraph(data.Reading);
        foreach (
            var (names, noun) in new[] { (attributes, "attribute"), (data.Responses.Groups.Names, "group") }.Where(
                list => list.Item1.Count > 0
            )
        )
        {
            page.Paragraph($"{Page.Count(names.Count, noun)}: {Wording.List(names, 12)}");
        }

        // In a log, the first persons may have answered none of Q's first items.
        int[][] scores =
        [
            .. Enumerable
                .Range(0, Math.Min(ShownPersons, data.Ids.Count))
                .Select(person => StepAnswers.Scores(data.Q, data.Responses, person).ToArray()),
        ];
        int[] items =
        [
            .. Enumerable.Range(0, scores[0].Length).Where(j => scores.Any(row => row[j] >= 0)).Take(ShownItems),
        ];
        page.Heading("The first answers");
        page.Table(
            ["id", .. items.Select(j => Wording.Shorten(data.Q.Steps.Names[j], 16))],
            scores.Select(
                (row, person) =>
                    (string[])[data.Ids[person], .. items.Select(j => row[j] < 0 ? "." : Page.Number(row[j], 0))]
            ),
            leftAligned: 0
        );
    }
}
