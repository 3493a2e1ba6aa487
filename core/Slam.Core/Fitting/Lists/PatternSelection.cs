namespace Slam.Core;

/// <summary>From responses and a test to the patterns that exist.</summary>
public static class PatternSelection
{
    // Starts whose criteria differ by less have reached the same maximum.
    private const double SameValue = 0.1;

    /// <summary>Selects patterns and estimates the model on them.</summary>
    /// <inheritdoc cref="PopulationSelection.Fit"/>
    public static Fit Fit(
        Responses responses,
        MeasurementModel measurement,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        GroupSelection.RequireAnswers(responses);
        (settings, map) = (settings ?? FitSettings.Default, map ?? BlockMap.Sequential);
        measurement = Refits.Holding(responses, measurement, settings.WithGeneralAbility(false));
        if (OccasionSelection.Applies(responses, settings))
        {
            return OccasionSelection.Fit(
                responses,
                measurement,
                settings.WithPopulation(PopulationKind.Patterns),
                map,
                progress
            );
        }

        var list = Again(responses, measurement, settings, map, progress).WithIgnoredOptions();
        return Refits.Ended(
            PopulationSelection.Checked(list.WithRoutedItems(responses), responses, measurement, map),
            responses,
            map
        );
    }

    /// <summary>
    /// The same for a refit, which may have lost a group. It does not ask whether a list can hold the population. If it
    /// confirms, a search that met several peaks is made twice, and the fit says where the two ends differ.
    /// </summary>
    internal static Fit Again(
        Responses responses,
        MeasurementModel measurement,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress = null,
        bool confirms = false
    )
    {
        Check(responses, measurement, settings);
        if (GroupSelection.Applies(responses, settings))
        {
            Fit Plain(
                Responses all,
                MeasurementModel test,
                FitSettings shared,
                BlockMap blocks,
                Action<FitProgress>? told
            ) => Again(all, test, shared, blocks, told, confirms);
            return GroupSelection.Fit(responses, measurement, settings, map, progress, Plain, (groups, all) =>
                groups.WithLists(all)
            );
        }

        var space = new PatternSpace(measurement, settings.AllowedPatterns, settings.Prerequisites);
        var context = new FitContext(Sample.From(responses, map), space, settings, new(settings.Seed), map, progress);
        var listed = CandidateSet.Listed(context);
        var first = Select(context, listed, isStandard: true);

        // Each search learns its own prior, so one set can end with slightly different criteria.
        var (best, bySet) = (first, settings.Method == SelectionMethod.Auto);
        var ends = new List<(double Criterion, ValueList<AttributePattern> Patterns)>
        {
            (best.Criterion, best.Patterns),
        };
        // A search costs some 200 E-steps.
        var isInDoubt = confirms && first.IsRough;
        var cost = 200.0 * context.Sample.Rows.PersonCount * first.Patterns.Count * measurement.Q.ItemCount;
        var starts = Math.Max(settings.Starts, isInDoubt && settings.Budget.Affords(Effort.Restarts, cost) ? 2 : 1);
        for (var start = 1; start < starts; start++)
        {
            context.Report("starts", start, starts);
            var other = Select(
                context with
                {
                    Key = context.Key.Split(int.MinValue + start),
                    Progress = null,
                },
                listed,
                isStandard: false
            );
            ends.Add((other.Criterion, other.Patterns));
            if (other.Criterion < best.Criterion - 1e-6 && !(bySet && other.Patterns == best.Patterns))
            {
                // Only the first search traces a path, which stays part of the result.
                best = !bySet
                    ? other
                    : first with
                    {
                        Refit = other.Refit,
                        Criterion = other.Criterion,
                        Route =
                        [
                            .. first.Route,
                            $"Start {start + 1} found a better set of {other.Patterns.Count} patterns.",
                        ],
                    };
            }
        }

        var startsAtBest = ends.Count(end =>
            bySet ? end.Patterns == best.Patterns : end.Criterion < best.Criterion + SameValue
        );
        best = bySet ? AutoSelection.NotBelowPath(context, best) : best;
        var fit = Describe(
            context,
            responses,
            UnlinkedAttributes.AsIndependent(context, best),
            Math.Min(startsAtBest, settings.Starts)
        );
        if (isInDoubt && startsAtBest == 1)
        {
            fit = fit with
            {
                Warnings = [.. fit.Warnings, FitWarnings.Unconfirmed("unsettled-patterns", "set of patterns", starts)],
            };
        }

        return fit.Under(responses).WithEffectiveParameters(responses, map);
    }

    private static Selection Select(FitContext context, CandidateSet? listed, bool isStandard)
    {
        if (context.Settings.Method == SelectionMethod.Auto)
        {
            return AutoSelection.Run(context, listed, isStandard);
        }

        var candidates = listed ?? CandidateSet.Screen(context);
        return Selection.Among(context, isStandard ? candidates : candidates.Shaken(context.Key));
    }

    private static void Check(Responses responses, MeasurementModel measurement, FitSettings settings)
    {
        responses.RequireItems(measurement.Q);
        responses.RequireInOrder(measurement.Q);

        var (lambdas, powers) = (
            settings.Grid.All(value => value < 0 && double.IsFinite(value)),
            settings.Grid.All(value => value is > 0 and <= 1)
        );
        var (holds, remedy) = settings.Method switch
        {
            SelectionMethod.Pem => (lambdas, "PEM's grid must hold negative values of λ."),
            SelectionMethod.FpVem => (powers, "FP-VEM's grid must hold values of Υ above 0 and at most 1."),
            _ => (
                lambdas || powers,
                "The grid must hold either negative values of λ, or values of Υ above 0 and at most 1."
            ),
        };
        Refusal.Unless(holds, nameof(settings), remedy);
    }

    private static Fit Describe(FitContext context, Responses responses, Selection selection, int startsAtBest)
    {
        var state = selection.Refit.State;
        var parameters = state.Potentials.Count - 1 + state.Counts.ParameterCount();
        return new()
        {
            Settings = context.Settings,
            Model = state.Model.ForClasses(context.Settings.AllowedPatterns, context.Settings.Prerequisites),
            Estimable = state.Counts.Estimable(),
            Persons = context.Sample.Persons,
            SampleSize = context.Sample.Size,
            Candidates = selection.Candidates.Count,
            Screened = selection.Candidates.Screened ? selection.Candidates.Start.Patterns : [],
            LogSpaceSize = selection.Candidates.LogSpaceSize,
            LogLikelihood = state.Statistics.LogLikelihood,
            ParameterCount = parameters,
            StopReason = selection.Refit.StopReason,
            Path = selection.Path?.Points ?? [],
            Route = selection.Route,
            StartsAtBest = startsAtBest,
            Warnings = [.. FitWarnings.Of(context, responses, selection, parameters)],
        };
    }
}
