namespace EdgeIdh.Simulation;

/// <summary>A smooth random wander about zero, of about unit deviation, stepped once a second.</summary>
internal sealed class RandomDrift(SeededRandom random, double memoryS)
{
    private readonly double _keep = Math.Exp(-1 / memoryS);
    private readonly double _kickSd = Math.Sqrt(1 - Math.Exp(-2 / memoryS));
    private readonly double _follow = Math.Min(1, 15 / memoryS);
    private double _rough;
    private double _smooth;

    public double Step()
    {
        _rough = _keep * _rough + random.Normal(0, _kickSd);
        _smooth += (_rough - _smooth) * _follow;
        return _smooth;
    }
}
