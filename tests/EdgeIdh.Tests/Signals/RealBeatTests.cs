using System.Globalization;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;

namespace EdgeIdh.Tests.Signals;

public sealed class RealBeatTests
{
    [Fact]
    public void ECG_beats_match_the_cardiologists_labels_of_MIT_BIH_record_100()
    {
        using var file = new SessionFile(Places.PublicData("wfdb/100.hea"), new InputOptions());
        double[] foundS = [.. Bench.Run(file).OfType<BeatRow>().Select(beat => beat.TimeS)];
        double[] labelledS = RealRateTests.LabelledBeatsS(Places.PublicData("wfdb/100.atr"));

        Assert.Equal(2273, labelledS.Length);
        Assert.True(BeatDetectorTests.F1(labelledS, foundS) > 0.999);
    }

    [Theory]
    [InlineData("02")]
    [InlineData("05")]
    [InlineData("07")]
    [InlineData("09")]
    public void The_heart_rate_agrees_with_the_bedside_monitors(string subject)
    {
        using var file = new SessionFile(Places.PublicData($"bidmc/bidmc_{subject}_Signals.csv"), new InputOptions());
        string numerics = Places.PublicData($"bidmc/bidmc_{subject}_Numerics.csv");
        double[] monitorBpm = [.. Executable.ReadCsv(numerics).Select(row => double.Parse(row[" HR"], CultureInfo.InvariantCulture))];

        List<FeatureRow> rows = [.. Bench.Run(file).OfType<FeatureRow>().Where(row => row.HeartRateBpm is not null)];

        Assert.True(rows.Count >= 92);
        Assert.True(rows.Average(row => Math.Abs(row.HeartRateBpm!.Value - monitorBpm[(int)row.TimeS])) < 1.5);
    }
}
