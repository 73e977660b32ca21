using System.Globalization;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Research;

namespace EdgeIdh.Tests.Recordings;

public sealed class PublicFileTests
{
    [Theory]
    [InlineData("challenge2015", 10)]
    [InlineData("bidmc", 10)]
    [InlineData("wfdb", 10)]
    [InlineData("mimic4", 2)]
    [InlineData("edf", 10)]
    [InlineData("acq", 10)]
    public void Every_channel_matches_an_independent_readers_values(string set, int leastFiles)
    {
        IEnumerable<string> lines = File.ReadLines(Places.PublicData($"{set}/EXPECTED.tsv")).Skip(1);
        ILookup<string, string[]> files = lines.Select(line => line.Split('\t')).ToLookup(row => row[0]);
        Assert.All(files, expected =>
        {
            Inspection found = Inspect($"{set}/{expected.Key}");

            Assert.Equal(expected.Select(row => (row[1].Trim(), row[2])), found.Channels.Select(channel => (channel.Name, channel.Unit)));
            foreach ((string[] row, ChannelReport c) in expected.Zip(found.Channels))
            {
                foreach ((string cell, double value) in row[3..].Zip([c.RateHz, c.Samples, c.Missing, c.First, c.Mean, c.Min, c.Max]))
                    Assert.Equal(double.Parse(cell, CultureInfo.InvariantCulture), value, double.IsNaN(value) ? 0 : 1e-9 * (1 + Math.Abs(value)));
            }
        });

        Assert.InRange(files.Count, leastFiles, int.MaxValue);
    }

    [Theory]
    [InlineData("data.csv", 100.0, 100, 2483)]
    [InlineData("data2.csv", null, 116.99, 15000)]
    [InlineData("data3.csv", null, 100.42, 68476)]
    public void No_heading_a_timer_in_milliseconds_or_jittery_dates_give_every_row_at_its_rate(string name, double? givenHz, double rateHz, int rows)
    {
        ChannelReport ppg = Assert.Single(SampleFiles.Inspect(Places.PublicData($"heartpy/{name}"), new InputOptions { RateHz = givenHz }).Channels);

        Assert.Equal((rateHz, rows, 0), (Math.Round(ppg.RateHz, 2), ppg.Samples, ppg.Missing));
    }

    [Fact]
    public void A_Finometer_export_crosses_midnight_and_its_zeros_are_no_readings()
    {
        ChannelReport systolic = Inspect("lookalike/beatscope-beats.Txt").Channels.Single(channel => channel.Roles.Count > 0);
        using var file = new SessionFile(Places.PublicData("lookalike/beatscope-beats.Txt"), new InputOptions());
        PressureRow[] beats = [.. Bench.Run(file).OfType<PressureRow>()];

        Assert.Equal((Role.Sbp, 400, 16, 127.836), (systolic.Roles[0], systolic.Samples, systolic.Missing, Math.Round(systolic.Mean, 3)));
        Assert.Equal((384, 9.86, 327.745), (beats.Length, beats[0].TimeS, beats[^1].TimeS));
    }

    [Fact]
    public void A_dialysis_machines_log_gives_each_cuff_reading_once()
    {
        using var file = new SessionFile(Places.PublicData("hemobp/session_2.csv"), new InputOptions());

        Assert.Equal(
            [(0, 151), (293, 142), (4480, 147), (8061, 139), (10982, 166), (11005, 122), (11994, 129), (14335, 121)],
            Bench.Run(file).OfType<CuffJudged>().Select(judged => (judged.TimeS, judged.ToReading().SystolicMmHg)));
        Assert.Equal((17, 112, 96, 131),
            Inspect("hemobp/session_1.csv").Channels.Where(c => c.Name == "sbp").Select(c => (c.Samples, c.First, c.Min, c.Max)).Single());
        Assert.Equal((15881, 200), Inspect("hemobp/cuff_sessions.csv").Channels.Where(c => c.Name == "systolic_mmhg").Select(c => (c.Samples, c.Max)).Single());
    }

    [Fact]
    public void A_folder_lists_a_record_of_segments_once() => Assert.Equal(
        ["s25047-2704-05-04-10-44.hea", "s25047-2704-05-04-10-44n.hea"],
        Manifest.Read(Places.PublicData("wfdb/multi-segment/s25047"), everyTable: true).Select(row => row.Name));

    private static Inspection Inspect(string name) => SampleFiles.Inspect(Places.PublicData(name));
}
