using System.Buffers;
using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// Hands a part t of a pattern's share to a neighbour: all of it is a move, and less a split. With everything else held
/// fixed the log-likelihood changes by exactly Σ w log(1 + t φ (ρ − 1)), where ρ is a person's likelihood ratio on the
/// few items that differ.
/// </summary>
internal static class EditMove
{
    // The refit recovers some loss, so offers that fall short by this much of the criterion are still tried.
    private const double Slack = 4;

    public static Trial Improve(Trial trial)
    {
        var (context, posteriors, theta) = (trial.Context, trial.Posteriors, trial.Theta);
        Offer[] offers =
        [
            .. context
                .Map.Map(trial.Patterns.Count, l => Offers(trial, trial.Patterns[l], posteriors.Members[l], theta))
                .SelectMany(offer => offer)
                .OrderByDescending(offer => offer.Gain),
        ];
        Offer[] batch =
        [
            .. offers.Where(offer => offer.Gain > 0).DistinctBy(offer => offer.From).DistinctBy(offer => offer.To),
        ];
        var edited = trial.FirstBatch(batch, accepted => Accept(trial, accepted))
            ?? trial.EachInTurn(offers, (current, offer) =>
                current.Patterns.Contains(offer.From) ? Accept(current, [offer]) : null
            );

        // The halves of a split may belong hundreds of edits apart, and relocation takes them there at once.
        return edited.Improves(trial) && Relocation.Settle(edited) is var settled && settled.Improves(edited)
            ? settled
            : edited;
    }

    private static Trial Accept(Trial trial, Offer[] offers) =>
        trial.Context.Refit(
            trial.Shares.SelectMany(share =>
                Array.Find(offers, offer => offer.From == share.Pattern) switch
                {
                    null => [share],
                    { Part: 1 } move => [share with { Pattern = move.To }],
                    var split => new Share[]
                    {
                        new(split.From, (1 - split.Part) * share.Persons),
                        new(split.To, split.Part * share.Persons),
                    },
                }
            ),
            trial.Theta
        );

    private static List<Offer> Offers(Trial trial, AttributePattern pattern, Member[] members, double[] theta)
    {
        var (context, rows) = (trial.Context, trial.State.Sample.Rows);
        var (offers, seen) = (new List<Offer>(), new HashSet<AttributePattern>(trial.Patterns));
        var (edited, terms) = (pattern.Words.ToArray(), new double[members.Length]);
        double[] weights = [.. members.Select(member => rows.Weight(member.Row))];
        foreach (var edit in context.Edits.Around(pattern))
        {
            var to = edit.Apply(pattern.Words, edited) ? new(pattern.Length, [.. edited]) : pattern;
            edit.Undo(pattern.Words, edited);
            if (
                ReferenceEquals(to, pattern)
                || !seen.Add(to)
                || !Ratios(context, pattern, to, edit.Items, members, theta, terms)
            )
            {
                continue;
            }

            var slope = 0.0;
            for (var m = 0; m < terms.Length; m++)
            {
                terms[m] = members[m].Posterior * (terms[m] - 1);
                slope += weights[m] * terms[m];
            }

            // The change is concave in t, so its slope at 0 bounds it.
            if (2 * slope > -Slack && 2 * Change(terms, weights, 1) is var moved && moved > -Slack)
            {
                offers.Add(new(pattern, context.Space.Representative(to)!, 1, moved));
            }

            var cost = context.Criterion.Cost(trial.Patterns.Count + 1, to.DistanceTo(pattern), to.Length);
            if (
                2 * slope > cost - Slack
                && BestPart(terms, weights) is var part
                && (2 * Change(terms, weights, part)) - cost is var split
                && split > -Slack
            )
            {
                offers.Add(new(pattern, context.Space.Representative(to)!, part, split));
            }
        }

        return offers;
    }

    // Writes each member's ρ; false if the test cannot tell the patterns apart.
    private static bool Ratios(
        SearchContext context,
        AttributePattern from,
        AttributePattern to,
        int[] items,
        Member[] members,
        double[] theta,
        double[] ratios
    )
    {
        var (rows, differs) = (context.Sample.Rows, false);
        Span<double> factors = [1, 1, 1, 1];
        Array.Fill(ratios, 1);
        foreach (var j in items)
        {
            var (before, after) = (context.Measurement.SlotOf(j, from.Words), context.Measurement.SlotOf(j, to.Words));
            if (before == after)
            {
                continue;
            }

            (factors[2], factors[3], differs) = (
                (1 - theta[after]) / (1 - theta[before]),
                theta[after] / theta[before],
                true
            );
            var (right, answered, words) = (rows.RightBits, rows.AnsweredBits, rows.RowWords);
            for (var m = 0; m < members.Length; m++)
            {
                var at = (members[m].Row * words) + (j >> 6);
                var answer = ((right[at] >> j) & 1) + (answered is null ? 2 : 2 * ((answered[at] >> j) & 1));
                ratios[m] = double.MinNative(ratios[m] * factors[(int)answer], 1e100);
            }
        }

        return differs;
    }

    private static double Change(double[] terms, double[] weights, double part)
    {
        // Rented, because a fresh array for every edit of every pattern piles up as garbage on a large sample.
        var rented = ArrayPool<double>.Shared.Rent(terms.Length);
        var logs = rented.AsSpan(0, terms.Length);
        for (var m = 0; m < terms.Length; m++)
        {
            logs[m] = double.MaxNative(1 + (part * terms[m]), 1e-100);
        }

        TensorPrimitives.Log<double>(logs, logs);
        var change = 0.0;
        for (var m = 0; m < logs.Length; m++)
        {
            change += weights[m] * logs[m];
        }

        ArrayPool<double>.Shared.Return(rented);
        return change;
    }

    // Newton's method on the logit of t, in steps of bounded length.
    private static double BestPart(double[] terms, double[] weights)
    {
        var part = 0.2;
        for (var step = 0; step < 5; step++)
        {
            var (slope, bend) = (0.0, 1e-12);
            for (var m = 0; m < terms.Length; m++)
            {
                var score = terms[m] / (1 + (part * terms[m]));
                (slope, bend) = (slope + (weights[m] * score), bend + (weights[m] * score * score));
            }

            var odds = part / (1 - part) * Math.Exp(Math.Clamp(slope / (bend * part * (1 - part)), -1.5, 1.5));
            part = odds / (1 + odds);
        }

        return part;
    }

    private sealed record Offer(AttributePattern From, AttributePattern To, double Part, double Gain);
}
