using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Reads the document of <c>fit.json</c>. Unknown fields are ignored, and hierarchies are derived afresh.
/// </summary>
internal static class FitJsonReader
{
    private const double Rounding = 1e-9;

    public static Analysis Read(JsonField root)
    {
        var analysis = ReadAsStated(root);
        var fit = analysis.Fit;
        foreach (var (name, value) in new[] { ("aic", fit.Aic), ("bic", fit.Bic), ("ebic", fit.Ebic) })
        {
            if (!(Math.Abs(root[name].Number - value) <= Rounding * (1 + Math.Abs(value))))
            {
                throw root[name].Wrong("the value that the log-likelihood and the counts give");
            }
        }

        return analysis;
    }

    /// <summary>For the verifier, to which wrong criteria are a failed claim.</summary>
    public static Analysis ReadAsStated(JsonField root)
    {
        var fit = GroupJson.Read(root, PopulationJson.Read(root, LearnedQJson.Read(root, ReadFit(root))));
        fit = ScoringJson.Read(root, OccasionJson.Read(root, fit));
        return new()
        {
            Fit = ChallengeJson.Read(root, fit),
            Identifiability = IdentifiabilityJson.Read(root["identifiability"], fit.Model.Measurement),
            SoftwareVersion = root["softwareVersion"].Text,
            InputHash = root["inputHash"].Text,
            ResponsesHash = root["responsesHash"].Text,
            CountedHash = root.Optional("countedHash")?.Text ?? "",
            Reading = root.Optional("reading")?.Text ?? "",
            Bootstrap = BootstrapJson.Read(root, fit.Model.Q),
            CrossValidation = PredictionJson.Read(root),
            InputWarnings = ReadWarnings(root["warnings"], fromInput: true),
            DesignColumns = SurveyJson.ReadColumns(root) with
            {
                Group = GroupJson.ReadColumn(root),
                Occasions = OccasionJson.ReadColumns(root),
                Order = TracingJson.ReadColumn(root),
            },
        };
    }

    public static SlamModel ReadModel(JsonField patterns, ItemParameters items, FitSettings settings) =>
        SlamModel
            .From(
                items,
                patterns.List(entry => entry["pattern"].Pattern(items.Measurement.Q.AttributeCount)),
                patterns.List(entry => entry["proportion"].Number)
            )
            .ForClasses(settings.AllowedPatterns, settings.Prerequisites);

    private static Fit ReadFit(JsonField root)
    {
        var attributes = root["attributes"].List(name => name.Text);
        var measurement = ItemJson
            .ReadMeasurement(root["items"], attributes)
            .WithMonotonicity(root["settings"]["monotonicity"].Choice<Monotonicity>());
        var items = root["items"].List(item => item);
        var parameters = ItemJson.ReadParameters(items, measurement);
        var settings = SettingsJson.Read(root["settings"], attributes, measurement.Q.ItemNames);
        var estimable = ItemJson.ReadEstimable(items, parameters);
        parameters = ItemJson.ReadHeld(items, parameters, estimable, settings.HoldItems);
        var traced = TracingJson.Read(root, parameters.Measurement);
        var fit = new Fit
        {
            Settings = settings,
            Model = traced is null
                ? ReadModel(root["patterns"], parameters, settings)
                : FittedModel.Of(traced.Value).Listed,
            Estimable = estimable,
            Persons = root["persons"].Count,
            SampleSize = root["sampleSize"].Number is > 0 and var size
                ? size
                : throw root["sampleSize"].Wrong("a positive number"),
            Answers = root.Optional("answers")?.Number,
            Survey = SurveyJson.Read(root),
            Candidates = root["candidates"].Count,
            Screened = root["screened"].Patterns(attributes.Count),
            LogSpaceSize = root["logSpaceSize"].Number,
            LogLikelihood = root["logLikelihood"].Number,
            ParameterCount = root["parameters"].Count,
            StopReason = root["stopReason"].Choice<StopReason>(),
            Path = root["path"].List(point => ReadPoint(point, attributes.Count)),
            Route = root["route"].List(stage => stage.Text),
            StartsAtBest = root["startsAtBest"].Count,
            ChosenItems = root.Optional("chosenModels")?.List(name => name.IndexIn(measurement.Q.ItemNames)) ?? [],
            Warnings = ReadWarnings(root["warnings"], fromInput: false),
        };
        return traced is null ? fit : fit with { Tracing = traced };
    }

    private static PathPoint ReadPoint(JsonField point, int attributes)
    {
        var (patterns, proportions) = (
            point["patterns"].Patterns(attributes),
            point["proportions"].List(share => share.Number)
        );
        return patterns.Count > 0 && patterns.Count == proportions.Count
            ? new(point["tuning"].Number, patterns, proportions, point["logLikelihood"].Number, point["ebic"].Number)
            : throw point.Wrong("some patterns with a proportion each");
    }

    private static ValueList<Warning> ReadWarnings(JsonField warnings, bool fromInput) =>
        [
            .. warnings
                .List(warning => warning)
                .Where(warning => warning["source"].Text == "input" == fromInput)
                .Select(warning => new Warning(warning["code"].Text, warning["message"].Text))
                .Select(warning => fromInput ? warning : warning with { Message = FlagNames.Undone(warning.Message) }),
        ];
}
