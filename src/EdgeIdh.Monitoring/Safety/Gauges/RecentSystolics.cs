namespace EdgeIdh.Monitoring.Safety.Gauges;

/// <summary>
/// The level of the latest systolic pressures: their median over some seconds, leaving out weak beats. An ectopic beat
/// is much smaller than one beside it, which the beats of a patient whose pressure is low are not.
/// </summary>
/// <param name="weakShare">A beat under this share of a neighbour's size is weak.</param>
/// <param name="neighbourWithinS">Values further apart than this are not of neighbouring beats.</param>
/// <param name="fewest">How many values a level needs, however far back they lie.</param>
internal sealed class RecentSystolics(double weakShare, double neighbourWithinS, int fewest)
{
    private const double WindowS = 12;
    private const int MostValues = 11;
    private const int NeighboursEachSide = 2;
    private const int Capacity = 64;

    // A shorter run could be one jolt of the line.
    private const double ShortestSpanS = 4;

    // Newest first.
    private readonly List<Value> _values = new(Capacity + 1);

    /// <param name="size">The beat's height above its foot, where that is known.</param>
    public void Add(double timeS, double systolicMmHg, double size)
    {
        bool isWeak = false;
        for (int i = 0; i < Math.Min(NeighboursEachSide, _values.Count); i++)
        {
            Value neighbour = _values[i];
            if (timeS - neighbour.TimeS > neighbourWithinS)
                break;

            isWeak |= size < weakShare * neighbour.Size;
            if (neighbour.Size < weakShare * size)
                _values[i] = neighbour with { IsWeak = true };
        }

        _values.Insert(0, new Value(timeS, systolicMmHg, size, isWeak));
        if (_values.Count > Capacity)
            _values.RemoveAt(Capacity);
    }

    public void Clear() => _values.Clear();

    /// <summary>
    /// Of two middle values it takes the higher, so one wild value is never low by itself. NaN with too few.
    /// </summary>
    public double LevelMmHg(double timeS)
    {
        Span<double> pressuresMmHg = stackalloc double[Capacity];
        int count = 0;
        bool isEnough = false;
        foreach (Value value in _values)
        {
            if (isEnough && (count >= MostValues || timeS - value.TimeS >= WindowS))
                break;
            if (value.IsWeak)
                continue;

            pressuresMmHg[count++] = value.MmHg;
            isEnough = count >= fewest && _values[0].TimeS - value.TimeS >= ShortestSpanS;
        }

        pressuresMmHg[..count].Sort();
        return isEnough ? pressuresMmHg[count / 2] : double.NaN;
    }

    private readonly record struct Value(double TimeS, double MmHg, double Size, bool IsWeak);
}
