using System.Globalization;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Support;

/// <summary>Pulses and pressures from the public recordings, for the simulator. A test skips without them.</summary>
internal static class RealPatients
{
    /// <summary>The records of <c>challenge2015</c> that have a regular pulse.</summary>
    public static readonly string[] RegularRecords =
    [
        "a310s", "a363l", "a556s", "b331l", "b332s", "b516s", "f362s", "f408s",
        "v154s", "v218s", "v246s", "v292s", "v325l", "v403l", "v573l",
    ];

    private const int AveragedS = 60;
    private const int SessionMin = 240;
    private const double LeastStartMmHg = 105;

    // So the challenge's own limit, a mean of 60 mmHg, becomes a systolic pressure of 90.
    private const double SystolicPerMean = 1.5;

    /// <summary>An averaged beat of each regular record's arterial line, and one of its finger probe.</summary>
    public static PulseShape[] Pulses => field ??=
        [.. RegularRecords.SelectMany(record => new[] { PulseOf(record, "ABP"), PulseOf(record, "PLETH") })];

    /// <summary>Four-hour stretches of intensive care, by the minute. None starts near the limit.</summary>
    public static PressureCourse[] IntensiveCareCourses => field ??=
    [
        .. Executable.ReadCsv(Places.PublicData("challenge2009/mean_pressure.csv"))
            .GroupBy(row => row["record"], row => SystolicPerMean * Number(row["mean_mmhg"]))
            .SelectMany(record => Stretches(record.Key, [.. record]))
            .Where(StartsWell),
    ];

    /// <summary>Dialysis sessions, straight from each cuff reading to the next, so smoother than life.</summary>
    public static PressureCourse[] DialysisCourses => field ??=
    [
        .. Executable.ReadCsv(Places.RealCuffTable())
            .GroupBy(
                row => $"{row["patient"]}-{row["session"]}",
                row => (Number(row["time_s"]), Number(row["systolic_mmhg"])))
            .Select(session => new PressureCourse(session.Key, session.DistinctBy(point => point.Item1)))
            .Where(StartsWell),
    ];

    private static bool StartsWell(PressureCourse course) => course.SystolicMmHgAt(0) >= LeastStartMmHg;

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<PressureCourse> Stretches(string record, double[] mmHg)
    {
        // The median of three takes out a flush or a zeroing of the line.
        double Cleaned(int minute) => mmHg[Math.Max(0, minute - 1)..Math.Min(mmHg.Length, minute + 2)].Median();

        int lastStartMin = mmHg.Length - SessionMin;
        foreach (int startMin in new[] { 0, lastStartMin / 2, lastStartMin })
        {
            var points = Enumerable.Range(0, SessionMin)
                .Select(minute => (TimeS: 60.0 * minute, MmHg: Cleaned(startMin + minute)))
                .Where(point => point.MmHg is >= 45 and <= 240);
            yield return new PressureCourse($"{record}-{startMin}", points);
        }
    }

    private static PulseShape PulseOf(string record, string signal)
    {
        (double[] samples, double rateHz) = Read(record, signal);
        Bench bench = new Bench(rateHz, (Role.Ppg, timeS => samples[(int)Math.Round(timeS * rateHz)])).To(AveragedS);
        int[] peaks = [.. bench.Outputs.OfType<BeatRow>().Select(beat => (int)Math.Round(beat.TimeS * rateHz))];
        int length = (int)peaks.Zip(peaks.Skip(1), (peak, next) => (double)next - peak).Median();
        bool HasUsualLength(int peak, int i) => Math.Abs(peaks[i + 1] - peak - length) < 0.05 * length;
        int[] starts = [.. peaks.SkipLast(1).Where(HasUsualLength)];

        // The beats are averaged from peak to peak, and the average is then turned to start at its foot.
        double[] beat = [.. Enumerable.Range(0, length).Select(i => starts.Average(start => samples[start + i]))];
        int foot = length - (int)(0.05 * rateHz);
        while (beat[foot - 1] < beat[foot])
            foot--;
        return new PulseShape($"{record}-{signal}", [.. beat[foot..], .. beat[..foot]], length / rateHz);
    }

    private static (double[] Samples, double RateHz) Read(string record, string signal)
    {
        var options = new InputOptions { Map = new Dictionary<Role, string> { [Role.Ring] = signal } };
        using var file = new SessionFile(Places.PublicData($"challenge2015/{record}.hea"), options);
        List<double> samples = [];
        while (samples.Count <= (AveragedS + 1) * file.Layout.RateHz && file.TryRead(out SessionInput input))
        {
            if (input.Entry is null)
                samples.AddRange(input.Samples[file.Layout.IndexOf(Role.Ring)]);
        }

        return ([.. samples], file.Layout.RateHz);
    }
}
