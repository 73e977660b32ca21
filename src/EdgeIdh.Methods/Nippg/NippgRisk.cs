namespace EdgeIdh.Methods.Nippg;

/// <summary>What the size of the finger's pulse offers the fused risk.</summary>
internal sealed class NippgRisk : IRiskTracker
{
    private const string Shrunk = "pulse_shrunk";
    private const string Shrinking = "pulse_shrinking";
    private const int ShrinkingMinutes = 40;

    private readonly RecentRows _logLevel = new(ShrinkingMinutes);

    public static RiskInputs Inputs { get; } = new([Shrunk, Shrinking], _ => new NippgRisk());

    public void Update(double timeS, NamedValues row, NamedValues inputs)
    {
        _logLevel.Add(Math.Log(row[NippgMethod.LevelColumn]));
        inputs[Shrunk] = -Math.Log(Math.Clamp(row[NippgMethod.GlrtColumn], 0.1, 1));
        inputs[Shrinking] = Math.Min(1, _logLevel.Fall(ShrinkingMinutes));
    }

    public string Describe(string input, double value)
    {
        if (input == Shrunk)
            return $"finger pulse down to {100 * Math.Exp(-value):0}% of the start";

        (double logFall, int minutes) = _logLevel.AsSeen(value, ShrinkingMinutes);
        return $"finger pulse shrinking {100 * (1 - Math.Exp(-logFall)):0}% in {minutes} min";
    }
}
