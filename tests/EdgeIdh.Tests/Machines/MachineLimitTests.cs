using System.Net;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Machines;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Machines;
using EdgeIdh.Machines.Pcd01;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Machines;

public sealed class MachineLimitTests
{
    private readonly FakeTimeProvider _time = new();

    [Fact]
    public void A_flood_is_refused_until_it_slows()
    {
        var machine = new Machine(MachineAssignment.ParseList("HD7=u/c")[0], fromSettings: true, _time);
        string? Take() => machine.Take(memory => new MachineNews(memory, [], []));

        Assert.Equal(2000, Enumerable.Range(0, 3000).Count(_ => Take() is null));
        _time.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(100, Enumerable.Range(0, 3000).Count(_ => Take() is null));
    }

    [Fact]
    public void For_an_offline_board_values_are_thinned_and_bounded_and_every_reading_and_turn_is_kept()
    {
        var waiting = new WaitingReports(_time);
        DateTimeOffset begun = _time.GetUtcNow();
        for (int step = 0; step < 8 * 360; step++)
        {
            DateTimeOffset now = begun.AddSeconds(10 * step);
            waiting.Add(new MachineCommand(now, new MachineValues { InTreatment = step != 1003, UfRemovedMl = step }) { Id = $"v{step}" });
            if (step % 180 == 0)
                waiting.Add(new MachineCommand(now, Reading: new MachineReading(now, 120)) { Id = $"r{step}" });
        }

        Assert.Equal(16, waiting.ReadingsWaitingFor(TimeSpan.Zero).Length);
        Assert.InRange(waiting.Count, 8 * 60, 2 * 8 * 60);
        Assert.Single(waiting.Saved(), json => json.Contains("\"in_treatment\":false"));
        Assert.Contains("\"uf_removed_ml\":2879", waiting.Saved()[^1]);
    }

    [Fact]
    public async Task A_connection_that_never_speaks_is_closed()
    {
        var receiver = new Refusals();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(TestContext.Current.CancellationToken);
        using var listener = new Pcd01Listener(new Pcd01Decoder(new ObservationCodes(), TimeZoneInfo.Utc), receiver, new Admission([]), _time);
        int port = listener.Listen(new IPEndPoint(IPAddress.Loopback, 0)).Port;
        Task running = listener.RunAsync(stop.Token);

        using MllpSender silent = await MllpSender.ConnectAsync(port);
        Task<string?> closed = silent.SendRawAsync("");
        await Wait.UntilAsync(
            () =>
            {
                _time.Advance(Pcd01Listener.FirstMessageWithin);
                return closed.IsCompleted && receiver.Last is not null;
            },
            "the connection to be closed");

        Assert.Null(await closed);
        Assert.Contains("sent no whole message", receiver.Last);
        await stop.CancelAsync();
        await running;
    }

    private sealed class Refusals : IPcd01Receiver
    {
        public string? Last { get; private set; }

        public Task<Ack> TakeAsync(IReadOnlyList<Pcd01Message> machines, CancellationToken cancellation) =>
            Task.FromResult(new Ack(AckCode.Accepted));

        public void Refused(IPAddress from, string why) => Last = why;
    }
}
