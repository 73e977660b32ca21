using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Tests.Browser;

/// <summary>A four-hour session that is over, from 150 mmHg down to its lowest and back to 130.</summary>
internal sealed record PastSession(string Code, int DaysAgo, double LowestMmHg = 118)
{
    private const double LengthS = 4 * 3600;
    private const double LowestAtS = 3 * 3600;

    public string Unit { get; init; } = "u";

    public string SourceKind { get; init; } = "hardware";

    /// <summary>The target is 70.</summary>
    public double WeightAfterKg { get; init; } = 70;

    public double RemovedMl { get; init; } = 2800;

    /// <summary>To the red alarm of a pressure under 90; null for none.</summary>
    public double? ResponseS { get; init; }

    public static Task StoreAsync(TestGateway gateway, IEnumerable<PastSession> sessions) =>
        gateway.Database.WriteAsync(db =>
        {
            var writer = new SessionWriter(db, gateway.Services.GetServices<IStoreFollower>(), DateTimeOffset.UtcNow);
            Written Write(PastSession each) => writer.Write(new ChairId(each.Unit, "c"), each.Id, each.Messages());
            return sessions.Select(Write).ToList();
        });

    private string Id => $"{Convert.ToHexString(System.Text.Encoding.UTF8.GetBytes(Code))}-{DaysAgo}";

    private static object Cuff(int reading, double timeS, double mmHg) =>
        new { type = "cuff", time_s = timeS, reading, systolic_mmhg = mmHg, verdict = "accepted" };

    private static object Red(double timeS, string state, string? by = null) =>
        new { type = "alarm", time_s = timeS, alarm = "low_pressure", priority = "high", state, by, reason = "Low." };

    private IEnumerable<object> Events()
    {
        string source_kind = SourceKind;
        yield return new { type = "session", time_s = 0, state = "started", patient_code = Code, source_kind };
        yield return Cuff(1, 0, 150);
        yield return Cuff(2, LowestAtS, LowestMmHg);
        if (LowestMmHg < 90)
        {
            yield return Red(LowestAtS, "raised");
            yield return new { type = "symptom", time_s = LowestAtS, symptom = "cramp", number = 1 };
            if (ResponseS is { } responseS)
                yield return Red(LowestAtS + responseS, "acknowledged", by: "ann");
            yield return Red(LengthS, "cleared");
        }

        yield return Cuff(3, LengthS, 130);
        yield return new
        {
            type = "treatment",
            time_s = LengthS,
            weight_kg = WeightAfterKg + RemovedMl / 1000,
            target_weight_kg = 70,
            weight_after_kg = WeightAfterKg,
            uf_removed_ml = RemovedMl,
        };
        yield return new { type = "session", time_s = LengthS, state = "ended" };
    }

    private List<SessionMessage> Messages()
    {
        DateTimeOffset started = DateTimeOffset.UtcNow.AddDays(-DaysAgo);
        List<SessionMessage> messages = [];
        foreach (JsonNode json in Events().Select(each => JsonSerializer.SerializeToNode(each)!))
        {
            json["session"] = Id;
            json["seq"] = messages.Count + 1;
            json["time"] = started.AddSeconds((double)json["time_s"]!);
            byte[] payload = JsonSerializer.SerializeToUtf8Bytes(json);
            messages.Add(ReceivedMessage.Decode(Topic.Events, payload).AsSessionMessage()!);
        }

        return messages;
    }
}
