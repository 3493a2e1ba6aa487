namespace Slam.Core;

/// <summary>
/// A population that learns, for <see cref="LogSimulation"/>. Its ability is continuous, and skills fade at a constant rate, so it is
/// like the model of a fit over time but not that model. Immutable; equal by content.
/// </summary>
public sealed record LogDesign
{
    /// <summary>1,000 learners with 80 attempts each on 10 skills.</summary>
    public static LogDesign Default { get; } = new();

    /// <summary>The items' skills.</summary>
    public QMatrix Q { get; init; } = UsualQ(10);

    /// <summary>The number of learners.</summary>
    public int Persons
    {
        get;
        init => field = Require.InRange(value, 1, 10_000_000, nameof(Persons));
    } = 1000;

    /// <summary>A learner's mean number of attempts. Each has from a quarter to seven quarters of it.</summary>
    public int Attempts
    {
        get;
        init => field = Require.InRange(value, 1, 1_000_000, nameof(Attempts));
    } = 80;

    /// <summary>The slope on the ability of the log-odds of having a skill at first. Learning and answering have half that slope.</summary>
    public double AbilitySlope
    {
        get;
        init => field = Require.Number(value, value is >= 0 and <= 5, "from 0 to 5", nameof(AbilitySlope));
    } = 1;

    /// <summary>The standard deviation of the ability's move after an attempt.</summary>
    public double Drift
    {
        get;
        init => field = Require.Number(value, value is >= 0 and <= 1, "from 0 to 1", nameof(Drift));
    } = 0.05;

    /// <summary>The rate at which a practised skill is forgotten, a day.</summary>
    public double Forgetting
    {
        get;
        init => field = Require.Number(value, value is >= 0 and <= 1, "from 0 to 1", nameof(Forgetting));
    } = 0.02;

    /// <summary>Twelve items a skill, of which three also need another skill.</summary>
    public static QMatrix UsualQ(int attributes) =>
        QMatrix.FromPatterns(
            Enumerable
                .Range(0, 12 * Require.InRange(attributes, 1, Limits.Attributes))
                .Select(j => (Skill: j / 12, Step: Math.Max(0, (j % 12) - 8)))
                .Select(item =>
                    AttributePattern.FromAttributes(
                        attributes,
                        new[] { item.Skill, (item.Skill + item.Step) % attributes }.Distinct()
                    )
                )
        );

    /// <summary>This design with other items.</summary>
    public LogDesign WithQ(QMatrix q) => this with { Q = q };

    /// <summary>This design with another number of learners, and of attempts for each.</summary>
    public LogDesign WithSize(int persons, int attempts) => this with { Persons = persons, Attempts = attempts };

    /// <summary>This design with another ability.</summary>
    public LogDesign WithAbility(double slope, double drift) => this with { AbilitySlope = slope, Drift = drift };

    /// <summary>This design with another rate of forgetting.</summary>
    public LogDesign WithForgetting(double rate) => this with { Forgetting = rate };

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        $"LogDesign: {Persons} learners, {Attempts} attempts each, {Q.AttributeCount} skills";
}
