using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Gateway.Brokers;
using Microsoft.Extensions.Hosting;

namespace EdgeIdh.Gateway.Live;

/// <summary>Starts the broker, and then does what is due by the clock for each chair, several times a second.</summary>
internal sealed class LiveService(
    IBroker broker, Intake intake, ChairRegistry chairs, Subscriptions subscriptions, TimeProvider time)
    : BackgroundService
{
    // A subscription asks again well before this runs out.
    private const double WaveformForS = 10;

    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(200);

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
        using var timer = new PeriodicTimer(TickEvery, time);
        var seats = new PatientSeats();
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            foreach (LiveChair chair in chairs.All)
                chair.Tick(seats);
            seats.EndRound();
            foreach (ChairId id in subscriptions.WaveformsToAskFor())
                AskForWaveform(id);
        }
    }

    private void AskForWaveform(ChairId id)
    {
        foreach (ChairView view in chairs.Find(id)?.View().WithOthers() ?? [])
        {
            if (view is not { Online: true, Session: { } session })
                continue;

            var command = new WaveformCommand(WaveformForS) { Id = CommandRelay.NewId(), Session = session };
            broker.Send(id, CommandRelay.ToMessage(command));
        }
    }
}
