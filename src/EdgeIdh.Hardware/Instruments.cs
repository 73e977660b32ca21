using EdgeIdh.Hardware.Boards;
using EdgeIdh.Hardware.Cuffs;
using EdgeIdh.Hardware.Panel;
using EdgeIdh.Hardware.Sampling;

namespace EdgeIdh.Hardware;

/// <summary>Everything that is fitted at a chair, opened together.</summary>
public sealed class Instruments : IDisposable
{
    private readonly CuffClock _cuffClock;

    /// <exception cref="Contracts.BadInputException">Something that the settings name cannot be used.</exception>
    public Instruments(IBoard board, HardwareSettings settings)
    {
        _cuffClock = new CuffClock(board.Time);
        Sensors = new Sensors(board, settings);
        try
        {
            Cuff = OpenCuff(board, settings, _cuffClock);
            Panel = settings.Panel is null ? null : new FrontPanel(board, settings.Panel);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Sensors Sensors { get; }

    public ICuffDevice? Cuff { get; }

    public FrontPanel? Panel { get; }

    /// <inheritdoc cref="CuffClock.Follow"/>
    public void FollowClock(Func<DateTimeOffset> siteNow) => _cuffClock.Follow(siteNow);

    public void Dispose()
    {
        Panel?.Dispose();
        Cuff?.Dispose();
        Sensors.Dispose();
    }

    internal static ICuffDevice? OpenCuff(IBoard board, HardwareSettings settings, CuffClock clock) => settings switch
    {
        { SerialCuff: not null } => new ParCuff(board, settings),
        { BluetoothCuff: { } address } => new BluetoothCuff(board, address, clock),
        _ => null,
    };
}
