using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// A value in a JSON document with its path. A wrong or absent value throws a format error that names it.
/// </summary>
internal readonly struct JsonField(JsonElement element, string path = "")
{
    public bool IsNull => element.ValueKind == JsonValueKind.Null;

    public string Text
    {
        get
        {
            try
            {
                return element.GetString() ?? throw Wrong("text");
            }
            catch (InvalidOperationException)
            {
                // Another kind of value, or text that is not valid Unicode.
                throw Wrong("text");
            }
        }
    }

    public double Number =>
        IsNumber && element.TryGetDouble(out var value) && double.IsFinite(value) ? value : throw Wrong("a number");

    public long Whole => IsNumber && element.TryGetInt64(out var value) ? value : throw Wrong("a whole number");

    /// <summary>A whole number that is not negative.</summary>
    public int Count => Whole is >= 0 and <= int.MaxValue and var value ? (int)value : throw Wrong("a count");

    public double Share => Number is >= 0 and <= 1 and var share ? share : throw Wrong("a share from 0 to 1");

    public bool Flag =>
        element.ValueKind is JsonValueKind.True or JsonValueKind.False
            ? element.GetBoolean()
            : throw Wrong("true or false");

    private bool IsNumber => element.ValueKind == JsonValueKind.Number;

    private string Prefix => path.Length == 0 ? "" : path + ".";

    public JsonField this[string name] => Member(name) ?? throw new FormatException($"'{Prefix}{name}' is missing.");

    /// <summary>The member, unless it is absent or null.</summary>
    public JsonField? Optional(string name) => Member(name) is { IsNull: false } member ? member : null;

    public ValueList<T> List<T>(Func<JsonField, T> read)
    {
        var name = element.ValueKind == JsonValueKind.Array ? path : throw Wrong("a list");
        return [.. element.EnumerateArray().Select((item, index) => read(new(item, $"{name}[{index}]")))];
    }

    public T Choice<T>()
        where T : struct, Enum =>
        Names.All<T>().Contains(Text)
            ? Names.Parse<T>(Text)
            : throw Wrong($"one of {string.Join(", ", Names.All<T>())}");

    public AttributePattern Pattern(int attributes) =>
        Text.Length == attributes && !Text.AsSpan().ContainsAnyExcept('0', '1')
            ? AttributePattern.Parse(Text)
            : throw Wrong($"a string of {attributes} zeros and ones");

    public ValueList<AttributePattern> Patterns(int attributes) => List(item => item.Pattern(attributes));

    /// <summary>The position of this name in a list.</summary>
    public int IndexIn(ValueList<string> names) =>
        names.IndexOf(Text) is >= 0 and var index ? index : throw Wrong($"one of {Warning.Listing(names)}");

    public FormatException Wrong(string expected) =>
        new($"{(path.Length == 0 ? "The document" : $"'{path}'")} must be {expected}.");

    private JsonField? Member(string name) =>
        element.ValueKind != JsonValueKind.Object ? throw Wrong("an object")
        : element.TryGetProperty(name, out var member) ? new(member, Prefix + name)
        : null;
}
