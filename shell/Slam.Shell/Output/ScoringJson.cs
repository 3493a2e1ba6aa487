using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>What <c>fit.json</c> holds for scoring beside the estimates: <c>careless</c> and <c>draws</c>.</summary>
internal static class ScoringJson
{
    public static void Write(Utf8JsonWriter json, Fit fit)
    {
        if (fit.CarelessClass is { } careless)
        {
            json.WriteObject("careless", () =>
            {
                json.WriteNumber("share", careless.Share);
                json.WriteNumber("rate", careless.Rate);
            });
        }

        // One line a list: a line a number would make these most of the file.
        void Line(string name, ValueList<double> values)
        {
            json.WritePropertyName(name);
            json.WriteRawValue(
                $"[{string.Join(',', values.Select(value => value.ToString(System.Globalization.CultureInfo.InvariantCulture)))}]"
            );
        }

        if (fit.Draws.Count > 0)
        {
            json.WriteObjects(
                "draws",
                fit.Draws.SelectMany((all, g) => all.Select(draw => (Group: g, Draw: draw))),
                one =>
                {
                    json.WriteNumber("group", one.Group);
                    Line("probabilities", one.Draw.Probabilities);
                    Line("slopes", one.Draw.Slopes);
                    json.WritePatterns("patterns", one.Draw.Patterns);
                    Line("structure", one.Draw.Structure);
                }
            );
        }
    }

    public static Fit Read(JsonField root, Fit fit)
    {
        static double Inner(JsonField field) =>
            field.Number is > 0 and < 1 ? field.Number : throw field.Wrong("between 0 and 1");
        if (root.Optional("careless") is { } careless)
        {
            fit = fit with { CarelessClass = new(Inner(careless["share"]), Inner(careless["rate"])) };
        }

        if (root.Optional("draws") is not { } field)
        {
            return fit;
        }

        var draws = field
            .List(draw =>
                (
                    Group: draw["group"].Count,
                    Draw: new ParameterDraw(
                        draw["probabilities"].List(Inner),
                        draw["slopes"]
                            .List(slope =>
                                Math.Abs(slope.Number) <= 30 ? slope.Number : throw slope.Wrong("from -30 to 30")
                            ),
                        draw["patterns"].Patterns(fit.Model.Q.AttributeCount),
                        draw["structure"].List(value => value.Number)
                    )
                )
            )
            .ToLookup(one => one.Group, one => one.Draw);
        var (groups, sizes) = (fit.Parts(), (fit.Model.Measurement.SlotCount, fit.Fitted.AbilitySlopes.Count));
        bool IsWhole(int g) =>
            draws[g].Any() && draws[g].All(draw => (draw.Probabilities.Count, draw.Slopes.Count) == sizes);
        if (draws.Count != groups.Count || !Enumerable.Range(0, groups.Count).All(IsWhole))
        {
            throw field.Wrong("some draws for each group, with a value for each of the items' parameters");
        }

        fit = fit with { Draws = [.. groups.Select((_, g) => ValueList.From(draws[g]))] };

        // Making the models checks the structural parameters.
        _ = GroupModels.Of(fit);
        return fit;
    }
}
