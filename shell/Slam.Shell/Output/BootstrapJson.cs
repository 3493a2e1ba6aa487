using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The <c>bootstrap</c> of <c>fit.json</c>, which is absent unless one was run.</summary>
internal static class BootstrapJson
{
    public static Reported<Bootstrap> None { get; } = Reported<Bootstrap>.Not("no bootstrap was run");

    public static void Write(Utf8JsonWriter json, Reported<Bootstrap> bootstrap, MeasurementModel measurement)
    {
        var q = measurement.Q;
        if (!bootstrap.IsAvailable)
        {
            return;
        }

        json.WriteObject("bootstrap", () =>
        {
            json.WriteNumber("resamples", bootstrap.Value.Resamples);
            json.WriteNumber("notConverged", bootstrap.Value.NotConverged);
            json.WriteObjects("patterns", bootstrap.Value.Patterns, entry =>
            {
                json.WriteString("pattern", entry.Pattern.ToString());
                json.WriteNumber("frequency", entry.Frequency);
            });
            json.WriteObjects("prerequisites", bootstrap.Value.Prerequisites, entry =>
            {
                json.WriteString("before", q.AttributeNames[entry.Before]);
                json.WriteString("after", q.AttributeNames[entry.After]);
                json.WriteNumber("frequency", entry.Frequency);
                json.WriteNumber("together", entry.Together);
                json.WriteBoolean("impliedByQ", measurement.Implies(entry.Before, entry.After));
            });
        });
    }

    public static Reported<Bootstrap> Read(JsonField root, QMatrix q) =>
        root.Optional("bootstrap") is { } bootstrap
            ? Reported<Bootstrap>.Of(
                new(
                    bootstrap["resamples"].Count,
                    bootstrap["notConverged"].Count,
                    bootstrap["patterns"]
                        .List(entry => new PatternFrequency(
                            entry["pattern"].Pattern(q.AttributeCount),
                            entry["frequency"].Share
                        )),
                    bootstrap["prerequisites"]
                        .List(entry => new PrerequisiteFrequency(
                            entry["before"].IndexIn(q.AttributeNames),
                            entry["after"].IndexIn(q.AttributeNames),
                            entry["frequency"].Share,
                            entry["together"].Share
                        ))
                )
            )
            : None;
}
