using System.Globalization;
using System.Runtime.InteropServices;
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

        // Each word is six bits of kind and ten of time. Kind 63 is text that follows; kinds 1 to 13 are beats.
        ushort[] words = MemoryMarshal.Cast<byte, ushort>(File.ReadAllBytes(Places.PublicData("wfdb/100.atr"))).ToArray();
        List<double> labelledS = [];
        for (int i = 0, sample = 0; i < words.Length; i++)
        {
            (int kind, int value) = (words[i] >> 10, words[i] & 1023);
            i += kind == 63 ? (value + 1) / 2 : 0;
            sample += kind < 59 ? value : 0;
            if (kind is >= 1 and <= 13)
                labelledS.Add(sample / 360.0);
        }

        Assert.Equal(2273, labelledS.Count);
        Assert.True(BeatDetectorTests.F1([.. labelledS], foundS) > 0.999);
    }

    [Theory]
    [InlineData("02")]
    [InlineData("05")]
    [InlineData("07")]
    [InlineData("09")]
    public void The_heart_rate_agrees_with_the_bedside_monitors(string subject)
    {
        using var file = new SessionFile(Places.PublicData($"bidmc/bidmc_{subject}_Signals.csv"), new InputOptions());
        double[] monitorBpm = [.. Executable.ReadCsv(Places.PublicData($"bidmc/bidmc_{subject}_Numerics.csv")).Select(row => double.Parse(row[" HR"], CultureInfo.InvariantCulture))];

        List<FeatureRow> rows = [.. Bench.Run(file).OfType<FeatureRow>().Where(row => row.HeartRateBpm is not null)];

        Assert.True(rows.Count >= 92);
        Assert.True(rows.Average(row => Math.Abs(row.HeartRateBpm!.Value - monitorBpm[(int)row.TimeS])) < 1.5);
    }
}
