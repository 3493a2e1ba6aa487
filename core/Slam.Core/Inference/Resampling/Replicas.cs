namespace Slam.Core;

/// <summary>Data sets like a given one, drawn from a model: as many persons, who leave out the same items.</summary>
internal sealed class Replicas
{
    private readonly Responses template;

    /// <summary>The persons are spaced evenly over the weights, so a weight of 2 equals a repeated row.</summary>
    public Replicas(Responses responses, ItemSteps steps, int? persons = null)
    {
        var rows = Sample.From(responses).Rows.AtLeast(steps);
        var (chosen, passed) = (new List<int>(), 0.0);
        var step = rows.TotalWeight / (persons ?? Math.Max(1, Math.Round(rows.TotalWeight)));
        for (var row = 0; row < rows.PersonCount; row++)
        {
            for (passed += rows.Weight(row); (chosen.Count + 0.5) * step < passed; )
            {
                chosen.Add(row);
            }
        }

        template = rows.Gather([.. chosen], null);
    }

    public Responses Draw(FittedModel model, RandomKey key)
    {
        var complete = model.Simulate(0, template.PersonCount, key).Responses;

        // Which later steps are missing follows from the drawn answers, not from the given ones.
        var (right, answered) = (complete.RightBits, complete.AnsweredBits ?? template.AnsweredBits);
        for (var at = 0; template.HasMissing && at < right.Length; at++)
        {
            right[at] &= template.AnsweredBits![at];
            if (complete.AnsweredBits is { } tried)
            {
                tried[at] &= template.AnsweredBits[at];
            }
        }

        return new(template.PersonCount, template.ItemCount, right, answered, null);
    }
}
