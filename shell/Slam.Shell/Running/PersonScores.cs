using System.Buffers;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Writes each person's classification, as <c>persons.csv</c> and <c>slam score</c> do. Batches are taken one at a
/// time, so memory does not grow with their number. The streams are left open.
/// </summary>
public static class PersonScores
{
    private const int BlocksAtOnce = 32;

    /// <summary>Writes a table with one row a person, and probabilities to six decimals.</summary>
    /// <param name="model">The fitted model.</param>
    /// <param name="batches">
    /// The persons, with the model's Q: one data set, or <see cref="DatasetReader.ReadBatches"/>.
    /// </param>
    /// <param name="stream">Where the table goes.</param>
    /// <param name="map">
    /// How blocks of work are run; by default on all processors. The result does not depend on it.
    /// </param>
    public static void WriteCsv(SlamModel model, IEnumerable<Dataset> batches, Stream stream, BlockMap? map = null) =>
        Write(Classifier.From(model), batches, stream, map, new PersonCsv(model, null));

    /// <summary>Writes one JSON document with one line a person, and probabilities in full.</summary>
    /// <inheritdoc cref="WriteCsv"/>
    public static void WriteJson(SlamModel model, IEnumerable<Dataset> batches, Stream stream, BlockMap? map = null) =>
        Write(Classifier.From(model), batches, stream, map, new PersonJson(model, null));

    /// <summary>The table of <see cref="WriteCsv"/> under a fit, with its whole network if it has one.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="batches">The persons, with the fit's Q.</param>
    /// <param name="stream">Where the table goes.</param>
    /// <param name="map">How blocks of work are run; by default on all processors.</param>
    /// <param name="readyToLearn">Whether a last column holds <see cref="Fit.ReadyToLearn"/> of each person's pattern.</param>
    public static void WriteFitCsv(
        Fit fit,
        IEnumerable<Dataset> batches,
        Stream stream,
        BlockMap? map = null,
        bool readyToLearn = false
    ) => WriteFit(fit, batches, stream, new() { ReadyToLearn = readyToLearn }, map);

    /// <summary>What <c>slam score</c> writes.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="batches">The persons, with the fit's Q.</param>
    /// <param name="stream">Where to write.</param>
    /// <param name="options">The format and its columns.</param>
    /// <param name="map">How blocks of work are run; by default on all processors.</param>
    /// <param name="onBatch">Given each batch with its persons' fit, which is empty unless the options ask for it.</param>
    public static void WriteFit(
        Fit fit,
        IEnumerable<Dataset> batches,
        Stream stream,
        ScoreOptions options,
        BlockMap? map = null,
        Action<Dataset, ValueList<Reported<double>>>? onBatch = null
    ) => WriteWith(PersonExtras.None, fit, batches, stream, options, map, onBatch);

    /// <summary>The document of <see cref="WriteJson"/> under a fit; with <c>readyToLearn</c> if the fit tested its prerequisites.</summary>
    public static void WriteFitJson(Fit fit, IEnumerable<Dataset> batches, Stream stream, BlockMap? map = null) =>
        WriteFit(fit, batches, stream, new() { Json = true }, map);

    internal static void WriteWith(
        PersonExtras extras,
        Fit fit,
        IEnumerable<Dataset> batches,
        Stream stream,
        ScoreOptions options,
        BlockMap? map,
        Action<Dataset, ValueList<Reported<double>>>? onBatch = null
    )
    {
        var readyToLearn = options is { ReadyToLearn: true, Json: false };
        Refusal.Unless(
            !readyToLearn || fit.Prerequisites.IsAvailable,
            nameof(readyToLearn),
            "This fit did not test its prerequisites, so it cannot say who is ready to learn what."
                + (fit.ListsPatterns() ? " Fit again." : "")
        );
        Write(
            Classifier.FromFit(fit),
            batches,
            stream,
            map,
            options.Json
                ? new PersonJson(fit.Model, fit) { Extras = extras }
                : new PersonCsv(
                    fit.Model,
                    readyToLearn ? SupportedOrders.WithAssumed(fit) : null,
                    options.PersonFit,
                    fit.CarelessShare is not null
                )
                {
                    HasOccasions = fit.Occasions.Count > 0,
                    Extras = extras,
                },
            (batch, blocks) =>
            {
                var fits = options.PersonFit ? PersonFit.Of(fit, batch.Responses, options.Seed, blocks) : [];
                onBatch?.Invoke(batch, fits);
                return fits;
            }
        );
    }

    // Turning numbers into text costs as much as classifying, so each block does both and only the writing is serial.
    private static void Write(
        Classifier classifier,
        IEnumerable<Dataset> batches,
        Stream stream,
        BlockMap? map,
        IPersonFormat format,
        Func<Dataset, BlockMap, ValueList<Reported<double>>>? personFit = null
    )
    {
        using var threads = new ParallelBlockMap();
        var model = classifier.Model;
        var block = Math.Clamp((1 << 15) / model.Q.AttributeCount, 1, classifier.BlockSize);
        ArrayBufferWriter<byte>[] texts =
        [
            .. Enumerable.Range(0, BlocksAtOnce).Select(_ => new ArrayBufferWriter<byte>()),
        ];
        var (started, warnings) = (false, new List<Warning>());
        foreach (var batch in batches)
        {
            Require.That(batch.Q == model.Q, nameof(batches), "Every batch must have the model's Q.");
            warnings.AddRange(batch.Warnings);
            var fits = personFit?.Invoke(batch, map ?? threads) ?? [];
            var (count, wave) = (batch.Responses.PersonCount, BlocksAtOnce * block);
            for (var first = 0; first < count; first += Math.Min(wave, count - first))
            {
                var blocks = Math.Min(BlocksAtOnce, ((count - first - 1) / block) + 1);
                (map ?? threads).Run(blocks, index =>
                {
                    var start = first + (index * block);
                    var persons = classifier.ClassifyRange(
                        batch.Responses,
                        start,
                        Math.Min(block, count - start),
                        BlockMap.Sequential
                    );
                    Span<byte> digits = stackalloc byte[32];
                    texts[index].ResetWrittenCount();
                    for (var i = 0; i < persons.PersonCount; i++)
                    {
                        var id = batch.PersonIds.Bytes(start + i, digits);
                        format.Append(
                            texts[index],
                            id,
                            persons.PatternOf(i),
                            persons.Verdicts[i],
                            persons.MasteryOf(i),
                            !started && index + i == 0,
                            fits.Count == 0 ? null : fits[start + i]
                        );
                        format.End(texts[index], start + i);
                    }
                });

                // The opening waits for the first persons, so that a file that cannot be read leaves no output.
                stream.Write(started ? [] : format.Opening());
                started = true;
                foreach (var text in texts.Take(blocks))
                {
                    stream.Write(text.WrittenSpan);
                }
            }
        }

        stream.Write(started ? [] : format.Opening());
        stream.Write(format.Closing(warnings));
    }
}
