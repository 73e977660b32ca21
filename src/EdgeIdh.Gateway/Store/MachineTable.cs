using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Store;

/// <summary>What a sender has said of which machine it is. A part that it has never given is empty.</summary>
internal sealed record MachineIdentity(string Bed = "", string Device = "", bool SpeaksForMany = false);

internal sealed record MachineRow(
    string Name, ChairId Chair, bool FromSettings, MachineIdentity Identity, string Memory, IReadOnlyList<string> Waiting);

/// <summary>The table <c>machines</c>.</summary>
internal static class MachineTable
{
    public static List<MachineRow> All(Connection db, IReadOnlyList<string> units) => db.Query(
        $"select * from machines where 1 = 1 {Sql.AndUnitIn(units)}",
        row => new MachineRow(
            row.Text("name"),
            row.Chair(),
            row.Flag("from_settings"),
            new MachineIdentity(row.Text("bed"), row.Text("device"), row.Flag("speaks_for_many")),
            row.Text("memory"),
            row.Text("waiting").Split('\n', StringSplitOptions.RemoveEmptyEntries)));

    public static void Save(Connection db, MachineRow machine) => db.Execute($"""
        insert into machines (name_key, name, unit, chair, from_settings, bed, device, speaks_for_many, memory, waiting)
        values ({KeyOf(machine.Name)}, {machine.Name}, {machine.Chair.Unit}, {machine.Chair.Chair}, {machine.FromSettings},
            {machine.Identity.Bed}, {machine.Identity.Device}, {machine.Identity.SpeaksForMany},
            {machine.Memory}, {string.Join('\n', machine.Waiting)})
        on conflict (name_key) do update set
            name = excluded.name, unit = excluded.unit, chair = excluded.chair, from_settings = excluded.from_settings,
            bed = excluded.bed, device = excluded.device, speaks_for_many = excluded.speaks_for_many,
            memory = excluded.memory, waiting = excluded.waiting
        """);

    public static void Remove(Connection db, string name) => db.Execute($"delete from machines where name_key = {KeyOf(name)}");

    private static string KeyOf(string name) => name.ToLowerInvariant();
}
