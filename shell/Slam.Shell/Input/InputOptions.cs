using Slam.Core;

namespace Slam.Shell;

/// <summary>How the answers are arranged in a response file.</summary>
public enum ResponseLayout
{
    /// <summary>One row a person, one column an item; but a table plainly headed as a long one is read as that.</summary>
    Wide,

    /// <summary>One row an answer: person, item, response. The command line calls it <c>long</c>.</summary>
    Stacked,

    /// <summary>One row a person: an id, then the answers as one unseparated string such as <c>0110.1</c>.</summary>
    Strings,
}

/// <summary>Which of a person's attempts at an item counts, in the order of the file's rows.</summary>
public enum Attempts
{
    /// <summary>The first, which the person gave before any feedback on that item.</summary>
    First,

    /// <summary>The last.</summary>
    Last,
}

/// <summary>The character before the decimals of a number.</summary>
public enum DecimalMark
{
    /// <summary>Either, as long as the column leaves no doubt.</summary>
    Auto,

    /// <summary>A point; commas group thousands.</summary>
    Point,

    /// <summary>A comma; points group thousands.</summary>
    Comma,
}

/// <summary>
/// What the files cannot say for themselves. A column is given by name or by number from 1. Immutable; equal by
/// content.
/// </summary>
public sealed record InputOptions
{
    /// <summary>Detect everything.</summary>
    public static InputOptions Default { get; } = new();

    /// <summary>How the response file is laid out.</summary>
    public TableOptions ResponseTable { get; init; } = TableOptions.Default;

    /// <summary>How the Q file is laid out.</summary>
    public TableOptions QTable { get; init; } = TableOptions.Default;

    /// <summary>How the answers are arranged.</summary>
    public ResponseLayout Layout
    {
        get;
        init => field = Require.Defined(value, nameof(Layout));
    }

    /// <summary>The person ids. Empty: a column called <c>id</c>, else row names, else row numbers.</summary>
    public string IdColumn { get; init; } = "";

    /// <summary>The person weights. Empty: every weight is 1.</summary>
    public string WeightsColumn { get; init; } = "";

    /// <summary>A survey's sampling weights, whose scale changes nothing. Empty: none.</summary>
    public string SamplingWeightsColumn { get; init; } = "";

    /// <summary>A survey's clusters, such as schools. Empty: none.</summary>
    public string ClusterColumn { get; init; } = "";

    /// <summary>A survey's strata. Empty: none.</summary>
    public string StrataColumn { get; init; } = "";

    /// <summary>The persons' groups, each of which gets its own population. Empty: none.</summary>
    public string GroupColumn { get; init; } = "";

    /// <summary>The occasions, such as a pre-test and a post-test. A person then has a row, or rows of answers, at each. Empty: none.</summary>
    public string TimeColumn { get; init; } = "";

    /// <summary>The only occasions that the file may name, as those of a saved fit; empty allows any.</summary>
    internal ValueList<string> KnownOccasions { get; init; } = [];

    /// <summary>The only groups that the file may name, as those of a saved fit; empty allows any.</summary>
    internal ValueList<string> KnownGroups { get; init; } = [];

    /// <summary>Whether the column of groups is only kept from being taken for an item or for the ids.</summary>
    internal bool LeavesGroupsAside { get; init; }

    /// <summary>In the long layout and in Q, the item names; <c>A,B</c> if two columns name an item. Empty: detect.</summary>
    public string ItemColumn { get; init; } = "";

    /// <summary>In the long layout, the answers; among several columns an item, the word in their names. Empty: detect.</summary>
    public string ResponseColumn { get; init; } = "";

    /// <summary>In the long layout, the numbers or dates that put attempts in order, or <c>rows</c>. Empty: the rows, if no time contradicts them.</summary>
    public string OrderColumn { get; init; } = "";

    /// <summary>The key that scores raw options: a file, a row by label or line, or a log's column. Empty: they are scored.</summary>
    public string Key { get; init; } = "";

    /// <summary>The column of Q that lists each item's skills. Empty: detect.</summary>
    public string SkillColumn { get; init; } = "";

    /// <summary>What parts a list of skills; <c>none</c> if a cell is one skill. Empty: detect.</summary>
    public string SkillSeparator { get; init; } = "";

    /// <summary>In the strings layout, the length of an id that no delimiter follows.</summary>
    public int IdWidth
    {
        get;
        init => field = Require.InRange(value, 0, 1000, nameof(IdWidth));
    }

    /// <summary>Codes for a missing answer, besides an empty cell, NA, N/A, NaN and a full stop.</summary>
    public ValueList<string> MissingCodes { get; init; } = [];

    /// <summary>The decimal mark of the weights.</summary>
    public DecimalMark DecimalMark
    {
        get;
        init => field = Require.Defined(value, nameof(DecimalMark));
    }

    /// <summary>Match the columns to Q's rows in order, whatever their names.</summary>
    public bool ByPosition { get; init; }

    /// <summary>The Q file has one row an attribute and one column an item.</summary>
    public bool QTransposed { get; init; }

    /// <summary>An empty cell of Q means 0.</summary>
    public bool QBlanksAreZero { get; init; }

    /// <summary>In the long layout, the attempt that counts where a person answered an item more than once.</summary>
    public Attempts Attempts
    {
        get;
        init => field = Require.Defined(value, nameof(Attempts));
    }

    /// <summary>Whether every attempt of a log is kept, in order and with its time, as <see cref="FitSettings.OverTime"/> needs.</summary>
    public bool OverTime { get; init; }

    /// <summary>Every row of the responses is a person, even one called Max, Key or Total.</summary>
    public bool AllPersons { get; init; }

    /// <summary>The sheet of a workbook of patterns, by name or by number from 1.</summary>
    public string PatternsSheet { get; init; } = "";

    /// <summary>Whether answers are scores 0, 1, 2 …, and Q may have a column <c>step</c> or <c>cat</c>. A Q that has steps implies it.</summary>
    public bool PartialCredit { get; init; }

    /// <summary>These options with scores, or with right and wrong answers alone.</summary>
    public InputOptions WithPartialCredit(bool scores = true) => this with { PartialCredit = scores };

    /// <summary>A copy with <see cref="Attempts"/> changed.</summary>
    public InputOptions WithAttempts(Attempts attempts) => this with { Attempts = attempts };

    /// <summary>A copy with <see cref="AllPersons"/> changed.</summary>
    public InputOptions WithAllPersons(bool all) => this with { AllPersons = all };

    /// <summary>A copy with <see cref="PatternsSheet"/> changed.</summary>
    public InputOptions WithPatternsSheet(string sheet) => this with { PatternsSheet = sheet };

    /// <summary>A copy with <see cref="ResponseTable"/> changed.</summary>
    public InputOptions WithResponseTable(TableOptions table) => this with { ResponseTable = table };

    /// <summary>A copy with <see cref="QTable"/> changed.</summary>
    public InputOptions WithQTable(TableOptions table) => this with { QTable = table };

    /// <summary>A copy with <see cref="Layout"/> changed.</summary>
    public InputOptions WithLayout(ResponseLayout layout) => this with { Layout = layout };

    /// <summary>A copy with <see cref="IdColumn"/> changed.</summary>
    public InputOptions WithIdColumn(string column) => this with { IdColumn = column };

    /// <summary>A copy with <see cref="WeightsColumn"/> changed.</summary>
    public InputOptions WithWeightsColumn(string column) => this with { WeightsColumn = column };

    /// <summary>A copy with <see cref="SamplingWeightsColumn"/> changed.</summary>
    public InputOptions WithSamplingWeightsColumn(string column) => this with { SamplingWeightsColumn = column };

    /// <summary>A copy with <see cref="ClusterColumn"/> changed.</summary>
    public InputOptions WithClusterColumn(string column) => this with { ClusterColumn = column };

    /// <summary>A copy with <see cref="GroupColumn"/> changed.</summary>
    public InputOptions WithGroupColumn(string column) => this with { GroupColumn = column };

    /// <summary>Whether the columns of occasions and of ids are only those of a start, which a file may lack.</summary>
    internal (bool Time, bool Id) FromStart { get; init; }

    /// <summary>That start's occasions, in order.</summary>
    internal ValueList<string> StartOccasions { get; init; } = [];

    /// <summary>A copy with <see cref="TimeColumn"/> changed.</summary>
    public InputOptions WithTimeColumn(string column) => this with { TimeColumn = column };

    /// <summary>A copy with <see cref="StrataColumn"/> changed.</summary>
    public InputOptions WithStrataColumn(string column) => this with { StrataColumn = column };

    /// <summary>A copy with <see cref="ItemColumn"/> changed.</summary>
    public InputOptions WithItemColumn(string column) => this with { ItemColumn = column };

    /// <summary>A copy with <see cref="ResponseColumn"/> changed.</summary>
    public InputOptions WithResponseColumn(string column) => this with { ResponseColumn = column };

    /// <summary>A copy with <see cref="OrderColumn"/> changed.</summary>
    public InputOptions WithOrderColumn(string column) => this with { OrderColumn = column };

    /// <summary>A copy with <see cref="Key"/> changed.</summary>
    public InputOptions WithKey(string key) => this with { Key = key };

    /// <summary>A copy with <see cref="SkillColumn"/> changed.</summary>
    public InputOptions WithSkillColumn(string column) => this with { SkillColumn = column };

    /// <summary>A copy with <see cref="SkillSeparator"/> changed.</summary>
    public InputOptions WithSkillSeparator(string separator) => this with { SkillSeparator = separator };

    /// <summary>A copy with <see cref="IdWidth"/> changed.</summary>
    public InputOptions WithIdWidth(int characters) => this with { IdWidth = characters };

    /// <summary>A copy with <see cref="MissingCodes"/> changed.</summary>
    public InputOptions WithMissingCodes(IEnumerable<string> codes) =>
        this with
        {
            MissingCodes = ValueList.From(codes),
        };

    /// <summary>A copy with <see cref="DecimalMark"/> changed.</summary>
    public InputOptions WithDecimalMark(DecimalMark mark) => this with { DecimalMark = mark };

    /// <summary>A copy with <see cref="ByPosition"/> changed.</summary>
    public InputOptions WithByPosition(bool byPosition) => this with { ByPosition = byPosition };

    /// <summary>A copy with <see cref="QTransposed"/> changed.</summary>
    public InputOptions WithQTransposed(bool transposed) => this with { QTransposed = transposed };

    /// <summary>A copy with <see cref="QBlanksAreZero"/> changed.</summary>
    public InputOptions WithQBlanksAreZero(bool zero) => this with { QBlanksAreZero = zero };

    /// <summary>These options with or without every attempt of a log.</summary>
    public InputOptions WithOverTime(bool overTime = true) => this with { OverTime = overTime };
}
