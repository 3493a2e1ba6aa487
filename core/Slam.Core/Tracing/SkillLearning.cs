namespace Slam.Core;

/// <summary>The learners at their first, second or later attempt at a skill.</summary>
/// <param name="Learners">How many got so far. Those who stop early are often the stronger.</param>
/// <param name="Observed">The share of right answers.</param>
/// <param name="Predicted">The mean predicted chance.</param>
/// <param name="Mastery">The mean probability of mastery before the attempt.</param>
public sealed record CurvePoint(int Learners, double Observed, double Predicted, double Mastery);

/// <summary>How a skill was learned in the fitted log.</summary>
/// <param name="Share">The mean probability of mastery after each learner's last attempt, whether they practised it or not.</param>
/// <param name="Attempts">The number of attempts at its items.</param>
/// <param name="Curve">The learning curve, over the first 15 attempts at most; empty if nobody practised it.</param>
public sealed record SkillLearning(double Share, int Attempts, ValueList<CurvePoint> Curve)
{
    /// <summary>How many learners practised it.</summary>
    public int Learners => Curve.Count == 0 ? 0 : Curve[0].Learners;

    /// <summary>Their mean probability of mastery before their first attempt at it. This and the next four are 0 without learners.</summary>
    public double AtFirst => Curve.Count == 0 ? 0 : Curve[0].Mastery;

    /// <summary>Their mean probability of mastery now.</summary>
    public double Now { get; init; }

    /// <summary>The chance that an attempt teaches it to one who lacks it.</summary>
    public double LearningRate { get; init; }

    /// <summary>The mean chance of a right answer in those attempts, without the item's skills.</summary>
    public double RightWithout { get; init; }

    /// <summary>The same with them.</summary>
    public double RightWith { get; init; }
}

/// <summary>A model of knowledge tracing, with what it says of the log that it was fitted to. Immutable; equal by content.</summary>
public sealed record TraceFit
{
    internal TraceFit(TraceModel model, ValueList<SkillLearning> skills) => (Model, Skills) = (model, skills);

    /// <summary>One for each attribute.</summary>
    public ValueList<SkillLearning> Skills { get; }

    /// <summary>The usual time between two attempts, in the log's unit; 0 if the log had no times.</summary>
    public double TimeUnit => Model.TimeUnit;

    internal TraceModel Model { get; }

    /// <summary>The items whose parameters are an earlier fit's, in rising order.</summary>
    internal ValueList<int> Held { get; init; } = [];

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Knowledge tracing of {Skills.Count} skills";
}
