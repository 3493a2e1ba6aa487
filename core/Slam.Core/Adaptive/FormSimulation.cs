namespace Slam.Core;

/// <summary>Simulated persons who take only some of a bank's items.</summary>
internal static class FormSimulation
{
    /// <summary>The answers have the bank's columns. A person's answer to an item is the same in every form.</summary>
    public static (Responses Responses, AttributePattern[] Patterns) Taking(
        this Scorer scorer,
        int[] items,
        int persons,
        RandomKey key
    )
    {
        int[] rows = [.. items.SelectMany(scorer.Model.Q.Steps.RowsOf)];
        var (answers, patterns) = (new List<GivenAnswer>(), new AttributePattern[persons]);
        for (var person = 0; person < persons; person++)
        {
            var (own, isOn) = (key.Split(person), true);
            var random = own.Split(-1).Stream();
            var (model, isCareless) = (scorer.Pick(ref random), random.NextDouble() < scorer.Careless?.Share);
            (patterns[person], var ability) = model.Draw(random.NextDouble(), ref random);
            foreach (var row in rows.Where(row => isOn || !model.Q.Steps.IsLater(row)))
            {
                isOn =
                    own.Split(row).Stream().NextDouble()
                    < (
                        isCareless
                            ? scorer.Careless!.Rate
                            : model.Items.Chance(row, patterns[person].Words, model.AbilitySlopes, ability)
                    );
                answers.Add(new(person, row, isOn));
            }
        }

        return (Responses.FromAnswers(persons, scorer.Model.Q.ItemCount, answers), patterns);
    }
}
