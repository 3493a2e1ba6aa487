using static System.FormattableString;

namespace Slam.Core;

/// <summary>What a fit that goes on from an earlier one does before its estimation, and says after it.</summary>
internal static class Refits
{
    public const string KeepsModels =
        "Item models are not chosen in a fit that goes on from an earlier one (FitSettings.Start). Name them, or leave out the start.";

    public const string NoValidation =
        "Held items (FitSettings.HoldItems) may have seen the answers that a cross-validation holds out. Leave out one or the other.";

    /// <summary>Refuses a start where Q itself is to be found.</summary>
    public static void RequireNone(FitSettings settings) =>
        Refusal.Unless(
            settings is { Start: null, HoldItems: false },
            nameof(settings),
            "FitSettings.Start keeps the meaning of every attribute, so it needs a given Q. Learn or revise Q in a fit without it."
        );

    public static void RequireStartToHold(FitSettings settings) =>
        Refusal.Unless(
            settings is { HoldItems: false } or { Start: not null },
            nameof(settings),
            "FitSettings.HoldItems needs the fit whose items to hold. Give it (FitSettings.Start)."
        );

    /// <summary>The settings with the start's kind of population, unless they name another.</summary>
    public static FitSettings WithPopulationOfStart(FitSettings settings)
    {
        if (settings.Start?.Fitted is not { } start)
        {
            return settings;
        }

        var kind = settings.WithImpliedPopulation().Population is var named and not PopulationKind.Auto
            ? named
            : start.Kind;
        return settings with
        {
            Population = kind,
            GeneralAbility = settings.GeneralAbility || (kind == start.Kind && start.AbilitySlopes.Count > 0),
        };
    }

    /// <summary>Each item's model in the earlier fit, and its commonest for a new item.</summary>
    public static ItemModel[] Models(Fit start, QMatrix q)
    {
        var (models, usual) = (start.Model.Measurement.Models, UsualModel(start));
        return [.. new ItemMatch(start.Model.Q, q).Named.Select(place => place < 0 ? usual : models[place])];
    }

    public static ItemModel UsualModel(Fit fit) =>
        fit.Model.Measurement.Models.CountBy(model => model).MaxBy(entry => entry.Value).Key;

    /// <summary>The test with its held items. An earlier item that nobody answered now is always held, as nothing could estimate it.</summary>
    public static MeasurementModel Holding(Responses responses, MeasurementModel test, FitSettings settings)
    {
        test = test.Released();
        if (settings.Start is not { } start)
        {
            RequireStartToHold(settings);
            return test;
        }

        responses.RequireItems(test.Q);
        var (values, answered) = (new StartValues(start, test), Answered(responses));
        var isAlike = settings.GeneralAbility == (values.Slopes.Count > 0);
        bool CanHold(int j) => isAlike && values.CanHold(j) && !settings.FreedItems.Contains(j);

        Refusal.Unless(
            settings.Starts == 1,
            nameof(settings),
            "Random starts (FitSettings.Starts) would lose the meanings that FitSettings.Start keeps. Leave out one or the other."
        );
        Refusal.Unless(
            answered.Any(values.IsCarried),
            nameof(settings),
            "No answered item has the name and the attributes of an item of the earlier fit (FitSettings.Start), so nothing ties the two. "
                + $"That fit has the items {Warning.Listing(start.Model.Q.ItemNames)}, and the attributes {Warning.Listing(start.Model.Q.AttributeNames)}."
        );
        Refusal.Unless(
            !settings.HoldItems || answered.Any(CanHold),
            nameof(settings),
            "No answered item can be held (FitSettings.HoldItems). A held item needs its earlier model and monotonicity, the general ability "
                + "just if it had that, and no parameters by group. Leave out the options that change these."
        );
        return test.Holding(
            j => CanHold(j) && (settings.HoldItems || !answered.Contains(j)) ? values.Held(j) : null,
            settings.HoldItems
        );
    }

    /// <summary>The fit without its start, and with what a reader should know of it.</summary>
    public static Fit Ended(Fit fit, Responses responses, BlockMap map)
    {
        if (fit.Settings.Start is not { } start)
        {
            return fit;
        }

        var (values, q) = (new StartValues(start, fit.Model.Measurement), fit.Model.Q);
        var (carried, held) = (Enumerable.Range(0, q.ItemCount).Count(values.IsCarried), fit.HeldItems.Count);
        var dropped = start.Model.Q.ItemCount - values.Match.Named.Count(place => place >= 0);
        var stage =
            Invariant(
                $"The fit went on from an earlier one, which had estimated {carried} of these {q.ItemCount} items."
            )
            + (
                held == 0
                    ? ""
                    : Invariant($" The parameters of {held} are held")
                        + (fit.Settings.HoldItems ? "." : ", as nobody answered them now.")
            )
            + (dropped == 0 ? "" : Invariant($" Q leaves out {dropped} of its items."));
        return fit with
        {
            Settings = fit.Settings with { Start = null },
            Route = [stage, .. fit.Route],
            Warnings =
            [
                .. fit.Warnings,
                .. RefitWarnings.Of(fit, start, values, Answered(responses)),
                .. RefitWarnings.OfHeldItems(fit, responses, map),
            ],
        };
    }

    private static HashSet<int> Answered(Responses responses)
    {
        HashSet<int> answered = [.. Enumerable.Range(0, responses.HasMissing ? 0 : responses.ItemCount)];
        foreach (var person in responses.HasMissing ? responses.InformativePersons() : [])
        {
            answered.UnionWith(responses.Lists.ItemsOf(person));
        }

        return answered;
    }
}
