using static System.FormattableString;
using static Slam.Core.TraceModel;

namespace Slam.Core;

/// <summary>A fit over time that goes on from an earlier one.</summary>
internal sealed class TraceRefit
{
    // As for other fits, in the chance of a right answer.
    private const double LargeMove = 0.1;

    private readonly Fit earlier;
    private readonly TraceModel old;
    private readonly QMatrix q;
    private readonly ItemMatch match;

    public TraceRefit(Fit earlier, QMatrix q)
    {
        Refusal.Unless(
            earlier.Tracing.IsAvailable,
            nameof(earlier),
            "A fit over time (FitSettings.OverTime) can go on only from another such fit (FitSettings.Start). Leave out one or the other."
        );
        (this.earlier, this.q, old, match) = (earlier, q, earlier.Tracing.Value.Model, new(earlier.Model.Q, q));
    }

    /// <summary>The fit with more items, which have nothing of their own yet.</summary>
    public static Fit WithNewItems(Fit fit, QMatrix q, ItemModel? model)
    {
        var (test, traced) = (NewItems.Extended(fit, q, model ?? ItemModel.Dina), fit.Tracing.Value);
        Refusal.Unless(
            !test.Q.Steps.Exist && test.Models.All(ItemModel.Dina.Equals),
            nameof(q),
            "A fit over time takes only DINA items that are right or wrong."
        );
        var added = Enumerable.Range(fit.Model.Q.ItemCount, test.Q.ItemCount - fit.Model.Q.ItemCount).ToArray();
        var wider = traced.Model with
        {
            Q = test.Q,
            Items = [.. traced.Model.Items, .. new float[added.Length * ItemWidth]],
        };
        traced = new(wider, traced.Skills) { Held = traced.Held };
        return fit with
        {
            Model = FittedModel.Of(traced).Listed,
            Tracing = Reported<TraceFit>.Of(traced),
            Estimable = [.. fit.Estimable, .. added.Select(j => ValueList.Own(new bool[test.GroupCount(j)]))],
            Route = [.. fit.Route, NewItems.Stage(fit.Model.Q, test.Q)],
        };
    }

    /// <summary>Whether the earlier fit estimated this item.</summary>
    public bool IsCarried(int item) => match.Items[item] >= 0 && earlier.WasAnswered(match.Items[item]);

    /// <summary>A fresh start with the earlier values wherever there are any.</summary>
    public TraceStart Carried(TraceStart fresh, bool holdsItems)
    {
        Refusal.Unless(
            fresh.Answers.Where((count, j) => count > 0 && IsCarried(j)).Any(),
            nameof(earlier),
            "No answered item has the name and the attributes of an item of the earlier fit (FitSettings.Start), so nothing ties the two."
        );
        Refusal.Unless(
            old.TimeUnit == 0 || fresh.Model.TimeUnit > 0,
            nameof(earlier),
            "The earlier fit (FitSettings.Start) measured pauses by time, and this log has no times. Name their column (InputOptions.OrderColumn)."
        );
        static ValueList<float> Rows(
            ValueList<float> from,
            IEnumerable<int> places,
            int width,
            ValueList<float>? others = null
        ) =>
            [
                .. places.SelectMany(
                    (place, row) =>
                        place >= 0
                            ? from.Items.Skip(place * width).Take(width)
                            : others?.Items.Skip(row * width).Take(width) ?? new float[width]
                ),
            ];
        int DetailOf(int j) => match.Items[j] < 0 ? -1 : old.Tables.DetailOf[match.Items[j]];
        int[] detailed =
        [
            .. Enumerable.Range(0, q.ItemCount).Where(j => DetailOf(j) >= 0).Union(fresh.Model.Detailed).Order(),
        ];
        return fresh with
        {
            Model = old with
            {
                Q = q,
                Skills = Rows(old.Skills, match.Attributes, SkillWidth, fresh.Model.Skills),
                Items = Rows(old.Items, match.Items, ItemWidth),
                Detailed = new(detailed),
                Details = Rows(old.Details, detailed.Select(DetailOf), DetailWidth),
            },
            Carried = [.. Enumerable.Range(0, q.AttributeCount).Where(k => q.ItemsOfAttribute[k].Any(IsCarried))],
            IsHeld = [.. q.Rows.Select((_, j) => holdsItems && IsCarried(j))],
        };
    }

    /// <summary>The fit without its start, and with what a reader should know of it.</summary>
    public Fit Ended(Fit fit, AnswerLog log, BlockMap map)
    {
        var now = fit.Tracing.Value.Model;
        bool HasMoved(int k) =>
            q.ItemsOfAttribute[k]
                .Where(IsCarried)
                .Select(j => (Now: now.Typical(j), Then: old.Typical(match.Items[j])))
                .ToArray()
                is [_, ..] items
            && Math.Max(
                Math.Abs(items.Average(item => item.Now.Guess - item.Then.Guess)),
                Math.Abs(items.Average(item => item.Now.Mastered - item.Then.Mastered))
            ) > LargeMove;
        (string Code, string[] Names, string Message)[] doubts =
        [
            (
                "moved-attribute",
                [.. q.AttributeNames.Where((_, k) => HasMoved(k))],
                "the chances of a right answer moved by more than 0.1 since the earlier fit, so mastery may mean something else now. Hold the items (FitSettings.HoldItems) to keep its meaning."
            ),
            (
                "unlinked-start",
                [
                    .. q.AttributeNames.Where(
                        (_, k) => fit.Tracing.Value.Skills[k].Learners > 0 && !q.ItemsOfAttribute[k].Any(IsCarried)
                    ),
                ],
                "the earlier fit estimated no item, so nothing carries over."
            ),
            (
                "changed-items",
                [.. q.ItemNames.Where((_, j) => match.Named[j] >= 0 && match.Items[j] < 0)],
                "the attributes are not those of the earlier fit, so the parameters were estimated anew."
            ),
            (
                "held-item-misfit",
                [.. Misfitting(fit.Tracing.Value, log, map).Select(j => q.ItemNames[j])],
                "the held parameters do not predict the answers. Give such an item a new name to have it estimated anew."
            ),
        ];
        return fit with
        {
            Settings = fit.Settings with { Start = null },
            Route =
            [
                Invariant(
                    $"The fit went on from an earlier one, which had estimated {Enumerable.Range(0, q.ItemCount).Count(IsCarried)} of these {q.ItemCount} items."
                ),
                .. fit.Route,
            ],
            Warnings =
            [
                .. fit.Warnings,
                .. doubts
                    .Where(doubt => doubt.Names.Length > 0)
                    .Select(doubt => new Warning(doubt.Code, $"For {Warning.Listing(doubt.Names)} {doubt.Message}")),
            ],
        };
    }

    // An item's attempts with a high predicted chance, and those with a low one, are counted apart: a reversed key cancels in their sum.
    private static IEnumerable<int> Misfitting(TraceFit traced, AnswerLog log, BlockMap map)
    {
        var cells = new (double Count, double Gap)[traced.Model.Q.ItemCount, 2];
        foreach (
            var (code, chance) in log.Codes.Zip(traced.Held.Count > 0 ? TraceRun.EachNext(traced.Model, log, map) : [])
        )
        {
            ref var cell = ref cells[code >> 1, chance > 0.5 ? 1 : 0];
            cell = (cell.Count + 1, cell.Gap + (code & 1) - chance);
        }

        // Hoeffding's bound needs no normal approximation, which an item's few attempts would not bear.
        bool IsOff((double Count, double Gap) cell) =>
            Math.Abs(cell.Gap) > LargeMove * cell.Count
            && 2 * Math.Exp(-2 * cell.Gap * cell.Gap / cell.Count) < RefitWarnings.Level / (2 * traced.Held.Count);
        return traced.Held.Where(j => IsOff(cells[j, 0]) || IsOff(cells[j, 1]));
    }
}
