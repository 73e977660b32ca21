using EdgeIdh.Formats.Roles;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats;

/// <summary>
/// A table of rows as a source. Each pressure goes to its millisecond on an even clock, with missing samples between.
/// A cuff log has no signal, and only lets the time pass.
/// </summary>
/// <param name="systolic">Null for a cuff log.</param>
public sealed class RowSource(IRowFile file, RoleChannel? systolic) : ISampleSource
{
    private const int SamplesPerRead = 4096;

    private readonly double[][] _block = systolic is null ? [] : [[.. Enumerable.Repeat(double.NaN, SamplesPerRead)]];
    private long _position;
    private long _rowSample = -1;
    private double _rowMmHg;

    public SignalLayout Layout { get; } = systolic is null ? new(1, []) : new(1000, [systolic.Describe()]);

    public bool TryRead(out SampleBlock block)
    {
        block = default;
        while (_rowSample < _position)
        {
            if (!file.TryRead(out double[][]? row, out _))
                return false;

            _rowSample = (long)Math.Round(file.TimeS * Layout.RateHz);
            _rowMmHg = systolic?.Convert(row![systolic.Index][0]) ?? double.NaN;
        }

        // A block ends on its row, so only the last sample of the buffer is ever written.
        int length = (int)Math.Min(SamplesPerRead, _rowSample + 1 - _position);
        _position += length;
        if (systolic is not null)
            _block[0][^1] = _position > _rowSample ? _rowMmHg : double.NaN;
        block = new SampleBlock(_block, SamplesPerRead).Slice(SamplesPerRead - length, length);
        return true;
    }

    public void Dispose() => file.Dispose();
}
