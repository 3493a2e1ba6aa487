namespace Slam.Core;

/// <summary>How many persons a bank has served, and how many of them were given each item. Immutable; equal by content.</summary>
/// <param name="Persons">The persons.</param>
/// <param name="Uses">The uses of each item; those beyond its end have none.</param>
public sealed record Exposure(int Persons, ValueList<int> Uses)
{
    /// <summary>A bank that nobody has met.</summary>
    public static Exposure None { get; } = new(0, []);

    /// <summary>This exposure after one more person's test.</summary>
    public Exposure After(Learner learner) => Adding(1, learner.Answers.Select(answer => answer.Item));

    internal Exposure Adding(int persons, IEnumerable<int> items)
    {
        var uses = Uses.ToArray();
        foreach (var item in items)
        {
            Array.Resize(ref uses, Math.Max(uses.Length, item + 1));
            uses[item]++;
        }

        return new(Persons + persons, ValueList.Own(uses));
    }

    /// <summary>Whether one more person may have the item: the restricted method of Revuelta and Ponsoda (1998).</summary>
    internal bool Allows(int item, double cap) => item >= Uses.Count || Uses[item] < (cap * (Persons + 1)) - 1e-9;
}
