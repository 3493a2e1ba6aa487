using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>A cross-validation in words, the same on the terminal and in the report.</summary>
internal static class PredictionWording
{
    public const string Measures =
        "AUC is the chance that a right answer was given a higher chance than a wrong one; higher is better. Log-loss is the "
        + "mean surprise at an answer; lower is better. Each difference is from the fitted model, ± its standard error.";

    public static string Method(CrossValidation validation) =>
        WithoutLearning(validation) is not null
            ? $"The learners were dealt into {validation.Folds} folds. Each of {Count(validation.Models[0].Quality.Count, "attempt")} was predicted from that learner's earlier ones, by fits to the other folds."
            : $"The {Count(validation.Models[0].Quality.Count, "answer")} were dealt into {validation.Folds} folds, and each fold was predicted by fits to the others.";

    /// <summary>The conclusion, and any population that would do better.</summary>
    public static string Findings(CrossValidation validation) =>
        validation.Conclusion
        + (
            WithoutLearning(validation) is { } still
                ? (
                    CrossValidation.Differs(still) && still.Difference.LogLoss > 0
                        ? " Following the learners over time matters:"
                        : " Following the learners over time adds nothing noticeable:"
                ) + $" without learning the log-loss is {Fixed(still.Quality.LogLoss, 3)}."
            : validation.BetterPopulation is { } rival
                ? $" A fit with {Flag(rival.Model)} predicts better than this one: log-loss {Fixed(rival.Quality.LogLoss, 3)}."
            : ""
        );

    public static string Calibration(PredictionQuality quality) =>
        $"In each tenth of the fit's predictions, the share of right answers is within {Fixed(Math.Ceiling(1000 * quality.CalibrationGap) / 1000, 3)} of the mean "
        + $"predicted chance. With this many answers, luck alone gives up to about {Fixed(quality.CalibrationGapByChance, 3)}.";

    /// <summary>A model's name, AUC, its difference, log-loss and its difference.</summary>
    public static string[] Row(CrossValidation validation, ValidatedModel model, Func<double?, int, string> number)
    {
        var (isFitted, gap) = (model == validation.Models[0], model.Difference);
        string Difference(double value, double error) =>
            isFitted ? "" : $"{(value > 0 ? "+" : "")}{number(value, 4)} ± {number(error, 4)}";
        return
        [
            model.Model + (isFitted ? " (fitted)" : ""),
            number(model.Quality.Auc.OrNull(), 4),
            Difference(gap.Auc, gap.AucError),
            number(model.Quality.LogLoss, 4),
            Difference(gap.LogLoss, gap.LogLossError),
        ];
    }

    private static ValidatedModel? WithoutLearning(CrossValidation validation) =>
        validation.Models.FirstOrDefault(model => model.Model == LearnerFolds.NoLearning);

    private static string Flag(string model) =>
        model == Rivals.GeneralAbility ? "--general-ability" : $"--population {model}";
}
