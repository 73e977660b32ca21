using System.Net;
using System.Net.Sockets;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Machines;
using EdgeIdh.Machines.KProtocol;
using EdgeIdh.Machines.Pcd01;
using Microsoft.Extensions.Hosting;

namespace EdgeIdh.Gateway.Machines;

/// <summary>Listens for the machines that send, polls the others, and lets a person give each its chair.</summary>
internal sealed class MachineService(
    GatewaySettings settings,
    MachineBook book,
    MachineKeeper keeper,
    MachineCourier courier,
    MachineIntake intake,
    TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan ReviewPollersEvery = TimeSpan.FromSeconds(0.5);

    private Pcd01Listener? _listener;

    /// <summary>Where PCD-01 is taken, with its real port; null if it is not.</summary>
    public Uri? Address { get; private set; }

    public MachineList List() =>
        new(Address?.GetLeftPart(UriPartial.Authority), intake.RefusedCount, intake.LastRefusal, book.Views());

    public async Task<MachineView> AssignAsync(MachineAssignment assignment, CancellationToken cancellation)
    {
        Machine machine = book.Assign(assignment);
        await StoreAsync(machine.Name, cancellation);
        return machine.View();
    }

    public Task RemoveAsync(string name, CancellationToken cancellation)
    {
        book.Remove(name);
        return StoreAsync(name, cancellation);
    }

    /// <exception cref="BadInputException">It cannot listen where it was told to.</exception>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await keeper.TryRecallAsync(cancellationToken);
        if (settings.Machines.Listen is { } url)
            Listen(url);
        await base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        base.Dispose();
        _listener?.Dispose();
    }

    /// <summary>A loop that fails stops the gateway, to be restarted. It must not go on deaf.</summary>
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Task[] loops =
        [
            keeper.RunAsync(stoppingToken),
            courier.RunAsync(stoppingToken),
            KeepPollingAsync(stoppingToken),
            _listener?.RunAsync(stoppingToken) ?? Task.Delay(Timeout.InfiniteTimeSpan, stoppingToken),
        ];
        Task first = await Task.WhenAny(loops);
        await (first.IsFaulted ? first : Task.WhenAll(loops));
    }

    private void Listen(Uri url)
    {
        var decoder = new Pcd01Decoder(settings.Machines.Codes, time.LocalTimeZone);
        _listener = new Pcd01Listener(decoder, intake, MachinePort.AdmissionTo(url, settings), time);
        try
        {
            IPEndPoint bound = _listener.Listen(MachineAddress.OwnEndPoint(url));
            Address = new UriBuilder(url) { Port = bound.Port }.Uri;
        }
        catch (SocketException error)
        {
            string problem = $"{url.OriginalString}: the gateway cannot listen there ({error.Message}).";
            throw new BadInputException($"{problem} Give --machine-listen another port.", error);
        }
    }

    private async Task StoreAsync(string name, CancellationToken cancellation)
    {
        const string Outlook = "the change holds for now, and is stored when it is back";
        if (!await keeper.StoreAsync([name], cancellation))
            throw new StoreDownException(Outlook, new TimeoutException());
    }

    /// <summary>Keeps one poller running for each machine that has an address, as they come and go.</summary>
    private async Task KeepPollingAsync(CancellationToken cancellation)
    {
        Dictionary<Machine, CancellationTokenSource> stops = [];
        List<Task> pollers = [];
        while (!cancellation.IsCancellationRequested)
        {
            Machine[] polled = [.. book.All.Where(machine => machine.Assignment.PolledAt is not null)];
            foreach (Machine gone in stops.Keys.Except(polled).ToArray())
            {
                stops.Remove(gone, out CancellationTokenSource? stop);
                await stop!.CancelAsync();
                stop.Dispose();
            }

            foreach (Machine machine in polled.Where(machine => !stops.ContainsKey(machine)))
            {
                stops[machine] = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
                pollers.Add(PollAsync(machine, stops[machine].Token));
            }

            pollers.RemoveAll(poller => poller.IsCompletedSuccessfully);
            Task pause = Task.Delay(ReviewPollersEvery, time, cancellation);
            await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await Task.WhenAll(pollers);
    }

    private Task PollAsync(Machine machine, CancellationToken cancellation)
    {
        Uri address = machine.Assignment.PolledAt!;
        KDialect dialect = Names.Find<KDialect>(address.Scheme)!.Value;
        var connect = KPoller.OverTcp(address.DnsSafeHost, address.Port);
        var poller = new KPoller(connect, dialect, time) { Interval = settings.Machines.PollEvery };
        return poller.RunAsync(
            frame =>
            {
                intake.Take(machine, frame);
                return Task.CompletedTask;
            },
            machine.Note,
            cancellation);
    }
}
