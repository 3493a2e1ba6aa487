using System.Runtime.InteropServices;
using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// A value in a JSON document. A wrong or absent value throws a format error that names its path.
/// </summary>
internal readonly struct JsonField(JsonElement element, JsonElement root)
{
    public JsonField(JsonElement root)
        : this(root, root) { }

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

    // Only an error needs it, so it is found then: from the root, into whichever child's text holds this value's.
    private string Path
    {
        get
        {
            var (path, own) = ("", element);
            bool Holds(JsonElement other) =>
                JsonMarshal.GetRawUtf8Value(other).Overlaps(JsonMarshal.GetRawUtf8Value(own));
            for (var at = root; JsonMarshal.GetRawUtf8Value(at) != JsonMarshal.GetRawUtf8Value(own); )
            {
                var children =
                    at.ValueKind == JsonValueKind.Array
                        ? at.EnumerateArray().Select((item, index) => (Step: $"[{index}]", Value: item))
                        : at.EnumerateObject().Select(member => (Step: $".{member.Name}", member.Value));
                (var step, at) = children.First(child => Holds(child.Value));
                path += step;
            }

            return path.TrimStart('.');
        }
    }

    public JsonField this[string name] =>
        Member(name) ?? throw new FormatException($"'{$"{Path}.{name}".TrimStart('.')}' is missing.");

    /// <summary>The member, unless it is absent or null.</summary>
    public JsonField? Optional(string name) => Member(name) is { IsNull: false } member ? member : null;

    public ValueList<T> List<T>(Func<JsonField, T> read)
    {
        var items = element.ValueKind == JsonValueKind.Array ? new T[element.GetArrayLength()] : throw Wrong("a list");
        var count = 0;
        foreach (var item in element.EnumerateArray())
        {
            items[count++] = read(new(item, root));
        }

        return ValueList.Own(items);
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
        new($"{(Path is [_, ..] path ? $"'{path}'" : "The document")} must be {expected}.");

    private JsonField? Member(string name) =>
        element.ValueKind != JsonValueKind.Object ? throw Wrong("an object")
        : element.TryGetProperty(name, out var member) ? new(member, root)
        : null;
}
