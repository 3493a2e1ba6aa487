namespace Slam.Core;

// Responses with a row for each person and occasion. Every other member takes a row for a person.
public sealed partial record Responses
{
    /// <summary>Each row's person and occasion; <see cref="Occasions.None"/> unless <see cref="WithOccasions"/> gave them.</summary>
    public Occasions Occasions { get; private init; } = Occasions.None;

    /// <summary>These responses with each row's person and occasion. With two or more occasions, a fit is a latent transition analysis.</summary>
    public Responses WithOccasions(IEnumerable<string> ids, IEnumerable<string> occasions) =>
        this with
        {
            Occasions = Occasions.From(WithoutOccasions(), ValueList.From(ids), ValueList.From(occasions)),
        };

    /// <summary>These responses with every row as a person of its own.</summary>
    public Responses WithoutOccasions() => Occasions.Names.Count == 0 ? this : this with { Occasions = Occasions.None };

    // After some rows were chosen for good, the others must not count any more.
    private Responses Alone() =>
        Occasions.Names.Count == 0 ? this : this with { Occasions = Occasions.Alone(WithoutOccasions()) };
}
