namespace Slam.Core;

/// <summary>
/// Classifies persons under a model. Make one and use it for any number of batches; it never holds more than a few
/// hundred posteriors a thread. Immutable, thread-safe, and equal when the models are.
/// </summary>
public sealed class Classifier : IEquatable<Classifier>
{
    private readonly PosteriorTable table;

    private readonly NetworkClassifier? sampler;

    private Classifier(SlamModel model, NetworkClassifier? sampler = null) =>
        (table, this.sampler) = (new(model), sampler);

    // The fit's groups and their classifiers. This one's own model then serves only those of no known group and no answer.
    private ValueList<string> GroupNames { get; init; } = [];

    private ValueList<Classifier> Groups { get; init; } = [];

    /// <summary>The model whose patterns the persons are put in. Of a large network it lists only the commonest, and persons may get others.</summary>
    public SlamModel Model => table.Model;

    internal int BlockSize => sampler is null ? table.BlockSize : NetworkClassifier.BlockSize;

    /// <summary>The classifier of a model.</summary>
    public static Classifier From(SlamModel model) => new(model);

    /// <summary>The classifier of a network: exact for up to ten attributes without the general ability, and otherwise by sampling.</summary>
    public static Classifier FromNetwork(NetworkModel model) =>
        model.IsListable ? new(model.Expand()) : new(NetworkSelection.Listed(model).Model, new(model));

    /// <summary>The classifier of a fit, with its whole network if it has one. With groups, each person's own population counts.</summary>
    public static Classifier FromFit(Fit fit)
    {
        var everybody = fit.Network.Match(network => FromNetwork(network.Model), _ => From(fit.Model));
        return fit.Groups.Count == 0
            ? everybody
            : new(everybody.Model, everybody.sampler)
            {
                GroupNames = [.. fit.Groups.Select(group => group.Name)],
                Groups = [.. fit.Groups.Select(group => FromFit(fit.ForScoring(group)))],
            };
    }

    /// <summary>Every person's most probable pattern and mastery probabilities. Weights play no part.</summary>
    /// <exception cref="LimitExceededException">Persons times attributes exceed what one array holds.</exception>
    public Classification Classify(Responses responses, BlockMap? map = null) =>
        ClassifyRange(responses, 0, responses.PersonCount, map ?? BlockMap.Sequential);

    /// <summary>One person's posterior probability of each of the model's patterns, with all of its class.</summary>
    public ValueList<double> Posterior(Responses responses, int person)
    {
        table.Check(responses);
        if (
            Groups.Count > 0
            && PlacesOf(responses.Gather([Require.Index(person, responses.PersonCount)], null))[0] is >= 0 and var g
        )
        {
            var own = Groups[g];
            var chances = own.sampler is null
                ? own.Model.Patterns.Zip(own.Posterior(responses, person)).ToDictionary()
                : [];
            return own.sampler?.Posterior(responses, person, Model.Patterns)
                ?? [.. Model.Patterns.Select(pattern => chances.GetValueOrDefault(pattern))];
        }

        if (sampler is not null)
        {
            return sampler.Posterior(responses, Require.Index(person, responses.PersonCount), Model.Patterns);
        }

        var posterior = new double[table.Width];
        table.Open(responses, Require.Index(person, responses.PersonCount) + 1).Fill(person, posterior);
        return [.. posterior.AsSpan(0, Model.Patterns.Count)];
    }

    /// <inheritdoc/>
    public bool Equals(Classifier? other) =>
        Model.Equals(other?.Model)
        && sampler?.Model == other.sampler?.Model
        && (GroupNames, Groups) == (other.GroupNames, other.Groups);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Classifier);

    /// <inheritdoc/>
    public override int GetHashCode() => Model.GetHashCode();

    internal Classification ClassifyRange(Responses responses, int first, int count, BlockMap map)
    {
        table.Check(responses);
        var (attributes, block) = (Model.Q.AttributeCount, BlockSize);
        if ((long)count * attributes > Array.MaxLength)
        {
            throw new LimitExceededException(
                $"{count} persons with {attributes} attributes are too many for one result. Classify them in batches."
            );
        }

        if (Groups.Count > 0)
        {
            return ByGroup(responses.Gather([.. Enumerable.Range(first, count)], null), map);
        }

        if (sampler is not null)
        {
            return sampler.Classify(responses, first, count, map);
        }

        var (verdicts, mastery) = (new Classification.Verdict[count], new double[count * attributes]);
        map.Run((count + block - 1) / block, index =>
        {
            var posterior = new double[table.Width];
            var end = (int)Math.Min(count, (index + 1L) * block);
            var reader = table.Open(responses, first + end);
            for (var i = index * block; i < end; i++)
            {
                var (mode, ties, _) = reader.Fill(first + i, posterior);
                var (chance, members) = (Math.Min(posterior[mode], 1), Model.MembersOf(mode).Count);
                verdicts[i] = new(
                    mode,
                    chance / members,
                    (int)Math.Min(ties + members - 1, int.MaxValue),
                    responses.ItemsAnswered(Model.Q.Steps, first + i)
                )
                {
                    ClassPosterior = chance,
                };
                table.Mastery(posterior, mastery.AsSpan(i * attributes, attributes));
            }

            reader.Release();
        });
        return new(Model.Patterns, ValueList.Own(verdicts), ValueList.Own(mastery));
    }

    private int[] PlacesOf(Responses responses)
    {
        var places = GroupReading.Places(GroupNames, responses);
        return places.Length == 0
            ? new int[responses.PersonCount]
            : [.. responses.Groups.Members.Select(group => places[group])];
    }

    private Classification ByGroup(Responses responses, BlockMap map)
    {
        var (places, count, attributes) = (PlacesOf(responses), responses.PersonCount, Model.Q.AttributeCount);
        var (patterns, verdicts) = (new AttributePattern[count], new Classification.Verdict[count]);
        var mastery = new double[count * attributes];
        foreach (var group in Enumerable.Range(0, count).GroupBy(person => places[person]))
        {
            var own = (group.Key < 0 ? new(Model, sampler) : Groups[group.Key]).Classify(
                responses.Gather([.. group], null),
                map
            );
            foreach (var (at, person) in group.Index())
            {
                (patterns[person], verdicts[person]) = (own.PatternOf(at), own.Verdicts[at] with { Mode = person });
                own.MasteryOf(at).CopyTo(mastery.AsSpan(person * attributes));
            }
        }

        return new(ValueList.Own(patterns), ValueList.Own(verdicts), ValueList.Own(mastery));
    }
}
