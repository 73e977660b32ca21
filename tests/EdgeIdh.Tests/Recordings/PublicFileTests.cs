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
        // A beat each 0.82 s from 23:59:50,250. The first twelve have no pressure yet, and four later ones lose it.
        static int SystolicMmHg(int beat) => beat is < 12 or (>= 40 and < 44) ? 0 : 120 + beat % 9;
        static string Row(int beat)
        {
            TimeOnly time = new TimeOnly(23, 59, 50, 250).Add(TimeSpan.FromMilliseconds(820 * beat));
            return $"{time:HH:mm:ss,fff};{SystolicMmHg(beat)};{SystolicMmHg(beat) / 2};73;5,4;;";
        }

        string[] lines =
        [
            "BeatScope Easy - v02.10 build 004",
            "",
            "Identification;Identification;Age (yrs);Height (cm);Weight (kg);Gender;Procedure;Model number",
            "TEST;;55;175;80;Male;;1",
            "",
            "Reconstructed pressure level: ",
            "brachial",
            "",
            "Time (s);Systolic Pressure (mmHg);Diastolic Pressure (mmHg);Heart rate (bpm);Cardiac Output (l/min);Markers;",
            .. Enumerable.Range(0, 100).Select(Row),
        ];
        using var folder = new TempFolder();
        using var file = new SessionFile(folder.Write("beats.Txt", string.Join("\r\n", lines)), new InputOptions());

        IEnumerable<int> measured = Enumerable.Range(0, 100).Where(beat => SystolicMmHg(beat) > 0);
        Assert.Equal(
            measured.Select(beat => (Math.Round(0.82 * beat, 3), (double)SystolicMmHg(beat))),
            Bench.Run(file).OfType<PressureRow>().Select(row => (Math.Round(row.TimeS, 3), row.SbpMmHg)));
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
    }

    [Fact]
    public void A_table_of_many_sessions_gives_every_reading()
    {
        Inspection table = SampleFiles.Inspect(Places.RealCuffTable());

        ChannelReport systolic = table.Channels.Single(channel => channel.Name == "systolic_mmhg");
        Assert.Equal((15881, 200), (systolic.Samples, systolic.Max));
    }

    [Fact]
    public void A_folder_lists_a_record_of_segments_once() => Assert.Equal(
        ["s25047-2704-05-04-10-44.hea", "s25047-2704-05-04-10-44n.hea"],
        Manifest.Read(Places.PublicData("wfdb/multi-segment/s25047"), everyTable: true).Select(row => row.Name));

    private static Inspection Inspect(string name) => SampleFiles.Inspect(Places.PublicData(name));
}
