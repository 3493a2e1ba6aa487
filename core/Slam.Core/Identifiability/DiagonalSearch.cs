namespace Slam.Core;

/// <summary>
/// Conditions A** and B** as a matching: each attribute is matched to two items that require it, perhaps among others,
/// and the items left over must require every attribute.
/// </summary>
internal sealed class DiagonalSearch
{
    private const int Free = -1;
    private const int Reserved = -2;

    private readonly QMatrix q;
    private readonly Budget budget;
    private readonly int[][] itemsOf;
    private readonly int[] owner;
    private readonly int[] visited;
    private int visit;

    private DiagonalSearch(QMatrix q, Predicate<int> usable, int steps)
    {
        (this.q, budget) = (q, new(steps));
        itemsOf = Array.ConvertAll(q.ItemsOfAttribute, items => Array.FindAll(items, usable));
        (owner, visited) = (new int[q.ItemCount], new int[q.AttributeCount]);
        Array.Fill(owner, Free);
    }

    private IEnumerable<int> Attributes => Enumerable.Range(0, q.AttributeCount);

    /// <summary>A** and B** among the usable items.</summary>
    public static ConditionResult Run(QMatrix q, Predicate<int> usable, int steps) =>
        new DiagonalSearch(q, usable, steps).Run();

    /// <summary>A** alone among the usable items.</summary>
    public static ConditionResult TwoDiagonals(QMatrix q, Predicate<int> usable, int steps)
    {
        var search = new DiagonalSearch(q, usable, steps);
        return search.MatchTwice() ?? search.Proof();
    }

    private ConditionResult Run()
    {
        int[] scarce = [.. Attributes.Where(k => itemsOf[k].Length < 3)];
        if (scarce.Length > 0)
        {
            return ConditionResult.Refuted($"Fewer than 3 items require {Phrases.Attributes(q, scarce)}.", scarce);
        }

        if (MatchTwice() is { } failure)
        {
            return failure;
        }

        // A third item for each attribute settles B** without branching.
        int[] twice = [.. owner];
        if (Attributes.All(Match))
        {
            return Proof();
        }

        twice.CopyTo(owner, 0);
        return Cover(new bool[q.ItemCount]) ? Proof()
            : budget.IsSpent ? budget.RanOut
            : ConditionResult.Refuted(
                "Every choice of the two square blocks leaves an attribute that no other item requires: the search "
                    + "was exhaustive."
            );
    }

    private ConditionResult? MatchTwice()
    {
        if (Attributes.Concat(Attributes).All(Match))
        {
            return null;
        }

        // The attributes that the failed attempt reached share too few items (Hall's theorem).
        int[] crowded = [.. Attributes.Where(k => visited[k] == visit)];
        return budget.IsSpent
            ? budget.RanOut
            : ConditionResult.Refuted(
                $"Two square blocks need {2 * crowded.Length} items that require {Phrases.Attributes(q, crowded)}, but Q "
                    + $"has {Phrases.Items(crowded.SelectMany(k => itemsOf[k]).Distinct().Count())}.",
                crowded
            );
    }

    // Some item of an attribute that the leftovers miss has to stay out of the matching: try each.
    private bool Cover(bool[] tried)
    {
        var missed = Attributes
            .Where(k => budget.Spend(itemsOf[k].Length) && !Array.Exists(itemsOf[k], j => owner[j] < 0))
            .Select(k => Array.FindAll(itemsOf[k], j => !tried[j]))
            .MinBy(items => items.Length);
        if (missed is null || budget.IsSpent)
        {
            return !budget.IsSpent;
        }

        foreach (var item in missed.OrderByDescending(j => q.AttributesOfItem[j].Length))
        {
            var attribute = owner[item];
            owner[item] = Reserved;
            var rematched = attribute == Free || Match(attribute);
            if (rematched && Cover(tried))
            {
                return true;
            }

            (owner[item], tried[item]) = (rematched ? Free : attribute, true);
        }

        Array.ForEach(missed, item => tried[item] = false);
        return false;
    }

    private bool Match(int attribute)
    {
        visit++;
        return Augment(attribute);
    }

    private bool Augment(int attribute)
    {
        visited[attribute] = visit;
        var items = budget.Spend(itemsOf[attribute].Length) ? itemsOf[attribute] : [];
        var found = Array.FindIndex(items, j => owner[j] == Free);
        for (var i = 0; found < 0 && i < items.Length; i++)
        {
            var other = owner[items[i]];
            found = other >= 0 && visited[other] != visit && Augment(other) ? i : -1;
        }

        if (found >= 0)
        {
            owner[items[found]] = attribute;
        }

        return found >= 0;
    }

    private ConditionResult Proof()
    {
        int[][] own = [.. Attributes.Select(k => Array.FindAll(itemsOf[k], j => owner[j] == k))];
        return ConditionResult.Proved(
            "S1 and S2 are square blocks with ones on the diagonal, and the other items require every attribute.",
            new([.. own.Select(items => items[0])], [.. own.Select(items => items[1])], [])
        );
    }
}
