namespace Slam.Core;

/// <summary>Pairs of attributes on both of which no person's answers bear.</summary>
internal static class UnlinkedAttributes
{
    public const string Code = "unlinked-attributes";

    /// <summary>The pairs, each with the lower index first. An attribute that no item requires is in none.</summary>
    public static IEnumerable<(int First, int Second)> Of(QMatrix q, Responses responses)
    {
        var links = Links(q, responses);
        int[] measured = [.. Enumerable.Range(0, links.Length).Where(k => q.ItemsRequiring(k).Count > 0)];
        return from first in measured
            from second in measured
            where first < second && !links[first].Has(second)
            select (first, second);
    }

    /// <summary>
    /// Where the attributes fall into blocks that no chain of persons links, the likelihood sees only each block's own
    /// distribution. The shortest list then ties blocks together at will, which invents orders and bends the shares.
    /// This refits on every combination of the blocks' patterns, if the settings allow them all.
    /// </summary>
    public static Selection AsIndependent(FitContext context, Selection selection)
    {
        var (q, rows) = (context.Measurement.Q, context.Sample.Rows);
        var links = Links(q, rows);
        var blocks = Booklets
            .Components(links, [.. Enumerable.Range(0, links.Length).Where(k => links[k].Has(k))])
            .ConvertAll(block => AttributePattern.FromAttributes(q.AttributeCount, block));
        if (blocks.Count < 2)
        {
            return selection;
        }

        // An attribute that no answer bears on goes with the first block.
        blocks[0] = blocks.Skip(1).Aggregate((all, block) => all.Union(block)).Complement();
        if (Product(context, selection.Refit.State.Model, blocks) is not { } start)
        {
            return selection;
        }

        // EM drifts along what the likelihood cannot see, so the product is taken again once it has come to rest.
        var rested = context.Polish(context.Run(Estimator.Em, start)).State.Model;
        return selection with
        {
            Refit = context.Run(Estimator.Em, Product(context, rested, blocks)!),
            Route =
            [
                .. selection.Route,
                $"No answers link {blocks.Count} blocks of attributes, so they are taken as independent: the "
                    + $"{start.Patterns.Count} patterns are all combinations of the blocks' own.",
            ],
        };
    }

    public static IEnumerable<Warning> Warnings(QMatrix q, Responses responses)
    {
        var pairs = Of(q, responses)
            .Select(pair => $"{q.AttributeNames[pair.First]} with {q.AttributeNames[pair.Second]}");
        if (Warning.Listing(pairs) is { Length: > 0 } listing)
        {
            yield return new(
                Code,
                $"No person's answers bear on both of these attributes: {listing}. How mastery of the two goes "
                    + "together, and any order between them, is not observed. Give some persons items of both."
            );
        }
    }

    // A log has nearly a booklet a person, which would not fit in memory as bits.
    private static AttributePattern[] Links(QMatrix q, Responses responses) =>
        !responses.HasMissing ? []
        : !responses.IsSparse ? Booklets.Of(responses).Links(q)
        : Booklets.Links(
            q,
            Enumerable.Range(0, responses.PersonCount).Where(responses.IsInformative).Select(responses.Lists.ItemsOf)
        );

    private static SlamModel? Product(FitContext context, SlamModel model, List<AttributePattern> blocks)
    {
        var most = Math.Max(
            model.Patterns.Count,
            Math.Min(CandidateSet.MostUnscreened, Limits.Candidates(model.Q.ItemCount))
        );
        (AttributePattern Pattern, double Share)[] product = [(AttributePattern.None(model.Q.AttributeCount), 1)];
        foreach (var block in blocks)
        {
            var margin = model
                .Patterns.Zip(model.Proportions)
                .GroupBy(p => p.First.Intersect(block), p => p.Second)
                .ToArray();
            if ((long)product.Length * margin.Length > most)
            {
                return null;
            }

            product =
            [
                .. from all in product from own in margin select (all.Pattern.Union(own.Key), all.Share * own.Sum()),
            ];
        }

        Array.Sort(product);
        return product.All(entry => context.Space.Representative(entry.Pattern) == entry.Pattern)
            ? new(model.Items, [.. product.Select(entry => entry.Pattern)], [.. product.Select(entry => entry.Share)])
            : null;
    }
}
