using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Gateway.Brokers;
using Microsoft.Extensions.Hosting;

namespace EdgeIdh.Gateway.Live;

/// <summary>Starts the broker, and then goes round the chairs several times a second to do what is due by the clock.</summary>
internal sealed class Rounds(IBroker broker, Intake intake, Chairs chairs, Streams streams, TimeProvider time) : BackgroundService
{
    // Asked for well before it runs out.
    private const double WaveformForS = 10;

    private static readonly TimeSpan Every = TimeSpan.FromMilliseconds(200);

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await broker.StartAsync(intake.Take);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await broker.StopAsync();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Every, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            foreach (LiveChair chair in chairs.All)
                chair.Attend();
            foreach (ChairId id in streams.WaveformsToAskFor().Where(id => chairs.Find(id)?.View() is { Online: true, Session: not null }))
                broker.Send(id, CommandRelay.ToMessage(new WaveformCommand(WaveformForS) { Id = CommandRelay.NewId() }, expires: null));
        }
    }
}
