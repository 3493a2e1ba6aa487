namespace Slam.Core;

/// <summary>
/// Draws a fit's parameters from their posterior, by a Gibbs sampler that starts at the estimates. A person's probabilities
/// are then averaged over the draws, and so allow for what the sample leaves unknown.
/// </summary>
internal static class ParameterSampler
{
    private const int Kept = 40;
    private const int Discarded = 10;

    // With this many answers for each parameter, the estimates promise about a point too much if the items are noisy.
    private const double Plenty = 300;

    // The multiplications that an answer costs in one sweep.
    private const double AnswerCost = 100;

    /// <summary>Whether the estimates may be taken as known. An attribute without an item of its own needs five times the answers.</summary>
    public static bool IsPlenty(Fit fit, Responses responses) =>
        !IsEntangled(fit)
        && responses.TotalAnswers(fit.Model.Q.Steps)
            >= (Blurring(fit.Model.Q).Any() ? 5 : 1) * Plenty * fit.ParameterCount;

    /// <summary>Whether such an attribute can trade its effects with its companions'. No number of answers is then known to be enough.</summary>
    public static bool IsEntangled(Fit fit) =>
        Blurring(fit.Model.Q).Any(j => !fit.Model.Measurement.Models[j].IsTwoParameter);

    /// <summary>The fit with its draws, if its settings and its sample call for them and they are affordable.</summary>
    public static Fit Averaged(Fit fit, Responses responses, BlockMap map)
    {
        if (
            fit.Settings.PlugIn
            || fit.Settings.Method != SelectionMethod.Auto
            || (IsPlenty(fit, responses) && fit.Settings is not { HoldItems: true, Start.IsAveraged: true })
        )
        {
            return fit;
        }

        // Too many persons are thinned, which only widens the draws, as long as those left are plenty for each parameter.
        var part = Math.Min(1, fit.Settings.Budget.Times(Effort.ShortestChain, 2 * Cost(fit, responses)));
        return part == 1 || part * responses.TotalAnswers(fit.Model.Q.Steps) >= Plenty * fit.ParameterCount
            ? fit with
            {
                Draws = Draw(fit, responses, part, map),
            }
            : fit;
    }

    /// <summary>Each group's draws; none if they would take too long.</summary>
    public static ValueList<ValueList<ParameterDraw>> Draw(Fit fit, Responses responses, BlockMap map) =>
        fit.Settings.Budget.Affords(Effort.ShortestChain, 2 * Cost(fit, responses)) ? Draw(fit, responses, 1, map) : [];

    // The items of the attributes that have none of their own.
    private static IEnumerable<int> Blurring(QMatrix q) =>
        q.ItemsOfAttribute.Where(items => items.All(j => q.Rows[j].Count > 1)).SelectMany(items => items);

    private static double Cost(Fit fit, Responses responses) =>
        (Kept + Discarded)
        * AnswerCost
        * (responses.TotalAnswers(fit.Model.Q.Steps) + (20.0 * fit.Parts().Count * fit.Model.Measurement.SlotCount));

    private static ValueList<ValueList<ParameterDraw>> Draw(Fit fit, Responses responses, double part, BlockMap map)
    {
        var (groups, test, cost) = (fit.Parts(), fit.Model.Measurement, Cost(fit, responses));
        var spacing = (int)Math.Clamp(fit.Settings.Budget.Times(Effort.ParameterChain, cost), 2, 10);

        // An order that follows from the groups' answers leaves no trace of their names.
        int[] places = [.. Enumerable.Range(0, groups.Count).OrderBy(g => groups[g].ShareRight)];
        var (copies, parts) = (
            new ItemCopies(test, fit.Settings.FreedItems, groups.Count),
            fit.PartsOf(fit.Attentive(responses, map))
        );
        var models = Array.ConvertAll(places, g => groups[g].Fitted);
        var items = new ItemChain(
            copies.Split,
            copies.Spread((_, g) => models[g].Items.Flat.Items),
            models[0].AbilitySlopes.Count > 0 ? [.. copies.Each((j, g) => models[g].AbilitySlopes[j])] : []
        );
        var chains = map.Map(groups.Count, g => Start(models[g], parts[places[g]], part, fit.Settings));

        // Held items are no surer than the fit that they came from, so they go through its draws.
        var holdings = fit.Settings is { HoldItems: true, Start: { IsAveraged: true } start }
            ? new StartValues(start, copies.Split).HeldAtDraws()
            : [copies.Split];

        int[] order = [.. Enumerable.Range(0, groups.Count)];
        var (random, draws) = (
            new RandomKey(fit.Settings.Seed).Split(long.MinValue + 1).Stream(),
            Array.ConvertAll(chains, _ => new List<ParameterDraw>())
        );
        for (var sweep = 0; sweep < (Kept + Discarded) * spacing; sweep++)
        {
            // The first points of the ability are yet to be drawn.
            if (sweep > 0 || items.Slopes.Length == 0)
            {
                Array.ForEach(order, g => Count(chains[g], items, copies, g));
                items.Step(holdings[sweep / spacing % holdings.Length], ref random);
            }

            foreach (var g in order)
            {
                var theta = copies.SeenBy(g, items.Theta);
                ValueList<double> slopes = [.. models[g].AbilitySlopes.Select((_, j) => items.Slopes[copies.Of(j, g)])];
                chains[g].Step(new(test, theta), slopes, ref random);
                if (sweep >= Discarded * spacing && (sweep + 1) % spacing == 0)
                {
                    var (patterns, structure) = chains[g].Save(ref random);
                    draws[places[g]]
                        .Add(new(ParameterDraw.Rounded(theta), ParameterDraw.Rounded(slopes), patterns, structure));
                }
            }

            // Gives the caller's map a chance to cancel.
            map.Run(1, _ => { });
        }

        return [.. draws.Select(ValueList.From)];
    }

    private static StructureChain Start(FittedModel model, Responses responses, double part, FitSettings settings)
    {
        var all = Sample.From(responses).Rows;
        var rows = all.OnePerWeight((int)Math.Max(1, Math.Round(part * all.TotalWeight)));
        using var posterior = model.Open(8, isWhole: false);
        var first = new AttributePattern[rows.PersonCount];
        for (var person = 0; person < first.Length; person++)
        {
            posterior.Load(rows, person);
            first[person] = posterior.Mode().Pattern;
        }

        return model.Chain(rows, first, settings);
    }

    private static void Count(StructureChain chain, ItemChain items, ItemCopies copies, int group)
    {
        for (var person = 0; person < chain.Patterns.Length; person++)
        {
            foreach (var code in chain.Rows.Lists.Of(person))
            {
                items.Count(copies.Of(code >> 1, group), chain.Patterns[person], chain.Points[person], code & 1);
            }
        }
    }
}
