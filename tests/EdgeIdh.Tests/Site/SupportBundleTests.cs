using System.IO.Compression;
using EdgeIdh.Site;

namespace EdgeIdh.Tests.Site;

public sealed class SupportBundleTests
{
    [Fact]
    public void A_bundle_has_what_support_needs_and_no_key_password_or_word_of_a_patient()
    {
        using var site = new TrialSite();
        string identity = site.Enrol("u/c"), data = Directory.CreateDirectory(site.Folder["data/sessions"]).Parent!.FullName;
        File.WriteAllText($"{data}/sessions/SECRET-session.idh", "SECRET samples");
        File.Copy(Places.Fixture("calibration-v1.json"), $"{data}/calibration.json");
        string settings = site.Folder.Write("chair.json", $$$"""
            {"identity": "{{{identity}}}", "data": "{{{data}}}", "hardware": {"converter": "mcc118"}, // SECRET remark
             "database": "Password=SECRET", "source": "SECRET.csv", "broker": "mqtt://me:SECRET@host", "new": {"token": "SECRET"}}
            """);
        const string Journal = """
            2026-01-05T08:00:00+0000 systemd[1]: edgeidh-chair.service: Watchdog timeout (limit 30s)!
            2026-01-05T08:00:03+0000 edgeidh[7]: 08:00:03 warn: EdgeIdh.Messaging.ChairLink[1] The broker cannot be used.
            2026-01-05T08:00:04+0000 edgeidh[7]: 08:00:04 info: EdgeIdh.Chair.ChairWorker[2] LowPressure SECRET info: EdgeIdh.Site.Chairs.Upkeep[1]
            2026-01-05T08:00:05+0000 edgeidh[7]: SECRET in a line of no known form
            """;

        new SupportBundle(settings, null, Journal).Write(site.Folder["bundle.zip"]);
        using ZipArchive zip = ZipFile.OpenRead(site.Folder["bundle.zip"]);
        string all = string.Concat(zip.Entries.Select(entry => entry.FullName + new StreamReader(entry.Open()).ReadToEnd()));
        Assert.All(["CN=chair.u.c", "hardware.converter: mcc118", "database: (left out)", "mmhg_per_v",
            "Watchdog timeout", "The broker cannot"], wanted => Assert.Contains(wanted, all));
        Assert.All(["SECRET", "PRIVATE", File.ReadAllLines($"{identity}/identity.key")[2]], secret => Assert.DoesNotContain(secret, all));
    }

    [Fact]
    public async Task Settings_that_stop_the_chair_do_not_stop_a_bundle()
    {
        using var folder = new TempFolder();
        await Executable.SucceedAsync("support", "--config", folder.Write("chair.json", "{\n\"database\": SECRET"), "--out", folder["bundle.zip"]);
        using ZipArchive zip = ZipFile.OpenRead(folder["bundle.zip"]);
        Assert.Matches(@"^It cannot be read: \w+ at line 2\.\s*$", new StreamReader(zip.GetEntry("settings.txt")!.Open()).ReadToEnd());
    }
}
