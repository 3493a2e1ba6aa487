using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>
/// The parameters of knowledge tracing. Each is a common value, plus the mean of the skills' own, plus the item's own.
/// Immutable; equal by content.
/// </summary>
/// <param name="Q">Each item's skills.</param>
/// <param name="TimeUnit">The usual time between two attempts; 0 if pauses are counted in attempts at other skills.</param>
/// <param name="Common">One <see cref="SkillRow"/>.</param>
/// <param name="Skills">A <see cref="SkillRow"/> for each skill.</param>
/// <param name="Items">An <see cref="AnswerRow.Shape"/> for each item.</param>
/// <param name="Detailed">The items that have details, in rising order.</param>
/// <param name="Details">An <see cref="ItemDetail"/> for each of those.</param>
/// <param name="Spreads">The standard deviations of the normal priors: of a skill's values, an item's, and its details.</param>
internal sealed record TraceModel(
    QMatrix Q,
    double TimeUnit,
    ValueList<float> Common,
    ValueList<float> Skills,
    ValueList<float> Items,
    ValueList<int> Detailed,
    ValueList<float> Details,
    ValueList<float> Spreads
)
{
    public const int SkillWidth = 40,
        ItemWidth = 8,
        DetailWidth = 24;

    /// <summary>No parameter lies further from 0, so that single precision holds every product.</summary>
    public const float Bound = 20;

    private readonly Derived<TraceTables?[]> tables = new([null]);

    // A copy with other values must not share the tables.
    private TraceModel(TraceModel other)
    {
        (Q, TimeUnit, Common, Skills, Items) = (other.Q, other.TimeUnit, other.Common, other.Skills, other.Items);
        (Detailed, Details, Spreads, tables) = (other.Detailed, other.Details, other.Spreads, new([null]));
    }

    public TraceTables Tables => tables.Value[0] ??= new(this);

    public static ref T Row<T>(float[] values, int row)
        where T : unmanaged => ref MemoryMarshal.Cast<float, T>(values.AsSpan())[row];

    /// <summary>An item for a learner of average ability and form: the chance without and with its skills, and the slope.</summary>
    public (double Guess, double Mastered, double Slope) Typical(int item)
    {
        var skills = Q.AttributesOfItem[item];
        double Value(int lane)
        {
            var sum = (double)Common[lane] + Items[(item * ItemWidth) + lane];
            foreach (var k in skills)
            {
                sum += Skills[(k * SkillWidth) + lane] / (double)skills.Length;
            }

            return sum;
        }

        static double Chance(double logOdds) => Math.Clamp(Logistic.Chance(logOdds), 1e-6, 1 - 1e-6);
        var (middle, gain) = (Value(AnswerRow.Intercept), Math.Exp(Value(AnswerRow.Gain)));
        return (Chance(middle - (gain / 2)), Chance(middle + (gain / 2)), Math.Exp(Value(AnswerRow.Slope)));
    }

    public override int GetHashCode() => HashCode.Combine(Common, Items.Count);
}
