using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Slam.Core;

/// <summary>A value that a serialiser cannot take by its properties, because one may throw or a method holds its data.</summary>
internal interface IJsonFields
{
    IEnumerable<(string Name, object? Value)> Fields { get; }
}

/// <summary>Writes <see cref="IJsonFields"/> as an object, with the caller's style of names.</summary>
internal sealed class FieldsConverter : JsonConverter<IJsonFields>
{
    public override bool CanConvert(Type typeToConvert) => typeToConvert.IsAssignableTo(typeof(IJsonFields));

    public override IJsonFields Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException(
            $"{typeToConvert.Name} is only written. FitFile saves a fit so that it can be read."
        );

    public override void Write(Utf8JsonWriter writer, IJsonFields value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        foreach (var (name, field) in value.Fields)
        {
            writer.WritePropertyName(options.PropertyNamingPolicy?.ConvertName(name) ?? name);
            JsonSerializer.Serialize(writer, field, options.GetTypeInfo(field?.GetType() ?? typeof(object)));
        }

        writer.WriteEndObject();
    }
}

/// <summary>A whole number of any size as its digits; a serialiser would list its sign and parity instead.</summary>
internal sealed class DigitsConverter : JsonConverter<BigInteger>
{
    public override BigInteger Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        BigInteger.Parse(JsonElement.ParseValue(ref reader).GetRawText(), CultureInfo.InvariantCulture);

    public override void Write(Utf8JsonWriter writer, BigInteger value, JsonSerializerOptions options) =>
        writer.WriteRawValue(value.ToString(CultureInfo.InvariantCulture));
}
