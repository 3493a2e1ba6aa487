using Slam.Core;

namespace Slam.Shell;

/// <summary>A Q-matrix with the answers to its items. Immutable; equal by content.</summary>
public sealed record Dataset
{
    internal Dataset(QMatrix q, Responses responses, PersonIds ids, IEnumerable<Warning> warnings) =>
        (Q, Responses, PersonIds, Warnings) = (q, responses, ids, ValueList.From(warnings));

    /// <summary>The Q-matrix. Where its file names no items, they bear the names of the response columns.</summary>
    public QMatrix Q { get; }

    /// <summary>Every person, with or without answers, in the file's order; the items in Q's order.</summary>
    public Responses Responses { get; }

    /// <summary>One id a person: the text in the file, or else the person's number from 1.</summary>
    public IReadOnlyList<string> Ids => PersonIds;

    /// <summary>What was left aside, and what in the data will limit a fit.</summary>
    public ValueList<Warning> Warnings { get; }

    /// <summary>One line on how the files were understood; empty for data from memory. Equality ignores it.</summary>
    public string Reading => Understanding.ToString();

    /// <summary>A hash of Q, its names, the answers, the weights and the groups; the same however the files were saved.</summary>
    public string InputHash => ContentHash.Of(Responses, Q);

    /// <summary>A hash of the answers and weights alone, in any order of the items: the same under another Q.</summary>
    public string ResponsesHash => ContentHash.InAnyItemOrder(Responses);

    /// <summary>The same without the persons who do not count in a fit; empty if all count.</summary>
    internal string CountedHash =>
        (Responses.HasMissing || Responses.Weights is not null)
        && Responses.InformativePersons() is [_, ..] counted
        && counted.Length < Responses.PersonCount
            ? ContentHash.InAnyItemOrder(Responses.SelectPersons(counted))
            : "";

    internal PersonIds PersonIds { get; }

    internal DesignColumns DesignColumns { get; init; } = DesignColumns.None;

    internal Understanding Understanding { get; init; } = new();

    internal ItemLabels Labels { get; init; } = ItemLabels.None;

    /// <summary>Data that is already in memory, checked like data from files.</summary>
    public static Dataset From(QMatrix q, Responses responses)
    {
        Require.That(
            q.ItemCount == responses.ItemCount,
            nameof(responses),
            $"Give answers to Q's {q.ItemCount} items."
        );
        responses.RequireInOrder(q);
        return Checked(q, responses, PersonIds.Numbered(responses.PersonCount), []);
    }

    /// <summary>Answers whose Q is to be learned. Until then all items require one attribute.</summary>
    public static Dataset WithoutQ(Responses responses) => From(OwnItems.Q(responses.ItemCount), responses);

    /// <summary>This data under another Q for the same items, such as a learned one.</summary>
    public Dataset WithQ(QMatrix q)
    {
        Require.That(q.ItemNames == Q.ItemNames, nameof(q), "Must have the same items, in the same order.");

        // That warning is about a column of a file, which this Q need not come from.
        var own = DataChecks.OfQ(q).Where(warning => warning.Code != "universal-attribute");
        return q == Q ? this : Changed(q, Responses, PersonIds, Warnings.Except(DataChecks.OfQ(Q)).Concat(own));
    }

    /// <summary>This data with other ids, one a person.</summary>
    public Dataset WithIds(IEnumerable<string> ids)
    {
        var all = new PersonIds();
        foreach (var id in ids)
        {
            all.Add(System.Text.Encoding.UTF8.GetBytes(id));
        }

        Require.That(all.Count == Responses.PersonCount, nameof(ids), $"Give {Responses.PersonCount} ids.");
        var data = Checked(Q, Responses, all, []);
        var notes = Warnings.Where(warning => !PersonChecks.Gives(warning));
        return Changed(Q, Responses, all, notes.Union(data.Warnings));
    }

    /// <summary>This data with the name of each person's group.</summary>
    public Dataset WithGroups(IEnumerable<string> names) =>
        Changed(Q, Responses.WithGroups(names), PersonIds, Warnings) with
        {
            DesignColumns = DesignColumns with { Group = "" },
        };

    /// <summary>This data with the name of each row's occasion. The ids tie a person's rows together.</summary>
    public Dataset WithOccasions(IEnumerable<string> names) =>
        Changed(
            Q,
            Responses.WithOccasions(Ids, names),
            PersonIds,
            Warnings.Where(warning => !PersonChecks.Gives(warning))
        ) with
        {
            DesignColumns = DesignColumns with { Occasions = ("", "") },
        };

    /// <inheritdoc/>
    public override string ToString() =>
        $"{Responses.PersonCount} persons, {Q.Steps.Counts.Count} items, {Q.AttributeCount} attributes";

    internal Dataset WithWarnings(IEnumerable<Warning> more) => Changed(Q, Responses, PersonIds, Warnings.Concat(more));

    private Dataset Changed(QMatrix q, Responses responses, PersonIds ids, IEnumerable<Warning> warnings) =>
        new(q, responses, ids, warnings)
        {
            DesignColumns = DesignColumns,
            Understanding = Understanding,
            Labels = Labels,
        };

    internal static Dataset Checked(QMatrix q, Responses responses, PersonIds ids, IEnumerable<Warning> notes)
    {
        var persons = new PersonChecks();
        persons.Add(responses, ids);
        return new(
            q,
            responses,
            ids,
            [
                .. notes,
                .. DataChecks.OfQ(q),
                .. DataChecks.OfItems(q, responses),
                .. DataChecks.OfScores(q, responses),
                .. persons.Warnings(),
            ]
        );
    }
}

/// <summary>A Q-matrix read on its own. Immutable; equal by content.</summary>
/// <param name="Q">The matrix.</param>
/// <param name="Warnings">What was left aside, and what in the matrix will limit a fit.</param>
public sealed record QFile(QMatrix Q, ValueList<Warning> Warnings)
{
    internal Understanding Understanding { get; init; } = new();
}

/// <summary>A file of patterns. Immutable; equal by content.</summary>
/// <param name="Patterns">The distinct patterns, in the file's order.</param>
/// <param name="Warnings">What was left aside.</param>
public sealed record PatternFile(ValueList<AttributePattern> Patterns, ValueList<Warning> Warnings);

/// <summary>A person and an item whose answer is to be predicted.</summary>
/// <param name="Id">The person, spelled as in <see cref="Dataset.Ids"/>.</param>
/// <param name="Item">The item's row in Q, from 0.</param>
/// <param name="ItemLabel">The item as the file spells it.</param>
/// <param name="Response">1, 0, or <see cref="Responses.Missing"/> if it is not known.</param>
public sealed record PairRow(string Id, int Item, string ItemLabel, int Response);

/// <summary>A file of persons and items to predict. Immutable; equal by content.</summary>
/// <param name="Pairs">One for each row, in the file's order; a pair may recur.</param>
/// <param name="Warnings">What was left aside.</param>
public sealed record PairFile(ValueList<PairRow> Pairs, ValueList<Warning> Warnings);
