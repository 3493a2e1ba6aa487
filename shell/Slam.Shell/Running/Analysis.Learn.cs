using Slam.Core;

namespace Slam.Shell;

public sealed partial record Analysis
{
    /// <summary>
    /// What <c>slam fit --attributes</c> computes. The data's own Q only gives the items and their steps. Whatever takes the fitted data
    /// afterwards needs <c>data.WithQ(analysis.Fit.Model.Q)</c>.
    /// </summary>
    /// <param name="data">The answers, as from <see cref="DatasetReader.ReadWithoutQ"/>.</param>
    /// <param name="request">The number of attributes, and the items' model.</param>
    /// <param name="settings">How to fit; by default everything is chosen automatically.</param>
    /// <param name="map">How blocks of work are run; by default on all processors. The result does not depend on it.</param>
    /// <param name="progress">Told how far the work has come.</param>
    public static Analysis LearnQ(
        Dataset data,
        QRequest request,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        request = request.WithItemNames(data.Q.Steps.Names).WithSteps(data.Q.Steps.Counts);
        return Of(data, null, map, (_, blocks) => QLearning.Learn(data.Responses, request, settings, blocks, progress));
    }

    /// <summary>
    /// What <c>slam fit --revise-q</c> computes. Whatever takes the fitted data afterwards needs
    /// <c>data.WithQ(analysis.Fit.Model.Q)</c>.
    /// </summary>
    /// <inheritdoc cref="Run"/>
    public static Analysis ReviseQ(
        Dataset data,
        MeasurementModel? measurement = null,
        FitSettings? settings = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    ) =>
        Of(data, measurement, map, (test, blocks) =>
            QLearning.Revise(data.Responses, test, settings, blocks, progress)
        );
}
