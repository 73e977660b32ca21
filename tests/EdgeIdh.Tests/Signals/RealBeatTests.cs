using System.Globalization;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;

namespace EdgeIdh.Tests.Signals;

public sealed class RealBeatTests
{
    private const int WindowS = 12;

    [Fact]
    public void ECG_beats_match_the_cardiologists_labels_of_MIT_BIH_record_100()
    {
        using var file = new SessionFile(Places.PublicData("wfdb/100.hea"), new InputOptions());
        double[] foundS = [.. Bench.Run(file).OfType<BeatRow>().Select(beat => beat.TimeS)];
        double[] labelledS = RealRateTests.LabelledBeatsS(Places.PublicData("wfdb/100.atr"));

        Assert.Equal(2273, labelledS.Length);

        // A clean record, on which a detector should be wrong about fewer than one beat in a thousand.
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

        List<FeatureRow> rows = [.. Bench.Run(file).OfType<FeatureRow>().Where(row => row.TimeS > WindowS)];

        // A rate is counted over a window, which must fill first.
        Assert.All(rows, row => Assert.NotNull(row.HeartRateBpm));

        // Both are averages over some seconds, but not the same ones. So the yardstick is how far the monitor is from
        // itself one such window earlier, and the half beat that it loses by rounding.
        double ErrorBpm(Func<FeatureRow, double> bpm) =>
            rows.Average(row => Math.Abs(bpm(row) - monitorBpm[(int)row.TimeS]));
        double ownChangeBpm = ErrorBpm(row => monitorBpm[(int)row.TimeS - WindowS]);
        double errorBpm = ErrorBpm(row => row.HeartRateBpm!.Value);
        TestContext.Current.TestOutputHelper!.WriteLine($"{errorBpm:0.00} bpm, against its own {ownChangeBpm:0.00}");
        Assert.InRange(errorBpm, 0, ownChangeBpm + 0.5);
    }
}
