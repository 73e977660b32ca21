using EdgeIdh.Tests.Site;

namespace EdgeIdh.Tests.Commands;

/// <summary>How <c>edgeidh chair</c> gives its process to the smaller executable beside it.</summary>
public sealed class ChairExecutableTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    private static string Published
    {
        get
        {
            const string Why = "Only a build that is compiled ahead of time has edgeidh-chair. Run: tests/run.sh --all";
            Assert.SkipWhen(Executable.Command is not [_], Why);
            return Executable.Command[0];
        }
    }

    [Fact]
    [Trait("kind", "long")]
    public async Task Through_a_link_a_chair_becomes_the_executable_that_is_beside_the_real_one()
    {
        File.CreateSymbolicLink(_folder["edgeidh"], Published);

        Assert.Equal("edgeidh-chair", await ProgramOfChairAsync(_folder["edgeidh"]));
    }

    [Fact]
    [Trait("kind", "long")]
    public async Task A_chair_that_plays_a_file_goes_back_to_the_executable_that_can_read_it()
    {
        string file = Places.Fixture("recording-v1.idh");

        Assert.Equal("edgeidh", await ProgramOfChairAsync(Published, source: file));
    }

    [Theory]
    [Trait("kind", "long")]
    [InlineData("utf-8", "edgeidh-chair")]
    [InlineData("latin1", "edgeidh")]
    public async Task Settings_in_a_code_page_are_left_to_the_executable_that_has_it(string encoding, string program)
    {
        string settings = _folder["chair.json"];
        File.WriteAllText(settings, """{"name": "Fenêtre"}""", System.Text.Encoding.GetEncoding(encoding));

        Assert.Equal(program, await ProgramOfChairAsync(Published, more: ["--config", settings]));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("cut off in a copy")]
    public async Task With_none_that_can_be_run_the_whole_executable_is_the_chair(string? contents)
    {
        File.Copy(Published, _folder["edgeidh"]);
        if (contents is not null && OperatingSystem.IsLinux())
            File.SetUnixFileMode(_folder.Write("edgeidh-chair", contents), UnixFileMode.UserRead | UnixFileMode.UserExecute);

        Assert.Equal("edgeidh", await ProgramOfChairAsync(_folder["edgeidh"]));
    }

    [Fact]
    public async Task Its_help_and_its_errors_speak_of_the_command_that_was_typed()
    {
        Assert.Contains("edgeidh chair [options]", (await Executable.SucceedAsync("chair", "--help")).Output);
        Assert.Equal(new Outcome(2, "", "edgeidh: '--sauce' is not understood. See 'edgeidh chair --help'.\n"), await Executable.RunAsync("chair", "--sauce"));
    }

    [Fact]
    [Trait("kind", "long")]
    public void The_smaller_one_holds_no_web_server_database_driver_or_spreadsheet_reader()
    {
        (byte[] whole, byte[] chair) = (File.ReadAllBytes(Published), File.ReadAllBytes($"{Published}-chair"));

        byte[][] types =
            [[.. "KestrelServer"u8], [.. "NpgsqlConnection"u8], [.. "SqliteConnection"u8], [.. "XlsxWorkbook"u8]];

        Assert.All(types, type =>
            Assert.Equal((true, false), (whole.AsSpan().IndexOf(type) >= 0, chair.AsSpan().IndexOf(type) >= 0)));
    }

    [Fact]
    [Trait("kind", "long")]
    public async Task The_smaller_one_checks_its_certificate_without_reading_the_systems_authorities()
    {
        using var site = new TrialSite();
        (string identity, string roots) = (site.Enrol("u/c"), _folder.Write("roots.pem", ""));
        File.Copy(Published, _folder["edgeidh"]);
        async Task<bool> ReadsRootsAsync(string program)
        {
            // It has checked its own certificate by the time that it finds no such scenario.
            string[] tracer = ["strace", "-f", "-e", "trace=openat", "-E", $"SSL_CERT_FILE={roots}"];
            using var chair = Executable.Of([.. tracer, program, .. site.Chair(identity, _folder["data"], "sim:none")]);
            string told = (await chair.WaitAsync()).Error;
            Assert.Contains("There is no scenario", told);
            return told.Contains(roots);
        }

        Assert.Equal((true, false), (await ReadsRootsAsync(_folder["edgeidh"]), await ReadsRootsAsync(Published)));
    }

    private async Task<string?> ProgramOfChairAsync(string program, string source = "sim:stable", string[]? more = null)
    {
        string[] places = ["--data", _folder["data"], "--broker", $"mqtt://127.0.0.1:{Ports.Free()}"];
        using var chair = Executable.Of([program, "chair", "--source", source, .. places, .. more ?? []]);
        await Wait.UntilAsync(() => chair.OutputSoFar.Contains(" started on "), "a session");
        return Path.GetFileName(new FileInfo($"/proc/{chair.ProcessId}/exe").LinkTarget);
    }
}
