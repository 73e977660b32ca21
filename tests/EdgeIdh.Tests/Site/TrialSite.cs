using System.Diagnostics;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Disk;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Site;

/// <summary>A site on free loopback ports, in a folder of its own.</summary>
internal sealed class TrialSite : IDisposable
{
    public TrialSite(double daysFromNow = 0)
    {
        Address = new SiteAddress(["127.0.0.1"], Ports.Free(), Ports.Free());
        SiteFolder.Create(Path, "Trial", Address, At(daysFromNow)).Dispose();
    }

    public TempFolder Folder { get; } = new();

    public SiteAddress Address { get; }

    public string Path => Folder["site"];

    public string GatewayPath => Folder["site/gateway"];

    public static FakeTimeProvider At(double daysFromNow) => new(DateTimeOffset.UtcNow.AddDays(daysFromNow));

    /// <summary>Runs one of the system's programs.</summary>
    public static Outcome Run(string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Outcome(process.ExitCode, output, error.Result);
    }

    public T Do<T>(Func<SiteFolder, T> work, double daysFromNow = 0)
    {
        using SiteFolder site = SiteFolder.Open(Path, At(daysFromNow));
        return work(site);
    }

    /// <returns>The folder of a new identity.</returns>
    public string Enrol(string name, double daysFromNow = 0) => Do(site =>
    {
        string folder = PrivateFiles.MakeFolder(Folder[$"identity-{Guid.NewGuid():N}"]);
        site.Enrol(Identity.Parse(name), folder);
        return folder;
    }, daysFromNow);

    public void Revoke(string name)
    {
        using SiteFolder site = SiteFolder.Open(Path, TimeProvider.System);
        site.Revoke(Identity.Parse(name));
    }

    /// <summary>A package that <c>dpkg-deb</c> builds around a shell script.</summary>
    public string Package(string version, string script = "exit 0", string? architecture = null, string name = "edgeidh")
    {
        string tree = Folder[$"tree-{Guid.NewGuid():N}"], lib = Directory.CreateDirectory($"{tree}/usr/lib/edgeidh").FullName;
        Directory.CreateDirectory($"{tree}/DEBIAN");
        File.WriteAllText(
            $"{tree}/DEBIAN/control",
                $"Package: {name}\nVersion: {version}\nArchitecture: {architecture ?? DebPackage.OwnArchitecture}\nMaintainer: none\nDescription: a trial\n");
        File.WriteAllText($"{lib}/edgeidh", $"#!/bin/sh\n{script}\n");
        byte[] library = new byte[200_000];
        new Random(1).NextBytes(library);
        File.WriteAllBytes($"{lib}/libtrial.so", library);
        Outcome built = Run("dpkg-deb", "--nocheck", "--root-owner-group", "-Zgzip", "--build", tree, $"{tree}.deb");
        Assert.True(built.ExitCode == 0, built.Error);
        return $"{tree}.deb";
    }

    public Offer Offer(string package) => Do(site => site.Offer(new DebPackage(package), RolloutPlan.OneChairFirst));

    /// <summary>A copy of a card as Raspberry Pi Imager leaves it.</summary>
    public string Card(string name = "card")
    {
        Directory.CreateDirectory(Folder[name]);
        foreach (FileInfo file in new DirectoryInfo(Places.Fixture("imager-card")).GetFiles())
            file.CopyTo(Folder[$"{name}/{file.Name}"]);
        return Folder[name];
    }

    public void Dispose() => Folder.Dispose();
}
