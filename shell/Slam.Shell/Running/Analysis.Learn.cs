using Slam.Core;

namespace Slam.Shell;

public sealed partial record Analysis
{
    /// <summary>The fit of <see cref="Of"/> under <see cref="AnalysisRequest.WithLearnedQ"/>.</summary>
    public static Analysis LearnQ(
        Dataset data,
        QRequest request,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        request = request.WithItemNames(data.Q.Steps.Names).WithSteps(data.Q.Steps.Counts);
        return Judged(data, null, map, (_, blocks) =>
            QLearning.Learn(data.Responses, request, settings, blocks, progress)
        );
    }

    /// <summary>The fit of <see cref="Of"/> under <see cref="AnalysisRequest.WithRevisedQ"/>.</summary>
    public static Analysis ReviseQ(
        Dataset data,
        MeasurementModel? measurement = null,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    ) =>
        Judged(data, measurement ?? Usual(data, settings), map, (test, blocks) =>
            QLearning.Revise(data.Responses, test, settings, blocks, progress)
        );
}
