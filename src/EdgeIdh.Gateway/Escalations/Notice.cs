using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Escalations;

/// <summary>All that a receiver is told. Its members are the JSON's, and a template's placeholders.</summary>
/// <param name="Id">It is the same in every try, so that a receiver can drop a repeat.</param>
/// <param name="Since">When the alarm began to sound.</param>
/// <param name="Receiver">Which one this is for, from 1.</param>
internal sealed record Notice(
    string Id,
    string Unit,
    string Chair,
    string ChairName,
    string Alarm,
    string Priority,
    string Reason,
    DateTimeOffset Since,
    long UnansweredS,
    int Receiver,
    bool Simulated = false,
    bool Test = false)
{
    private const string TestName = "test";

    public string Title => Test ? "EdgeIdh test" : $"{Unit}, {ChairName}: {InWords(Alarm)}";

    public string Text
    {
        get
        {
            string origin = Simulated ? "Simulated patient. " : "";
            return Test ? Reason : $"{origin}{Title}, unanswered for {UnansweredS} s. {Reason}";
        }
    }

    public static string NewId() => Guid.NewGuid().ToString("N");

    /// <summary>It is as urgent as a real one, so that it shows whether a phone or a pager would be heard.</summary>
    public static Notice ForTest(int receiver, DateTimeOffset now) => new(
        NewId(),
        Unit: TestName,
        Chair: TestName,
        ChairName: TestName,
        Alarm: TestName,
        AlarmPriority.High.Name(),
        Reason: "This is a test from the nurses' station. No patient needs help.",
        now,
        UnansweredS: 0,
        receiver,
        Test: true);

    public static string InWords(string alarm) =>
        alarm.Length == 0 ? "Alarm" : char.ToUpperInvariant(alarm[0]) + alarm[1..].Replace('_', ' ');
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Notice))]
internal sealed partial class NoticeJson : JsonSerializerContext
{
    public static NoticeJson Styled { get; } = new(JsonStyle.NewOptions());
}
