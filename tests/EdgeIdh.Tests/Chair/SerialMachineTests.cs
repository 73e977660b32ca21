using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Chair.Machine;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Machines.KProtocol;
using EdgeIdh.Tests.Browser;
using Microsoft.Win32.SafeHandles;

namespace EdgeIdh.Tests.Chair;

/// <summary>A chair that polls a simulated machine on a pseudo-terminal.</summary>
public sealed class SerialMachineTests : IDisposable
{
    private const int ReadWriteWithoutWaitingOrControl = 0x2 | 0x800 | 0x100;

    private readonly TempFolder _folder = new();
    private readonly int _descriptor = posix_openpt(ReadWriteWithoutWaitingOrControl);
    private readonly FileStream _line;
    private readonly StringBuilder _heard = new();
    private MachineReading? _reading;
    private int _readings;

    public SerialMachineTests() =>
        _line = new FileStream(new SafeFileHandle(_descriptor, ownsHandle: true), FileAccess.ReadWrite, bufferSize: 0);

    public void Dispose()
    {
        _line.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(KDialect.K2)]
    [InlineData(KDialect.K1)]
    public async Task A_low_reading_starts_a_session_and_counts_once_through_a_restart_and_only_the_poll_is_sent(KDialect dialect)
    {
        byte[] name = new byte[64];
        Assert.Equal((0, 0), (unlockpt(_descriptor), ptsname_r(_descriptor, name, name.Length)));
        var port = new MachinePort(Encoding.ASCII.GetString(name).TrimEnd('\0'), dialect) { PollEvery = TimeSpan.FromMilliseconds(20) };
        await using TestGateway gateway = await TestGateway.StartAsync();
        Task<TestChair> StartChairAsync() => TestChair.StartAsync(
            gateway.Broker, "c", change: chair => chair with { AutoStart = false, DataPath = _folder.Root, Machine = port });

        await using (await StartChairAsync())
        {
            await AnswerPollsAsync(dialect, count: 2);
            Measure(systolicMmHg: 81);
            await AnswerPollsAsync(dialect, count: 3);
            await gateway.Web.WaitForAsync(Web.Chair, view => view["alarms"]!.ToJsonString().Contains("low_pressure"));
        }

        await using TestChair restarted = await StartChairAsync();
        await AnswerPollsAsync(dialect, count: 3);
        Measure(systolicMmHg: 79);
        await AnswerPollsAsync(dialect, count: 2);
        JsonNode view = await gateway.Web.WaitForAsync(Web.Chair, view => (int?)view["info"]?["cuff"]?["systolic_mmhg"] == 79);

        List<JsonNode> events = [];
        await Wait.UntilAsync(
            async () =>
            {
                events = await gateway.Web.ListAsync($"{Web.Chair}/sessions/{view["session"]}/events");
                return events.Exists(row => (int?)row["systolic_mmhg"] == 79);
            },
            "the second reading to be stored");
        IEnumerable<JsonNode> readings = events.Where(row => $"{row["type"]} {row["by"]}" == "cuff machine");
        Assert.Equal([81, 79], readings.DistinctBy(row => (int)row["reading"]!).Select(row => (int)row["systolic_mmhg"]!));
        Assert.Equal("", _heard.Replace("K\r\n", "").ToString());
    }

    [DllImport("libc")]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    private static extern int ptsname_r(int descriptor, [Out] byte[] name, nint length);

    private void Measure(int systolicMmHg)
    {
        _reading = new MachineReading(DateTimeOffset.UtcNow, systolicMmHg, 50, PulseBpm: 90);
        _readings++;
    }

    private async Task AnswerPollsAsync(KDialect dialect, int count)
    {
        for (int i = 0; i < count; i++)
        {
            await Wait.UntilAsync(TryHearPoll, "a poll");
            var report = new MachineReport(DateTimeOffset.UtcNow, new MachineValues { UfRemovedMl = 800 }, _reading);
            _line.Write(Encoding.ASCII.GetBytes(KFrame.Simulated(dialect, report, _readings, TimeZoneInfo.Local) + "\r\n"));
        }
    }

    private bool TryHearPoll()
    {
        byte[] bytes = new byte[64];
        try
        {
            int length = _line.Read(bytes);
            _heard.Append(Encoding.ASCII.GetString(bytes, 0, length));
            return length > 0;
        }
        catch (IOException)
        {
            // Nothing waits, or the chair has not opened its end.
            return false;
        }
    }
}
