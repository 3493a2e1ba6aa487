using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>What the summary and the report say of a learned or revised Q.</summary>
internal static class QWording
{
    public const string Criterion =
        "The criterion is BIC with a charge for each entry of Q, or for each change to a given one; lower is better.";

    public const string Evidence =
        "Evidence is twice the log-likelihood that the item would lose if that entry alone were changed back.";

    public const string Certainty =
        "Certainty is the chance that an entry is right if the model and all other rows are.";

    public const string Conditional = $"All other figures, the bootstrap's too, are {LearnedQ.Conditional}.";

    public static string Title(LearnedQ learned) => learned.Given.IsAvailable ? "The revised Q" : "The learned Q";

    public static string Finding(Fit fit)
    {
        var (learned, count) = (fit.LearnedQ.Value, fit.Model.Q.AttributeCount);
        var best = learned.Trials.MinBy(trial => trial.Criterion)!;
        var structure = learned.Structure switch
        {
            AnswerStructure.None => "The answers show no structure: the items are unrelated. ",
            AnswerStructure.OneAbility => "One ability explains the answers at least as well as these attributes do. ",
            _ => "",
        };
        var bias = fit.Groups.Count > 1 ? " Items that are biased alike can pass for one." : "";
        var result =
            !learned.Given.IsAvailable
                ? $"Q was learned from the answers, with {Count(count, "attribute")}. What each means must be read from its items.{bias}"
            : learned.Changes.Count == 0 ? "The answers ask for no change to the given Q."
            : $"The answers ask for {Count(learned.Changes.Count, "change")} to the given Q, in {Count(learned.Changes.DistinctBy(change => change.Entry.Item).Count(), "item")}.";
        return !learned.HasAttributes
            ? $"{(learned.Structure == AnswerStructure.None ? structure : "The answers show one ability and no more. ")}No skills were found, and the fit has a single attribute that every item requires."
            : $"{structure}{result} The search's best Q was reached by {Fixed(best.StartsAgreeing, 0)} of {Count(best.Starts, "start")}{(best.StartsAgreeing < 2 && !learned.Given.IsAvailable ? ", so another may fit as well" : "")}. {Doubts(learned)}";
    }

    /// <summary>Each model that was tried: its name, criterion, distance from the best, and agreeing starts.</summary>
    public static string[][] Trials(LearnedQ learned, Func<double?, int, string> number)
    {
        (string Name, double Criterion, string Starts)[] all =
        [
            ("unrelated items", learned.NoStructureCriterion, ""),
            ("one ability", learned.OneAbilityCriterion, ""),
            .. learned.Trials.Select(trial =>
                (Count(trial.Attributes, "attribute"), trial.Criterion, $"{trial.StartsAgreeing} of {trial.Starts}")
            ),
        ];
        var best = all.Min(model => model.Criterion);
        return
        [
            .. all.Select(model =>
                new[] { model.Name, number(model.Criterion, 1), number(model.Criterion - best, 1), model.Starts }
            ),
        ];
    }

    public static string[] Change(QMatrix q, QChange change, Func<double?, int, string> number) =>
        [
            q.ItemNames[change.Entry.Item],
            change.IsAdded ? "now requires" : "no longer requires",
            q.AttributeNames[change.Entry.Attribute],
            number(change.Evidence, 1),
        ];

    public static string[] Entry(Fit fit, QEntry entry, Func<double?, int, string> number) =>
        [
            fit.Model.Q.ItemNames[entry.Item],
            fit.Model.Q.AttributeNames[entry.Attribute],
            fit.Model.Q.Rows[entry.Item].Has(entry.Attribute) ? "1" : "0",
            number(fit.LearnedQ.Value.Certainty[entry.Item][entry.Attribute], 3),
        ];

    private static string Doubts(LearnedQ learned)
    {
        static string Are(int count) => count == 1 ? "1 entry is" : $"{Fixed(count, 0)} entries are";
        var (unsure, free) = (learned.UnsureEntries().Count, learned.Free.Sum(row => row.Count));
        return (unsure == 0 ? "No entry is" : Are(unsure))
            + $" unsure (certainty below {General(LearnedQ.Sure)})."
            + (
                free == 0
                    ? ""
                    : $" {Are(free)} free: among the patterns that occur other rows fit exactly alike, and the {(learned.Given.IsAvailable ? "nearest to the given one" : "sparsest")} is shown."
            );
    }
}
