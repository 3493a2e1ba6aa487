using Slam.Core;

namespace Slam.Shell;

/// <summary>A layout with one row a person, so that a batch may end after any row.</summary>
internal abstract class PersonRowReader(Table table, LabelledQ q, InputOptions options)
    : ResponseReader(table, q, options)
{
    private long personsRead;

    protected abstract OtherRows Others { get; }

    public override (Responses Responses, PersonIds Ids) Read(int size)
    {
        var batch = new ResponseBuilder(Q.ItemCount, personsRead + 1, Weights.Column >= 0);
        Design.StartBatch();

        // The table always stands on the next unread person, so that the last batch is known to be the last.
        IsDone = personsRead == 0 && !NextPerson(batch);
        while (!IsDone && batch.Count < size)
        {
            ReadRow(batch);
            ReadAhead(batch, size);
            IsDone = !NextPerson(batch);
        }

        if (IsDone)
        {
            Weights.Finish();
            Others.Finish();
        }
        else
        {
            Others.EndBatch(batch);
        }

        personsRead += batch.Count;
        return personsRead > 0
            ? batch.Build()
            : throw Table.FailAtHeader(
                -1,
                "No row is a person's.",
                "Check that the file was saved in full, or add --all-persons."
            );
    }

    /// <summary>Looks at the table's current row, before <see cref="ReadRow"/> takes it.</summary>
    protected abstract bool IsPerson(ResponseBuilder batch);

    protected abstract void ReadRow(ResponseBuilder batch);

    /// <summary>May take the rows that follow the current one, if they are plainly persons, until the batch has this size.</summary>
    protected virtual void ReadAhead(ResponseBuilder batch, int size) { }

    private bool NextPerson(ResponseBuilder batch)
    {
        while (Table.Next())
        {
            if (IsPerson(batch))
            {
                return true;
            }
        }

        return false;
    }
}
