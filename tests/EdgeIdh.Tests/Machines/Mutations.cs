using System.Text;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Tests.Machines;

internal static class Mutations
{
    private const string Likely = "|^~\\&\r\n0129-+./ KMSTe\0é\ud800";

    /// <summary>A few characters changed, dropped or put in, or a stretch cut out or repeated.</summary>
    public static string Of(string sound, Random random)
    {
        var text = new StringBuilder(sound);
        for (int edits = random.Next(1, 5); edits > 0 && text.Length > 0; edits--)
        {
            int at = random.Next(text.Length);
            int length = random.Next(1, Math.Min(40, text.Length - at) + 1);
            char mark = Likely[random.Next(Likely.Length)];
            _ = random.Next(5) switch
            {
                0 => text.Remove(at, 1),
                1 => text.Insert(at, mark),
                2 => text.Remove(at, 1).Insert(at, mark),
                3 => text.Remove(at, length),
                _ => text.Insert(at, text.ToString(at, length)),
            };
        }

        return text.ToString();
    }

    public static void AssertPossible(MachineReport report)
    {
        Assert.InRange(report.Values?.UfRemovedMl ?? 0, 0, 15_000);
        Assert.InRange(report.Values?.UfRateMlH ?? 0, 0, 6000);
        if (report.Reading is not { } reading)
            return;

        Assert.InRange(reading.SystolicMmHg, 30, 300);
        Assert.InRange(reading.DiastolicMmHg ?? 1, 0.001, reading.SystolicMmHg);
        Assert.True(reading.Time <= report.Time);
    }
}
