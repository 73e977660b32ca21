using EdgeIdh.Contracts;

namespace EdgeIdh.Formats;

/// <summary>The most that any file may claim. Each is checked before memory or time is spent on the claim.</summary>
internal static class Limits
{
    public const int Channels = 1024;
    public const int LineChars = 1 << 18;
    public const int SamplesPerFrame = 1 << 23;
    public const int Days = 100;
    public const double DurationS = Days * ClockTime.DayS;
    public const double RateHz = 1e6;

    /// <summary>Real tables pack by 3 to 30 times.</summary>
    public static long UnpackedBytes(long packedBytes) => Math.Max(64 << 20, 200 * packedBytes);

    public static void CheckChannels(string path, double count)
    {
        if (count is not (>= 1 and <= Channels))
        {
            throw new BadInputException(
                $"{path}: its header claims {count} channels, and 1 to {Channels} can be read. "
                + "Check that the file is sound, or export fewer channels.");
        }
    }

    /// <param name="samplesPerFrame">Of each channel.</param>
    public static void CheckFrame(string path, double frameRateHz, IEnumerable<int> samplesPerFrame)
    {
        int[] counts = [.. samplesPerFrame];
        long samples = counts.Sum(count => (long)count);
        if (samples > SamplesPerFrame)
        {
            throw new BadInputException(
                $"{path}: its header claims {samples} samples to a data record, and {SamplesPerFrame} is the most. "
                + "Check that the file is sound, or save it with shorter records.");
        }

        double fastestHz = frameRateHz * counts.DefaultIfEmpty(1).Max();
        if (fastestHz is not (> 1 / DurationS and <= RateHz))
        {
            throw new BadInputException(
                $"{path}: its header claims {fastestHz:G6} samples a second, "
                + $"and a rate above 0 and up to {RateHz:0} Hz can be read. Check that the file is sound.");
        }
    }

    public static void CheckDuration(string path, double durationS)
    {
        if (durationS > DurationS)
        {
            throw new BadInputException(
                $"{path}: it claims to span {durationS / ClockTime.DayS:G3} days, and {Days} is the most. "
                + "Check its times, or split it.");
        }
    }
}
