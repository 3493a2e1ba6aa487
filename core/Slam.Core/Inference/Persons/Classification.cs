namespace Slam.Core;

/// <summary>What a model says about one person.</summary>
/// <param name="Pattern">
/// The pattern that stands for the most probable class; of several, the first in the model's order.
/// </param>
/// <param name="Posterior">That pattern's posterior probability: an equal part of its class's.</param>
/// <param name="Ties">How many other members its class has, and how many other classes are just as probable.</param>
/// <param name="Answered">How many items the person answered. With none, the result is the population's.</param>
/// <param name="Mastery">The posterior probability of each attribute.</param>
public sealed record PersonClassification(
    AttributePattern Pattern,
    double Posterior,
    int Ties,
    int Answered,
    ValueList<double> Mastery
)
{
    /// <summary>The posterior probability of the pattern's class: the patterns that the test cannot tell from it.</summary>
    public double ClassPosterior { get; init; } = Posterior;

    /// <summary>The probability that the person answered carelessly; null if the fit has no careless class.</summary>
    public double? Careless { get; init; }

    /// <summary>The row's occasion; empty unless the fit has occasions.</summary>
    public string Occasion { get; init; } = "";

    /// <summary>For each attribute, the probability of lacking it at the occasion before and mastering it now; empty if none came before. It is withheld if the fit withholds that change, or the person answered no item of the attribute at one of the two.</summary>
    public ValueList<Reported<double>> Gained { get; init; } = [];

    /// <summary>The probability of the reverse.</summary>
    public ValueList<Reported<double>> Lost { get; init; } = [];
}

/// <summary>The classified persons, in the order of their responses. Immutable; equal by content.</summary>
public sealed record Classification
{
    private readonly ValueList<double> mastery;

    internal Classification(ValueList<Verdict> verdicts, ValueList<double> mastery) =>
        (Verdicts, this.mastery) = (verdicts, mastery);

    /// <summary>The number of persons.</summary>
    public int PersonCount => Verdicts.Count;

    /// <summary>Every person's result, made as the sequence is read.</summary>
    public IEnumerable<PersonClassification> Persons => Enumerable.Range(0, PersonCount).Select(Person);

    internal ValueList<Verdict> Verdicts { get; }

    /// <summary>One person's result.</summary>
    public PersonClassification Person(int person) =>
        Verdicts[Require.Index(person, PersonCount)].With([.. MasteryOf(person)]);

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        $"Classification: {PersonCount} persons in {Verdicts.DistinctBy(verdict => verdict.Mode.Pattern).Count()} patterns";

    internal AttributePattern PatternOf(int person) => Verdicts[person].Mode.Pattern;

    internal ReadOnlySpan<double> MasteryOf(int person) =>
        mastery.Items.AsSpan(person * PatternOf(person).Length, PatternOf(person).Length);

    internal readonly record struct Verdict(PosteriorMode Mode, int Answered, double? Careless = null)
    {
        public PersonClassification With(ValueList<double> mastery) =>
            new(Mode.Pattern, Mode.Posterior, Mode.Ties, Answered, mastery)
            {
                ClassPosterior = Mode.ClassPosterior,
                Careless = Careless,
                Occasion = Change?.Occasion ?? "",
                Gained = Change?.Gained ?? [],
                Lost = Change?.Lost ?? [],
            };

        /// <summary>Null unless the fit has occasions.</summary>
        public RowChange? Change { get; init; }
    }

    /// <summary>A row's occasion, and what changed since the one before; the lists are empty at the first.</summary>
    internal sealed record RowChange(
        string Occasion,
        ValueList<Reported<double>> Gained,
        ValueList<Reported<double>> Lost
    );
}
