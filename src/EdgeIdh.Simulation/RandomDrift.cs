namespace EdgeIdh.Simulation;

/// <summary>A smooth random wander about zero, of about unit deviation, stepped once a second.</summary>
internal sealed class RandomDrift(SeededRandom random, double memoryS)
{
    private readonly double _keep = Math.Exp(-1 / memoryS);
    private double _rough;
    private double _smooth;

    public double Step()
    {
        _rough = _keep * _rough + random.Normal(0, Math.Sqrt(1 - _keep * _keep));
        _smooth += (_rough - _smooth) * Math.Min(1, 15 / memoryS);
        return _smooth;
    }
}
