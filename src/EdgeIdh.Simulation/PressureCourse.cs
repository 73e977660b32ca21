namespace EdgeIdh.Simulation;

/// <summary>A recorded systolic pressure. It runs straight between its points, and level beyond them.</summary>
public sealed class PressureCourse
{
    private readonly double[] _timesS;
    private readonly double[] _systolicsMmHg;

    /// <param name="points">At least one, in order of time from the start of dialysis.</param>
    public PressureCourse(string name, IEnumerable<(double TimeS, double SystolicMmHg)> points)
    {
        (double TimeS, double SystolicMmHg)[] all = [.. points];
        bool areNumbers = all.All(point => double.IsFinite(point.TimeS + point.SystolicMmHg) && point.SystolicMmHg > 0);
        bool areInOrder = all.Zip(all.Skip(1)).All(pair => pair.First.TimeS < pair.Second.TimeS);
        if (all.Length == 0 || !areNumbers || !areInOrder)
            throw new ArgumentException($"{name} needs pressures above zero, in order of time.", nameof(points));

        Name = name;
        _timesS = [.. all.Select(point => point.TimeS)];
        _systolicsMmHg = [.. all.Select(point => point.SystolicMmHg)];
    }

    public string Name { get; }

    public double SystolicMmHgAt(double timeS)
    {
        int found = Array.BinarySearch(_timesS, timeS);
        int next = found < 0 ? ~found : found;
        if (next == 0)
            return _systolicsMmHg[0];
        if (next == _timesS.Length)
            return _systolicsMmHg[^1];

        double share = (timeS - _timesS[next - 1]) / (_timesS[next] - _timesS[next - 1]);
        return double.Lerp(_systolicsMmHg[next - 1], _systolicsMmHg[next], share);
    }
}
