using static System.FormattableString;

namespace Slam.Core;

/// <summary>
/// Fits a <see cref="CarelessClass"/> beside any model, by EM: the model is fitted to persons weighted by their probability
/// of being attentive, and then gives those probabilities anew.
/// </summary>
internal static class Carelessness
{
    private const int MostRounds = 6;

    // From one option in five to a little over one in two. Beyond that the class would be the weakest or the strongest persons.
    private const double LeastRate = 0.2;
    private const double MostRate = 0.6;

    /// <summary>The estimate, beside the class if the settings ask for one.</summary>
    public static Fit Fit(Responses responses, FitSettings settings, Func<Responses, Fit> estimate, BlockMap map)
    {
        var (fit, before) = (estimate(responses), 0.0);
        if (!settings.Careless)
        {
            return fit;
        }

        var persons = Persons(fit, responses, map);
        var careless = Class(persons);
        for (var round = 1; round < MostRounds && Math.Abs(careless.Share - before) > 0.003; round++)
        {
            fit = estimate(Weighted(responses, persons, careless));
            (persons, before) = (Persons(fit, responses, map), careless.Share);
            careless = Class(persons);
        }

        var byGroup = persons.ToLookup(person => person.Group);
        return fit with
        {
            CarelessClass = careless,
            Survey = responses.Survey?.Summary,
            Persons = persons.Length,
            SampleSize = persons.Sum(person => person.Weight),
            Answers = responses.TotalAnswers(fit.Model.Q.Steps),
            LogLikelihood = LogLikelihood(persons, careless),
            ParameterCount = fit.ParameterCount + 2,
            Groups =
            [
                .. fit.Groups.Select(
                    (group, g) =>
                        group with
                        {
                            Persons = byGroup[g].Count(),
                            SampleSize = byGroup[g].Sum(person => person.Weight),
                            LogLikelihood = LogLikelihood(byGroup[g], careless),
                        }
                ),
            ],
            Route =
            [
                .. fit.Route,
                Invariant(
                    $"A class of careless persons holds {100 * careless.Share:F1}%, who get {100 * careless.Rate:F0}% of their answers right. The model is that of the others."
                ),
            ],
            Warnings =
            [
                .. fit.Warnings.Where(warning => responses.Weights is not null || warning.Code != "weight-scale"),
            ],
        };
    }

    /// <summary>The class that suits a model as it stands, and the log-likelihood that it adds.</summary>
    /// <param name="rows">The persons.</param>
    /// <param name="logs">Their log-likelihoods under the model.</param>
    public static (CarelessClass Class, double Gain) Beside(ChainRows rows, double[] logs)
    {
        Person[] persons =
        [
            .. rows.Rows.Select(
                (row, at) => new Person(row, 0, rows.Weights[at], CarelessClass.Tally(rows.Responses, row), logs[at])
            ),
        ];
        var careless = Class(persons);
        return (careless, LogLikelihood(persons, careless) - persons.Sum(person => person.Weight * person.Attentive));
    }

    /// <summary>The responses as the fit's model met them: each person weighted by the probability of being attentive.</summary>
    public static Responses Attentive(this Fit fit, Responses responses, BlockMap map) =>
        fit.CarelessClass is { } careless ? Weighted(responses, Persons(fit, responses, map), careless) : responses;

    /// <summary>The log-likelihood under a fit with a careless class.</summary>
    public static double LogLikelihood(Fit fit, CarelessClass careless, Responses responses, BlockMap map) =>
        LogLikelihood(Persons(fit, responses, map), careless);

    private static double LogLikelihood(IEnumerable<Person> persons, CarelessClass careless) =>
        persons.Sum(person => person.Weight * person.Under(careless).LogEvidence);

    private static Responses Weighted(Responses responses, Person[] persons, CarelessClass careless)
    {
        var weights = new double[responses.PersonCount];
        foreach (var person in persons)
        {
            // Nobody drops out, so no group is left empty.
            weights[person.Row] = person.Weight * Math.Max(1 - person.Under(careless).Careless, 1e-6);
        }

        return responses.Survey is { } survey
            ? responses.WithDesign(survey.Design.WithWeights(weights))
            : responses.WithWeights(weights);
    }

    private static CarelessClass Class(Person[] persons)
    {
        var (careless, size) = (new CarelessClass(0.05, 0.45), persons.Sum(person => person.Weight));
        for (var (iteration, change) = (0, 1.0); iteration < 100 && change > 1e-5; iteration++)
        {
            var (members, right, given) = (0.0, 1.0, 2.0);
            foreach (var person in persons)
            {
                var weight = person.Weight * person.Under(careless).Careless;
                (members, right, given) = (
                    members + weight,
                    right + (weight * person.Tally.Right),
                    given + (weight * person.Tally.Given)
                );
            }

            var next = new CarelessClass(
                Math.Clamp(members / size, 1e-4, 0.5),
                Math.Clamp(right / given, LeastRate, MostRate)
            );
            (change, careless) = (Math.Abs(next.Share - careless.Share), next);
        }

        return careless;
    }

    private static Person[] Persons(Fit fit, Responses responses, BlockMap map)
    {
        var models = fit.Parts().Select(group => group.Fitted).ToArray();
        var blocks = responses
            .InformativePersons()
            .GroupBy(GroupReading.Places(fit.IsGrouped() ? [.. fit.Groups.Select(group => group.Name)] : [], responses))
            .SelectMany(
                group => group.Chunk(models[group.Key].BlockSize),
                (group, rows) => (Group: group.Key, Rows: rows)
            )
            .ToArray();
        return
        [
            .. map.Map(blocks.Length, index =>
                {
                    var (g, rows) = blocks[index];
                    using var posterior = models[g].Open(32, isWhole: false);
                    var (own, persons) = (responses.Gather(rows, null), new Person[rows.Length]);
                    foreach (var (at, row) in rows.Index())
                    {
                        posterior.Load(own, at);
                        persons[at] = new(
                            row,
                            g,
                            responses.Weight(row),
                            CarelessClass.Tally(own, at),
                            posterior.LogEvidence
                        );
                    }

                    return persons;
                })
                .SelectMany(block => block),
        ];
    }

    private readonly record struct Person(
        int Row,
        int Group,
        double Weight,
        (int Right, int Given) Tally,
        double Attentive
    )
    {
        public (double Careless, double LogEvidence) Under(CarelessClass careless) =>
            careless.Weigh(Tally.Right, Tally.Given, Attentive);
    }
}
