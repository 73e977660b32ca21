using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Drills;

/// <summary>A session as a gateway's API gives it back, and the checks of a drill on it.</summary>
internal sealed record DrilledSession(
    string Id, bool IsComplete, List<JsonNode> Features, List<JsonNode> Events, List<JsonNode> AlarmLog)
{
    private static readonly string?[] NotOfChair = [null, "chair_offline", "duplicate_id", "long_session"];

    /// <summary>Numbers whose message went with a killed chair, before its failed disk or the broker had it.</summary>
    public int Lost => EventsOf("lost").Count();

    public static async Task<DrilledSession> ReadAsync(Web web, string chairPath, string id)
    {
        string path = $"{chairPath}/sessions/{id}";
        List<JsonNode> log = await web.ListAsync($"/api/v1/alarms?session={id}");
        return new DrilledSession(
            id,
            (bool)(await web.WaitForAsync(path))["complete"]!,
            await web.ListAsync($"{path}/features"),
            await web.ListAsync($"{path}/events"),
            log.FindAll(entry => !NotOfChair.Contains((string?)entry["alarm"])));
    }

    public IEnumerable<JsonNode> EventsOf(string type) => Events.Where(row => (string?)row["type"] == type);

    /// <summary>No number is missing or doubled, no time has two rows, and only a session with no hole is complete.</summary>
    public void AssertWhole()
    {
        Assert.Equal(
            Enumerable.Range(1, Features.Count + Events.Count),
            Features.Concat(Events).Select(row => (int)row["seq"]!).Order());
        Assert.Distinct(Features.Select(row => (double)row["time_s"]!));
        Assert.True(IsComplete == (Lost == 0), $"Session {Id} has {Lost} lost messages, and complete is {IsComplete}.");

        // The log also has what nurses acknowledged or ended at the station while the chair was offline.
        static bool IsRaised(JsonNode alarm) => (string?)alarm["state"] == "raised";
        Assert.Equal(EventsOf("alarm").Count(IsRaised), AlarmLog.Count(IsRaised));
        Assert.InRange(EventsOf("alarm").Count(), 0, AlarmLog.Count);
    }

    /// <param name="results">The folder that <c>analyze</c> wrote.</param>
    /// <returns>How many rows were compared.</returns>
    public int AssertEquals(string results, double untilS)
    {
        IEnumerable<JsonNode> verdicts = EventsOf("cuff").GroupBy(row => (int)row["reading"]!, (_, each) => each.Last());
        return Compare($"{results}/features.csv", Features, untilS)
            + Compare($"{results}/alarms.csv", EventsOf("alarm"), untilS)
            + Compare($"{results}/cuff.csv", verdicts, untilS);
    }

    private static int Compare(string table, IEnumerable<JsonNode> stored, double untilS)
    {
        string[] names = File.ReadLines(table).First().Split(',');
        string[] expected =
        [
            .. Executable.ReadCsv(table)
                .TakeWhile(row => double.Parse(row["time_s"], null) < untilS)
                .Select(row => string.Join('|', row.Values)),
        ];
        IEnumerable<string> actual = stored
            .TakeWhile(message => (double?)message["time_s"] < untilS)
            .Select(message => string.Join('|', names.Select(name => Dashboard.Cell(message[name]))));
        Assert.Equal(expected, actual);
        return expected.Length;
    }
}
