using Slam.Core;

namespace Slam.Shell;

/// <summary>Every attempt of a log as a row, in the order listed.</summary>
internal static class LogTable
{
    public static void Write(CsvRows rows, AnswerLog log, QMatrix q, IEnumerable<string> persons)
    {
        string[] ids = [.. persons.Select(CsvRows.Cell)],
            items = [.. q.ItemNames.Select(CsvRows.Cell)];
        rows.Raw(log.Times.Count > 0 ? "id,item,response,timestamp" : "id,item,response").EndRow();
        foreach (var (person, at) in log.AsListed())
        {
            var code = log.Codes[at];
            rows.Raw(ids[person])
                .Raw(items[AnswerLog.ItemOf(code)])
                .Raw(
                    code < 0 ? ""
                    : (code & 1) == 1 ? "1"
                    : "0"
                );
            (log.Times.Count > 0 ? rows.Number(log.Times[at]) : rows).EndRow();
        }
    }
}
