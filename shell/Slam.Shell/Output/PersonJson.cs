using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Persons as JSON, one a line. A <see cref="Utf8JsonWriter"/> cannot be shared among threads, so rows are joined here.
/// </summary>
internal sealed class PersonJson(SlamModel model, Fit? fit) : IPersonFormat
{
    private const int LongestNumber = 32;

    private readonly byte[][] quotedNames =
    [
        .. model.Q.AttributeNames.Select(name => Encoding.UTF8.GetBytes(Quoted(name))),
    ];

    private readonly SupportedOrders? orders = fit is { Prerequisites.IsAvailable: true }
        ? SupportedOrders.WithAssumed(fit)
        : null;

    private readonly bool knowsClasses = (fit?.Fitted ?? FittedModel.Of(model)).SumsClasses;

    public PersonExtras Extras { get; init; } = PersonExtras.None;

    public byte[] Opening()
    {
        var names = model.Q.AttributeNames.Select(Quoted);
        var open = names
            .Zip(fit?.Mastery() ?? AttributeMastery.Of(model))
            .Where(k => k.Second.IsUndetermined)
            .Select(k => k.First);
        return Encoding.UTF8.GetBytes(
            $"{{\n  \"attributes\": [{string.Join(", ", names)}],\n  \"undetermined\": [{string.Join(", ", open)}],\n  \"persons\": ["
        );
    }

    public void Append(
        ArrayBufferWriter<byte> text,
        ReadOnlySpan<byte> id,
        AttributePattern pattern,
        Classification.Verdict verdict,
        ReadOnlySpan<double> mastery,
        bool isFirst,
        Reported<double>? personFit
    )
    {
        text.Write(",\n    {\"id\": \""u8[(isFirst ? 1 : 0)..]);
        text.Write(
            JavaScriptEncoder.UnsafeRelaxedJsonEscaping.FindFirstCharacterToEncodeUtf8(id) < 0
                ? id
                : Escaped(Encoding.UTF8.GetString(id)).EncodedUtf8Bytes
        );
        text.Write("\", \"pattern\": \""u8);
        Encoding.UTF8.GetBytes(pattern.ToString(), text);
        Number(text, "\", \"posterior\": "u8, verdict.Mode.Posterior);
        if (knowsClasses)
        {
            Number(text, ", \"classPosterior\": "u8, verdict.Mode.ClassPosterior);
        }

        Number(text, ", \"ties\": "u8, verdict.Mode.Ties);
        Number(text, ", \"answered\": "u8, verdict.Answered);
        if (verdict.Change is { } change)
        {
            static string List(ValueList<Reported<double>> shares) =>
                shares.Count == 0
                    ? "null"
                    : $"[{string.Join(", ", shares.Select(share => share.OrNull()?.ToString(System.Globalization.CultureInfo.InvariantCulture) ?? "null"))}]";
            Encoding.UTF8.GetBytes(
                $", \"occasion\": {Quoted(change.Occasion)}, \"gain\": {List(change.Gained)}, \"loss\": {List(change.Lost)}",
                text
            );
        }

        if (verdict.Careless is { } careless)
        {
            Number(text, ", \"careless\": "u8, careless);
        }

        if (personFit is { IsAvailable: true })
        {
            Number(text, ", \"fitP\": "u8, personFit.Value);
        }

        text.Write(personFit is { IsAvailable: false } ? ", \"fitP\": null"u8 : []);
        for (var k = 0; k < mastery.Length; k++)
        {
            Number(text, k == 0 ? ", \"mastery\": ["u8 : ", "u8, mastery[k]);
        }

        if (orders is not null)
        {
            text.Write("], \"readyToLearn\": ["u8);
            foreach (var (place, k) in orders.ReadyToLearn(pattern).Index())
            {
                text.Write(place == 0 ? [] : ", "u8);
                text.Write(quotedNames[k]);
            }
        }

        text.Write("]"u8);
    }

    public void End(ArrayBufferWriter<byte> text, int person)
    {
        foreach (var (name, isSingle, texts) in Extras.Columns)
        {
            var values = string.Join(", ", texts(person).Select(Quoted));
            Encoding.UTF8.GetBytes($", {Quoted(name)}: {(isSingle ? values : $"[{values}]")}", text);
        }

        text.Write("}"u8);
    }

    public byte[] Closing(IEnumerable<Warning> warnings)
    {
        var entries = warnings.Select(warning =>
            $"{{\"code\": {Quoted(warning.Code)}, \"message\": {Quoted(FlagNames.In(warning.Message))}}}"
        );
        return Encoding.UTF8.GetBytes($"\n  ],\n{Extras.Members}  \"warnings\": [{string.Join(", ", entries)}]\n}}\n");
    }

    private static JsonEncodedText Escaped(string text) =>
        JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping);

    private static string Quoted(string text) => $"\"{Escaped(text)}\"";

    private static void Number(ArrayBufferWriter<byte> text, ReadOnlySpan<byte> before, double value)
    {
        text.Write(before);
        Utf8Formatter.TryFormat(value, text.GetSpan(LongestNumber), out var length);
        text.Advance(length);
    }
}
