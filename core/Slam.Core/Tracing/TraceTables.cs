using System.Runtime.Intrinsics;
using Eight = System.Runtime.Intrinsics.Vector256<float>;

namespace Slam.Core;

/// <summary>A model as the filter reads it. Only the estimator, which owns the model's arrays, ever refreshes one.</summary>
internal sealed class TraceTables
{
    public TraceTables(TraceModel model)
    {
        var (q, places) = (model.Q, new Dictionary<AttributePattern, int>());
        (Model, SkillsOf, Items, Details) = (model, q.AttributesOfItem, model.Items.Items, model.Details.Items);
        BundleOf = [.. q.Rows.Select(row => places.TryAdd(row, places.Count) ? places.Count - 1 : places[row])];
        Bundles = [.. places.OrderBy(place => place.Value).Select(place => place.Key.Attributes.Items)];
        DetailOf = new int[q.ItemCount];
        Array.Fill(DetailOf, -1);
        foreach (var (at, item) in model.Detailed.Index())
        {
            DetailOf[item] = at;
        }

        (Shared, Chances) = (new AnswerRow[Bundles.Length], new SkillChances[q.AttributeCount]);
        (MostSkills, TimeUnit) = (Bundles.Max(skills => skills.Length), model.TimeUnit);
        Refresh();
    }

    public TraceModel Model { get; }

    public int[][] SkillsOf { get; }

    /// <summary>The distinct sets of skills that items require.</summary>
    public int[][] Bundles { get; }

    public int[] BundleOf { get; }

    /// <summary>For each bundle, the common row plus the mean of its skills'.</summary>
    public AnswerRow[] Shared { get; }

    public float[] Items { get; }

    public float[] Details { get; }

    /// <summary>Each item's place among the details, or -1.</summary>
    public int[] DetailOf { get; }

    public SkillChances[] Chances { get; }

    public int MostSkills { get; }

    public double TimeUnit { get; }

    /// <summary>The chance that the ability proposes a move after an answer.</summary>
    public float Drift { get; private set; }

    public float Power { get; private set; }

    /// <summary>A skill's <see cref="SkillRow.Change"/> with the common one.</summary>
    public Eight ChangeOf(int skill) =>
        TraceModel.Row<SkillRow>(Model.Common.Items, 0).Change
        + TraceModel.Row<SkillRow>(Model.Skills.Items, skill).Change;

    public void Refresh()
    {
        var common = TraceModel.Row<SkillRow>(Model.Common.Items, 0).Answer;
        (Drift, Power) = (
            (float)Logistic.Chance(common.Shape.GetElement(AnswerRow.Drift)),
            common.Shape[AnswerRow.Power]
        );
        for (var b = 0; b < Bundles.Length; b++)
        {
            Shared[b] = common;
            foreach (var k in Bundles[b])
            {
                Shared[b].Add(TraceModel.Row<SkillRow>(Model.Skills.Items, k).Answer, 1f / Bundles[b].Length);
            }
        }

        for (var k = 0; k < Chances.Length; k++)
        {
            var own = ChangeOf(k);
            var (learning, forgetting) = (MathF.Exp(own[SkillRow.LearnSlope]), -MathF.Exp(own[SkillRow.ForgetSlope]));
            Chances[k] = new()
            {
                Start = TraceGrid.Chance(own[SkillRow.Start], MathF.Exp(own[SkillRow.StartSlope])),
                Learn = TraceGrid.Chance(own[SkillRow.Learn], learning),
                RetryLearn = TraceGrid.Chance(own[SkillRow.RetryLearn], learning),
                Forget = TraceGrid.Chance(own[SkillRow.Forget], forgetting),
                Lapse = own[SkillRow.Lapse],
            };
        }
    }
}
