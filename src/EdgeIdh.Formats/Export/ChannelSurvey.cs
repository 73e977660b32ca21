using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Export;

/// <summary>One channel's range, its missing runs, and the even steps that all its values lie on, if they do.</summary>
internal sealed class ChannelSurvey(FileChannel channel)
{
    private const int MostDecimals = 9;
    private const int MostRuns = 1000;

    private readonly List<(long First, long Count)> _missingRuns = [];
    private bool _onOwnSteps = channel.Quantisation is not null;
    private int _decimals;
    private double _perUnit = 1;
    private double _min = double.NaN;
    private double _max = double.NaN;
    private long _position;

    public FileChannel Channel => channel;

    public double Min => double.IsNaN(_min) ? 0 : _min;

    public double Max => double.IsNaN(_max) ? 0 : _max;

    public double Magnitude => Math.Max(Math.Abs(Min), Math.Abs(Max));

    /// <summary>The first thousand.</summary>
    public IReadOnlyList<(long First, long Count)> MissingRuns => _missingRuns;

    /// <summary>
    /// Whichever hold of the converter's own steps and the decimals that the values were written with.
    /// </summary>
    public IEnumerable<Quantisation> Steps
    {
        get
        {
            if (_onOwnSteps)
                yield return Rising(channel.Quantisation!);
            if (_decimals <= MostDecimals)
                yield return new Quantisation(_perUnit);
        }
    }

    public void Add(ReadOnlySpan<double> samples)
    {
        foreach (double value in samples)
        {
            if (double.IsNaN(value))
                AddMissing();
            else
                AddValue(value);
            _position++;
        }
    }

    private static Quantisation Rising(Quantisation steps) =>
        steps.CountsPerUnit > 0 ? steps : new Quantisation(-steps.CountsPerUnit, -steps.ZeroCount);

    private static bool IsWhole(double count) => Math.Abs(count - Math.Round(count)) <= 1e-6;

    private void AddValue(double value)
    {
        _min = double.MinNumber(_min, value);
        _max = double.MaxNumber(_max, value);
        if (_onOwnSteps)
            _onOwnSteps = IsWhole(value * channel.Quantisation!.CountsPerUnit + channel.Quantisation.ZeroCount);
        while (_decimals <= MostDecimals && Math.Round(value * _perUnit) / _perUnit != value)
        {
            _decimals++;
            _perUnit *= 10;
        }
    }

    private void AddMissing()
    {
        if (_missingRuns is [.., var (first, count)] && first + count == _position)
            _missingRuns[^1] = (first, count + 1);
        else if (_missingRuns.Count < MostRuns)
            _missingRuns.Add((_position, 1));
    }
}
