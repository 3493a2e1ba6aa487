namespace Slam.Core;

/// <summary>
/// Classifies persons under a model. Make one and use it for any number of batches; it never holds more than a few
/// hundred posteriors a thread. Immutable, thread-safe, and equal when the models are.
/// </summary>
public sealed class Classifier : IEquatable<Classifier>
{
    internal const int Draws = 64;

    private readonly GroupModels models;
    private readonly PersonChanges changes;

    private Classifier(GroupModels models, PersonChanges? changes = null) =>
        (this.models, this.changes) = (models, changes ?? PersonChanges.None);

    /// <summary>The model whose patterns the persons are put in. Of a large network it lists only the commonest, and persons may get others.</summary>
    public SlamModel Model => models.Everybody.Enumerated.Match(all => all, _ => models.Everybody.Listed);

    internal int BlockSize => models.At(0).BlockSize;

    /// <summary>The classifier of a model.</summary>
    public static Classifier From(SlamModel model) => new(GroupModels.Of(FittedModel.Of(model)));

    /// <summary>The classifier of a network: exact for up to ten attributes without the general ability, and otherwise by sampling.</summary>
    public static Classifier FromNetwork(NetworkModel model) => new(GroupModels.Of(FittedModel.Of(model)));

    /// <summary>The classifier of a fit, with its whole network if it has one. With groups, each person's own population counts.</summary>
    public static Classifier FromFit(Fit fit) => new(GroupModels.Of(fit), PersonChanges.From(fit));

    /// <summary>Every person's most probable pattern and mastery probabilities. Weights play no part.</summary>
    /// <exception cref="LimitExceededException">Persons times attributes exceed what one array holds.</exception>
    public Classification Classify(Responses responses, BlockMap? map = null) =>
        ClassifyRange(responses, 0, responses.PersonCount, map ?? BlockMap.Sequential);

    /// <summary>One person's posterior probability of each of the model's patterns, with all of its class. An averaged fit leaves some to patterns that it does not list.</summary>
    public ValueList<double> Posterior(Responses responses, int person)
    {
        ValueList<double> chances = [];
        models.Visit(
            responses,
            [Require.Index(person, responses.PersonCount)],
            Draws,
            BlockMap.Sequential,
            (_, posterior) => chances = [.. Model.Patterns.Select(posterior.Of)]
        );
        return chances;
    }

    /// <inheritdoc/>
    public bool Equals(Classifier? other) => models == other?.models && changes == other.changes;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Classifier);

    /// <inheritdoc/>
    public override int GetHashCode() => models.GetHashCode();

    internal static Classifier Of(FittedModel model) => new(GroupModels.Of(model));

    internal Classification ClassifyRange(Responses responses, int first, int count, BlockMap map)
    {
        var attributes = models.Everybody.Q.AttributeCount;
        if ((long)count * attributes > Array.MaxLength)
        {
            throw new LimitExceededException(
                $"{count} persons with {attributes} attributes are too many for one result. Classify them in batches."
            );
        }

        var (verdicts, mastery) = (new Classification.Verdict[count], new double[count * attributes]);
        models.Visit(responses, [.. Enumerable.Range(first, count)], Draws, map, (person, posterior) =>
        {
            verdicts[person - first] = new(
                posterior.Mode(),
                models.Everybody.Answered(responses, person),
                posterior.Careless
            )
            {
                Change = changes.Of(posterior, models.Everybody.Q, responses, person),
            };
            posterior.Mastery(mastery.AsSpan((person - first) * attributes, attributes));
            if (double.IsNaN(verdicts[person - first].Mode.Posterior + mastery[(person - first) * attributes]))
            {
                throw new InvalidOperationException($"The posterior of person {person} is no number.");
            }
        });
        return new(ValueList.Own(verdicts), ValueList.Own(mastery));
    }
}
