using System.Diagnostics;

namespace EdgeIdh.Tests.Drills;

/// <summary>Run by tests/drills/cluster.sh alone: busy chairs and a gateway on three RabbitMQ nodes, each of which is killed in turn.</summary>
public sealed class ClusterDrill(ITestOutputHelper output)
{
    [Fact(Explicit = true)]
    public async Task Chairs_move_off_a_node_that_is_killed_and_nothing_is_lost()
    {
        using var folder = new TempFolder();
        using var names = new Epmd();
        using var web = new Web(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        using RabbitNode first = new(), second = new(), third = new();
        RabbitNode[] nodes = [first, second, third];
        await names.StartAsync();
        await Task.WhenAll(nodes.Select(node => node.StartAsync(names, nodes)));
        await Executable.SucceedAsync("simulate", "--scenario", "sudden-idh", "--seed", "1", "--minutes", "10", "--out", folder["source"]);

        // The relays do nothing here but count the chairs on each node.
        using Link toFirst = new(first.Port), toSecond = new(second.Port), toThird = new(third.Port);
        Link[] links = [toFirst, toSecond, toThird];
        string cluster = string.Join(',', nodes.Select(node => node.Url));
        string relays = string.Join(',', links.Select(link => link.Url));
        using var gateway = new Executable(
            ["gateway", "--data", folder["gateway"], "--listen", $"{web.Http.BaseAddress}", "--broker", cluster]);
        DrilledChair[] chairs =
        [
            .. Enumerable.Range(0, 9).Select(i =>
                new DrilledChair($"c{i}", folder[$"c{i}"], folder["source/session.idh"], relays, speed: 20, web)),
        ];
        try
        {
            Array.ForEach(chairs, chair => chair.Start());
            await Task.WhenAll(chairs.Select(chair => web.WaitForAsync(chair.Path)));
            using var done = new CancellationTokenSource();
            Task nurses = Task.WhenAll(chairs.Select((chair, i) => chair.AttendAsync(new Random(i), done.Token)));
            foreach ((RabbitNode node, Link link) in nodes.Zip(links))
            {
                await Task.Delay(TimeSpan.FromSeconds(10), TestContext.Current.CancellationToken);
                int moved = link.Connections;
                node.Kill();
                var away = Stopwatch.StartNew();
                await Task.WhenAll(chairs.Select(chair => Wait.UntilAsync(
                    async () => (await web.CommandAsync("{'type': 'resend_state'}", chair.Path)).Status == System.Net.HttpStatusCode.OK,
                    "an answer through another node")));
                output.WriteLine(
                    $"A node with {moved} of {chairs.Length} chairs was killed. "
                    + $"All had answered a command {away.Elapsed.TotalSeconds:0.0} s later.");
                await node.StartAsync(names, nodes);
            }

            await done.CancelAsync();
            await nurses;
            await Task.WhenAll(chairs.Select(chair => chair.SettleAsync()));
            (int Sessions, int Rows)[] compared = await Task.WhenAll(chairs.Select(chair => chair.CompareAsync()));
            output.WriteLine($"{compared.Sum(each => each.Rows)} rows of {compared.Sum(each => each.Sessions)} sessions are equal.");
            Assert.All(compared, each => Assert.True(each.Rows > 10));
        }
        finally
        {
            Array.ForEach(chairs, chair => chair.Dispose());
        }
    }

    private sealed class Epmd() : Peer("epmd")
    {
        public Task StartAsync()
        {
            Launch();
            return Wait.UntilAsync(() => Ports.Listens(Port), "epmd to listen");
        }
    }

    private sealed class RabbitNode() : Peer("rabbitmq")
    {
        public string Url => $"mqtt://127.0.0.1:{Port}";

        public Task StartAsync(Epmd names, RabbitNode[] cluster)
        {
            Launch([$"{names.Port}", .. cluster.Select(node => $"{node.Port}")]);
            return Wait.UntilAsync(
                () => Process!.HasExited ? throw new IOException(File.ReadAllText(Folder["output"])) : Task.FromResult(Ports.Listens(Port)),
                "RabbitMQ to listen",
                limitS: 300);
        }
    }
}
