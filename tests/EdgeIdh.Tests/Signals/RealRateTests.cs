using System.Runtime.InteropServices;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;

namespace EdgeIdh.Tests.Signals;

public sealed class RealRateTests(ITestOutputHelper output)
{
    [Fact]
    public void In_real_arrhythmias_nine_rows_in_ten_have_a_rate_and_under_one_in_a_hundred_is_wrong()
    {
        int rows = 0;
        int shown = 0;
        int wrong = 0;
        foreach (string header in Directory.GetFiles(Places.PublicData("mitdb"), "*.hea"))
        {
            double[] labelledS = LabelledBeatsS(Path.ChangeExtension(header, "atr"));
            using var file = new SessionFile(header, new InputOptions());
            foreach (FeatureRow row in Bench.Run(file).OfType<FeatureRow>())
            {
                rows++;
                if (row.HeartRateBpm is not { } bpm)
                    continue;

                // In ventricular flutter no beat is labelled, and there is no right rate.
                double[] windowS = [.. labelledS.Where(timeS => timeS > row.TimeS - 12 && timeS <= row.TimeS)];
                shown++;
                double labelledBpm = windowS.Length < 2 ? 0 : 60 * (windowS.Length - 1) / (windowS[^1] - windowS[0]);
                if (Math.Abs(bpm - labelledBpm) > 0.15 * labelledBpm)
                    wrong++;
            }
        }

        output.WriteLine($"{rows} rows, {shown} with a rate, {wrong} wrong");
        Assert.InRange(shown, Math.Max(1000, 0.9 * rows), rows);
        Assert.InRange(wrong, 0, 0.01 * shown);
    }

    /// <summary>The beats in an MIT-BIH annotation file.</summary>
    internal static double[] LabelledBeatsS(string path)
    {
        // Each word is six bits of kind and ten of time.
        const int LongSkip = 59;
        const int Text = 63;
        ushort[] words = MemoryMarshal.Cast<byte, ushort>(File.ReadAllBytes(path)).ToArray();
        List<double> timesS = [];
        int sample = 0;
        for (int i = 0; i < words.Length; i++)
        {
            int kind = words[i] >> 10;
            int value = words[i] & 1023;
            if (kind == Text)
            {
                i += (value + 1) / 2;
            }
            else if (kind == LongSkip)
            {
                sample += (words[i + 1] << 16) | words[i + 2];
                i += 2;
            }
            else if (kind < LongSkip)
            {
                sample += value;
            }

            if (kind is (>= 1 and <= 13) or 34 or 38)
                timesS.Add(sample / 360.0);
        }

        return [.. timesS];
    }
}
