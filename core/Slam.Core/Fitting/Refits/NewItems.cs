namespace Slam.Core;

/// <summary>Adds items without answers to a fit, after its own. Nothing that the fit says of its persons or its items changes.</summary>
internal static class NewItems
{
    public static Fit Added(Fit fit, QMatrix q, ItemModel? model)
    {
        ArgumentNullException.ThrowIfNull(q);
        var (before, test) = (fit.Model.Measurement, Extended(fit, q, model ?? Refits.UsualModel(fit)));
        var (values, count) = (new StartValues(fit, test), test.Q.ItemCount - before.Q.ItemCount);
        var slopes = values.Slopes.Count > 0 ? count : 0;
        ValueList<double> Joined(ValueList<double> own, ValueList<double> all) => [.. own, .. all.Skip(own.Count)];
        GroupFit Wider(GroupFit part)
        {
            var items = new ItemParameters(test, Joined(part.Model.Items.Flat, values.Items.Flat).Items);
            var network = part.Network.Select(own =>
                own with
                {
                    Model = new(items, own.Model.Network, Joined(own.Model.AbilitySlopes, values.Slopes)),
                }
            );
            var listed = new SlamModel(items, part.Model.Patterns, part.Model.Proportions).ForClasses(
                fit.Settings.AllowedPatterns,
                fit.Settings.Prerequisites
            );
            return part with
            {
                Model = FittedModel.Of(listed, network).Listed,
                Network = network,
                Estimable =
                [
                    .. part.Estimable,
                    .. Enumerable
                        .Range(before.Q.ItemCount, count)
                        .Select(j => ValueList.Own(new bool[test.GroupCount(j)])),
                ],
                ParameterCount = part.ParameterCount + slopes,
            };
        }

        ParameterDraw Drawn(ParameterDraw draw, int index) =>
            values.At(draw, index) is var all
                ? draw with
                {
                    Probabilities = Joined(draw.Probabilities, all.Probabilities),
                    Slopes = Joined(draw.Slopes, all.Slopes),
                }
                : draw;
        var whole = Wider(fit.AsGroup("", 0));
        var wider = fit with
        {
            Model = whole.Model,
            Network = whole.Network,
            Estimable = whole.Estimable,
            ParameterCount = whole.ParameterCount,
            Groups = [.. fit.Groups.Select(Wider)],
            Draws = [.. fit.Draws.Select(draws => ValueList.From(draws.Select(Drawn)))],
            Route = [.. fit.Route, Stage(before.Q, test.Q)],
        };
        Refusal.Unless(
            wider.Mastery() == fit.Mastery()
                && fit.Model.Patterns.Select((_, l) => fit.Model.OpenIn(l) == wider.Model.OpenIn(l)).All(same => same),
            nameof(q),
            "The new items tell apart patterns that the fit could not, so it cannot say who would answer them rightly. Collect answers, and go on from this fit (FitSettings.Start)."
        );
        return wider;
    }

    public static string Stage(QMatrix before, QMatrix after) =>
        $"Added without answers, with the parameters of typical items: {Warning.Listing(after.ItemNames.Skip(before.ItemCount))}.";

    /// <summary>The fit's test with the new items of a Q-matrix.</summary>
    public static MeasurementModel Extended(Fit fit, QMatrix q, ItemModel model)
    {
        var (test, old, match) = (fit.Model.Measurement, fit.Model.Q, new ItemMatch(fit.Model.Q, q));
        int[] rows = [.. Enumerable.Range(0, q.ItemCount).Where(j => match.Named[j] < 0)];
        string ItemOf(int row) => q.Steps.Names[q.Steps.ItemOf(row)];
        string[] changed =
        [
            .. q.ItemNames.Where(
                (_, j) => match.Named[j] >= 0 ? match.Items[j] < 0 : old.Steps.Names.Contains(ItemOf(j))
            ),
        ];
        string[] unknown =
        [
            .. rows.SelectMany(q.RequiredBy)
                .Distinct()
                .Where(k => match.Attributes[k] < 0)
                .Select(k => q.AttributeNames[k]),
        ];
        var problem =
            fit.Occasions.Count > 0 ? $"Items cannot be added to a fit over occasions. {SeriesPosterior.AloneRemedy}"
            : fit.LearnedQ.IsAvailable
                ? "This fit found its own Q, whose certainty covers just its items. Go on from it with that Q as given (FitSettings.Start)."
            : unknown.Length > 0
                ? $"The fit has no attribute {Warning.Listing(unknown)}; it has {Warning.Listing(old.AttributeNames)}. A new attribute needs answers."
            : changed.Length > 0
                ? $"The fit has {Warning.Listing(changed)} with other attributes or steps. Give a changed item a new name."
            : rows.Length == 0 ? "The fit has all of these items already."
            : "";
        Refusal.Unless(problem.Length == 0, nameof(q), problem);
        var all = QMatrix
            .FromPatterns([.. old.Rows, .. rows.Select(j => match.Earlier(q.RequiredBy(j)))])
            .WithAttributeNames(old.AttributeNames)
            .AsSteps([.. old.Rows.Select((_, row) => old.Steps.Names[old.Steps.ItemOf(row)]), .. rows.Select(ItemOf)])
            .WithItemNames([.. old.ItemNames, .. rows.Select(j => q.ItemNames[j])]);
        return MeasurementModel
            .FromModels(all, [.. test.Models, .. rows.Select(_ => model)])
            .WithMonotonicity(test.Monotonicity)
            .Holding(j => j < old.ItemCount ? test.HeldAt(j) : null, test.HoldsScale);
    }
}
