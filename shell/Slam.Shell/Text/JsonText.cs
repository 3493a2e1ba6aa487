using System.Text.Encodings.Web;
using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Writes JSON documents in one style, without reflection.</summary>
internal static class JsonText
{
    private const int FlushBytes = 1 << 16;

    private static readonly JsonWriterOptions Style = new()
    {
        Indented = true,
        NewLine = "\n",

        // Keeps "A>B" and names in other scripts readable. The documents are never embedded in HTML.
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Writes one document and a final line feed.</summary>
    public static void Write(Stream stream, Action<Utf8JsonWriter> write)
    {
        using (var json = new Utf8JsonWriter(stream, Style))
        {
            write(json);
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>A number, or null if it is absent or not finite.</summary>
    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.WriteNumberOrNullValue(value);
    }

    public static void WriteNumberOrNullValue(this Utf8JsonWriter json, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    public static void WriteObject(this Utf8JsonWriter json, string name, Action members)
    {
        json.WriteStartObject(name);
        members();
        json.WriteEndObject();
    }

    /// <summary>An array, passed on to the stream as it grows.</summary>
    public static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> value)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            value(item);
            if (json.BytesPending > FlushBytes)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    /// <summary>An array of objects, given the members of each.</summary>
    public static void WriteObjects<T>(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<T> members
    ) => json.WriteArray(name, items, item =>
        {
            json.WriteStartObject();
            members(item);
            json.WriteEndObject();
        });

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> items) =>
        json.WriteArray(name, items, json.WriteStringValue);

    public static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<double> items) =>
        json.WriteArray(name, items, item => json.WriteNumberOrNullValue(item));

    public static void WritePatterns(this Utf8JsonWriter json, string name, IEnumerable<AttributePattern> items) =>
        json.WriteStrings(name, items.Select(pattern => pattern.ToString()));

    public static void WriteWarnings(this Utf8JsonWriter json, IEnumerable<Warning> warnings) =>
        json.WriteObjects("warnings", warnings, warning =>
        {
            json.WriteString("code", warning.Code);
            json.WriteString("message", FlagNames.In(warning.Message));
        });
}
