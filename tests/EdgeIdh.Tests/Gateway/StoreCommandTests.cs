using System.Runtime.Versioning;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Tests.Gateway;

/// <summary>The commands that work on a gateway's store, run from real folders.</summary>
[SupportedOSPlatform("linux")]
public sealed class StoreCommandTests : IDisposable
{
    private const int Killed = 128 + 9;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>
    /// <c>strace</c> kills it as it enters a system call: in the middle of the copy, and with all of it written.
    /// </summary>
    [Theory]
    [InlineData("backup", "pwrite64:when=20")]
    [InlineData("backup", "fsync")]
    [InlineData("restore", "fsync")]
    public async Task A_killed_copy_leaves_nothing_behind(string command, string call)
    {
        Backup.Restore(Places.Fixture("store-v4.db"), _folder["data"]);
        string target = Directory.CreateDirectory(_folder["target"]).FullName;
        string[] arguments = command == "backup"
            ? ["backup", $"{target}/copy.db", "--data", _folder["data"]]
            : ["restore", Places.Fixture("store-v4.db"), "--data", target];
        string[] strace = ["strace", "-f", "-qq", "-o", "/dev/null", "-e", $"inject={call}:signal=KILL"];

        using var run = new Executable(strace, arguments, []);

        Assert.Equal(Killed, (await run.WaitAsync()).ExitCode);
        Assert.Empty(Directory.GetFileSystemEntries(target));
    }

    [Fact]
    public async Task A_backup_is_one_private_file_that_replaces_what_an_earlier_release_left_of_it()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        _folder.Write($"copy.db.{Guid.NewGuid():N}.partial", "Patients' data.");

        Backup.Write(gateway.Settings.DataPath, _folder["copy.db"]);
        Backup.Restore(_folder["copy.db"], _folder["restored"]);

        Assert.Equal([_folder["copy.db"]], Directory.GetFiles(_folder.Root));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(_folder["copy.db"]));
    }

    [Fact]
    public void A_damaged_backup_is_not_restored()
    {
        byte[] bytes = File.ReadAllBytes(Places.Fixture("store-v4.db"));
        bytes.AsSpan(^4096).Fill(0xFF);
        File.WriteAllBytes(_folder["copy.db"], bytes);

        Assert.Throws<BadInputException>(() => Backup.Restore(_folder["copy.db"], _folder["restored"]));
        Assert.False(Path.Exists(_folder["restored"]));
    }

    [Fact]
    public async Task A_sites_store_is_the_same_from_any_folder_and_making_it_is_announced()
    {
        await RunInAsync("here", "provision", "site", "Ward", "--host", "127.0.0.1");
        Outcome made = await RunInAsync("here", "users", "token", "wall", "--role", "viewer");
        Outcome listed = await RunInAsync(
            "elsewhere", "users", "list", "--config", _folder["here/edgeidh-site/gateway/gateway.json"]);

        Assert.Contains(
            $"There was no store at {_folder["here/edgeidh-site/data/gateway.db"]}, so one was made.", made.Error);
        Assert.Equal("wall  token  viewer\n", listed.Output);
        Assert.Empty(Directory.GetFileSystemEntries(_folder["elsewhere"]));
    }

    [Fact]
    public async Task Released_site_settings_find_their_store_from_its_folder_and_make_none_from_another()
    {
        using var site = new Site.TrialSite();
        string settings = _folder.Write("gateway.json", $$"""{"version": 1, "identity": "{{site.GatewayPath}}"}""");
        Backup.Restore(Places.Fixture("store-v4.db"), _folder["here/edgeidh-data"]);

        Outcome here = await RunInAsync("here", "users", "list", "--config", settings);
        string[] anyPorts = ["--listen", "http://127.0.0.1:0", "--mqtt-listen", "mqtt://127.0.0.1:0"];
        Outcome elsewhere = await RunInAsync("elsewhere", ["gateway", "--config", settings, .. anyPorts]);

        Assert.StartsWith("ana", here.Output);
        Assert.Contains("the site's settings do not say where it is", elsewhere.Error);
        Assert.Empty(Directory.GetFileSystemEntries(_folder["elsewhere"]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Only_a_command_that_adds_something_makes_a_store(bool postgres)
    {
        string? database = postgres ? await SharedPostgres.NewDatabaseAsync() : null;
        var settings = new GatewaySettings(_folder["data"]) { Database = database };
        Task<AccountBook> OpenAsync(bool mayMake) => AccountBook.OpenAsync(
            settings, "a test", TimeProvider.System, mayMake);

        Assert.Contains(
            "there is no such store",
            (await Assert.ThrowsAsync<BadInputException>(() => OpenAsync(mayMake: false))).Message);
        using AccountBook first = await OpenAsync(mayMake: true);
        using AccountBook second = await OpenAsync(mayMake: false);

        Assert.Equal((true, false), (first.IsStoreNew, second.IsStoreNew));
    }

    private async Task<Outcome> RunInAsync(string folder, params string[] arguments)
    {
        string path = Directory.CreateDirectory(_folder[folder]).FullName;
        using var run = new Executable(["env", "-C", path], arguments, []);
        return await run.WaitAsync();
    }
}
