using Slam.Core;

namespace Slam.Shell;

/// <summary>The column that says at which occasion a row was answered.</summary>
internal static class OccasionColumn
{
    public const string Doubtful = "doubtful-occasions";

    private static readonly string[] Earlier = ["PRE", "BEFORE", "BASELINE", "FIRST"];
    private static readonly string[] Later = ["POST", "AFTER", "FOLLOW", "RETEST"];

    /// <summary>The doubt about the order, which a reader should meet before any gain or loss.</summary>
    public static Warning[] Doubts(IEnumerable<Warning> warnings) =>
        [.. warnings.Where(warning => warning.Code == Doubtful)];

    /// <summary>The options without the columns that came from a start, if the file has no such column of occasions.</summary>
    public static InputOptions Present(Table table, InputOptions options)
    {
        if (!options.FromStart.Time || table.Has(options.TimeColumn))
        {
            return options;
        }

        table.File.Note(
            "no-occasions",
            $"The start has occasions, but this file has no column called {NameText.Quoted(options.TimeColumn)}, so each row is taken as a person of its own. If it has several occasions, name their column with --time."
        );
        return options with
        {
            TimeColumn = "",
            IdColumn = options.FromStart.Id && !table.Has(options.IdColumn) ? "" : options.IdColumn,
        };
    }

    public static int Find(Table table, InputOptions options)
    {
        var found = ReadResult.Catch(() => table.Find(options.TimeColumn, "--time"));
        return found.IsSuccess && (found.Value >= 0 || options.KnownOccasions.Count == 0) ? found.Value
            : options.KnownOccasions.Count == 0 ? throw new InputException(found.Error)
            : throw table.FailAtHeader(
                -1,
                $"The fit has the occasions {NameText.Listing(options.KnownOccasions)}, so each row's is needed.",
                "Add a column of them, and name it with --time."
            );
    }

    /// <summary>Gives the occasion of each new spelling: a fit's, or the first that differs at most in case or as 1 and 1.0.</summary>
    public static Func<string, string> Names(Table table, int column, InputOptions options)
    {
        var (known, names) = (
            options.KnownOccasions,
            options.KnownOccasions.DistinctBy(NameText.ValueKey).ToDictionary(NameText.ValueKey)
        );
        return spelling =>
            known.Contains(spelling) ? spelling
            : names.TryGetValue(NameText.ValueKey(spelling), out var name) ? name
            : known.Count > 0
                ? throw table.Fail(
                    column,
                    $"The fit has no occasion {NameText.Quoted(spelling)}. It has {NameText.Listing(known)}.",
                    "Check the spelling, or fit again with this occasion."
                )
            : names.Count == Occasions.Most
                ? throw table.Fail(
                    column,
                    $"This column has more than {Occasions.Most} occasions.",
                    "Give --time a column that names each sitting of the test, not the time of each answer."
                )
            : names[NameText.ValueKey(spelling)] = spelling;
    }

    public static Responses Apply(
        Table table,
        int column,
        Responses responses,
        PersonIds ids,
        string[] labels,
        InputOptions options
    )
    {
        var seen = new HashSet<(string, string)>();
        foreach (var (id, label) in ids.Zip(labels).Where(row => !seen.Add(row)))
        {
            throw table.FailAtHeader(
                column,
                $"Person {NameText.Quoted(id)} has two rows at the occasion {NameText.Quoted(label)}.",
                "Keep one, or name a column of ids that no two persons share with --id."
            );
        }

        responses = responses.WithOccasions(ids, labels);
        var (occasions, names) = (responses.Occasions, responses.Occasions.Names);
        table.File.Understood("occasions", $"{table.Label(column)}, in the order {string.Join(" < ", names)}");

        // The first person may have missed the first test, which would turn every gain into a loss.
        var orders = Enumerable
            .Range(0, ids.Count)
            .GroupBy(row => occasions.Persons[row], row => occasions.Members[row])
            .Where(own => own.Count() > 1)
            .ToArray();
        int Place(string[] words) =>
            Array.FindIndex(names.Items, name =>
                words.Any(word => name.StartsWith(word, StringComparison.OrdinalIgnoreCase))
            );
        static bool Falls(IEnumerable<double> places) => !places.SequenceEqual(places.Order());
        static double LastNumber(string name) =>
            NameText.Number(
                string.Concat(
                    name.Reverse().SkipWhile(c => !char.IsAsciiDigit(c)).TakeWhile(char.IsAsciiDigit).Reverse()
                )
            );
        var readings = OccasionOrder.Readings(names).Length;
        var doubt =
            readings == 1 ? ""
            : readings > 1 ? "As dates, they can be read in more than one order."
            : Falls(names.Select(name => (double)options.StartOccasions.IndexOf(name)).Where(at => at >= 0))
                ? "The start has them in another."
            : (Place(Later) >= 0 && Place(Later) < Place(Earlier))
            || Falls(names.Where(name => name.Any(char.IsAsciiDigit)).Select(LastNumber))
            || 2 * orders.Count(own => !own.SequenceEqual(own.Order())) > orders.Length
                ? "Their names, or most persons' rows, suggest another."
            : "";

        // Under a saved fit the order is the fit's, whatever that of these rows.
        if (doubt.Length > 0 && options.KnownOccasions.Count == 0)
        {
            table.File.Note(
                Doubtful,
                $"The occasions are taken in the order in which they first appear: {NameText.Listing(names)}. {doubt} "
                    + "If this one is wrong, gain and loss are reversed: number the occasions, write dates as 2026-01-20, or sort the rows by time."
            );
        }

        return responses;
    }
}
