namespace Slam.Core;

/// <summary>Takes responses apart by group, and puts them together.</summary>
internal static class GroupedResponses
{
    /// <summary>The persons who count, with their weights, of every group that has some.</summary>
    public static (string Name, Responses Responses)[] ByGroup(this Responses responses) =>
        [
            .. Enumerable
                .Range(0, responses.PersonCount)
                .Where(responses.IsInformative)
                .GroupBy(person => responses.Groups.Members.Items[person])
                .OrderBy(group => group.Key)
                .Select(group =>
                    (
                        responses.Groups.Names[group.Key],
                        responses.WithoutGroups().Gather([.. group], [.. group.Select(responses.Weight)])
                    )
                ),
        ];

    /// <summary>The persons of several sets of responses, one set after another.</summary>
    public static Responses Stack(IReadOnlyList<Responses> parts)
    {
        var (starts, codes, weights) = (new List<int> { 0 }, new List<int>(), new List<double>());
        foreach (var part in parts)
        {
            for (var person = 0; person < part.PersonCount; person++)
            {
                codes.AddRange(part.Lists.Of(person));
                starts.Add(codes.Count);
                weights.Add(part.Weight(person));
            }
        }

        return InFormOf(parts[0], parts[0].ItemCount, new([.. starts], [.. codes]), [.. weights]);
    }

    /// <summary>The same answers under other item numbers, which must keep their order. −1 drops an item.</summary>
    public static Responses Renumbered(this Responses responses, int itemCount, Func<int, int> number)
    {
        var (starts, codes) = (new int[responses.PersonCount + 1], new List<int>(responses.Lists.Count));
        for (var person = 0; person < responses.PersonCount; starts[++person] = codes.Count)
        {
            foreach (var code in responses.Lists.Of(person))
            {
                if (number(code >> 1) is >= 0 and var item)
                {
                    codes.Add((2 * item) + (code & 1));
                }
            }
        }

        return InFormOf(responses, itemCount, new(starts, [.. codes]), responses.Weights);
    }

    /// <summary>The weighted share of the answers that are right.</summary>
    public static double ShareRight(this Responses responses)
    {
        var (right, all) = (0.0, 0.0);
        for (var person = 0; person < responses.PersonCount; person++)
        {
            var count = 0;
            foreach (var code in responses.Lists.Of(person))
            {
                count += code & 1;
            }

            right += responses.Weight(person) * count;
            all += responses.Weight(person) * responses.AnswerCount(person);
        }

        return right / all;
    }

    private static Responses InFormOf(Responses form, int itemCount, AnswerLists lists, double[]? weights)
    {
        if (form.IsSparse)
        {
            return new(itemCount, lists, weights);
        }

        var (right, answered) = lists.ToBits(itemCount);
        return new(lists.PersonCount, itemCount, right, answered, weights);
    }
}
