using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The <c>population</c> and <c>prerequisites</c> of <c>fit.json</c>. A fit of release 0.1.0 has neither.</summary>
internal static class PopulationJson
{
    public const string AbilitySlope = "abilitySlope";

    public static void Write(Utf8JsonWriter json, Fit fit)
    {
        var names = fit.Model.Q.AttributeNames;
        WritePopulation(json, fit);
        if (fit.Prerequisites.IsAvailable)
        {
            json.WriteObjects("prerequisites", fit.Prerequisites.Value, order =>
            {
                json.WriteString("before", names[order.Before]);
                json.WriteString("after", names[order.After]);
                json.WriteNumber("exceptions", order.Exceptions);
                json.WriteString("status", Names.Of(order.Status));
                ChallengeJson.WriteReason(json, "reason", order.Reason);
            });
        }
    }

    public static void WritePopulation(Utf8JsonWriter json, Fit fit) => json.WriteObject("population", () =>
        {
            json.WriteString("kind", fit.Population == default ? fit.Fitted.Name : Names.Of(fit.Population));
            if (fit.PopulationChoice is { } reason)
            {
                json.WriteString("reason", reason);
            }

            if (fit.Network.IsAvailable)
            {
                json.WriteNumber("listedShare", fit.Network.Value.ListedShare);
                json.WriteNumber("logLikelihoodError", fit.Network.Value.LogLikelihoodError);
                WriteNetwork(json, fit.Network.Value.Model);
            }
        });

    public static void WriteNetwork(Utf8JsonWriter json, NetworkModel model)
    {
        var (names, mastery) = (model.Q.AttributeNames, model.Network.Mastery());
        json.WriteBoolean("generalAbility", model.HasGeneralAbility);
        json.WriteNumber("abilityMean", model.Network.AbilityMean);
        json.WriteObjects("nodes", model.Network.Nodes.Index(), node =>
        {
            json.WriteString("attribute", names[node.Index]);
            json.WriteStrings("parents", node.Item.Parents.Select(k => names[k]));
            json.WriteNumber("intercept", node.Item.Intercept);
            json.WriteNumber("slope", node.Item.Slope);
            json.WriteNumber("leak", node.Item.Leak);
            json.WriteNumber("mastery", mastery[node.Index]);
        });
    }

    /// <summary>The fit with the population and the prerequisites that the document has.</summary>
    public static Fit Read(JsonField root, Fit fit)
    {
        fit = root.Optional("population") is { } population
            ? ReadPopulation(population, root["items"].List(item => item), fit) with
            {
                // Release 0.2.0 kept the reason only in the route.
                PopulationChoice = population.Optional("reason")?.Text
                    ?? fit.Route.FirstOrDefault(stage =>
                        stage.StartsWith("The population is a ", StringComparison.Ordinal)
                    ),
            }
            : fit;
        return root.Optional("prerequisites") is { } orders
            ? fit with
            {
                Prerequisites = Reported<ValueList<PrerequisiteFinding>>.Of(ReadOrders(orders, fit.Model.Q)),
            }
            : fit;
    }

    public static Fit ReadPopulation(JsonField population, ValueList<JsonField> items, Fit fit)
    {
        if (population["kind"].Text != fit.Fitted.Name && IsNetwork(population["kind"]))
        {
            var error = population["logLikelihoodError"];
            var network = Reported<NetworkFit>.Of(
                new(
                    ReadNetwork(population, items, fit.Model.Items),
                    population["listedShare"].Share,
                    error.Number >= 0 ? error.Number : throw error.Wrong("at least 0")
                )
            );
            fit = fit with { Model = FittedModel.Of(fit.Model, network).Listed, Network = network };
        }

        return fit;
    }

    private static bool IsNetwork(JsonField kind) =>
        kind.Text is "patterns" or "network" or OccasionSelection.Name
            ? kind.Text == "network"
            : throw kind.Wrong("patterns or network");

    private static NetworkModel ReadNetwork(JsonField population, ValueList<JsonField> items, ItemParameters parameters)
    {
        var (names, nodes) = (parameters.Measurement.Q.AttributeNames, population["nodes"]);
        if (nodes.List(node => node["attribute"].Text) != names)
        {
            throw nodes.Wrong("one node for each of 'attributes', in their order");
        }

        var network = Network.From(
            nodes.List(node => new NetworkNode(
                node["parents"].List(parent => parent.IndexIn(names)),
                node["intercept"].Number,
                node["slope"].Number,
                node["leak"].Number
            ))
        );
        var model = NetworkModel.From(
            parameters,
            network.WithAbilityMean(population.Optional("abilityMean")?.Number ?? 0)
        );
        return population["generalAbility"].Flag
            ? model.WithAbilitySlopes(items.Select(item => item[AbilitySlope].Number))
            : model;
    }

    private static ValueList<PrerequisiteFinding> ReadOrders(JsonField orders, QMatrix q)
    {
        var all = orders.List(order => new PrerequisiteFinding(
            order["before"].IndexIn(q.AttributeNames),
            order["after"].IndexIn(q.AttributeNames),
            order["exceptions"].Share,
            order["status"].Choice<PrerequisiteStatus>()
        )
        {
            Reason = ChallengeJson.ReadReason(order, "reason"),
        });
        var parents = all.Where(order => order.Status == PrerequisiteStatus.Supported)
            .ToLookup(order => order.After, order => order.Before);
        var sorted = Network.Sorted([.. Enumerable.Range(0, q.AttributeCount).Select(k => parents[k].ToArray())], k =>
            k
        );
        return sorted.Length == q.AttributeCount ? all : throw orders.Wrong("free of cycles among the supported");
    }
}
