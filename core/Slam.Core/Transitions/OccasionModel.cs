namespace Slam.Core;

/// <summary>How patterns are spread at the first occasion, and how each occasion's follow from those before. It knows no items.</summary>
internal abstract record TransitionLaw
{
    /// <summary>Its name in a saved fit.</summary>
    public abstract string Name { get; }

    /// <summary>Its parameters in one row, as a saved fit and a draw hold them.</summary>
    public abstract ValueList<double> Values { get; }

    /// <summary>Each attribute's parents; empty if the law has no graph.</summary>
    public virtual ValueList<ValueList<int>> Parents => [];

    public abstract int ParameterCount { get; }

    /// <summary>The same law with other <see cref="Values"/>, which are checked.</summary>
    public abstract TransitionLaw With(ValueList<double> values);

    /// <summary>One person's pattern at every occasion.</summary>
    public abstract AttributePattern[] Draw(ref RandomStream random);

    /// <summary>What opens posteriors with so many draws, from tables that are made once.</summary>
    public abstract Func<int, SeriesPosterior> Opener(OccasionModel model);
}

/// <summary>A latent transition model: one test, and a law for the patterns at its occasions. Immutable; equal by content.</summary>
/// <param name="Names">The occasions, in order.</param>
/// <param name="Test">The test.</param>
/// <param name="Drifting">The items that have their own parameters at each occasion.</param>
/// <param name="Theta">The probabilities of the <see cref="Copies"/>.</param>
/// <param name="Law">The structural model.</param>
internal sealed record OccasionModel(
    ValueList<string> Names,
    MeasurementModel Test,
    ValueList<int> Drifting,
    ValueList<double> Theta,
    TransitionLaw Law
)
{
    private readonly Derived<ItemCopies> copies = new(new(Test, Drifting, Names.Count));

    /// <summary>The test in which a drifting item stands once for every occasion.</summary>
    public ItemCopies Copies => copies.Value;

    public ItemParameters ItemsAt(int occasion) => new(Test, Copies.SeenBy(occasion, Theta.Items));
}

/// <summary>One person's answers to the copies of the items, occasion by occasion. A code is twice the copy, plus 1 for a right answer.</summary>
internal readonly record struct AnswerSeries(int[][] Codes)
{
    public bool HasAnswers => Codes.Any(own => own.Length > 0);

    /// <summary>Randomness that follows from the answers alone.</summary>
    public RandomKey Key =>
        Codes.Aggregate(new RandomKey(0), (key, own) =>
            own.Aggregate(key.Split(-1), (mixed, code) => mixed.Split(code))
        );

    /// <param name="occasions">Those of the responses.</param>
    /// <param name="row">Any row of the person.</param>
    /// <param name="names">The model's occasions.</param>
    /// <param name="copies">Its items.</param>
    public static AnswerSeries Of(Occasions occasions, int row, ValueList<string> names, ItemCopies copies)
    {
        int[][] codes = [.. names.Select(int[] (_) => [])];
        foreach (var (own, name) in occasions.Names.Index())
        {
            var t = names.IndexOf(name) is >= 0 and var place
                ? place
                : throw Refusal.Of(
                    "responses",
                    $"The fit has no occasion {name}; it has {Warning.Listing(names)}. Check the spelling."
                );
            codes[t] = Array.ConvertAll(occasions.AnswersAt(row, own).ToArray(), code =>
                (2 * copies.Of(code >> 1, t)) + (code & 1)
            );
        }

        return new(codes);
    }
}
