using Slam.Core;

namespace Slam.Shell;

/// <summary>Gathers warnings about persons, a batch at a time. Ids are compared within a batch.</summary>
internal sealed class PersonChecks
{
    public const string EmptyPerson = "empty-person";
    private const string RepeatedId = "repeated-id";

    private readonly Tally empty = new();
    private readonly Tally repeated = new();

    /// <summary>Whether the warning is one of those given here.</summary>
    public static bool Gives(Warning warning) => warning.Code is EmptyPerson or RepeatedId;

    public void Add(Responses responses, PersonIds ids)
    {
        for (var i = 0; responses.HasMissing && i < responses.PersonCount; i++)
        {
            if (responses.AnswerCount(i) == 0 && !responses.Occasions.AreSeveral)
            {
                empty.Add(ids, i);
            }
        }

        if (ids.Ascending || responses.Occasions.Names.Count > 0)
        {
            return;
        }

        var index = new IdIndex(ids, ids.Count);
        Span<byte> digits = stackalloc byte[20];
        for (var i = 0; i < ids.Count; i++)
        {
            if (index.FindOrAdd(ids.Bytes(i, digits), i) != i)
            {
                repeated.Add(ids, i);
            }
        }
    }

    public IEnumerable<Warning> Warnings()
    {
        if (empty.Count > 0)
        {
            yield return new(
                EmptyPerson,
                $"No answers from {NameText.Counted(empty.Count, "person")}: {empty}. They keep their place among the "
                    + "persons and do not count in a fit; remove their rows if they are not persons."
            );
        }

        if (repeated.Count > 0)
        {
            yield return new(
                RepeatedId,
                $"An earlier id is repeated in {NameText.Counted(repeated.Count, "row")}: {repeated}. "
                    + "Each row counts as a person; remove rows entered twice, or name another column with --id."
            );
        }
    }

    private sealed class Tally
    {
        private readonly List<string> first = [];

        public long Count { get; private set; }

        public void Add(PersonIds ids, int person)
        {
            if (Count++ < 8)
            {
                first.Add(NameText.Quoted(ids[person]));
            }
        }

        public override string ToString() =>
            string.Join(", ", first) + (Count > first.Count ? $" and {Count - first.Count} more" : "");
    }
}
