namespace Slam.Core;

/// <summary>Knowledge tracing. A person has no one pattern, so it lists none, and refuses whatever needs them.</summary>
internal sealed partial class FittedTrace(TraceFit traced) : FittedOverTime
{
    private const string Unproved = "No theorem covers persons who learn between their answers.";

    public override string Name => TraceSelection.Name;

    public override string Noun => "knowledge tracing";

    public override bool FollowsOrder => true;

    public override SlamModel Listed => field ??= new(Items, [], []) { Whole = new(this) };

    public override double ListedShare => 0;

    public override Reported<SlamModel> Enumerated =>
        Reported<SlamModel>.Not("persons learn, so they have no one pattern");

    /// <summary>The items as a learner of average ability and form meets them.</summary>
    public override ItemParameters Items
    {
        get
        {
            if (field is null)
            {
                var test = MeasurementModel.From(Model.Q, ItemModel.Dina).WithMonotonicity(Monotonicity.Full);
                var flat = new double[test.SlotCount];
                for (var j = 0; j < Model.Q.ItemCount; j++)
                {
                    (flat[test.Offsets[j]], flat[test.Offsets[j] + test.GroupCount(j) - 1], _) = Model.Typical(j);
                }

                HeldItem? Held(int j) =>
                    Array.BinarySearch(traced.Held.Items, j) < 0
                        ? null
                        : new(
                            [.. flat.AsSpan(test.Offsets[j], test.GroupCount(j))],
                            AbilitySlopes[j],
                            [.. Enumerable.Repeat(true, test.GroupCount(j))]
                        );
                field = new(test.Holding(Held, holdsScale: true), flat);
            }

            return field;
        }
    }

    public override ValueList<double> AbilitySlopes =>
        field ??= [.. Model.Q.Rows.Select((_, j) => Model.Typical(j).Slope)];

    public override int BlockSize => 64;

    public override bool SumsClasses => false;

    public override string WithoutCriteria =>
        "A fit over time draws its many parameters towards priors, so information criteria say little of it. Compare such fits by cross-validation";

    protected override object Content => traced;

    private TraceModel Model => traced.Model;

    public override ValueList<AttributeMastery> Mastery() =>
        [
            .. traced.Skills.Select(skill =>
                skill.Learners == 0
                    ? new(skill.Share, 0, 1)
                    : new AttributeMastery(skill.Share, skill.Share, skill.Share)
            ),
        ];

    public override IPosterior Open(int draws = 64, bool isWhole = true) => new TracePosterior(Model);

    public override IEnumerable<Warning> Cautions(Responses responses, bool statesMastery) =>
        responses.Log is { } log
            ? [.. TraceCautions.OfTimes(Model, log), .. statesMastery ? TraceCautions.OfMastery(Model, log) : []]
            : [];

    public override bool[] Failing(Responses responses, int person) =>
        responses.Log is { } log ? TraceCautions.Failing(Q, log, person) : [];

    public override int Answered(Responses responses, int person) =>
        responses.Log is { } log ? log.Codes.Items[log.RangeOf(person)].Count(code => code >= 0) : 0;

    public override Evidence Evidence(Responses responses, Effort effort, BlockMap map) =>
        new(TraceSums.Of(Model, responses.RequireLog().Answered(), map).LogLikelihood, 0);

    public override Fit Estimate(Responses responses, MeasurementModel test, FitSettings settings, BlockMap map) =>
        TraceSelection.Fit(responses, test, settings.WithChallenges(false), map, null);

    public override CrossValidation CrossValidate(
        Responses responses,
        Fit fit,
        int folds,
        BlockMap map,
        Action<FitProgress>? progress
    ) => LearnerFolds.Run(responses, fit, folds, map, progress);

    public override Fit WithNewItems(Fit fit, QMatrix q, ItemModel? model) => TraceRefit.WithNewItems(fit, q, model);

    public override double Penalty(Fit fit) => fit.ParameterCount * Math.Log(Math.Max(fit.SampleSize, 1));

    public override IdentifiabilityReport Verdict(FitSettings settings, Responses? responses) =>
        Undecided(Unproved, "The challenges show how far the log fixes each share.");

    protected override ArgumentException Unavailable() => TracePosterior.WithoutStates();
}
