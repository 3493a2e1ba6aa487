namespace Slam.Core;

/// <summary>One group's part of a fit: its own population, and the items as it meets them. Immutable; equal by content.</summary>
public sealed record GroupFit
{
    /// <summary>The group's name.</summary>
    public required string Name { get; init; }

    /// <summary>Its persons with an answer and a positive weight.</summary>
    public required int Persons { get; init; }

    /// <summary>The sum of their weights: the group's part of the fit's N.</summary>
    public required double SampleSize { get; init; }

    /// <summary>The share of its answers that are right.</summary>
    public required double ShareRight { get; init; }

    /// <summary>Its shares of the fit's patterns, or its network's commonest ones. Only freed items differ from the fit's.</summary>
    public required SlamModel Model { get; init; }

    /// <summary>Its network, if the fit's population is one.</summary>
    public required Reported<NetworkFit> Network { get; init; }

    /// <summary>As <see cref="Fit.Estimable"/>; for a freed item, by this group's answers alone.</summary>
    public required ValueList<ValueList<bool>> Estimable { get; init; }

    /// <summary>The log-likelihood of its answers. Those of all groups add up to the fit's.</summary>
    public required double LogLikelihood { get; init; }

    /// <summary>The parameters of its population and of its items, the shared ones included.</summary>
    public required int ParameterCount { get; init; }

    /// <summary>The attributes that other groups answered shared items on, and this one did not.</summary>
    public ValueList<int> Unmeasured { get; init; } = [];

    /// <summary>As <see cref="Fit.Transitions"/>, among its persons.</summary>
    public ValueList<AttributeTransition> Transitions { get; init; } = [];

    internal FittedModel Fitted => FittedModel.Of(Model, Network);

    /// <summary>The share of its persons who master each attribute. That of an unmeasured one may lie anywhere from 0 to 1.</summary>
    public ValueList<AttributeMastery> Mastery() =>
        [
            .. Fitted
                .Mastery()
                .Select((mastery, k) => Unmeasured.Contains(k) ? mastery with { Least = 0, Most = 1 } : mastery),
        ];

    /// <summary>A one-line summary.</summary>
    public override string ToString() => $"Group {Name}: {Persons} persons";
}
