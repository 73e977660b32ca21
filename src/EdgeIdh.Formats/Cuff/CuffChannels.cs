using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Roles;

namespace EdgeIdh.Formats.Cuff;

/// <summary>
/// The cuff readings that a monitor records as channels beside its signals, often holding each until the next.
/// </summary>
public sealed class CuffChannels
{
    // A monitor may update the two pressures a moment apart.
    private const double SettlingS = 10;

    // After so long without a value, the same pressures are a new reading.
    private const double LongestDropoutS = 600;

    private readonly string _path;
    private readonly List<CuffReading> _readings = [];
    private double _lastSeenS;

    private CuffChannels(string path) => _path = path;

    /// <param name="file">At its start. It is read to its end.</param>
    /// <param name="systolic">The index of the cuff's systolic channel.</param>
    /// <param name="notes">Gains what was taken and left out.</param>
    public static CuffLog Read(string path, ISignalFile file, int systolic, List<string> notes)
    {
        var cuff = new CuffChannels(path);
        cuff.ReadAll(file, systolic);
        List<CuffReading> possible = cuff._readings.FindAll(
            reading => CuffReading.Impossibility(reading.SystolicMmHg, reading.DiastolicMmHg) is null);
        int impossible = cuff._readings.Count - possible.Count;
        string leftOut = impossible > 0 ? $" Impossible ones are left out: {impossible}." : "";
        notes.Add(
            $"Each new value of {file.Channels[systolic].Name} is taken as a cuff reading: {possible.Count}.{leftOut}");
        return new CuffLog(possible);
    }

    private static double? InMmHg(double value, double scale) =>
        double.IsNaN(value) || CuffColumns.IsFailureMark(value) ? null : Math.Round(value * scale, 2);

    private void ReadAll(ISignalFile file, int systolic)
    {
        FileChannel own = file.Channels[systolic];
        int diastolic = file.Channels.ToList().FindIndex(other => other.SamplesPerFrame == own.SamplesPerFrame
            && PressureName.Of(other.Name) is { IsCuff: true } name && name.MayBeCuffs(PressurePart.Diastolic));
        double scale = PressureUnit.MmHgPer(own.Name, own.Unit) ?? 1;
        double framesRead = 0;
        while (file.TryRead(out double[][]? channels, out int frames))
        {
            for (int i = 0; channels is not null && i < frames * own.SamplesPerFrame; i++)
            {
                if (InMmHg(channels[systolic][i], scale) is not { } systolicMmHg)
                    continue;

                double timeS = (file as IRowFile)?.TimeS
                    ?? (framesRead + (double)i / own.SamplesPerFrame) / file.FrameRateHz;
                double? diastolicMmHg = diastolic < 0 ? null : InMmHg(channels[diastolic][i], scale);
                Add(new CuffReading(Math.Round(timeS, 3), systolicMmHg, diastolicMmHg));
            }

            framesRead += frames + (channels is null ? file.GapFraction : 0);
        }
    }

    private void Add(CuffReading seen)
    {
        bool followsOn = seen.TimeS - _lastSeenS < LongestDropoutS;
        _lastSeenS = seen.TimeS;
        if (_readings is [.., var last])
        {
            CuffReading same = seen with { TimeS = last.TimeS };
            if (seen.TimeS - last.TimeS < SettlingS || (followsOn && same == last))
            {
                _readings[^1] = same;
                return;
            }
        }

        _readings.Add(seen);
        if (_readings.Count > CuffLog.MostReadings)
        {
            throw new BadInputException(
                $"{_path}: its cuff's channel has over {CuffLog.MostReadings} readings. "
                + "If it is measured at every beat, name it with --map sbp=CHANNEL.");
        }
    }
}
