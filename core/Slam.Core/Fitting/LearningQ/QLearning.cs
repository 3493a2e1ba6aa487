using static System.FormattableString;

namespace Slam.Core;

/// <summary>Fits a model together with its Q-matrix, which is learned from the answers or revised by them.</summary>
public static class QLearning
{
    // The first Q comes from all pairs of items.
    private const int MostItems = 1000;

    private const int EvidencePersons = 10_000;

    internal static ValueList<string> WarningCodes { get; } =
    ["no-structure", "one-ability", "fewer-attributes", "unsettled-q"];

    /// <summary>Learns Q, and then fits as <see cref="PopulationSelection.Fit"/> does. <see cref="Fit.LearnedQ"/> tells how sure Q is.</summary>
    /// <param name="responses">The answers to at most 1,000 items or steps. Their groups count only in the final fit.</param>
    /// <param name="request">The number of attributes, and the items' model.</param>
    /// <param name="settings">How to fit. They can name no pattern or prerequisite, since the attributes are not yet known.</param>
    /// <param name="map">How blocks of work are run; by default in sequence. The result does not depend on it.</param>
    /// <param name="progress">Told how far the fit has come, on the calling thread.</param>
    public static Fit Learn(
        Responses responses,
        QRequest request,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        (settings, map) = (settings ?? FitSettings.Default, map ?? BlockMap.Sequential);
        RequireOpenTest(responses, settings);
        var fit = Carelessness.Fit(responses, settings, some => Learned(some, request, settings, map, progress), map);
        return PopulationSelection.Finished(fit, responses, map, progress);
    }

    /// <summary>Starts from a Q, keeps its names, and changes the entries that the answers clearly contradict.</summary>
    /// <param name="responses">One column for each row of Q, in its order.</param>
    /// <param name="measurement">The test, with the Q to revise.</param>
    /// <param name="settings">How to fit.</param>
    /// <param name="map">How blocks of work are run; by default in sequence. The result does not depend on it.</param>
    /// <param name="progress">Told how far the fit has come, on the calling thread.</param>
    public static Fit Revise(
        Responses responses,
        MeasurementModel measurement,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        (settings, map) = (settings ?? FitSettings.Default, map ?? BlockMap.Sequential);
        RequireOpenTest(responses, settings);
        var fit = Carelessness.Fit(
            responses,
            settings,
            some => Revised(some, measurement.Released(), settings, map, progress),
            map
        );
        return PopulationSelection.Finished(fit, responses, map, progress);
    }

    /// <summary>The test that a fit's own search for Q, if it made one, finds on other responses.</summary>
    internal static MeasurementModel Again(Fit fit, Responses responses, BlockMap map)
    {
        responses = responses.WithoutGroups();
        if (!fit.LearnedQ.IsAvailable)
        {
            return fit.Model.Measurement;
        }

        var (learned, test, settings) = (
            fit.LearnedQ.Value,
            fit.Model.Measurement,
            fit.Settings.WithGeneralAbility(false).WithFreedItems([]).WithChallenges(false).WithPlugIn()
        );
        return (
            learned.Given.IsAvailable
                ? Revise(responses, test.WithQ(learned.Given.Value), settings, map)
                : Learn(responses, learned.Request.WithSteps(test.Q.Steps.Counts), settings, map)
        )
            .Model
            .Measurement;
    }

    private static Fit Learned(
        Responses responses,
        QRequest request,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        var items = responses.ItemCount;
        if (items > MostItems)
        {
            throw new LimitExceededException(
                $"Q can be learned for at most {MostItems} items, and there are {items}. Give a rough Q and have it revised."
            );
        }

        Refusal.Unless(
            settings.AllowedPatterns.Count + settings.Prerequisites.Count == 0,
            nameof(settings),
            "Patterns and prerequisites name attributes, and a Q that is still to be learned has none. Leave them out, or give a Q to revise."
        );
        Refusal.Unless(
            2 * request.FewestAttributes <= items,
            nameof(request),
            $"An attribute needs at least two items, so this test of {items} can show at most {items / 2}. Ask for fewer attributes, or add items."
        );
        var (test, fewest, most) = (
            request.OneAttribute(items),
            request.FewestAttributes,
            Math.Min(request.MostAttributes, items / 2)
        );
        responses.RequireInOrder(test.Q);
        var (everybody, shared) = (responses.WithoutGroups(), settings.WithFreedItems([]));
        var schedule = new QSchedule(everybody, test, revises: false, shared, map);
        var sizes = new QSizes(schedule, fewest, most, settings.Starts, progress);
        sizes.Climb();
        progress?.Invoke(new("learning Q: classes", 0, 1));
        var classes = schedule.FromClasses(sizes.Best, fewest, most);
        Array.ForEach(classes, end => sizes.Add(Math.Max(fewest, end.Test.Q.AttributeCount), end));
        var best = sizes.Best;
        var route =
            $"Q was learned on {schedule.Persons} persons"
            + (
                classes.Contains(best)
                    ? ", who fall into few classes, and was read off those."
                    : ", with a network as their population."
            );
        var learned = Beside(schedule, best, request) with { Trials = sizes.Trials };
        var fit = Finish(everybody, learned.HasAttributes ? best.Test : test, learned, shared, map, progress);
        fit = WithGroups(fit, responses, settings, map, progress);
        return fit with { Route = [route, .. fit.Route], Warnings = [.. Warnings(fit), .. fit.Warnings] };
    }

    private static Fit Revised(
        Responses responses,
        MeasurementModel measurement,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        var q = measurement.Q;
        responses.RequireItems(q);
        responses.RequireInOrder(q);
        var (everybody, shared) = (responses.WithoutGroups(), settings.WithFreedItems([]));
        progress?.Invoke(new("revising Q", 0, 1));
        var schedule = new QSchedule(everybody, measurement, revises: true, shared, map);
        var ends = schedule.Revise(byFactors: q.ItemCount <= MostItems && 2 * q.AttributeCount <= q.ItemCount);
        var (best, trial) = (ends.MinBy(end => end.Criterion)!, QSizes.Trial(q.AttributeCount, ends));
        var request = QRequest.Exactly(q.AttributeCount).WithKeptAttributes();
        var learned = Beside(schedule, best, request) with { Given = Reported<QMatrix>.Of(q), Trials = [trial] };
        var fit = Finish(everybody, best.Test, learned, shared, map, progress);

        // The search assumed a network without edges. Where the population is far from that, a changed Q may only be making up for it.
        if (fit.Model.Q != q && (!fit.Network.IsAvailable || fit.Network.Value.Model.Network.Edges.Count > 0))
        {
            var other = Finish(everybody, measurement, learned, shared, map, progress);
            fit = Criterion(other) < Criterion(fit) ? other : fit;
        }

        fit = WithGroups(fit, responses, settings, map, progress);
        return fit with { Warnings = [.. Warnings(fit), .. fit.Warnings] };
    }

    // Groups that share their items are together one population with those items, so only the final fit needs them apart.
    private static Fit WithGroups(
        Fit everybody,
        Responses responses,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        if (responses.Groups.Names.Count + settings.FreedItems.Count == 0)
        {
            return everybody;
        }

        var fit = PopulationSelection.Choose(responses, everybody.Model.Measurement, settings, map, progress);
        var learned = everybody.LearnedQ.Value with { Identifiability = QVerdict.Of(fit, responses) };
        return fit with
        {
            LearnedQ = Reported<LearnedQ>.Of(learned),
            Route = ["The search for Q took everybody together, and every item as unbiased.", .. fit.Route],
        };
    }

    private static double Criterion(Fit fit) =>
        fit.Ebic + (2 * new RowPrices(fit.SampleSize, fit.LearnedQ.Value.Given.Value).Of(fit.Model.Measurement));

    private static LearnedQ Beside(QSchedule schedule, QCandidate best, QRequest request)
    {
        var (ability, none) = (schedule.OneAbilityCriterion(), schedule.NoStructureCriterion());
        return new()
        {
            Request = request.WithItemNames([]).WithSteps([]),
            OneAbilityCriterion = ability,
            NoStructureCriterion = none,
            Structure =
                best.Criterion < Math.Min(ability, none) ? AnswerStructure.Attributes
                : ability < none ? AnswerStructure.OneAbility
                : AnswerStructure.None,
        };
    }

    // The final population may have edges or few patterns, under which other rows are better or sparser.
    private static Fit Finish(
        Responses responses,
        MeasurementModel test,
        LearnedQ learned,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        var rows = ChainRows.Of(responses, atLeast: 1).Thin(EvidencePersons, new(settings.Seed));
        var (answers, given) = (ItemAnswers.Of(rows), learned.Given.IsAvailable ? learned.Given.Value : null);
        var (prices, plain) = (
            new RowPrices(rows.Size, given),
            settings.GeneralAbility
                ? settings.WithGeneralAbility(false).WithPopulation(PopulationKind.Network)
                : settings
        );
        for (var round = 0; ; round++)
        {
            var fit = PopulationSelection.Choose(responses, test, plain, map, progress);
            progress?.Invoke(new("checking Q", 0, 1));
            var draws = fit.Fitted.EqualDraws(rows, map);
            var next = round < 2 ? QSearch.Improved(fit.Model.Items, draws, answers, prices, map).Measurement : test;
            if (next != test)
            {
                test = given is null ? next.WithQ(QSchedule.Tidied(next.Q)) : next;
                continue;
            }

            var sure = map.Map(test.Q.ItemCount, j =>
                QCertainty.Of(new(draws, answers[j], fit.Model.Items, j), test.Q, j, prices)
            );
            var changes = QSearch.Between(given ?? test.Q, test.Q);
            QChange Change(QEntry entry) =>
                new(entry, test.Q.Rows[entry.Item].Has(entry.Attribute), 2 * sure[entry.Item].Losses[entry.Attribute]);
            fit = settings.GeneralAbility ? PopulationSelection.Choose(responses, test, settings, map, progress) : fit;
            return fit with
            {
                LearnedQ = Reported<LearnedQ>.Of(
                    learned with
                    {
                        Identifiability = QVerdict.Of(fit, responses),
                        Certainty = [.. sure.Select(item => item.Chances)],
                        Free = [.. sure.Select(item => item.Free)],
                        Changes =
                        [
                            .. changes
                                .Added.Concat(changes.Dropped)
                                .OrderBy(entry => (entry.Item, entry.Attribute))
                                .Select(Change),
                        ],
                    }
                ),
            };
        }
    }

    private static IEnumerable<Warning> Warnings(Fit fit)
    {
        var (learned, count) = (fit.LearnedQ.Value, fit.Model.Q.AttributeCount);
        var best = learned.Trials.MinBy(trial => trial.Criterion)!;
        var outcome = learned.Request.KeepsAttributes
            ? "Do not read the attributes as separate skills."
            : "So no skills are reported: the fit has one attribute, which every item requires. QRequest.KeepsAttributes gives them all the same.";
        if (learned.Structure == AnswerStructure.None)
        {
            yield return new(
                "no-structure",
                Invariant(
                    $"The answers show no structure: unrelated items have the criterion {learned.NoStructureCriterion:F1}, and the best attributes {best.Criterion:F1}. {outcome}"
                )
            );
        }
        else if (learned.Structure == AnswerStructure.OneAbility)
        {
            yield return new(
                "one-ability",
                Invariant(
                    $"The answers show one ability and no more: it has the criterion {learned.OneAbilityCriterion:F1}, and the best attributes {best.Criterion:F1}. {outcome}"
                )
            );
        }

        if (!learned.HasAttributes)
        {
            yield break;
        }

        if (count < learned.Request.FewestAttributes)
        {
            yield return new(
                "fewer-attributes",
                $"The items need only {count} of the {learned.Request.FewestAttributes} attributes that were asked for, and the others are left out."
            );
        }

        if (best.StartsAgreeing < 2 && !learned.Given.IsAvailable)
        {
            yield return new(
                "unsettled-q",
                $"Only one of {best.Starts} starts reached this Q, so another may fit as well or better, and the entries are less sure than their certainty says. More starts (FitSettings.Starts) search further."
            );
        }
    }

    // A saved start and occasions both rest on a Q that is given.
    private static void RequireOpenTest(Responses responses, FitSettings settings)
    {
        Refits.RequireNone(settings);
        Refusal.Unless(
            !OccasionSelection.Applies(responses, settings),
            nameof(responses),
            OccasionSelection.NeedsGivenTest
        );
    }
}
