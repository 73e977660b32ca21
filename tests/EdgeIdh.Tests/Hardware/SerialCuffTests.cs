using EdgeIdh.Hardware;
using EdgeIdh.Hardware.Cuffs;
using EdgeIdh.Tests.Hardware.Emulators;

namespace EdgeIdh.Tests.Hardware;

public sealed class SerialCuffTests
{
    private const string Good = "S1;A0;C03;M00;P125080090;R075;T0005;;40", LeakWithOldReading = "S2;A0;C00;M07;P120078090;R060;T    ;;FC";

    private readonly List<CuffResult> _results = [];

    [Theory]
    [InlineData(1, "02 30 31 3B 3B 44 37 03")]
    [InlineData(3, "02 30 33 3B 3B 44 39 03")]
    [InlineData(18, "02 31 38 3B 3B 44 46 03")]
    [InlineData(24, "02 32 34 3B 3B 44 43 03")]
    public void A_command_has_the_worked_bytes(int code, string bytes) => Assert.Equal(Rig.Hex(bytes), ParFrame.Encode((ParCommand)code));

    [Theory]
    [InlineData("035C0S3|999|" + Good, "125/80")]
    [InlineData("035C0S3|999|" + Good + "|999|" + Good, "125/80")]
    [InlineData("035C0S3|999|" + LeakWithOldReading, "The cuff or its hose leaks.")]
    [InlineData("035C0S3|999|S1;A0;C03;M00;P185080090;R075;T0005;;40|" + Good, "125/80")]
    [InlineData(Good + "|999|" + Good + "|" + LeakWithOldReading, "")]
    [InlineData("035C0S3|" + Good, "")]
    public void Only_the_sound_status_that_ends_a_measurement_is_a_reading(string frames, string result)
    {
        var dialogue = new ParDialogue(180, _results.Add);
        foreach (ParFrame frame in frames.Split('|').Select(ParFrame.Parse).OfType<ParFrame>())
            dialogue.Hear(frame, 0);

        Assert.Equal(result, string.Join(' ', _results.Select(Text)));
    }

    [Fact]
    public void An_arm_that_cannot_be_measured_is_tried_three_times_with_a_rest_between()
    {
        var dialogue = new ParDialogue(180, _results.Add);
        List<double> startsS = [];
        for (int nowS = 0; nowS < 3600; nowS++)
        {
            dialogue.Request();
            ParCommand? command = dialogue.Step(nowS);
            startsS.AddRange(command == ParCommand.Start ? [nowS] : []);
            if (command is ParCommand.Start or ParCommand.AskStatus)
                dialogue.Hear(ParFrame.Parse(command == ParCommand.Start ? "999" : Good)!, nowS);
        }

        // With no pressure frames before the end, the status still holds an older reading.
        Assert.Equal(Enumerable.Repeat("The cuff gave no reading.", 3), _results.Select(Text));
        Assert.All(startsS.Zip(startsS[1..], (a, b) => b - a), restS => Assert.InRange(restS, 180, 195));
    }

    [Fact]
    public void Over_a_pseudo_terminal_it_measures_when_asked_rests_the_arm_and_survives_being_unplugged()
    {
        using var board = new EmulatedBoard();
        using var module = new EmulatedPar(board);
        using var cuff = new ParCuff(board, new HardwareSettings { SerialCuff = module.Port, MayInflate = true, LeastCuffInterval = TimeSpan.FromSeconds(60) });

        Run(board, cuff, () => cuff.IsReady);
        cuff.RequestReading();
        Run(board, cuff, () => _results.Count == 1);
        double endedS = board.NowS;
        Assert.Equal(["24", "03", "01"], module.Commands.Select(command => command.Code).Where(code => code != "18"));

        module.NextStatus = "S2;A0;C00;M09;P125080090;R075;T    ;;";
        cuff.RequestReading();
        Run(board, cuff, () => _results.Count == 2);
        Assert.True(module.Commands.Last(command => command.Code == "01").AtS >= endedS + 60);

        module.Measure();
        double pulledS = board.NowS + 10;
        Run(board, cuff, () => board.NowS > pulledS);
        module.Unplug();
        Run(board, cuff, () => cuff.Fault is not null);
        Assert.Contains($"{module.Port} does not answer", cuff.Fault);
        module.Plug();
        Run(board, cuff, () => cuff.Fault is null);

        Assert.Equal(["125/80", "The cuff found too few pulses.", "The cuff did not finish its measurement."], _results.Select(Text));
    }

    [Fact]
    public void Without_the_sites_leave_it_only_listens()
    {
        using var board = new EmulatedBoard();
        using var module = new EmulatedPar(board);
        using var cuff = new ParCuff(board, new HardwareSettings { SerialCuff = module.Port });

        cuff.RequestReading();
        Run(board, cuff, () => cuff.IsReady && board.NowS > 20);
        module.Measure();
        Run(board, cuff, () => _results.Count == 1);

        Assert.Equal("125/80", Text(_results[0]));
        Assert.Equal(["18"], module.Commands.Select(command => command.Code).Distinct());
    }

    internal static string Text(CuffResult result) =>
        result is CuffResult.Measured measured ? $"{measured.SystolicMmHg}/{measured.DiastolicMmHg}"
            : ((CuffResult.Failed)result).Reason;

    /// <summary>The kernel carries the bytes in real time, so each step of the emulated clock gives it a turn.</summary>
    private void Run(EmulatedBoard board, ParCuff cuff, Func<bool> until)
    {
        while (!until())
        {
            Assert.True(board.NowS < 1000, "It never happened.");
            board.Pass(0.1);
            Thread.Sleep(1);
            _results.AddRange(cuff.Take() is { } result ? [result] : []);
        }
    }
}
