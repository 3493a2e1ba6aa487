using Parquet;
using Parquet.Schema;

namespace Slam.Shell;

/// <summary>The rows of a Parquet file, a row group at a time. Columns of lists, records or bytes are left out.</summary>
internal static class ParquetRows
{
    private const string Damage = "The Parquet file is damaged, or has encodings or row groups that cannot be read.";

    /// <summary>The header and then the rows of a stream, which must be seekable.</summary>
    public static IEnumerable<IEnumerable<object?>> Of(Stream stream, InputFile file)
    {
        // Some damage sends Parquet.Net into an endless loop, which can only be left behind.
        T Timed<T>(Func<T> read, int cells) =>
            Task.Run(read)
                .WaitAsync(TimeSpan.FromSeconds(10 + (cells / 1e5)), file.Cancellation)
                .GetAwaiter()
                .GetResult();
        T Guarded<T>(Func<T> read, int cells = 0) => file.Guarded(() => Timed(read, cells), Damage, "Save it as CSV.");
        var reader = Guarded(() => ParquetReader.CreateAsync(stream).Result);
        var fields = Guarded(() => reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToArray());
        file.IsHeaded = true;
        yield return fields.Select(field => field.Name);
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = Guarded(() => reader.OpenRowGroupReader(index));
            var count = Guarded(() =>
                Core.Require.InRange(checked((int)group.RowCount), 0, InputLimits.ParquetCells / fields.Length)
            );
            var columns = Guarded(
                () => Array.ConvertAll(fields, field => Column(group, field, count)),
                count * fields.Length
            );
            foreach (var row in Enumerable.Range(0, count))
            {
                yield return columns.Select(column => column?.GetValue(row));
            }
        }
    }

    // Each type is spelled out, because the native build cannot make generic code at run time.
    private static Array? Column(ParquetRowGroupReader group, DataField field, int count)
    {
        static T[] Filled<T>(T[] values, Func<Memory<T>, ValueTask> read)
        {
            read(values).AsTask().Wait();
            return values;
        }

        Array? As<T>()
            where T : struct =>
            field.ClrType != typeof(T) ? null
            : field.IsNullable ? Filled(new T?[count], values => group.ReadAsync(field, values))
            : Filled(new T[count], values => group.ReadAsync(field, values));
        var whole = As<long>() ?? As<int>() ?? As<short>() ?? As<sbyte>() ?? As<ulong>() ?? As<uint>() ?? As<ushort>();
        var other = As<byte>() ?? As<bool>() ?? As<double>() ?? As<float>() ?? As<decimal>() ?? As<DateTime>();
        var isText = field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>);
        return isText ? Filled(new string?[count], values => group.ReadAsync(field, values)) : whole ?? other;
    }
}
