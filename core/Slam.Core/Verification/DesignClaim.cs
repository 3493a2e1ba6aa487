using static Slam.Core.Definitions;
using static Slam.Core.Doubt;

namespace Slam.Core;

/// <summary>What a report assumes about who answered what.</summary>
internal sealed class DesignClaim
{
    private readonly IdentifiabilityReport report;
    private readonly ItemSteps steps;

    public DesignClaim(MeasurementModel whole, IdentifiabilityReport report, Responses? responses)
    {
        (this.report, Answered) = (report, [.. Range(whole.Q.ItemCount).Except(report.Unanswered)]);
        steps = whole.Q.Steps;
        Test = Only(whole, Answered.ToHashSet().Contains);
        Booklets = responses is null
            ? null
            :
            [
                .. Counted(responses)
                    .Take(responses.HasMissing ? int.MaxValue : 1)
                    .Select(person =>
                        ValueList.From(
                            AnsweredBy(responses, person).Select(steps.ItemOf).Distinct().SelectMany(steps.RowsOf)
                        )
                    )
                    .Distinct(),
            ];
    }

    /// <summary>The items that the report takes to have answers.</summary>
    public ValueList<int> Answered { get; }

    /// <summary>The test in which the other items require nothing.</summary>
    public MeasurementModel Test { get; }

    /// <summary>Each set of items that somebody answered; null without the responses.</summary>
    public ValueList<int>[]? Booklets { get; }

    /// <summary>Whether the report says that the proportions and item parameters are fixed.</summary>
    public bool ClaimsFixed =>
        report.Proof.Exists || report.Conclusion is not (Conclusion.Undetermined or Conclusion.NotIdentifiable);

    /// <param name="tellApart">Whether these items give the patterns distinct columns of Γ.</param>
    public Claim Given(Func<int[], bool> tellApart) =>
        Claim.Of(
            "design",
            "The items were answered together as the conclusion assumes.",
            Booklets is null ? [NoResponses] : Doubts(Booklets, tellApart)
        );

    private IEnumerable<Doubt?> Doubts(ValueList<int>[] booklets, Func<int[], bool> tellApart)
    {
        yield return Unless(
            !booklets.Any(report.Unanswered.ToHashSet().Overlaps),
            "An item that is left out was answered."
        );
        if (!ClaimsFixed)
        {
            yield break;
        }

        HashSet<int> known = [.. report.Proof.Booklet.Count > 0 ? report.Proof.Booklet : Answered];
        yield return Unless(
            booklets.Any(known.IsSubsetOf),
            "Nobody answered all the items on which the conclusion rests."
        );
        yield return Unless(
            known.All(row => steps.StepOf(row) == 1),
            "The conclusion rests on a later step, which only those who pass the one before it try."
        );

        // Known items that tell the patterns apart fix the parameters of every item that was answered with them.
        // Of steps, only the first ones of other items can do that.
        bool TellApart(ValueList<int> booklet, int without) =>
            tellApart([
                .. booklet.Where(row => known.Contains(row) && steps.StepOf(row) == 1 && steps.ItemOf(row) != without),
            ]);
        bool Extends(ValueList<int> booklet) => !known.IsSupersetOf(booklet) && TellApart(booklet, -1);
        for (var before = -1; known.Count > before; )
        {
            before = known.Count;
            foreach (var booklet in booklets.Where(Extends))
            {
                known.UnionWith(
                    booklet.Where(row => steps.StepOf(row) == 1 || TellApart(booklet, steps.ItemOf(row))).ToArray()
                );
            }
        }

        yield return Unless(
            known.IsSupersetOf(Answered),
            "Some items are not linked to those on which the conclusion rests."
        );
    }
}
