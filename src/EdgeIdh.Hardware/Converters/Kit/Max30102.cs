using System.Device.I2c;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;

namespace EdgeIdh.Hardware.Converters.Kit;

/// <summary>
/// A MAX30102's infrared samples, dated on the host's clock. Its LED current is fixed, so the pulse's size keeps its
/// meaning.
/// </summary>
internal sealed class Max30102 : IDisposable
{
    private const int Address = 0x57, PartId = 0x15, Depth = 32, SampleBytes = 6, HighestCode = 0x3FFFF;
    private const byte ResetBit = 0x40, PowerCameUp = 0x01;
    private const byte RedAndInfrared = 0x03, AverageTwo = 0x20, At400HzAnd18Bits = 0x2F, Led7MilliAmps = 0x24;
    private const double NominalPeriodS = 1 / 200.0, RetryAfterS = 1;

    // A critically damped loop. It follows the chip's oscillator within seconds, and smooths each poll's 5 ms doubt.
    private const double PhaseGain = 0.04, PeriodGain = PhaseGain * PhaseGain / 4, LostLockS = 0.05;

    private readonly IBoard _board;
    private readonly I2cDevice _i2c;
    private double _newestS = double.NaN, _periodS = NominalPeriodS, _heardS;
    private double? _setUpAtS;

    public Max30102(IBoard board)
    {
        _board = board;
        _i2c = board.OpenI2c(new I2cConnectionSettings(1, Address));
        try
        {
            byte id = Read(Register.PartId);
            if (id != PartId)
                throw new IOException($"the part there has ID 0x{id:X2}");
        }
        catch (IOException error)
        {
            _i2c.Dispose();
            const string Remedy = "Check the part, its power, and SDA and SCL.";
            throw new BadInputException(
                $"/dev/i2c-1: no MAX30102 was found at 0x{Address:X2} ({error.Clause()}). {Remedy}", error);
        }
    }

    private enum Register : byte
    {
        Status = 0x00,
        WritePointer = 0x04,
        Overflow = 0x05,
        ReadPointer = 0x06,
        Fifo = 0x07,
        FifoSetup = 0x08,
        Mode = 0x09,
        Conversion = 0x0A,
        RedCurrent = 0x0C,
        InfraredCurrent = 0x0D,
        PartId = 0xFF,
    }

    /// <summary>
    /// Microamps short of the 4.096 µA full scale, in place of volts: blood darkens the finger, and a pulse should
    /// point up.
    /// </summary>
    public static CodeScale Scale { get; } = new(-4.096 / (HighestCode + 1), 4.096, 0, HighestCode);

    /// <summary>Has the next poll set the chip up afresh.</summary>
    public void Restart() => _setUpAtS = 0;

    /// <summary>Adds the samples that wait. A chip that fails adds none, and is set up again until it works.</summary>
    public void Poll(Func<double> nowS, Timeline samples)
    {
        try
        {
            if (_setUpAtS is null)
                ReadFifo(nowS, samples);
            else if (nowS() >= _setUpAtS)
                SetUp(nowS());
        }
        catch (IOException)
        {
            _setUpAtS = nowS() + RetryAfterS;
        }
    }

    public void Stop() => Write(Register.Mode, ResetBit);

    public void Dispose() => _i2c.Dispose();

    private void SetUp(double nowS)
    {
        Write(Register.Mode, ResetBit);
        for (int tries = 0; (Read(Register.Mode) & ResetBit) != 0; tries++)
        {
            if (tries >= 5)
                throw new IOException("it stays in reset");
            _board.Sleep(TimeSpan.FromMilliseconds(1));
        }

        Read(Register.Status);
        Write(Register.FifoSetup, AverageTwo);
        Write(Register.Conversion, At400HzAnd18Bits);
        Write(Register.RedCurrent, Led7MilliAmps);
        Write(Register.InfraredCurrent, Led7MilliAmps);
        _i2c.Write([(byte)Register.WritePointer, 0, 0, 0]);
        Write(Register.Mode, RedAndInfrared);

        // The chip lowers a rate that it cannot keep, and says nothing.
        if (Read(Register.Conversion) != At400HzAnd18Bits)
            throw new IOException("it changed its rate");

        _setUpAtS = null;
        _newestS = double.NaN;
        _heardS = nowS;
    }

    private void ReadFifo(Func<double> nowS, Timeline samples)
    {
        Span<byte> registers = stackalloc byte[(int)Register.Fifo];
        _i2c.WriteRead([(byte)Register.Status], registers);
        double polledS = nowS();
        int count = (registers[(int)Register.WritePointer] - registers[(int)Register.ReadPointer]) & (Depth - 1);

        // After a brown-out the settings are gone; after an overflow the samples that wait are of an unknown time.
        bool brownedOut = (registers[(int)Register.Status] & PowerCameUp) != 0;
        bool overflowed = registers[(int)Register.Overflow] > 0;
        bool silent = count == 0 && polledS - _heardS > RetryAfterS;
        if (brownedOut || overflowed || silent)
            Restart();
        if (count == 0 || _setUpAtS is not null)
            return;

        Span<byte> data = stackalloc byte[count * SampleBytes];
        _i2c.WriteRead([(byte)Register.Fifo], data);
        Follow(polledS, count);
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<byte> infrared = data[(i * SampleBytes + 3)..];
            int code = (infrared[0] << 16 | infrared[1] << 8 | infrared[2]) & HighestCode;
            samples.Add(_newestS - (count - 1 - i) * _periodS, code);
        }
    }

    /// <summary>On average, the newest sample is half a period older than the poll that finds it.</summary>
    private void Follow(double polledS, int count)
    {
        double expectedS = _newestS + count * _periodS;
        double seenS = polledS - _periodS / 2;
        double errorS = seenS - expectedS;
        bool locked = Math.Abs(errorS) < LostLockS;
        _newestS = locked ? expectedS + PhaseGain * errorS : seenS;
        _periodS += locked ? PeriodGain * errorS / count : 0;
        _heardS = polledS;
    }

    private byte Read(Register register)
    {
        Span<byte> value = stackalloc byte[1];
        _i2c.WriteRead([(byte)register], value);
        return value[0];
    }

    private void Write(Register register, byte value) => _i2c.Write([(byte)register, value]);
}
