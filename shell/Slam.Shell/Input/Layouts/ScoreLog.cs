using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// The scores of a file under partial credit. A reader takes each item for its first step, right if the score is above 0,
/// and leaves the scores here, from which the later steps follow.
/// </summary>
/// <param name="table">The file.</param>
/// <param name="known">The matrix of one row a step; null if the highest scores are to give the steps.</param>
internal sealed class ScoreLog(Table table, QMatrix? known)
{
    // In the order of the file.
    private readonly List<(int Person, int Item, int Score)> scores = [];
    private readonly Dictionary<(int Item, int Score), (long Line, int Column)> firstSeen = [];

    /// <summary>Whether the last of a person's attempts at an item counts, and not the first.</summary>
    public bool KeepsLast { get; init; }

    /// <summary>A matrix whose steps get names, which the file's own names may clash with.</summary>
    public static QMatrix Named(Table table, Func<QMatrix> build)
    {
        try
        {
            return build();
        }
        catch (ArgumentException problem)
        {
            throw table.FailAtHeader(-1, Problems.MessageOf(problem), "");
        }
    }

    public static void RequireWithin(Table table, ItemSteps steps, int item, int score, long line, int column)
    {
        if (score > steps.Counts[item])
        {
            throw table.File.Fail(
                line,
                column,
                $"The score {score} is above the {NameText.Counted(steps.Counts[item], "step")} of item {NameText.Quoted(steps.Names[item])}.",
                $"Correct it, or fit with a Q that has a row for each of the item's steps. If {score} marks a missing answer, add --missing {score}."
            );
        }
    }

    /// <summary>Records a score above 0.</summary>
    public void Add(int person, int item, int score, long line, int column)
    {
        scores.Add((person, item, score));
        if (known is null)
        {
            firstSeen.TryAdd((item, score), (line, column));
        }
        else
        {
            RequireWithin(table, known.Steps, item, score, line, column);
        }
    }

    /// <summary>The steps of the persons whose scores were added since the last call.</summary>
    /// <param name="items">The reader's matrix, which may have taken its names from the file.</param>
    /// <param name="firsts">The answers to the first steps.</param>
    public (QMatrix Q, Responses Responses) Expand(QMatrix items, Responses firsts)
    {
        var q = Named(table, () => known is null ? items.WithSteps(HighestScores(items))
            : known.Steps.Names == items.ItemNames ? known
            : known.AsSteps(known.Rows.Select((_, row) => items.ItemNames[known.Steps.ItemOf(row)])));
        var (sorted, at) = (
            (KeepsLast ? Enumerable.Reverse(scores) : scores).OrderBy(entry => (entry.Person, entry.Item)).ToArray(),
            0
        );
        scores.Clear();
        return (q, StepAnswers.Expand(q.Steps, firsts, (person, item) =>
            {
                while ((sorted[at].Person, sorted[at].Item) != (person, item))
                {
                    at++;
                }

                return sorted[at].Score;
            }));
    }

    // Without steps from Q, a score that stands apart is more likely a missing code or a weight than a count of steps.
    private int[] HighestScores(QMatrix items)
    {
        var highest = Enumerable.Repeat(1, items.ItemCount).ToArray();
        foreach (var ((item, score), (line, column)) in firstSeen.OrderBy(entry => entry.Key))
        {
            highest[item] =
                score == 1 || firstSeen.ContainsKey((item, score - 1))
                    ? score
                    : throw table.File.Fail(
                        line,
                        column,
                        $"Item {NameText.Quoted(items.ItemNames[item])} has the score {score}, but nobody scored {score - 1}.",
                        $"If {score} marks a missing answer, add --missing {score}. Otherwise recode the item without the gap, or state its steps in a column step of Q."
                    );
        }

        return highest;
    }
}
