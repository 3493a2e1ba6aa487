using static System.FormattableString;

namespace Slam.Core;

/// <summary>The findings of one fit that still stand, as the objections come in. A working buffer of one thread.</summary>
internal sealed class Standing
{
    private readonly Fit fit;
    private readonly List<Objections> admitted = [];
    private readonly string[] doubts;

    public Standing(Fit fit, ValueList<PrerequisiteFinding> seen)
    {
        (this.fit, Ranges) = (fit, fit.Mastery());
        doubts = [.. Ranges.Select(_ => "")];
        Orders = [.. seen.Where(order => order.Status == PrerequisiteStatus.Supported).Select(order => order.Pair)];
    }

    public ValueList<AttributeMastery> Ranges { get; }

    /// <summary>The direct orders that passed the fit's own test and every objection so far.</summary>
    public Prerequisite[] Orders { get; private set; }

    private IEnumerable<int> Determined => Enumerable.Range(0, Ranges.Count).Where(k => !Ranges[k].IsUndetermined);

    public static MasteryFinding Finding(AttributeMastery range, Reported<double> error, string doubt) =>
        range.IsUndetermined
            ? new(
                range.Share,
                Reported<double>.Not("the test leaves this mastery undetermined"),
                MasteryStatus.Undetermined,
                Invariant($"the test cannot show it for everybody, so it lies from {range.Least:F3} to {range.Most:F3}")
            )
            : new(range.Share, error, doubt.Length == 0 ? MasteryStatus.Settled : MasteryStatus.Unsettled, doubt);

    /// <summary>Whether these objections would overturn anything that still stands.</summary>
    public bool IsShaken(Objections objections) =>
        objections.ToOrders(Orders).Any(doubt => doubt.Length > 0)
        || Determined.Any(k => doubts[k].Length == 0 && objections.ToShare(k).Length > 0);

    /// <summary>Takes in a rival's objections, and says how the fit fared.</summary>
    public Challenge Admit(string name, Objections objections)
    {
        Prerequisite[] kept = [.. Orders.Zip(objections.ToOrders(Orders)).Where(IsKept).Select(order => order.First)];
        int[] moved = [.. Determined.Where(k => objections.ToShare(k).Length > 0)];
        var lost = Orders.Length - kept.Length;
        Array.ForEach(moved, k => doubts[k] = doubts[k].Length > 0 ? doubts[k] : objections.ToShare(k));
        admitted.Add(objections);
        Orders = kept;
        string[] doubted = [.. Counted(lost, "prerequisite"), .. Counted(moved.Length, "mastery share")];
        return new(
            name,
            doubted.Length > 0 || objections.Warning is not null ? ChallengeResult.Failed : ChallengeResult.Survived,
            objections.Finding + (doubted.Length > 0 ? $"; that puts {string.Join(" and ", doubted)} in doubt" : "")
        );

        static bool IsKept((Prerequisite Order, string Doubt) heard) => heard.Doubt.Length == 0;
    }

    /// <summary>These findings, each with the first objection to it.</summary>
    public PrerequisiteFinding[] Surviving(PrerequisiteFinding[] findings)
    {
        PrerequisiteFinding[] all = [.. findings];
        foreach (var objections in admitted)
        {
            int[] open = [.. Enumerable.Range(0, all.Length).Where(at => all[at].Reason.Length == 0)];
            foreach (var (at, doubt) in open.Zip(objections.ToOrders([.. open.Select(at => all[at].Pair)])))
            {
                all[at] = all[at].Doubted(doubt);
            }
        }

        return all;
    }

    /// <summary>The shares, of which sampling error is the last doubt.</summary>
    public ValueList<MasteryFinding> Mastery(Reported<double>[] errors)
    {
        Admit("sampling", new("another sample") { ToShare = k => MasteryErrors.Doubt(errors[k]) });
        return [.. Ranges.Select((range, k) => Finding(range, errors[k], doubts[k]))];
    }

    public IEnumerable<Warning> Warnings()
    {
        string[] unsettled =
        [
            .. Determined.Where(k => doubts[k].Length > 0).Select(k => fit.Model.Q.AttributeNames[k]),
        ];
        var warnings = admitted.Select(objections => objections.Warning).OfType<Warning>();
        return unsettled.Length == 0
            ? warnings
            : warnings.Append(
                new(
                    "unsettled-mastery",
                    $"The answers do not settle how many persons master {Warning.Listing(unsettled)}: "
                        + "another account of them, or another sample, could give a different share. "
                        + "Who is said to master it could change as much."
                )
            );
    }

    private static string[] Counted(int count, string noun) =>
        count == 0 ? [] : [Invariant($"{count} {noun}{(count == 1 ? "" : "s")}")];
}
