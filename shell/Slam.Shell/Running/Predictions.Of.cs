using Slam.Core;

namespace Slam.Shell;

// The members that compute predictions. The record itself is in Output, which writes it.
public sealed partial record Predictions
{
    /// <summary>Predicts each pair from that person's answers. A pair's own response is used only to judge the result.</summary>
    /// <param name="fit">A fit of any kind.</param>
    /// <param name="data">The answers so far, with the fit's Q. A person who is not among them gets the population's chance.</param>
    /// <param name="pairs">From <see cref="DatasetReader.ReadPairs"/>, or made in memory.</param>
    /// <param name="map">How blocks of work are run; by default on all processors. The result does not depend on it.</param>
    public static Predictions Of(Fit fit, Dataset data, PairFile pairs, BlockMap? map = null)
    {
        Require.That(data.Q == fit.Model.Q, nameof(data), "Must have the fit's Q.");
        Require.That(
            pairs.Pairs.All(pair =>
                pair.Response >= Responses.Missing && pair.Response <= data.Q.Steps.Counts[pair.Item]
            ),
            nameof(pairs),
            "Each response must be 0, 1 or -1, or with partial credit a score of its item."
        );
        using var threads = new ParallelBlockMap();
        var asked = Locate(data, pairs.Pairs, fit.Occasions);
        var scores = Predictor.FromFit(fit).PredictScores(data.Responses, asked, map ?? threads);
        return new(
            at => pairs.Pairs[at],
            [.. scores.Select(chances => chances[^1])],
            data.Q.Steps.Exist ? scores : [],
            [
                .. data.Warnings,
                .. pairs.Warnings,
                .. fit.Fitted.Cautions(data.Responses, statesMastery: false),
                .. fit.SmallGroups(data.Responses.Groups.Names.Contains),
                .. Doubts(fit, data.Responses, pairs.Pairs, asked),
            ]
        );
    }

    /// <summary>Predicts every row of a log, in the file's order, from that person's earlier rows alone.</summary>
    /// <param name="fit">A fit of any kind. Unless it is one over time, only a person's first answer to an item is evidence.</param>
    /// <param name="log">Read with <see cref="InputOptions.OverTime"/>, and with the fit's Q.</param>
    /// <param name="map">How blocks of work are run; by default on all processors. The result does not depend on it.</param>
    public static Predictions EachNext(Fit fit, Dataset log, BlockMap? map = null)
    {
        Require.That(log.Q == fit.Model.Q, nameof(log), "Must have the fit's Q.");
        Refusal.Unless(
            log.Labels.Foreign.Length == 0,
            nameof(log),
            $"The fit has no such items: {NameText.Listing(log.Labels.Foreign)}. Remove their rows, or add them to Q and fit again: an item needs no answers to be predicted."
        );
        using var threads = new ParallelBlockMap();
        var (chances, attempts) = (
            Predictor.FromFit(fit).EachNext(log.Responses, map ?? threads),
            log.Responses.RequireLog()
        );
        string[] ids = [.. log.Ids],
            labels = [.. log.Q.ItemNames.Select((name, j) => log.Labels.Known.ElementAtOrDefault(j) ?? name)];
        var rows = attempts.AsListed();
        PairRow Pair(int at)
        {
            var code = attempts.Codes[rows[at].At];
            return new(
                ids[rows[at].Person],
                AnswerLog.ItemOf(code),
                labels[AnswerLog.ItemOf(code)],
                AnswerLog.AnswerOf(code)
            );
        }

        var unseen = Unseen(fit, Enumerable.Range(0, rows.Length).Select(Pair), rows.Length);
        return new(
            Pair,
            chances,
            [],
            [
                .. log.Warnings,
                .. fit.SmallGroups(log.Responses.Groups.Names.Contains),
                .. fit.Fitted.Cautions(log.Responses, statesMastery: false),
                .. unseen,
            ]
        );
    }

    private static string Share(PairRow[] some, int all) =>
        $"{Wording.Fixed(some.Length, 0)} of {Wording.Count(all, "pair")}";

    private static IEnumerable<Warning> Unseen(Fit fit, IEnumerable<PairRow> pairs, int count)
    {
        if (pairs.Where(pair => !fit.WasAnswered(fit.Model.Q.Steps.FirstRow(pair.Item))).ToArray() is [_, ..] unseen)
        {
            yield return new(
                "unseen-items",
                $"Nobody in the fitted data answered the item of {Share(unseen, count)}: {NameText.Listing(unseen.Select(pair => pair.ItemLabel).Distinct())}. "
                    + ModelText.Of(fit).UnseenItems
            );
        }
    }

    private static PersonItem[] Locate(Dataset data, ValueList<PairRow> pairs, ValueList<string> order)
    {
        var rows = new Dictionary<string, int>(
            pairs.Select(pair => pair.Id).Distinct().Select(id => KeyValuePair.Create(id, PersonItem.Stranger))
        );
        // A person who has occasions is asked at the latest.
        var occasions = data.Responses.Occasions;
        var all =
            occasions.Names.Count == 0
                ? data.Ids.Index()
                : data
                    .Ids.Index()
                    .GroupBy(
                        row => occasions.Persons[row.Index],
                        (_, own) =>
                            own.MaxBy(row =>
                                (
                                    order.IndexOf(occasions.Names[occasions.Members[row.Index]]),
                                    occasions.Members[row.Index]
                                )
                            )
                    );
        foreach (var (row, id) in all.Where(person => rows.ContainsKey(person.Item)))
        {
            if (rows[id] != PersonItem.Stranger)
            {
                Refusal.Unless(
                    false,
                    nameof(data),
                    $"The responses have several persons with the id {NameText.Quoted(id)}, so it is not clear whose answer to predict. Give each person one id."
                );
            }

            rows[id] = row;
        }

        return [.. pairs.Select(pair => new PersonItem(rows[pair.Id], pair.Item))];
    }

    private static IEnumerable<Warning> Doubts(
        Fit fit,
        Responses responses,
        ValueList<PairRow> pairs,
        PersonItem[] asked
    )
    {
        PairRow[] Where(Func<PersonItem, bool> holds) => [.. pairs.Where((_, at) => holds(asked[at]))];
        if (Where(pair => pair.Person == PersonItem.Stranger) is [_, ..] strangers)
        {
            yield return new(
                "unknown-persons",
                $"The responses lack the person of {Share(strangers, pairs.Count)}: {NameText.Listing(strangers.Select(pair => pair.Id).Distinct())}. "
                    + "These get the population's chance."
                    + (
                        strangers.Length == pairs.Count
                            ? " If that is not meant, check that both files spell the ids alike, and InputOptions.IdColumn."
                            : ""
                    )
            );
        }

        foreach (var warning in Unseen(fit, pairs, pairs.Count))
        {
            yield return warning;
        }

        if (
            Where(pair =>
                pair.Person >= 0
                && responses.Answer(pair.Person, fit.Model.Q.Steps.FirstRow(pair.Item)) != Responses.Missing
            )
            is [_, ..] answered
        )
        {
            yield return new(
                "answered-pairs",
                $"The responses already hold an answer for {Share(answered, pairs.Count)}. The chance is that of another try, and it draws on that answer."
                    + (
                        answered.Any(pair => pair.Response != Responses.Missing)
                            ? " If these are the same answers, the AUC and the log-loss flatter the fit."
                            : ""
                    )
            );
        }
    }
}
