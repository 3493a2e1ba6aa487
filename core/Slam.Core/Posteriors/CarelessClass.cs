namespace Slam.Core;

/// <summary>Persons whose answers do not depend on their attributes, which are spread as everybody's.</summary>
/// <param name="Share">Their share of all persons.</param>
/// <param name="Rate">Their probability of a right answer, on any item.</param>
internal sealed record CarelessClass(double Share, double Rate)
{
    /// <summary>The probability that a person is careless, and the logarithm of that of their answers.</summary>
    /// <param name="right">How many of the answers are right.</param>
    /// <param name="given">How many they are.</param>
    /// <param name="attentive">The logarithm of their probability if the person is attentive.</param>
    public (double Careless, double LogEvidence) Weigh(int right, int given, double attentive)
    {
        var (own, other) = (
            Math.Log(Share) + (right * Math.Log(Rate)) + ((given - right) * Math.Log(1 - Rate)),
            Math.Log(1 - Share) + attentive
        );
        return (Logistic.Chance(own - other), Math.Max(own, other) + Math.Log(1 + Math.Exp(-Math.Abs(own - other))));
    }

    public static (int Right, int Given) Tally(Responses responses, int person)
    {
        var right = 0;
        foreach (var code in responses.Lists.Of(person))
        {
            right += code & 1;
        }

        return (right, responses.AnswerCount(person));
    }
}

/// <summary>The posterior of a person who may be careless.</summary>
/// <param name="careless">The class.</param>
/// <param name="attentive">The posterior if the person is not.</param>
/// <param name="blank">The population's, already loaded.</param>
internal sealed class CarelessPosterior(CarelessClass careless, IPosterior attentive, IPosterior blank)
    : MixedPosterior([attentive, blank])
{
    private double evidence;

    public override double LogEvidence => evidence;

    public override double? Careless => Weights[1];

    public override void Load(Responses responses, int person)
    {
        Parts[0].Load(responses, person);
        var (right, given) = CarelessClass.Tally(responses, person);
        (Weights[1], evidence) = careless.Weigh(right, given, given == 0 ? 0 : Parts[0].LogEvidence);
        Weights[0] = 1 - Weights[1];
    }

    public override double AllRight(int first, int last) =>
        (Weights[0] * (first == last ? Parts[0].Right(first) : Parts[0].AllRight(first, last)))
        + (Weights[1] * Math.Pow(careless.Rate, last - first + 1));
}
