using EdgeIdh.Formats;
using EdgeIdh.Signals;

namespace EdgeIdh.Research.Export;

/// <summary>One channel's range, its missing runs, and the even steps that all its values lie on, if they do.</summary>
internal sealed class ChannelSurvey(FileChannel channel)
{
    private const int MostDecimals = 9, MostRuns = 1000;

    private readonly List<(long First, long Count)> _missingRuns = [];
    private bool _onOwnSteps = channel.Quantisation is not null;
    private int _decimals;
    private double _perUnit = 1, _min = double.NaN, _max = double.NaN;
    private long _position;

    public FileChannel Channel => channel;

    public double Min => double.IsNaN(_min) ? 0 : _min;

    public double Max => double.IsNaN(_max) ? 0 : _max;

    public double Magnitude => Math.Max(Math.Abs(Min), Math.Abs(Max));

    /// <summary>The first thousand.</summary>
    public IReadOnlyList<(long First, long Count)> MissingRuns => _missingRuns;

    /// <summary>The converter's own steps, then those of the decimals that the values were written with: whichever hold.</summary>
    public IEnumerable<Quantisation> Steps
    {
        get
        {
            if (_onOwnSteps)
                yield return channel.Quantisation!.CountsPerUnit > 0 ? channel.Quantisation : new Quantisation(-channel.Quantisation.CountsPerUnit, -channel.Quantisation.ZeroCount);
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

    private static bool IsWhole(double count) => Math.Abs(count - Math.Round(count)) <= 1e-6;

    private void AddValue(double value)
    {
        (_min, _max) = (double.MinNumber(_min, value), double.MaxNumber(_max, value));
        _onOwnSteps = _onOwnSteps && IsWhole(value * channel.Quantisation!.CountsPerUnit + channel.Quantisation.ZeroCount);
        while (_decimals <= MostDecimals && Math.Round(value * _perUnit) / _perUnit != value)
            (_decimals, _perUnit) = (_decimals + 1, 10 * _perUnit);
    }

    private void AddMissing()
    {
        if (_missingRuns is [.., var (first, count)] && first + count == _position)
            _missingRuns[^1] = (first, count + 1);
        else if (_missingRuns.Count < MostRuns)
            _missingRuns.Add((_position, 1));
    }
}
