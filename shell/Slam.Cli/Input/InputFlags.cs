using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>The options that say how to read responses and Q, the same in every command that reads them.</summary>
internal sealed class InputFlags
{
    private readonly List<Option> flags = [];
    private readonly List<Func<ParseResult, InputOptions, InputOptions>> setters = [];

    private InputFlags(bool responses, bool q)
    {
        if (responses)
        {
            AddResponseFlags();
            AddTableFlags("--", "the responses", (o, change) => o.WithResponseTable(change(o.ResponseTable)));
        }

        if (q)
        {
            AddTableFlags("--q-", "Q", (o, change) => o.WithQTable(change(o.QTable)));
            Add<bool>("--q-transposed", null, "Q has one row an attribute and one column an item.", (o, on) =>
                o.WithQTransposed(on)
            );
            Add<bool>("--q-blanks-zero", null, "An empty cell of Q means 0.", (o, on) => o.WithQBlanksAreZero(on));
            Add<string>("--skill-column", "COLUMN", "Column of Q that lists each item's skills.", (o, column) =>
                o.WithSkillColumn(column)
            );
            Add<string>(
                "--skill-separator",
                "TEXT",
                "What parts a list of skills; none if a cell is one skill.",
                (o, text) => o.WithSkillSeparator(text)
            );
            Add<string>("--patterns-sheet", "SHEET", "Workbook sheet of --patterns, by name or number.", (o, sheet) =>
                o.WithPatternsSheet(sheet)
            );
        }

        Add<string>(
            "--item-column",
            "COLUMNS",
            "Column of items in the long layout and in Q; A,B if two name an item.",
            (o, columns) => o.WithItemColumn(columns)
        );
        Add<bool>(
            "--partial-credit",
            null,
            "Answers are scores 0, 1, 2 …; a column step or cat of Q gives each step its row.",
            (o, on) => o.WithPartialCredit(on)
        );
        Add<string>(
            "--encoding",
            "NAME",
            "Encoding of text that is neither Unicode nor Windows-1252, such as windows-1251.",
            (o, name) => o.WithResponseTable(o.ResponseTable.WithEncoding(name)).WithQTable(o.QTable.WithEncoding(name))
        );
    }

    public static InputFlags ForResponsesAndQ() => new(responses: true, q: true);

    public static InputFlags ForResponses() => new(responses: true, q: false);

    public static InputFlags ForQ() => new(responses: false, q: true);

    public void AddTo(Command command) => flags.ForEach(command.Options.Add);

    public InputOptions Read(ParseResult parsed) =>
        setters.Aggregate(InputOptions.Default, (options, set) => set(parsed, options));

    /// <summary>Reads the file of <c>--patterns</c>, and prints its notes.</summary>
    public ValueList<AttributePattern> ReadPatterns(
        Invocation call,
        string path,
        QMatrix q,
        string? qPath,
        string? responsesPath = null
    )
    {
        var file = DatasetReader
            .ReadPatternFile(path, q, Read(call.Parsed), qPath, responsesPath, call.Cancellation)
            .Value;
        call.Warn(file.Warnings);
        return file.Patterns;
    }

    private static string[] Split(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private void AddResponseFlags()
    {
        Add<string>("--id", "COLUMN", "Column of person ids, by name or number.", (o, column) =>
            o.WithIdColumn(column)
        );
        Add<string>("--weights", "COLUMN", "Column of person weights; weight 2 equals a repeated row.", (o, column) =>
            o.WithWeightsColumn(column)
        );
        Add<string>(
            "--sampling-weights",
            "COLUMN",
            "Column of a survey's weights; their scale changes nothing.",
            (o, column) => o.WithSamplingWeightsColumn(column)
        );
        Add<string>("--cluster", "COLUMN", "Column of a survey's clusters, such as schools.", (o, column) =>
            o.WithClusterColumn(column)
        );
        Add<string>("--strata", "COLUMN", "Column of a survey's strata.", (o, column) => o.WithStrataColumn(column));
        Add<string>(
            "--group",
            "COLUMN",
            "Column of groups, which share the items and each have their own population.",
            (o, column) => o.WithGroupColumn(column)
        );
        Add<string>(
            "--time",
            "COLUMN",
            "Column of occasions, such as pre and post; --id ties a person's rows together.",
            (o, column) => o.WithTimeColumn(column)
        );
        Add<string[]>("--missing", "CODES", "More codes for a missing answer, as in --missing=9,-99.", (o, codes) =>
            o.WithMissingCodes(codes.SelectMany(Split))
        );
        AddChoice(
            "--layout",
            ["wide", "long", "strings"],
            "A column an item (default), rows of person, item and response, or unseparated 0/1 strings.",
            (o, choice) => o.WithLayout((ResponseLayout)choice)
        );
        Add<string>(
            "--response-column",
            "COLUMN",
            "Column of answers in the long and strings layouts; among several columns an item, the word in their names.",
            (o, column) => o.WithResponseColumn(column)
        );
        Add<string>(
            "--key",
            "ROW|FILE",
            "Score the options chosen against a key: a row by label or line, a file, or a log's column.",
            (o, key) => o.WithKey(key)
        );
        Add<string>(
            "--order",
            "COLUMN",
            "Column of numbers or dates that puts a log's attempts in order.",
            (o, column) => o.WithOrderColumn(column)
        );
        AddChoice(
            "--attempts",
            ["first", "last"],
            "Which of a person's attempts at an item counts in the long layout. [default: first]",
            (o, choice) => o.WithAttempts((Attempts)choice)
        );
        Add<bool>("--all-persons", null, "Every row is a person, even one called Max, Key or Total.", (o, on) =>
            o.WithAllPersons(on)
        );
        AddCount("--id-width", 1000, "Length of an id that runs straight into a string of answers.", (o, width) =>
            o.WithIdWidth(width)
        );
        Add<bool>("--by-position", null, "Match columns to Q's rows in order, whatever their names.", (o, on) =>
            o.WithByPosition(on)
        );
        AddChoice("--decimal", ["auto", "point", "comma"], "Decimal mark of the weights.", (o, choice) =>
            o.WithDecimalMark((DecimalMark)choice)
        );
    }

    private void AddTableFlags(
        string prefix,
        string file,
        Func<InputOptions, Func<TableOptions, TableOptions>, InputOptions> apply
    )
    {
        Add<string>(prefix + "sheet", "SHEET", $"Workbook sheet of {file}, by name or number.", (o, sheet) =>
            apply(o, t => t.WithSheet(sheet))
        );
        Add<string>(prefix + "delimiter", "MARK", $"Delimiter of {file}: a character, tab or space.", (o, mark) =>
            apply(o, t => t.WithDelimiter(mark))
        );
        AddChoice(
            prefix + "header",
            ["auto", "yes", "no"],
            $"Whether the first row of {file} holds names.",
            (o, choice) => apply(o, t => t.WithHeader((HeaderRow)choice))
        );
        AddCount(prefix + "skip", 1_000_000, $"Lines to pass over at the top of {file}.", (o, lines) =>
            apply(o, t => t.WithSkip(lines))
        );
        Add<string[]>(
            prefix + "ignore",
            "COLUMNS",
            $"Columns of {file} to leave aside, as in name,2-8.",
            (o, columns) => apply(o, t => t.WithIgnoredColumns(columns.SelectMany(Split)))
        );
        Add<string[]>(prefix + "ignore-lines", "LINES", $"Lines of {file} to leave aside, as in 2,40-42.", (o, lines) =>
            apply(o, t => t.WithIgnoredLines(lines.SelectMany(Split)))
        );
    }

    /// <summary>The choices are in the order of their enumeration's values.</summary>
    private void AddChoice(string name, string[] choices, string help, Func<InputOptions, int, InputOptions> set) =>
        Add<string>(name, null, help, (o, choice) => set(o, Array.IndexOf(choices, choice)))
            .AcceptOnlyFromAmong(choices);

    private void AddCount(string name, int most, string help, Func<InputOptions, int, InputOptions> set) =>
        Add(name, "N", help, set)
            .Validators.Add(result =>
            {
                if (result.Tokens is [var token] && (ulong)NameText.Number(token.Value) > (ulong)most)
                {
                    result.AddError($"{name} must be a whole number from 0 to {most}.");
                }
            });

    private Option<T> Add<T>(string name, string? value, string help, Func<InputOptions, T, InputOptions> set)
    {
        var flag = new Option<T>(name) { Description = help, HelpName = value };
        flags.Add(flag);
        setters.Add(
            (parsed, options) =>
                parsed.GetResult(flag) is { Implicit: false } ? set(options, parsed.GetValue(flag)!) : options
        );
        return flag;
    }
}
