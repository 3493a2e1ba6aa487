using static System.FormattableString;

namespace Slam.Core;

/// <summary>The fitted model beside a class of persons who answer at random, and would be told what they have mastered.</summary>
internal static class CarelessRival
{
    // Fewer cost the accuracy less than about a point.
    private const double LeastShare = 0.02;

    public static Challenger Challenger { get; } = new("careless", Hear);

    private static Reported<Objections> Hear(Hearing hearing)
    {
        if (hearing.Fit.CarelessClass is not null)
        {
            return Reported<Objections>.Not("the fit has a class of careless persons");
        }

        // The class must pay for its two parameters, as in BIC.
        var (careless, gain) = Carelessness.Beside(hearing.Rows, hearing.Own.Logs);
        if (!(gain > Math.Log(Math.Max(hearing.Rows.Size, 20)) && careless.Share >= LeastShare))
        {
            return Reported<Objections>.Of(new("no sizeable class of persons clearly answers at random"));
        }

        var finding = Invariant($"about {100 * careless.Share:F0}% of the persons answer as if at random");
        return Reported<Objections>.Of(
            new(finding)
            {
                Warning = new(
                    "careless-persons",
                    $"The model does not suit everybody: {finding}. Their probabilities of mastery mean little, and the stated accuracy is too high. "
                        + "A class for them (FitSettings.Careless) shows who they are."
                ),
            }
        );
    }
}
