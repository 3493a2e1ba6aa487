using System.Security.Cryptography;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Data in the plain form, as <c>slam read --out</c> writes them: scored, with one attempt at each item unless they have a log.</summary>
public static class DatasetFiles
{
    private const string ResponsesName = "responses.csv";

    internal static string[] FileNames => [ResponsesName, QTable.FileName];

    /// <summary>
    /// Writes <c>responses.csv</c> and <c>q.csv</c>. The former has a row for each person, or for each answer if fewer than a tenth
    /// are given, with the columns <c>group</c>, <c>weight</c>, <c>time</c>, <c>cluster</c> and <c>stratum</c> where the data have them.
    /// </summary>
    /// <exception cref="IOException">A file cannot be written; earlier ones are unchanged.</exception>
    public static void Save(Dataset data, string folder)
    {
        using var output = OutputFolder.Open(folder, FileNames, []);
        Write(data, output, withQ: true);
    }

    internal static void Write(Dataset data, OutputFolder output, bool withQ)
    {
        output.WriteText(ResponsesName, writer => WriteResponses(new(writer), data));
        if (withQ)
        {
            output.WriteText(QTable.FileName, writer => writer.Write(QText(data.Q)));
        }

        output.Commit();
    }

    /// <summary>Files of these names are often the user's own. Only the very Q that would be written shows an earlier reading.</summary>
    /// <exception cref="OutputRefusedException">A file that is there would be replaced by another.</exception>
    internal static void RequireReplaceable(Dataset data, OutputFolder output, bool withQ)
    {
        var (q, responses) = (Path.Join(output.Location, QTable.FileName), Path.Join(output.Location, ResponsesName));
        static bool Holds(string file) =>
            new FileInfo(file) is { Exists: true, Length: > 0 } && !RealPath.IsDevice(file);
        var lost =
            withQ && Holds(q) ? (File.ReadAllText(q) == QText(data.Q) ? null : q)
            : Holds(responses) && !HoldsResponses(responses, data) ? responses
            : null;
        if (lost is not null)
        {
            throw new OutputRefusedException(
                $"'{lost}' holds other data, which would be lost. Move it, or name another folder for the results."
            );
        }
    }

    /// <summary>The answers given, of which an item of several steps has one.</summary>
    internal static long CountAnswers(Dataset data) =>
        Enumerable
            .Range(0, data.Responses.PersonCount)
            .Sum(person =>
                (long)(data.Q.Steps.Exist ? Scores(data, person).Count() : data.Responses.AnswerCount(person))
            );

    // A header of 0, 1, 2 … would be read as no names at all.
    private static string QText(QMatrix q) =>
        QTable.Text(
            NameText.AreCounted(q.AttributeNames)
                ? q.WithAttributeNames(q.AttributeNames.Select(name => $"skill{name}"))
                : q
        );

    private static bool HoldsResponses(string path, Dataset data)
    {
        using var hash = SHA256.Create();
        using (var sink = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
        using (var writer = TextFile.Writer(sink))
        {
            WriteResponses(new(writer), data);
        }

        using var file = File.OpenRead(path);
        return SHA256.HashData(file).SequenceEqual(hash.Hash!);
    }

    private static void WriteResponses(CsvRows rows, Dataset data)
    {
        if (data.Responses.Log is { } log)
        {
            LogTable.Write(rows, log, data.Q, data.Ids);
            return;
        }

        var (items, about) = (data.Q.Steps.Names, About(data).ToArray());
        var isLong = CountAnswers(data) * 10 < (long)data.Ids.Count * items.Count;

        // An item keeps its name, and the other column gives way.
        var taken = new NameLookup(isLong ? [] : items);
        rows.Text(
            isLong ? "person"
            : taken.Exact("id") < 0 ? "id"
            : ""
        );
        rows.Texts(about.Select(column => taken.Exact(column.Name) < 0 ? column.Name : $"{column.Name} of person"));
        rows.Texts(isLong ? ["item", "score"] : items).EndRow();
        foreach (var (person, id) in data.Ids.Index())
        {
            CsvRows Start() => rows.Text(id).Texts(about.Select(column => column.Cell(person)));
            if (!isLong)
            {
                Start().Texts(StepAnswers.Scores(data.Q, data.Responses, person).Select(Cell)).EndRow();
                continue;
            }

            foreach (var (item, score) in Scores(data, person).DefaultIfEmpty((0, Responses.Missing)))
            {
                Start().Text(items[item]).Raw(Cell(score)).EndRow();
            }
        }
    }

    private static string Cell(int score) => score < 0 ? "NA" : OutputText.Number(score);

    private static IEnumerable<(int Item, int Score)> Scores(Dataset data, int person) =>
        data.Responses.IsSparse && !data.Q.Steps.Exist
            ? data.Responses.Lists.Of(person).ToArray().Select(code => (code >> 1, code & 1))
            : StepAnswers.Scores(data.Q, data.Responses, person).Index().Where(answer => answer.Item >= 0);

    private static IEnumerable<(string Name, Func<int, string> Cell)> About(Dataset data)
    {
        var (responses, design) = (data.Responses, data.Responses.Survey?.Design);
        (string, bool, Func<int, string>)[] columns =
        [
            ("group", responses.Groups.Names.Count > 0, person =>
                responses.Groups.Names[responses.Groups.Members[person]]
            ),
            ("weight", design is null ? responses.Weights is not null : design.Weights.Count > 0, person =>
                OutputText.Number(design?.Weights[person] ?? responses.Weight(person))
            ),
            ("time", responses.Occasions.Names.Count > 0, row =>
                responses.Occasions.Names[responses.Occasions.Members[row]]
            ),
            ("cluster", design?.Clusters.Count > 0, person => OutputText.Number(design!.Clusters[person] + 1)),
            ("stratum", design?.Strata.Count > 0, person => OutputText.Number(design!.Strata[person] + 1)),
        ];
        return columns.Where(column => column.Item2).Select(column => (column.Item1, column.Item3));
    }
}
