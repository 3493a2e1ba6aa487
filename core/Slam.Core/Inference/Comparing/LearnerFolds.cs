namespace Slam.Core;

/// <summary>Cross-validation over time: each attempt of an unseen learner is predicted from their earlier ones.</summary>
internal static class LearnerFolds
{
    public const string NoLearning = "no-learning";

    private static readonly (string Name, TraceForm Form)[] Models =
    [
        (TraceSelection.Name, TraceForm.Full),
        (NoLearning, TraceForm.NoLearning),
        (Rivals.OneAbility, TraceForm.OneAbility),
    ];

    public static CrossValidation Run(
        Responses responses,
        Fit fit,
        int folds,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        var (log, key) = (responses.RequireLog().Answered(), new RandomKey(fit.Settings.Seed).Split(-30));
        var dealt = TraceSelection.Folds(log, folds, key.Split(-1));
        bool[] right = [.. log.Codes.Select(code => (code & 1) == 1)];
        Refusal.Unless(
            dealt.Length == folds && right.Distinct().Count() == 2,
            nameof(responses),
            $"Cross-validation over time needs {folds} learners, and both right and wrong answers."
        );
        double[][] chances = [.. Models.Select(_ => new double[log.Count])];
        map.Run(Models.Length * folds, task =>
        {
            progress?.Invoke(new("cross-validation", task, Models.Length * folds));
            var (model, fold) = Math.DivRem(task, folds);
            var kept = log.Gather([.. dealt.Where((_, other) => other != fold).SelectMany(persons => persons)]);
            var run = new TraceRun(TraceSelection.Estimate(kept, fit, Models[model].Form, key.Split(fold), map).Tables);
            Array.ForEach(dealt[fold], person => run.Follow(log, person, chances[model].AsSpan(log.RangeOf(person))));
        });
        double Error(Func<int, double> influence) =>
            Math.Sqrt(
                Enumerable
                    .Range(0, log.PersonCount)
                    .Sum(i => Math.Pow(Enumerable.Range(log.Starts[i], log.Of(i).Length).Sum(influence), 2))
            );
        double[] weights = [.. right.Select(_ => 1.0)];
        return new(
            folds,
            CrossValidation.Judged([.. Models.Select(model => model.Name)], chances, right, weights, Error),
            []
        );
    }
}
