namespace Slam.Core;

/// <summary>A rival for every attribute that has one.</summary>
/// <param name="Witness">That of the first rival; empty if there is none.</param>
/// <param name="Rivals">Each changes an attribute that those before it leave alone.</param>
/// <param name="Unsettled">The visible attributes for which a rival is neither shown nor excluded.</param>
internal sealed record RivalList(ValueList<SlamModel> Witness, ValueList<Rival> Rivals, ValueList<int> Unsettled)
{
    // All searches after the first share this many budgets.
    private const long Budgets = 8;

    public ValueList<int> Attributes => [.. Rivals.SelectMany(rival => rival.Attributes).Distinct().Order()];

    /// <summary>Goes on from a first rival with one search for each attribute that no rival has changed yet.</summary>
    public static RivalList From(PatternColumns set, AttributePattern[] first, int steps)
    {
        var (list, left, open) = (new RivalList([], [], []), Budgets * steps, new List<int>());
        list = list.With(RivalWitness.Of(set.Test, set.Patterns, first));
        HashSet<int> named = [.. list.Attributes];
        foreach (var k in set.Test.Attributes.Where(k => !named.Contains(k) && !IsPinned(set, k)))
        {
            var search = RivalSearch.Run(set, generic: true, (int)Math.Clamp(left, 0, steps), k);
            left -= search.Steps;
            if (search.Rival is { } rival)
            {
                list = list.With(RivalWitness.Of(set.Test, set.Patterns, rival));
                named.UnionWith(list.Attributes);
            }

            open.AddRange(search.Excluded || !set.Test.Visible.Has(k) ? [] : [k]);
        }

        return list with
        {
            Unsettled = [.. open.Except(named)],
        };
    }

    /// <summary>This list with one more rival, if there is one and it changes another attribute.</summary>
    public RivalList With(ValueList<SlamModel>? witness) =>
        witness is not null && Rival.Of(witness) is var rival && rival.Attributes.Except(Attributes).Any()
            ? new(Witness.Count > 0 ? Witness : witness, [.. Rivals, rival], Unsettled)
            : this;

    /// <summary>The rivals in words, starting in lower case.</summary>
    public string Describe(QMatrix q) =>
        (
            Rivals.Count == 1
                ? $"another pattern set, which differs in {Phrases.Open(q, Attributes)}, gives"
                : $"other pattern sets, which differ in {Attributes.Count} of the {q.AttributeCount} attributes "
                    + $"({Phrases.Open(q, Attributes)}), give"
        )
        + " the same distribution."
        + (Unsettled.Count == 0 ? "" : $" Whether one differs in {Phrases.Open(q, Unsettled)} was not settled.");

    public IdentifiabilityReport Concluding(IdentifiabilityReport report, Conclusion conclusion, string explanation) =>
        report.Concluding(conclusion, explanation, Witness) with
        {
            Rivals = Rivals,
            Unsettled = Unsettled,
        };

    private static bool IsPinned(PatternColumns set, int attribute) =>
        set.Test.Singles[attribute].Length > 0
        && set.Patterns.Any(pattern => pattern.Has(attribute) != set.Patterns[0].Has(attribute));
}
