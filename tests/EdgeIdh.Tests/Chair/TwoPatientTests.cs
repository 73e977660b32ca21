using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Tests.Chair;

/// <summary>
/// Two patients in turn at one real chair, under seeded commands, retries, delays, kills and gateway restarts. What
/// the chair and the store end up with is held to a plain list of what each nurse was told had been done.
/// </summary>
public sealed class TwoPatientTests : IAsyncLifetime
{
    private const int LimitMmHg = 90;

    private static readonly int Seed = int.Parse(Environment.GetEnvironmentVariable("DRILL_SEED") ?? "1", null);

    private readonly TempFolder _folder = new();
    private readonly Random _random = new(Seed);
    private readonly List<Patient> _patients = [];
    private readonly List<(Order Order, bool IsDone)> _answered = [];
    private readonly Queue<Order> _delayed = new();
    private readonly Queue<int> _lowsMmHg = new(Enumerable.Range(50, 40));
    private readonly Queue<int> _normalsMmHg = new(Enumerable.Range(100, 55));
    private TestGateway _gateway = null!;
    private Executable? _chair;
    private string? _deadInstance;
    private int _orders;

    private enum Step
    {
        Enter,
        Measure,
        Withdraw,
        Acknowledge,
        Delay,
        Deliver,
        Repeat,
        KillChair,
        RestartGateway,
    }

    private Web Web => _gateway.Web;

    private Patient Present => _patients[^1];

    public async ValueTask InitializeAsync()
    {
        // A flat signal with no cuff, so that every reading is the test's own.
        File.WriteAllLines(_folder["flat.csv"], ["time_s,venous_line", .. Enumerable.Range(0, 9000).Select(i => $"{i / 10.0},100")]);
        _gateway = await TestGateway.StartAsync();
        StartChair();
    }

    public async ValueTask DisposeAsync()
    {
        _chair?.Dispose();
        await _gateway.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task Nothing_of_one_patient_reaches_the_other_nothing_is_entered_twice_and_a_low_reading_shows_red()
    {
        foreach (string code in (string[])["first", "second"])
        {
            await StartSessionAsync(code);
            Step[] often = [Step.Enter, Step.Measure, Step.Withdraw, Step.Acknowledge, Step.Delay, Step.Deliver, Step.Repeat];
            Step[] steps = [.. often, .. often, .. often, Step.KillChair, Step.RestartGateway];
            _random.Shuffle(steps);
            foreach (Step step in steps)
            {
                await TakeAsync(step);
                await AssertShownAsync();
            }

            // Whatever the seed, a restarted chair is sent all of the past again, and all that was held up.
            await GiveAsync(NewReading(isLow: true));
            await InterruptAsync(KillBothAsync);
            foreach ((Order order, bool isDone) in _answered.ToArray())
                Assert.Equal(isDone, await SendAsync(order.Json(withSession: false)));
            while (_delayed.Count > 0)
                await TakeAsync(Step.Deliver);
            await AssertShownAsync();

            _delayed.Enqueue(NewReading(isLow: true));
            _delayed.Enqueue(NewMachineReading(isLow: true));
            _delayed.Enqueue(NewOrder("'stop'"));
            await GiveAsync(NewOrder("'stop'"));
        }

        foreach (Patient patient in _patients)
            await AssertStoredAsync(patient);
    }

    private static void AssertRed(JsonNode view) =>
        Assert.Contains(view["alarms"]!.AsArray(), alarm => $"{alarm!["alarm"]} {alarm["priority"]}" == "low_pressure high");

    private async Task StartSessionAsync(string code)
    {
        await Web.WaitForAsync(Web.Chair, view => view["session"] is null);
        var start = new Order($"start-{code}", $"'start', 'patient_code': '{code}'", Patient: null);
        Assert.True(await SendAsync(start.Json(withSession: false)));
        _answered.Add((start, true));
        JsonNode view = await Web.WaitForAsync(Web.Chair, view => (string?)view["info"]?["patient_code"] == code);
        _patients.Add(new Patient(code, (string)view["session"]!));
    }

    private async Task TakeAsync(Step step)
    {
        switch (step)
        {
            case Step.Enter:
                await GiveAsync(NewReading(isLow: _random.Next(2) == 0));
                break;
            case Step.Measure:
                await GiveAsync(NewMachineReading(isLow: _random.Next(2) == 0));
                break;
            case Step.Withdraw when Present.Readings.Count > 0:
                int number = _random.Next(Present.Readings.Count) + 1;
                Order withdrawal = NewOrder($"'override_cuff', 'reading': {number}, 'decision': 'withdraw'");
                await GiveAsync(withdrawal with { Effect = patient => patient.Withdrawn.Add(number) });
                break;
            case Step.Acknowledge:
                await GiveAsync(NewOrder("'acknowledge'"));
                break;
            case Step.Delay:
                _delayed.Enqueue(NewReading(isLow: _random.Next(2) == 0));
                break;
            case Step.Deliver when _delayed.Count > 0:
                await GiveAsync(_delayed.Dequeue());
                break;
            case Step.Repeat:
                (Order order, bool isDone) = _answered[_random.Next(_answered.Count)];
                Assert.Equal(isDone, await SendAsync(order.Json(withSession: _random.Next(2) == 0)));
                break;
            case Step.KillChair:
                await InterruptAsync(() => KillChairAsync(meanwhile: null));
                break;
            case Step.RestartGateway:
                await InterruptAsync(_gateway.RestartAsync);
                break;
        }
    }

    /// <summary>A reading is on its way when the fault comes, so nobody knows whether it was done. It is sent again.</summary>
    private async Task InterruptAsync(Func<Task> fault)
    {
        Order order = NewReading(isLow: true);
        using (Dashboard sender = await Dashboard.ConnectAsync(_gateway.Broker.Port))
            await sender.SayAsync("commands", order.Json(withSession: true));
        await Task.Delay(_random.Next(20));
        await fault();
        await GiveAsync(order);
    }

    private async Task KillChairAsync(Func<Task>? meanwhile)
    {
        _deadInstance = (string?)(await Web.WaitForAsync(Web.Chair))["info"]!["instance"];
        _chair!.Dispose();
        await (meanwhile?.Invoke() ?? Task.CompletedTask);
        StartChair();
    }

    /// <summary>The latest reading is low, and the gateway must know that with no chair to tell it.</summary>
    private Task KillBothAsync() => KillChairAsync(async () =>
    {
        await _gateway.RestartAsync();
        AssertRed(await Web.WaitForAsync(Web.Chair));
    });

    private void StartChair() => _chair = new Executable(
        ["chair", "--unit", "u", "--chair", "c", "--broker", $"{_gateway.Broker}", "--data", _folder["chair"]],
        ("EDGEIDH_SOURCE", _folder["flat.csv"]),
        ("EDGEIDH_AUTO_START", "false"));

    private Order NewOrder(string members) => new($"order-{_orders++}", members, Present);

    /// <summary>No two readings have one value, so each tells whose it is.</summary>
    private Order NewReading(bool isLow)
    {
        int systolicMmHg = isLow ? _lowsMmHg.Dequeue() : _normalsMmHg.Dequeue();
        return NewOrder($"'cuff', 'systolic_mmhg': {systolicMmHg}") with { Effect = patient => patient.Readings.Add(systolicMmHg) };
    }

    /// <summary>A machine knows of no session, so only its time says whose it is.</summary>
    private Order NewMachineReading(bool isLow)
    {
        Order order = NewReading(isLow);
        string time = $"'time': '{Wire.Text(DateTimeOffset.UtcNow)}'";
        string systolic = order.Members.Split(", ")[1];
        return order with { Members = $"'machine', {time}, 'reading': {{{time}, {systolic}}}", KnowsSession = false };
    }

    private async Task GiveAsync(Order order)
    {
        bool isDone = await SendAsync(order.Json(withSession: true));
        Assert.Equal(order.Patient == Present, isDone);
        _answered.Add((order, isDone));
        if (isDone)
            order.Effect?.Invoke(Present);
    }

    /// <summary>Sends it, under one id, until the chair has answered.</summary>
    private async Task<bool> SendAsync(string json)
    {
        HttpStatusCode status = default;
        await Wait.UntilAsync(
            async () =>
            {
                await Web.WaitForAsync(Web.Chair, view => (bool)view["online"]! && (string?)view["health"]?["instance"] != _deadInstance);
                status = (await Web.CommandAsync(json)).Status;
                return status != HttpStatusCode.GatewayTimeout;
            },
            $"an answer to {json}");
        return status == HttpStatusCode.OK;
    }

    private async Task AssertShownAsync()
    {
        int? latestMmHg = Present.Standing.Cast<int?>().LastOrDefault();
        JsonNode view = await Web.WaitForAsync(Web.Chair, view => (int?)view["info"]?["cuff"]?["systolic_mmhg"] == latestMmHg);

        Assert.Equal((Present.Session, Present.Code), ((string?)view["session"], (string?)view["info"]!["patient_code"]));
        if (latestMmHg < LimitMmHg)
            AssertRed(view);
    }

    private async Task AssertStoredAsync(Patient patient)
    {
        string path = $"{Web.Chair}/sessions/{patient.Session}";
        JsonNode session = await Web.WaitForAsync(path, session => (bool)session["complete"]!);
        JsonNode[] readings =
        [
            .. (await Web.ListAsync($"{path}/events"))
                .Where(row => (string?)row["type"] == "cuff")
                .GroupBy(row => (int)row["reading"]!, (_, verdicts) => verdicts.Last()),
        ];

        Assert.Equal(patient.Code, (string?)session["patient_code"]);
        Assert.Equal(patient.Readings, readings.Select(row => (int)row["systolic_mmhg"]!));
        Assert.Equal(
            patient.Standing,
            readings.Where(row => (string?)row["override"] != "withdraw").Select(row => (int)row["systolic_mmhg"]!));
        Assert.Equal(2, (await Web.ListAsync($"{Web.Chair}/sessions")).Count);
    }

    private sealed record Patient(string Code, string Session)
    {
        public List<int> Readings { get; } = [];

        /// <summary>Readings' numbers, from 1.</summary>
        public HashSet<int> Withdrawn { get; } = [];

        public IEnumerable<int> Standing => Readings.Where((_, i) => !Withdrawn.Contains(i + 1));
    }

    /// <param name="Patient">The one whom the nurse was looking at.</param>
    private sealed record Order(string Id, string Members, Patient? Patient)
    {
        public Action<Patient>? Effect { get; init; }

        public bool KnowsSession { get; init; } = true;

        public string Json(bool withSession)
        {
            string session = withSession && KnowsSession && Patient is not null ? $", 'session': '{Patient.Session}'" : "";
            return $"{{'id': '{Id}', 'type': {Members}{session}}}";
        }
    }
}
