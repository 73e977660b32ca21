using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace EdgeIdh.Tests.Dashboards;

/// <summary>docs/asyncapi.json, with its references filled in. Its schemas are closed, so a member that it lacks is an error.</summary>
internal static class AsyncApi
{
    private static readonly JsonNode Written = JsonNode.Parse(File.ReadAllText(Path.Combine(Places.Repository, "docs", "asyncapi.json")))!;
    private static readonly EvaluationOptions Strict = new() { OutputFormat = OutputFormat.List, RequireFormatValidation = true };

    public static JsonNode Document { get; } = Resolve(Written)!;

    public static IEnumerable<string> Topics => Document["channels"]!.AsObject().Select(channel => channel.Key);

    public static JsonNode[] Messages(string topic) => [.. Document["channels"]![topic]!["messages"]!.AsObject().Select(message => message.Value!)];

    /// <summary>The <c>type</c> that picks a message out of its topic's several, or null.</summary>
    public static string? TypeOf(JsonNode message) => (string?)message["payload"]!["properties"]!["type"]?["const"];

    public static IEnumerable<string> Errors(JsonNode message, IEnumerable<JsonNode> payloads)
    {
        JsonSchema schema = JsonSchema.FromText(message["payload"]!.ToJsonString(), new BuildOptions { Dialect = Dialect.Draft07 });
        return payloads.Select(payload => schema.Evaluate(JsonElement.Parse(payload.ToJsonString()), Strict)).Where(result => !result.IsValid)
            .SelectMany(result => (result.Details ?? []).Prepend(result))
            .SelectMany(detail => (detail.Errors ?? []).Select(error => $"{message["summary"]} {detail.InstanceLocation}: {error.Value}")).Distinct();
    }

    private static JsonNode Find(string path) =>
        path.Split('/').Skip(1).Aggregate(Written, (parent, name) => parent[name]!);

    private static JsonNode? Resolve(JsonNode? node) => node switch
    {
        JsonObject { Count: 1 } link when (string?)link["$ref"] is { } path => Resolve(Find(path)),
        JsonObject members => new JsonObject(members.Select(member => KeyValuePair.Create(member.Key, Resolve(member.Value)))
            .Concat(members.ContainsKey("properties") ? [new("additionalProperties", false)] : [])),
        _ => node?.DeepClone(),
    };
}
