namespace Slam.Core;

/// <summary>
/// The search for another set of classes that carries the same Θ: the step that the proof of Theorem 1 leaves out. From
/// the true labels it changes one thing, then repairs what that breaks in every possible way.
/// </summary>
internal sealed class RivalSearch
{
    private const int DeepestRecursion = 1000;

    private readonly PatternColumns set;
    private readonly Budget budget;
    private readonly Relabelling labels;
    private readonly int[] probed;
    private readonly int[] constantRows;
    private readonly List<int> touched = [];
    private readonly bool[] isTouched;
    private readonly int? target;

    private RivalSearch(PatternColumns set, bool generic, int steps, int? target)
    {
        this.target = target;
        (this.set, budget, isTouched) = (set, new(steps), new bool[set.Q.ItemCount]);
        labels = new(set, generic, budget);

        // An item on one attribute, with both answers among the patterns, pins that attribute.
        var pinned = Array.ConvertAll(set.Test.Singles, items => items.Length > 0 && !labels.HasConstantRow(items[0]));
        for (var l = 0; l < set.Count; l++)
        {
            pinned.CopyTo(labels.Locked, l * pinned.Length);
        }

        probed = [.. set.Test.Visible.Attributes.Where(k => !pinned[k])];
        constantRows =
        [
            .. Enumerable
                .Range(0, set.Q.ItemCount)
                .Where(j =>
                    set.Test.Merges(j) && !set.Test.Required(j).All(set.Test.Visible.Has) && labels.HasConstantRow(j)
                ),
        ];
    }

    /// <summary>A stand-in for each pattern, together another set of classes; null if none was found.</summary>
    public AttributePattern[]? Rival { get; private set; }

    /// <summary>The same classes in another order that carries Θ; null if none was met.</summary>
    public AttributePattern[]? Exchange { get; private set; }

    /// <summary>Whether it is proved that there is no rival.</summary>
    public bool Excluded { get; private set; }

    public long Steps => budget.Used;

    /// <summary>Looks for a rival to generic values of Θ, or to any values at all.</summary>
    /// <param name="set">The true patterns.</param>
    /// <param name="generic">Whether all combinations of an item differ in θ.</param>
    /// <param name="steps">The budget.</param>
    /// <param name="target">
    /// If given, only rivals count that change this attribute or, if it is hidden, the constant row of one of its items.
    /// </param>
    public static RivalSearch Run(PatternColumns set, bool generic, int steps, int? target = null)
    {
        var search = new RivalSearch(set, generic, steps, target);
        search.Excluded = !search.FlipWholeAttributes() && !search.Explore(0);
        return search;
    }

    private IEnumerable<int> Probed(int depth) => probed.Where(k => depth > 0 || k == (target ?? k));

    private bool IsAimedAt(int item) => target is not { } k || (!set.Test.Visible.Has(k) && set.Q.Rows[item].Has(k));

    // The commonest rival, and one that would take as many repairs as there are patterns.
    private bool FlipWholeAttributes()
    {
        foreach (var k in Probed(0).Where(k => set.Patterns.All(pattern => pattern.Has(k) == set.Patterns[0].Has(k))))
        {
            var entries = Enumerable.Range(0, set.Count).Select(l => (l * set.Q.AttributeCount) + k).ToList();
            entries.ForEach(labels.Flip);
            if (labels.Repair(set.Q.ItemsOfAttribute[k]) is null && labels.Permit() is null)
            {
                Rival = labels.Patterns;
                return true;
            }

            entries.ForEach(labels.Flip);
        }

        return false;
    }

    // True when the search is over: a rival is found or the budget is spent.
    private bool Explore(int depth)
    {
        if (depth > DeepestRecursion)
        {
            budget.Exhaust();
        }

        if (!budget.Spend(8))
        {
            return true;
        }

        if ((labels.Repair(touched) ?? labels.Permit()) is { } entries)
        {
            return FlipEach(entries, depth, orElse: null);
        }

        if (depth > 0 && IsRival())
        {
            return true;
        }

        // Any other set of classes differs in a visible attribute or in a constant row.
        budget.Spend((long)set.Count * probed.Length);
        var open =
            from k in Probed(depth)
            from l in Enumerable.Range(0, set.Count)
            select (l * set.Q.AttributeCount) + k;
        return FlipEach([.. open.Where(entry => !labels.Locked[entry])], depth, () => ReverseEachRow(depth));
    }

    // Once an entry's flip has led nowhere, the later branches keep it as it is.
    private bool FlipEach(int[] entries, int depth, Func<bool>? orElse)
    {
        foreach (var entry in entries)
        {
            labels.Locked[entry] = true;
            labels.Flip(entry);
            if (ExploreTouching(set.Q.ItemsOfAttribute[entry % set.Q.AttributeCount], depth))
            {
                return true;
            }

            labels.Flip(entry);
        }

        var over = orElse?.Invoke() ?? false;
        Array.ForEach(entries, entry => labels.Locked[entry] = false);
        return over;
    }

    private bool ReverseEachRow(int depth)
    {
        var items = Array.FindAll(constantRows, j => labels.Demanded[j] is null && (depth > 0 || IsAimedAt(j)));
        foreach (var item in items)
        {
            labels.Demanded[item] = !labels.IsCapable(item, 0);
            if (ExploreTouching([item], depth))
            {
                return true;
            }

            labels.Demanded[item] = labels.IsCapable(item, 0);
        }

        Array.ForEach(items, item => labels.Demanded[item] = null);
        return false;
    }

    private bool ExploreTouching(int[] items, int depth)
    {
        var added = Array.FindAll(items, item => !isTouched[item]);
        touched.AddRange(added);
        Array.ForEach(added, item => isTouched[item] = true);
        var over = Explore(depth + 1);
        Array.ForEach(added, item => isTouched[item] = false);
        touched.RemoveRange(touched.Count - added.Length, added.Length);
        return over;
    }

    private bool IsRival()
    {
        var patterns = labels.Patterns;
        int[] changed = [.. Enumerable.Range(0, set.Count).Where(l => patterns[l] != set.Patterns[l])];
        budget.Spend((8L * set.Count) + (4L * changed.Length * set.Q.ItemCount));
        var before = changed.Select(l => set.Test.ClassOf(set.Patterns[l].Words, set.Column(l))).ToHashSet();
        if (before.SetEquals(changed.Select(l => set.Test.ClassOf(patterns[l].Words))))
        {
            Exchange ??= patterns;
            return false;
        }

        Rival = patterns;
        return true;
    }
}
