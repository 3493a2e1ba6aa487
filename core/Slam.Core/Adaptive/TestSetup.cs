namespace Slam.Core;

/// <summary>A rule's names as places in a bank, checked once for all persons.</summary>
internal sealed class TestSetup
{
    private readonly (FittedModel Model, Lazy<ItemBank> Bank)[] banks;

    public TestSetup(GroupModels models, TestRule rule, Fit? fit)
    {
        ArgumentNullException.ThrowIfNull(rule);
        Refusal.Unless(
            models.Everybody.Listed.Patterns.Count > 0,
            nameof(fit),
            "Items are chosen for a person who keeps one pattern through the test, and in a fit over time (FitSettings.OverTime) persons learn. "
                + "To choose practice, predict the learner's chance on the items in question."
        );
        var q = models.Everybody.Q;
        banks =
        [
            .. models
                .Groups.Select(group => group.Scorer.Model)
                .Prepend(models.Everybody)
                .Select(model => (model, new Lazy<ItemBank>(() => new(model)))),
        ];
        var excluded = rule.Excluded.Select(name => q.Steps.Names.PlaceOf(name, "item")).ToHashSet();
        var known = Enumerable
            .Range(0, Bank.Count)
            .Where(item => !excluded.Contains(item))
            .ToLookup(item => fit?.Estimable[q.Steps.FirstRow(item)].Contains(true) ?? true);
        Items = [.. known[true]];
        Interest =
            rule.Attributes.Count == 0
                ? [.. Enumerable.Range(0, q.AttributeCount)]
                : [.. rule.Attributes.Select(name => q.AttributeNames.PlaceOf(name, "attribute")).Distinct().Order()];
        Undetermined = [.. (fit?.Mastery() ?? []).Select(one => one.IsUndetermined)];
        Orders = fit is { Prerequisites.IsAvailable: true } ? SupportedOrders.WithAssumed(fit) : null;
        Needs = Blueprint.Of(Bank, Interest, rule.LeastPerAttribute);
        // However the earlier persons used their items, the cap leaves this many open to the next.
        var assured = Math.Max(1, (int)(Items.Length * rule.ExposureCap / (1 + rule.ExposureCap)));
        Length = rule is { Length: 0, ExposureCap: < 1 } ? assured : rule.Length;
        Check(rule);
        string[] unmeasured = [.. Blueprint.Of(Bank, Interest, 1).After(Items).Unmet.Select(k => q.AttributeNames[k])];
        Warnings =
        [
            .. Warn(
                "uncalibrated-items",
                [.. known[false].Select(item => q.Steps.Names[item])],
                "The fit had too few answers to estimate these items, so they are never given"
            ),
            .. Warn(
                "unmeasured-attributes",
                unmeasured,
                "No item of the bank requires these attributes, so what is said of them rests on the others"
            ),
            .. Warn(
                "undetermined-attributes",
                [.. Interest.Where(k => fit is not null && Undetermined[k]).Select(k => q.AttributeNames[k])],
                "In some patterns no item can tell whether these attributes are mastered, so their accuracy rests on an even spread"
            ),
            .. rule.ExposureCap < 1 && Length > assured
                ?
                [
                    new(
                        "tight-cap",
                        $"Under this cap only {assured} items are sure to be open to each person, so some tests may end early."
                    ),
                ]
                : Array.Empty<Warning>(),
            .. fit?.FailedChallenges() ?? [],
        ];
    }

    /// <summary>Everybody's bank.</summary>
    public ItemBank Bank => banks[0].Bank.Value;

    /// <summary>The items that may be given.</summary>
    public int[] Items { get; }

    /// <summary>The most items of a test, or 0.</summary>
    public int Length { get; }

    public int[] Interest { get; }

    /// <summary>For each attribute of a fit, whether equivalent patterns differ in it.</summary>
    public bool[] Undetermined { get; }

    public Blueprint Needs { get; }

    public SupportedOrders? Orders { get; }

    public ValueList<Warning> Warnings { get; }

    public ItemBank BankOf(FittedModel model) =>
        (
            Array.Find(banks, one => ReferenceEquals(one.Model, model)).Bank
            ?? Array.Find(banks, one => one.Model.Equals(model)).Bank
        )?.Value
        ?? throw new ArgumentException("The learner must come from the same fit as the test.", nameof(model));

    private static Warning[] Warn(string code, string[] names, string message) =>
        names.Length == 0 ? [] : [new(code, $"{message}: {Warning.Listing(names)}.")];

    private void Check(TestRule rule)
    {
        var (names, least) = (Bank.Model.Q.AttributeNames, rule.LeastPerAttribute);
        Refusal.Unless(
            Items.Length > 0,
            nameof(rule),
            "The bank is empty: every item is excluded (TestRule.Excluded), or had too few answers in the fit."
        );

        // Under the cap, an item serves only that share of the persons.
        var lacking = Needs.After(Items).Lacking;
        string[] scarce =
        [
            .. Interest
                .Where(k => (least - lacking[k]) * rule.ExposureCap < least - 1e-9)
                .Select(k => $"{names[k]} ({least - lacking[k]})"),
        ];
        Refusal.Unless(
            scarce.Length == 0,
            nameof(rule),
            $"The bank has too few items to give each person {least} on {Warning.Listing(scarce)}. Ask for fewer (TestRule.LeastPerAttribute)"
                + (rule.ExposureCap < 1 ? ", or raise the cap (TestRule.ExposureCap)." : ", or add items.")
        );
        Refusal.Unless(
            rule.ExposureCap == 1 || Items.Length * rule.ExposureCap >= rule.Length - 1e-9,
            nameof(rule),
            $"A bank of {Items.Length} items cannot give each person {rule.Length} under this cap. Raise it (TestRule.ExposureCap), or shorten the test (TestRule.Length)."
        );
        var planned = Needs.Plan(Items).Count;
        Refusal.Unless(
            Length == 0 || planned <= Length,
            nameof(rule),
            $"The shortest test found with {least} on each attribute has {planned} items, not {Length}. Lengthen the test (TestRule.Length), or ask for fewer (TestRule.LeastPerAttribute)."
        );
    }
}
