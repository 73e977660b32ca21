using CsCheck;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Hl7;
using EdgeIdh.Machines;
using EdgeIdh.Machines.Pcd01;

namespace EdgeIdh.Tests.Machines;

public sealed class Pcd01TrackerTests
{
    private static readonly DateTimeOffset Noon = new(2026, 3, 31, 12, 0, 0, TimeSpan.Zero);

    private readonly List<MachineReport> _reports = [];
    private MachineMemory _memory = MachineMemory.None;

    private IEnumerable<(double AtS, double MmHg)> Readings => _reports.Select(report => report.Reading).OfType<MachineReading>()
        .Select(reading => (Math.Round((reading.Time - Noon).TotalSeconds), reading.SystolicMmHg));

    [Fact]
    public void However_wrong_the_clock_and_however_often_it_repeats_each_reading_counts_once_at_its_true_time() =>
        Gen.Select(Gen.Int[-400 * 86_400, 400 * 86_400], Gen.Int[5, 300], Gen.Int[1, 1500].Array[1, 12]).ForAll(60, drawn =>
        {
            (int wrongByS, int everyS, int[] gapsS) = drawn;
            _reports.Clear();
            _memory = MachineMemory.None;
            double[] takenS = [.. gapsS.Select((_, i) => (double)gapsS.Take(i + 1).Sum(gapS => gapS + everyS))];

            for (double nowS = takenS[0]; nowS <= takenS[^1] + everyS; nowS += everyS)
                Hear(nowS, sentS: nowS + wrongByS, Oru.Cuff(120, 80, Noon.AddSeconds(takenS.Last(atS => atS <= nowS) + wrongByS)));

            Assert.Equal(takenS.Select(atS => (atS, 120.0)), Readings);
        });

    [Fact]
    public void A_reading_with_no_time_of_its_own_counts_again_only_when_it_changes()
    {
        foreach ((int nowS, double mmHg) in new[] { (0, 120), (10, 120), (2400, 120), (2410, 84), (2420, 84.0) })
            Hear(nowS, nowS, Oru.Cuff(mmHg, 50, pulse: 60 + nowS % 50));

        Assert.Equal([(0, 120), (2410, 84)], Readings);
    }

    [Theory]
    [InlineData(-3600)]
    [InlineData(3600)]
    [InlineData(-86_400 * 9000)]
    public void When_the_clock_is_set_the_held_reading_is_not_new_and_the_next_is_fresh(double stepS)
    {
        Hear(100, 100, Oru.Cuff(120, 80, Noon));
        Hear(110, 110 + stepS, Oru.Cuff(120, 80, Noon.AddSeconds(stepS)));
        Hear(120, 120 + stepS, Oru.Cuff(120, 80, Noon.AddSeconds(stepS)));
        Hear(130, 130 + stepS, Oru.Cuff(84, 51, Noon.AddSeconds(125 + stepS)));

        Assert.Equal([(0, 120), (125, 84)], Readings);
        Assert.Equal(-stepS, _memory.ClockBehindS!.Value, tolerance: 0.01);
    }

    [Fact]
    public void A_clock_that_is_set_back_some_minutes_is_followed_once_it_stays_so()
    {
        Hear(0, 0, Oru.Fluid(100));
        for (int nowS = 10; nowS <= 40; nowS += 10)
            Hear(nowS, nowS - 600, Oru.Fluid(100 + nowS));

        Assert.Equal((Noon.AddSeconds(40), 140), (_reports[^1].Time, _reports[^1].Values!.UfRemovedMl));
    }

    [Fact]
    public void A_backlog_after_an_outage_keeps_its_own_times()
    {
        Hear(0, 0, Oru.Cuff(130, 80, Noon));
        for (int sentS = 300; sentS <= 1500; sentS += 300)
            Hear(1500 + sentS / 1000.0, sentS, Oru.Cuff(130 - sentS / 100, 80, Noon.AddSeconds(sentS)));

        Assert.Equal([(0, 130), (300, 127), (600, 124), (900, 121), (1200, 118)], Readings.Take(5));
    }

    [Fact]
    public void A_message_out_of_order_moves_no_value_back_and_its_reading_stays_the_earlier_one()
    {
        Hear(600, 600, Oru.Cuff(84, 51, Noon.AddSeconds(590)), Oru.Fluid(900));
        MachineNews late = Hear(601, 300, Oru.Cuff(120, 80, Noon.AddSeconds(290)), Oru.Fluid(800));

        Assert.Equal([(590, 84), (290, 120)], Readings);
        Assert.Equal([900], _reports.Select(report => report.Values?.UfRemovedMl).OfType<double>());
        Assert.Contains("out of order", late.Skipped.Single());
    }

    private MachineNews Hear(double nowS, double sentS, params string[] segments)
    {
        var decoder = new Pcd01Decoder(new ObservationCodes(), TimeZoneInfo.Utc);
        Pcd01Message message = decoder.Decode(Hl7Message.Parse(Oru.Message("m", Noon.AddSeconds(sentS), segments))).Single();

        // Through its stored form, as after a restart.
        MachineNews news = Pcd01Tracker.Track(MachineMemory.Read(_memory.Write()), message, Noon.AddSeconds(nowS));
        _memory = news.Memory;
        _reports.AddRange(news.Reports);
        return news;
    }
}
