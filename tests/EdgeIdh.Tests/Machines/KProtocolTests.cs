using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Machines;
using EdgeIdh.Machines.KProtocol;

namespace EdgeIdh.Tests.Machines;

public sealed partial class KProtocolTests
{
    private const string Fluid = "A02.80B01.25C00.70D00300E002.0H 0170J-0100a0b0M1N0";

    private static readonly DateTimeOffset Noon = new(2026, 3, 31, 12, 0, 0, TimeSpan.Zero);

    private readonly List<MachineReading> _readings = [];
    private MachineMemory _memory = MachineMemory.None;

    [Fact]
    public void Frames_captured_from_four_machines_decode_to_their_values()
    {
        string page = File.ReadAllText(Places.UnpublishedData("../reference/machines.md"));
        KFrame[] frames = [.. CapturedFrame().Matches(page).Select(line => KFrame.Decode(line.Value, (KDialect)(line.Value[1] - '0')))];

        static (double, double, double, double, bool) Figures(MachineValues v) =>
            (v.UfGoalMl ?? -1, v.UfRemovedMl ?? -1, v.UfRateMlH ?? -1, v.BloodFlowMlMin ?? -1, v.InTreatment == true);
        Assert.Equal(
            [(2500, 680, 800, 250, true), (300, 0, 0, 210, true), (3800, 3080, 950, 320, true), (1900, 1350, 480, 260, true)],
            frames.Select(frame => Figures(frame.Values)));
        Assert.Equal([null, null, new ShownReading(93, 64, 80), null], frames.Select(frame => frame.Reading));
        Assert.All(frames, frame => Assert.Empty(frame.Skipped));
    }

    [Theory]
    [InlineData("2")]
    [InlineData("")]
    public void A_frame_gives_its_values_and_its_reading_with_or_without_a_version(string version)
    {
        var frame = KFrame.Decode(Frame($"{Fluid}S115830T00084U00051V00096i0", version), KDialect.K2);

        Assert.Equal(new MachineValues { InTreatment = true, UfGoalMl = 2800, UfRemovedMl = 1250, UfRateMlH = 700, BloodFlowMlMin = 300 }, frame.Values);
        Assert.Equal((new ShownReading(84, 51, 96), new TimeOnly(11, 58, 30)), (frame.Reading, frame.ReadingTime));
    }

    [Fact]
    public void A_frame_that_is_damaged_torn_or_of_the_other_dialect_is_refused()
    {
        string sound = Frame($"{Fluid}S115830T00084U00051V00096");

        Assert.Contains("checksum", Refusal(sound.Replace("T00084", "T00184")));
        Assert.Contains("not as long", Refusal(sound.Remove(12, 6)));
        Assert.Contains("not a K frame", Refusal(sound[9..]));
        Assert.Contains("answers in K1", Refusal(Frame("M00004N00093O00064T00120U00061", version: "1")));

        static string Refusal(string line) => Assert.Throws<BadInputException>(() => KFrame.Decode(line, KDialect.K2)).Message;
    }

    [Fact]
    public void A_mutated_frame_gives_only_possible_values_or_a_refusal()
    {
        int decoded = 0;
        Gen.Int.ForAll(3000, seed =>
        {
            // Half are sealed anew, so that the damage gets past the checksum.
            var random = new Random(seed);
            string fields = $"{Fluid}S115830T00084U00051V00096";
            string line = random.Next(2) == 0 ? Mutations.Of(Frame(fields), random) : Frame(Mutations.Of(fields, random));
            try
            {
                MachineNews news = KTracker.Track(MachineMemory.None, KFrame.Decode(line, KDialect.K2), Noon, TimeZoneInfo.Utc);
                Assert.All(news.Reports, Mutations.AssertPossible);
                decoded++;
            }
            catch (BadInputException refusal)
            {
                Assert.NotEmpty(refusal.Message);
            }
        });
        Assert.InRange(decoded, 300, 1500);
    }

    [Fact]
    public void A_reading_is_dated_by_when_it_appeared_whatever_the_machines_clock_says_and_counts_once()
    {
        Poll(0, "S000/00T0000/U0000/V0000/");
        Poll(2, "S031500T00120U00080V00070");
        Poll(4, "S000/00T0000/U0000/V0000/");
        Poll(6, "S031500T00120U00080V00070");

        // After ten minutes with no answer, by the clock that has been learnt meanwhile.
        Poll(606, "S032000T00120U00080V00070");

        Assert.Equal([Noon.AddSeconds(2), Noon.AddSeconds(302)], _readings.Select(reading => reading.Time));
    }

    [Fact]
    public void A_reading_that_is_there_at_the_first_poll_keeps_its_age_or_counts_for_nobody()
    {
        Poll(0, "S081000T00084U00051V00096");
        Assert.Equal(Noon.AddMinutes(-230), _readings.Single().Time);

        var toray = KFrame.Decode(Frame("M00004N00084O00051P00096", version: "1"), KDialect.K1);
        MachineNews first = KTracker.Track(MachineMemory.None, toray, Noon, TimeZoneInfo.Utc);
        Assert.All(first.Reports, report => Assert.Null(report.Reading));
        Assert.Contains("counts for nobody", first.Skipped.Single());
    }

    [Fact]
    public async Task The_poller_writes_only_the_poll_and_goes_on_after_a_bad_answer_and_a_dropped_connection()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(TestContext.Current.CancellationToken);
        using var machine = new TcpListener(IPAddress.Loopback, 0);
        machine.Start();
        List<string> outcomes = [];
        var poller = new KPoller(KPoller.OverTcp("127.0.0.1", ((IPEndPoint)machine.LocalEndpoint).Port), KDialect.K2, TimeProvider.System)
        {
            Interval = TimeSpan.FromMilliseconds(10),
        };
        Task polling = poller.RunAsync(frame => Task.Run(() => outcomes.Add($"{frame.Values.UfRemovedMl}")), outcomes.Add, stop.Token);

        string[][] connections = [[Frame(Fluid)[..^1] + "z\r\n", Frame(Fluid) + "\r\n", new string('9', 5000)], [Frame(Fluid) + "\r\n", ""]];
        foreach (string[] answers in connections)
        {
            using TcpClient client = await machine.AcceptTcpClientAsync(stop.Token);
            foreach (string answer in answers)
            {
                byte[] heard = new byte[64];
                int length = await client.GetStream().ReadAsync(heard, stop.Token);
                Assert.Equal("K\r\n", Encoding.ASCII.GetString(heard, 0, length));
                await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(answer), stop.Token);
            }
        }

        await stop.CancelAsync();
        await polling;
        Assert.Collection(
            outcomes.Take(4),
            outcome => Assert.Contains("not a K frame", outcome),
            outcome => Assert.Equal("1250", outcome),
            outcome => Assert.Contains("cannot be reached", outcome),
            outcome => Assert.Equal("1250", outcome));
    }

    internal static string Frame(string fields, string version = "2")
    {
        string summed = $"K{version}{fields.Length:000}{fields}";
        return $"{summed}{summed.Sum(c => c) % 256:x2}";
    }

    private void Poll(double nowS, string cuffFields)
    {
        MachineNews news = KTracker.Track(_memory, KFrame.Decode(Frame(Fluid + cuffFields), KDialect.K2), Noon.AddSeconds(nowS), TimeZoneInfo.Utc);
        _memory = news.Memory;
        _readings.AddRange(news.Reports.Select(report => report.Reading).OfType<MachineReading>());
    }

    [GeneratedRegex("^K[12][0-9]{3}A.*$", RegexOptions.Multiline)]
    private static partial Regex CapturedFrame();
}
