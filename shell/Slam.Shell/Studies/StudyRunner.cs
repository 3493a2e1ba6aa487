using System.Diagnostics;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Runs studies. All statistics but the times are the same for any threads, shards and interruptions.
/// </summary>
public static class StudyRunner
{
    /// <summary>Runs a study and saves nothing.</summary>
    /// <param name="study">What to run.</param>
    /// <param name="map">Runs the replications; one after another by default.</param>
    /// <param name="progress">Told of each replication that ends, from any thread.</param>
    public static StudySummary Run(Study study, BlockMap? map = null, Action<FitProgress>? progress = null) =>
        new(StudyPlan.Of(study), Replicate(Checked(study), [.. Shard.Whole.Places(study)], map, progress, _ => { }));

    /// <summary>Runs the replications that the folder lacks, and saves each as it ends.</summary>
    /// <param name="study">What to run.</param>
    /// <param name="folder">A new folder, or one of the same study. Shards can share one.</param>
    /// <param name="shard">The part to run; the whole study by default.</param>
    /// <param name="map">Runs the replications; one after another by default.</param>
    /// <param name="progress">Told of each replication that ends, from any thread.</param>
    /// <returns>The statistics of all that the folder holds, other shards included.</returns>
    /// <exception cref="StudyFolderException">The folder belongs to another study, is damaged or is in use.</exception>
    public static StudySummary RunInFolder(
        Study study,
        string folder,
        Shard? shard = null,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        ArgumentNullException.ThrowIfNull(folder);
        Refusal.Unless(!string.IsNullOrWhiteSpace(folder), nameof(folder), "Name a folder for the results.");
        var plan = StudyPlan.Of(Checked(study));
        using var log = ResultLog.Open(folder, plan, shard ??= Shard.Whole);
        Replicate(
            study,
            [.. shard.Places(study).Except(log.Earlier.Select(done => done.Place))],
            map,
            progress,
            log.Append
        );
        return Summarize(plan, ResultFile.ReadAll(folder));
    }

    /// <summary>
    /// The statistics of the replications saved in these folders. One that was run twice counts once.
    /// </summary>
    /// <exception cref="StudyFolderException">A folder holds no results, damaged ones, or another study's.</exception>
    public static StudySummary Merge(IEnumerable<string> folders)
    {
        ResultFile[] files =
        [
            .. folders.SelectMany(folder =>
                Directory.Exists(folder) && ResultFile.ReadAll(folder) is [_, ..] found
                    ? found
                    : throw new StudyFolderException(
                        $"'{folder}' holds no replication of a study. Name the folder given to StudyRunner.RunInFolder."
                    )
            ),
        ];
        Require.That(files.Length > 0, nameof(folders), "Name at least one folder.");
        return Summarize(files[0].Plan with { Replications = files.Max(file => file.Plan.Replications) }, files);
    }

    private static StudySummary Summarize(StudyPlan plan, ResultFile[] files)
    {
        Array.ForEach(files, file => file.RequireSameStudy(plan, "Only the results of one study can be merged."));
        return new(plan, files.SelectMany(file => file.Replications));
    }

    // A design that contradicts itself should fail before a folder is tied to it.
    private static Study Checked(Study study)
    {
        foreach (var cell in study.Cells)
        {
            cell.Design.DrawModel(default);
        }

        return study;
    }

    private static Replication[] Replicate(
        Study study,
        (int Cell, int Number)[] places,
        BlockMap? map,
        Action<FitProgress>? progress,
        Action<Replication> save
    )
    {
        map ??= BlockMap.Sequential;
        var ended = 0;
        progress?.Invoke(new(study.Name, 0, places.Length));
        return map.Map(places.Length, index =>
        {
            var (cell, number) = places[index];
            var replication = new Replication(cell, number, Trials(study, study.Cells[cell], number, map));
            save(replication);
            progress?.Invoke(new(study.Name, Interlocked.Increment(ref ended), places.Length));
            return replication;
        });
    }

    private static Fit WithQ(
        StudyLearning learning,
        Responses responses,
        MeasurementModel test,
        FitSettings settings,
        BlockMap map
    )
    {
        Fit Learn(QRequest request) => QLearning.Learn(responses, request.WithModel(test.Models[0]), settings, map);
        Fit Revise(double flipped) =>
            QLearning.Revise(
                responses,
                test.WithQ(LearningRecovery.Flipped(test.Q, flipped, new RandomKey(settings.Seed).Split(-50))),
                settings,
                map
            );
        return learning switch
        {
            StudyLearning.Learn => Learn(QRequest.Exactly(test.Q.AttributeCount)),
            StudyLearning.LearnK => Learn(QRequest.Auto),
            StudyLearning.Revise => Revise(0),
            _ => Revise(0.1),
        };
    }

    // A method sees the answers, the items' models and Q or what it is meant to know of Q, and nothing else of the truth.
    private static ValueList<StudyTrial> Trials(Study study, StudyCell cell, int number, BlockMap map)
    {
        var truth = cell.Population.IsAvailable
            ? new StudyTruth(study.PopulationDataOf(cell, number), map)
            : new(study.DataOf(cell, number), map);
        return
        [
            .. study.Methods.Select(method =>
            {
                var (settings, start) = (study.SettingsOf(method, cell, number), Stopwatch.GetTimestamp());
                var fit =
                    method.Learning is { } learning ? WithQ(learning, truth.Responses, truth.Measurement, settings, map)
                    : method.GoesBeyondLists
                        ? PopulationSelection.Fit(truth.Responses, truth.Measurement, settings, map)
                    : PatternSelection.Again(truth.Responses, truth.Measurement, settings, map);
                return StudyTrial.Of(truth, fit, Stopwatch.GetElapsedTime(start).TotalSeconds, map);
            }),
        ];
    }
}
