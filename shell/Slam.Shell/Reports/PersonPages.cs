using Slam.Core;

namespace Slam.Shell;

/// <summary>A printable page for each person, as <c>slam score --reports</c> writes them.</summary>
public static class PersonPages
{
    /// <summary>The table of each person's id and file.</summary>
    public static string IndexName => "index.csv";

    /// <summary>One person's page: self-contained HTML.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="id">What the page calls the person.</param>
    /// <param name="feedback">From <see cref="Feedback.Of"/>.</param>
    /// <param name="personFit">The person's p of <see cref="PersonFit.Of"/>. A small one adds a note of caution.</param>
    public static string Html(Fit fit, string id, Feedback feedback, double personFit = 1)
    {
        Require.That(
            feedback.Skills.Count == fit.Model.Q.AttributeCount,
            nameof(feedback),
            "Must have the fit's attributes."
        );
        return PersonPage.Html(fit, id, feedback, Feedback.Doubts(fit), personFit < PersonFit.Unusual);
    }

    /// <summary>Writes every person's page, and the index, into a folder.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="data">The persons, with the fit's Q.</param>
    /// <param name="folder">It is made if need be.</param>
    /// <param name="personFit">Whether to caution where the answers are unlike any pattern's.</param>
    public static void Save(Fit fit, Dataset data, string folder, bool personFit = false)
    {
        using var output = OutputFolder.Open(folder, [IndexName], []);
        using var map = new ParallelBlockMap();
        var writer = new Writer(fit, output, map);
        writer.Add(data, personFit ? PersonFit.Of(fit, data.Responses, map: map) : []);
        writer.Finish();
    }

    /// <summary>Writes pages batch by batch, and the index last.</summary>
    internal sealed class Writer(Fit fit, OutputFolder folder, BlockMap map)
    {
        private readonly SkillDoubt[] doubts = Feedback.Doubts(fit);
        private readonly FileNames names = new();
        private readonly List<(string Id, string File)> index = [];

        public void Add(Dataset batch, ValueList<Reported<double>> fits)
        {
            Require.That(batch.Q == fit.Model.Q, nameof(batch), "Must have the fit's Q.");
            foreach (var (person, feedback) in Feedback.Of(fit, batch.Responses, map).Index())
            {
                var occasions = batch.Responses.Occasions;
                var id =
                    batch.Ids[person]
                    + (occasions.Names.Count > 0 ? $" at {occasions.Names[occasions.Members[person]]}" : "");
                index.Add((id, names.Next(id) + ".html"));
                folder.WriteAtOnce(
                    index[^1].File,
                    PersonPage.Html(
                        fit,
                        index[^1].Id,
                        feedback,
                        doubts,
                        fits.ElementAtOrDefault(person)?.OrNull() < PersonFit.Unusual
                    )
                );
            }
        }

        /// <returns>How many pages there are, and a warning if the folder has others.</returns>
        public (int Pages, Warning[] Warnings) Finish()
        {
            folder.WriteText(IndexName, writer =>
            {
                var rows = new CsvRows(writer);
                rows.Raw("id,file").EndRow();
                index.ForEach(row => rows.Text(row.Id).Text(row.File).EndRow());
            });
            folder.Commit();
            var others = Directory
                .EnumerateFiles(folder.Location, "*.html")
                .Select(file => Path.GetFileName(file))
                .Except(index.Select(row => row.File))
                .Order(StringComparer.Ordinal);
            return (
                index.Count,
                Warning.Listing(others) is { Length: > 0 } listing
                    ?
                    [
                        new(
                            "other-pages",
                            $"The folder also holds pages that this run did not write: {listing}. Only those in {IndexName} are current."
                        ),
                    ]
                    : []
            );
        }
    }
}
