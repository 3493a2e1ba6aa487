using System.Runtime.InteropServices;
using Slam.Core;

namespace Slam.Shell;

/// <summary>How a log spells its items. Equality ignores it.</summary>
/// <param name="Known">For each item of Q its first spelling, or null if the log lacks it.</param>
/// <param name="Foreign">The items that Q lacks.</param>
internal sealed record ItemLabels(string?[] Known, string[] Foreign)
{
    public static ItemLabels None { get; } = new([], []);

    public static ItemLabels Of(LongRows rows, int items)
    {
        var known = new string?[items];
        foreach (var (at, item) in rows.Items.Index().Where(spelling => spelling.Item >= 0))
        {
            known[item] ??= rows.Spellings[at];
        }

        return new(known, [.. rows.Spellings.Where((_, at) => rows.Items[at] < 0)]);
    }

    public bool Equals(ItemLabels? other) => other is not null;

    public override int GetHashCode() => 0;
}

/// <summary>Every row of a long table as an attempt.</summary>
internal static class OrderedLog
{
    /// <summary>
    /// The log, and the column of its times if it has any. A column that was asked for puts the attempts in order. One that was
    /// only found never does, but it measures the pauses if it agrees with the rows.
    /// </summary>
    public static (AnswerLog Log, string Column) Of(Table table, LongRows rows, InputOptions options)
    {
        var problem =
            table.Cells.AreScores ? "Over time, answers must be right or wrong."
            : options.Attempts == Attempts.Last ? "Over time every attempt counts, not only the last."
            : null;
        if (problem is not null)
        {
            throw table.FailAtHeader(
                -1,
                problem,
                $"Leave out {(table.Cells.AreScores ? "--partial-credit" : "--attempts")}."
            );
        }

        var (column, by) = (rows.Columns.Order, table.Label(rows.Columns.Order));
        var isAsked = column >= 0 && options.OrderColumn.Length > 0;
        var isTimed =
            isAsked
            || (
                column >= 0
                && rows.Columns.Orders.Zip(rows.Clocks).All(clock => Agrees(table, rows, clock.First, clock.Second))
                && rows.Times.Any(time => time != rows.Times[0])
            );
        (int, int) Row(int at)
        {
            var (person, spelling, answer) = rows[at];
            return rows.Items[spelling] is >= 0 and var item ? (person, AnswerLog.Code(item, answer)) : (-1, 0);
        }

        table.File.Understood("attempts", isTimed ? $"all, timed by {by}" : "all, by row");
        return (
            AnswerLog.Of(rows.Persons.Count, rows.Count, Row, isTimed ? CollectionsMarshal.AsSpan(rows.Times) : []),
            isAsked ? options.OrderColumn
            : isTimed ? table.Name(column)
            : ""
        );
    }

    private static bool Agrees(Table table, LongRows rows, int column, List<double> times)
    {
        var latest = new double[rows.Persons.Count];
        Array.Fill(latest, double.MinValue);
        for (var at = 0; at < rows.Count; at++)
        {
            var (person, time) = (rows[at].Person, times[at]);
            if (!double.IsFinite(time) || time < latest[person])
            {
                table.File.Note(
                    "doubtful-order",
                    $"The attempts were taken in the order of the rows and without times, as {table.Label(column)} {(double.IsFinite(time) ? "goes back" : "holds no time")} in line {rows.Line(at)}. "
                        + $"Choose with InputOptions.OrderColumn {table.Argument(column)} or InputOptions.OrderColumn rows."
                );
                return false;
            }

            latest[person] = time;
        }

        return true;
    }
}
