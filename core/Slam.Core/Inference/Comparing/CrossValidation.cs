using static System.FormattableString;

namespace Slam.Core;

/// <summary>A model's quality less the fitted model's, on the same held-out answers, with standard errors over persons.</summary>
/// <param name="Auc">The difference in AUC; above 0 where this model is the better.</param>
/// <param name="AucError">Its standard error.</param>
/// <param name="LogLoss">The difference in log-loss; below 0 where this model is the better.</param>
/// <param name="LogLossError">Its standard error.</param>
public sealed record PredictionDifference(double Auc, double AucError, double LogLoss, double LogLossError);

/// <summary>How well one model predicted the held-out answers.</summary>
/// <param name="Model"><c>patterns</c>, <c>network</c>, <c>general-ability</c>, <c>over-time</c>, <c>no-learning</c> or <c>one-ability</c>.</param>
/// <param name="Quality">Over all folds together.</param>
/// <param name="Difference">From the fitted model; zeros for that model itself.</param>
public sealed record ValidatedModel(string Model, PredictionQuality Quality, PredictionDifference Difference);

/// <summary>Whether the fitted model predicts held-out answers better than one ability does.</summary>
public enum AttributeValue
{
    /// <summary>Better, by more than two standard errors and enough to matter.</summary>
    Better,

    /// <summary>Within two standard errors, or too little apart to matter.</summary>
    Alike,

    /// <summary>Worse, by more than two standard errors and enough to matter.</summary>
    Worse,
}

/// <summary>The fitted model beside the other populations and a one-ability (2PL) model, on answers that none of them saw.</summary>
/// <param name="Folds">The number of folds.</param>
/// <param name="Models">The fitted model first, and the one-ability model last.</param>
/// <param name="LeftOut">A sentence for each model that was not tried, with the reason.</param>
public sealed record CrossValidation(int Folds, ValueList<ValidatedModel> Models, ValueList<string> LeftOut)
{
    // A smaller difference in log-loss changes a typical predicted chance by a few hundredths at most.
    private const double LeastLoss = 0.005;

    /// <summary>The judgement, from the difference in log-loss.</summary>
    public AttributeValue Verdict =>
        !Differs(Models[^1]) ? AttributeValue.Alike
        : Models[^1].Difference.LogLoss > 0 ? AttributeValue.Better
        : AttributeValue.Worse;

    /// <summary>The judgement in plain words.</summary>
    public string Conclusion =>
        Verdict switch
        {
            AttributeValue.Better => "The attributes predict held-out answers better than one ability does",
            AttributeValue.Alike =>
                "The attributes do not predict held-out answers noticeably better than one ability does",
            _ => "The attributes predict held-out answers worse than one ability does",
        }
        + Invariant(
            $": log-loss {Models[0].Quality.LogLoss:F3} against {Models[^1].Quality.LogLoss:F3}, with a standard error of {Models[^1].Difference.LogLossError:F4} for the difference."
        );

    /// <summary>The best of the other populations, if it clearly beats the fitted one.</summary>
    internal ValidatedModel? BetterPopulation =>
        Models
            .SkipLast(1)
            .Where(model => model.Difference.LogLoss < 0 && Differs(model))
            .MinBy(model => model.Quality.LogLoss);

    /// <summary>Deals each person's answers into folds at random, and predicts each fold from fits to the others. A fit over time deals whole learners.</summary>
    /// <param name="responses">The responses that were fitted.</param>
    /// <param name="fit">Their fit. Only its test, its settings and its kind of population are used.</param>
    /// <param name="folds">From 2 to 100.</param>
    /// <param name="map">Runs the fits; by default in sequence. The result does not depend on it.</param>
    /// <param name="progress">Told when a fit starts, on the thread that runs it.</param>
    public static CrossValidation Run(
        Responses responses,
        Fit fit,
        int folds,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        Require.InRange(folds, 2, 100);
        Refusal.Unless(!fit.Settings.HoldItems, nameof(fit), Refits.NoValidation);
        responses.RequireItems(fit.Model.Q);
        return fit.Fitted.CrossValidate(responses, fit, folds, map ?? BlockMap.Sequential, progress);
    }

    /// <summary>The conclusion.</summary>
    public override string ToString() => Conclusion;

    internal static CrossValidation OfAnswers(
        Responses responses,
        Fit fit,
        int folds,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        responses = fit.Matched(responses);
        var dealt = new AnswerFolds(responses, folds, new RandomKey(fit.Settings.Seed).Split(-30), fit.Model.Q.Steps);
        var tried = Rivals.Structural(fit, responses, map).ToLookup(rival => rival.Obstacle());
        RivalModel Choosing(RivalModel rival) =>
            new(rival.Name, (kept, items) =>
                ItemModelSelection.Again(fit, items, kept, map, own => rival.Estimate(kept, own))
            );
        List<RivalModel> rivals = [.. tried[null].Select(Choosing), Rivals.OfOneAbility(fit, map)];
        var chances = rivals.Select(_ => new double[dealt.Right.Length]).ToArray();

        // A learned Q has seen every answer, so each fold learns its own.
        var tests = map.Map(folds, fold => QLearning.Again(fit, dealt.Without(fold), map));
        map.Run(rivals.Count * folds, task =>
        {
            progress?.Invoke(new("cross-validation", task, rivals.Count * folds));
            var (kept, held) = (dealt.Without(task % folds), dealt.In(task % folds));
            var predicted = Predictor
                .FromFit(rivals[task / folds].Estimate(kept, tests[task % folds]))
                .Predict(kept, held.Select(dealt.Pair), map);
            foreach (var (answer, chance) in held.Zip(predicted))
            {
                chances[task / folds][answer] = chance;
            }
        });
        return new(
            folds,
            Judged([.. rivals.Select(rival => rival.Name)], chances, dealt.Right, dealt.Weights, dealt.Error),
            [.. tried.Select(some => some.Key).OfType<string>()]
        );
    }

    /// <summary>Each model's chances beside the first one's, given the error of a sum of the answers' influences.</summary>
    internal static ValueList<ValidatedModel> Judged(
        string[] names,
        double[][] chances,
        bool[] right,
        double[] weights,
        Func<Func<int, double>, double> error
    )
    {
        var scored = Array.ConvertAll(chances, own =>
        {
            var influences = new double[own.Length];
            return (Quality: PredictionQuality.Weighted(own, right, weights, influences), Influences: influences);
        });
        PredictionDifference Difference(int model)
        {
            var (loss, total) = (scored[model].Quality.LogLoss - scored[0].Quality.LogLoss, weights.Sum());
            double LossOf(int of, int answer) => PredictionQuality.Loss(chances[of][answer], right[answer]);
            return new(
                scored[model].Quality.Auc.Value - scored[0].Quality.Auc.Value,
                error(answer => scored[model].Influences[answer] - scored[0].Influences[answer]),
                loss,
                error(answer => (LossOf(model, answer) - LossOf(0, answer) - loss) / total)
            );
        }

        return [.. names.Select((name, model) => new ValidatedModel(name, scored[model].Quality, Difference(model)))];
    }

    /// <summary>Whether a model's log-loss differs from the fitted one's by more than two standard errors, and enough to matter.</summary>
    internal static bool Differs(ValidatedModel model) =>
        Math.Abs(model.Difference.LogLoss) > Math.Max(2 * model.Difference.LogLossError, LeastLoss);
}
