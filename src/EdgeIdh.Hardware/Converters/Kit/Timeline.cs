namespace EdgeIdh.Hardware.Converters.Kit;

/// <summary>Values taken at uneven times, read back at even ones along straight lines between them.</summary>
/// <param name="longestStepS">No line is drawn between values further apart than this.</param>
internal sealed class Timeline(double longestStepS)
{
    private readonly Queue<(double TimeS, double Value)> _ahead = new();
    private (double TimeS, double Value) _behind = (double.NegativeInfinity, double.NaN);

    public void Add(double timeS, double value) => _ahead.Enqueue((timeS, value));

    /// <summary>NaN where there are no values close on both sides. Times must be asked for in order.</summary>
    public double At(double timeS)
    {
        (double TimeS, double Value) next;
        while (_ahead.TryPeek(out next) && next.TimeS <= timeS)
            _behind = _ahead.Dequeue();

        double stepS = next.TimeS - _behind.TimeS;
        if (_ahead.Count == 0 || stepS > longestStepS)
            return double.NaN;
        return double.Lerp(_behind.Value, next.Value, (timeS - _behind.TimeS) / stepS);
    }
}
