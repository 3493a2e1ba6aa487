namespace Slam.Core;

/// <summary>
/// Scores as right and wrong steps, in which a step after a failed one is missing. The likelihood may ignore why it is
/// missing. Anything that compares margins, or draws or hides answers, may not, and works on whole items.
/// </summary>
public static class StepAnswers
{
    /// <summary>The responses with these scores: one column for each row of Q.</summary>
    /// <param name="q">A matrix with <see cref="QMatrix.Steps"/>.</param>
    /// <param name="scores">One row a person, with a score or <see cref="Responses.Missing"/> for each item.</param>
    public static Responses FromScores(QMatrix q, IEnumerable<int[]> scores)
    {
        var (all, counts) = (ValueList.From(scores), q.Steps.Counts);
        foreach (var (person, row) in all.Index())
        {
            Require.That(row.Length == counts.Count, nameof(scores), $"Row {person} must hold {counts.Count} scores.");
            if (
                Enumerable
                    .Range(0, row.Length)
                    .FirstOrDefault(j => row[j] < Responses.Missing || row[j] > counts[j], -1)
                is >= 0
                    and var item
            )
            {
                throw new ArgumentException(
                    $"Row {person} has the score {row[item]} on {q.Steps.Names[item]}, whose scores are 0 to {counts[item]}.",
                    nameof(scores)
                );
            }
        }

        var firsts = Responses.FromRows(all.Select(row => Array.ConvertAll(row, score => Math.Min(score, 1))));
        return Expand(q.Steps, firsts, (person, item) => all[person][item]);
    }

    /// <summary>A person's score on each item, or <see cref="Responses.Missing"/>.</summary>
    public static ValueList<int> Scores(QMatrix q, Responses responses, int person)
    {
        Require.That(responses.ItemCount == q.ItemCount, nameof(responses), $"Must have Q's {q.ItemCount} rows.");
        var scores = Enumerable.Repeat(Responses.Missing, q.Steps.Counts.Count).ToArray();
        foreach (var code in responses.Lists.Of(Require.Index(person, responses.PersonCount)))
        {
            scores[q.Steps.ItemOf(code >> 1)] = q.Steps.StepOf(code >> 1) - 1 + (code & 1);
        }

        return ValueList.Own(scores);
    }

    /// <summary>All steps, from the answers to the first ones.</summary>
    /// <param name="steps">The items.</param>
    /// <param name="firsts">One column an item.</param>
    /// <param name="score">Asked for each person and item whose first step is right, in rising order of both.</param>
    internal static Responses Expand(ItemSteps steps, Responses firsts, Func<int, int, int> score)
    {
        if (!steps.Exist)
        {
            return firsts;
        }

        var (starts, codes) = (new int[firsts.PersonCount + 1], new List<int>());
        for (var person = 0; person < firsts.PersonCount; starts[++person] = codes.Count)
        {
            foreach (var code in firsts.Lists.Of(person))
            {
                var (item, passed) = (code >> 1, (code & 1) == 0 ? 0 : score(person, code >> 1));
                for (var step = 0; step <= passed && step < steps.Counts[item]; step++)
                {
                    codes.Add((2 * (steps.FirstRow(item) + step)) + (step < passed ? 1 : 0));
                }
            }
        }

        var (lists, rows) = (new AnswerLists(starts, [.. codes]), steps.Counts.Sum());
        if (firsts.IsSparse)
        {
            return new(rows, lists, firsts.Weights);
        }

        var (right, answered) = lists.ToBits(rows);
        return new(firsts.PersonCount, rows, right, answered, firsts.Weights);
    }

    /// <summary>Whether each score is at least 1, at least 2 and so on. These are missing only where the whole item is.</summary>
    internal static Responses AtLeast(this Responses responses, ItemSteps steps)
    {
        if (!steps.Exist || responses.AnsweredBits is not { } tried)
        {
            return responses;
        }

        ulong[] answered = [.. tried];
        int[] later = [.. Enumerable.Range(0, responses.ItemCount).Where(steps.IsLater)];
        for (var person = 0; person < responses.PersonCount; person++)
        {
            var words = answered.AsSpan(person * responses.RowWords, responses.RowWords);
            foreach (var row in later)
            {
                words[row >> 6] |= (ulong)Bits.Get(words, row - 1) << row;
            }
        }

        return responses.WithAnswered(answered);
    }

    /// <summary>How many items a person answered, whatever the number of steps that took.</summary>
    internal static int ItemsAnswered(this Responses responses, ItemSteps steps, int person)
    {
        var count = responses.AnswerCount(person);
        foreach (var code in steps.Exist ? responses.Lists.Of(person) : [])
        {
            count -= steps.IsLater(code >> 1) ? 1 : 0;
        }

        return count;
    }

    /// <summary>The items that the persons answered, each person with their weight.</summary>
    internal static double TotalAnswers(this Responses responses, ItemSteps steps) =>
        responses.HasMissing
            ? Enumerable
                .Range(0, responses.PersonCount)
                .Sum(i => responses.Weight(i) * responses.ItemsAnswered(steps, i))
            : responses.TotalWeight * steps.Counts.Count;

    /// <summary>Throws unless the responses have a column for each row of Q.</summary>
    internal static void RequireItems(this Responses responses, QMatrix q)
    {
        if (responses.ItemCount != q.ItemCount)
        {
            throw new ArgumentException(
                $"Must have Q's {q.ItemCount} items, but has {responses.ItemCount}.",
                nameof(responses)
            );
        }
    }

    /// <summary>Throws unless a later step is answered exactly where the one before it is right.</summary>
    internal static void RequireInOrder(this Responses responses, QMatrix q)
    {
        for (var person = 0; q.Steps.Exist && person < responses.PersonCount; person++)
        {
            var due = -1;
            foreach (var code in responses.Lists.Of(person))
            {
                Check(due < 0 ? !q.Steps.IsLater(code >> 1) : due == code >> 1, due < 0 ? code >> 1 : due);
                due = (code & 1) == 1 && q.Steps.IsLater((code >> 1) + 1) ? (code >> 1) + 1 : -1;
            }

            Check(due < 0, due);

            void Check(bool holds, int row)
            {
                if (!holds)
                {
                    throw new ArgumentException(
                        $"Person {person} must have an answer to {q.ItemNames[row]} exactly if the step before it is right. Use StepAnswers.FromScores.",
                        nameof(responses)
                    );
                }
            }
        }
    }
}
