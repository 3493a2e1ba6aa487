namespace Slam.Core;

/// <summary>
/// How often the patterns that a fit gives its persons are right. Estimates are too sure of the persons that they were fitted
/// to, so the patterns are judged by posteriors averaged over draws of the parameters, whichever posteriors chose them.
/// </summary>
internal static class PromisedAccuracy
{
    private const double MostOptimism = 0.06;

    public static ClassificationAccuracy Of(Checks checks, Responses responses)
    {
        var fit = checks.Fit;
        if (checks.Draws.Count == 0 && fit.CarelessClass is null)
        {
            return ClassificationAccuracy.From(fit.Mastery(), checks.Stated) with
            {
                Withheld = ParameterSampler.IsPlenty(fit, responses)
                    ? ""
                    : "with so few answers to an item a fit overstates its own accuracy, and the data are too large to find by how much",
            };
        }

        var (persons, given) = (responses.InformativePersons(), new AttributePattern?[responses.PersonCount]);
        if (checks.Draws != fit.Draws)
        {
            GroupModels
                .Of(fit)
                .Visit(responses, persons, Classifier.Draws, checks.Map, (person, own) =>
                    given[person] = own.Mode().Pattern
                );
        }

        var (figures, total) = (new double[responses.PersonCount][], persons.Sum(responses.Weight));
        GroupModels
            .Of(fit with { Draws = checks.Draws })
            .Visit(responses, persons, Classifier.Draws, checks.Map, (person, posterior) =>
            {
                figures[person] = new double[fit.Model.Q.AttributeCount + 2];
                var pattern = given[person] ?? posterior.Mode().Pattern;
                PosteriorSums.AddAccuracy(posterior, pattern, responses.Weight(person) / total, figures[person]);
            });
        var accuracy = ClassificationAccuracy.From(
            fit.Mastery(),
            [.. figures[persons[0]].Select((_, at) => Math.Min(1, persons.Sum(person => figures[person][at])))]
        );

        // The draws start at such estimates, and do not get far enough from them to judge their patterns.
        return !fit.IsAveraged && ParameterSampler.IsEntangled(fit) && IsOptimistic(checks, accuracy)
            ? accuracy with
            {
                Withheld =
                    "an attribute has no item of its own, and the estimates are far too sure of it; the default fit allows for that",
            }
            : accuracy;
    }

    /// <summary>Whether the draws lower the estimates' own accuracy so much that those must be far from the truth.</summary>
    public static bool IsOptimistic(Checks checks, ClassificationAccuracy averaged) =>
        checks.Stated.Zip(averaged.Figures).Any(one => one.First - one.Second > MostOptimism);
}
