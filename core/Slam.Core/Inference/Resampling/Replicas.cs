namespace Slam.Core;

/// <summary>Data sets like a given one, drawn from a model: as many persons, who leave out the same items.</summary>
internal sealed class Replicas
{
    private readonly Responses template;

    public Replicas(Responses responses, ItemSteps steps, int? persons = null) =>
        template = Sample.From(responses).Rows.AtLeast(steps).OnePerWeight(persons);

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
