using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Tests.Export;
using EdgeIdh.Tests.Gateway;

namespace EdgeIdh.Tests.Hospital;

public sealed class TreatmentTests : IDisposable
{
    private const string Session = $"{Web.Chair}/sessions/s";

    private static readonly DateTimeOffset Started = DateTimeOffset.UtcNow.AddHours(-4);

    private readonly Receiver _receiver = new();
    private int _seq;

    public void Dispose() => _receiver.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task HL7_carries_fluid_and_symptoms_and_every_record_follows_an_amendment(bool postgres)
    {
        await _receiver.StartAsync();
        await using TestGateway gateway =
            await TestGateway.StartAsync(postgres, usual => usual with { Hl7 = new Hl7Settings(_receiver.Url) });
        Store(
            gateway,
            "'type':'session','state':'started','patient_code':'p','source_kind':'hardware'",
            "'type':'treatment','weight_kg':72.4",
            "'type':'cuff','reading':1,'systolic_mmhg':118,'diastolic_mmhg':70,'pulse_bpm':64",
            "'type':'symptom','symptom':'cramp','number':1",
            "'type':'action','action':'saline','volume_ml':200,'number':2",
            "'type':'action','action':'reclined','number':3");
        List<Received> sent = await _receiver.AcceptedAsync(4);
        Assert.Equal(["8480-6 118 F", "75325-1 55300003 F", "saline 200 F", "8347-7 72.4 F"], sent.Select(Describe));
        Assert.Equal(("8867-4", "64", "/min"), (sent[0]["OBX3-3.1"], sent[0]["OBX3-5.1"], sent[0]["OBX3-6.1"]));
        Assert.Equal(HttpStatusCode.Conflict, await AmendAsync(gateway, "'weight_after_kg':70"));

        Store(
            gateway,
            "'type':'symptom','symptom':'cramp','number':1,'withdrawn':true",
            "'type':'treatment','weight_kg':72.4,'weight_after_kg':7.2",
            "'type':'machine','uf_removed_ml':2300",
            "'type':'session','state':'ended'");
        sent = await _receiver.AcceptedAsync(7);
        Assert.Equal(["75325-1 55300003 W", "99741-1 2300 F", "8344-4 7.2 F"], sent[4..].Select(Describe));

        const string Right = "'weight_kg':72.4,'weight_after_kg':70.2,'standing_systolic_mmhg':104";
        Assert.Equal(HttpStatusCode.OK, await AmendAsync(gateway, Right));
        Assert.Equal(HttpStatusCode.OK, await AmendAsync(gateway, Right));
        await gateway.Web.WaitForAsync("/api/v1/hospital", state => (int)state["waiting"]! == 0);
        sent = await _receiver.AcceptedAsync(10);
        Assert.Equal(["8344-4 7.2 W", "8344-4 70.2 F", "8460-8 104 F"], sent[7..].Select(Describe));

        JsonNode entered = (await gateway.Web.GetAsync($"{Session}/treatment"))!;
        Assert.Equal((104, null), ((double?)entered["standing_systolic_mmhg"], (double?)entered["uf_removed_ml"]));
        Hl7.Fhir.Model.Bundle bundle = Export.Fhir.Parse(await TextAsync(gateway, "fhir"));
        Assert.Equal(70.2m, ((Hl7.Fhir.Model.Quantity)bundle.Observations("8344-4").Single().Value!).Value);
        string report = await TextAsync(gateway, "report.html");
        Assert.Contains("\"weight_after_kg\":70.2,\"uf_goal_ml\":null,\"uf_removed_ml\":2300", report);
        JsonNode past = (await gateway.Web.GetAsync("/api/v1/units/u/patient?code=p"))!["items"]![0]!;
        Assert.Equal((70.2, 2300), ((double)past["weight_after_kg"]!, (double)past["uf_removed_ml"]!));
    }

    [Fact]
    public async Task An_amendment_that_could_not_be_kept_whole_is_refused()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        Assert.Equal(HttpStatusCode.NotFound, await AmendAsync(gateway, "'weight_kg':70"));
        Store(gateway, "'type':'session','state':'started'", "'type':'session','state':'ended'");

        string[] wrongs = ["'weight':70", "'weight_kg':'70'", "'weight_kg':700", "'uf_removed_ml':2.4", "'"];
        foreach (string wrong in wrongs)
            Assert.Equal(HttpStatusCode.BadRequest, await AmendAsync(gateway, wrong));
        Assert.Equal(HttpStatusCode.OK, await AmendAsync(gateway, "'weight_kg':70,'uf_goal_ml':null"));
    }

    private static string Describe(Received message) =>
        $"{message["OBX1-3.1"]} {message["OBX1-5.1"]} {message["OBX1-11.1"]}";

    private static Task<string> TextAsync(TestGateway gateway, string route) =>
        gateway.Web.Http.GetStringAsync($"{Session}/{route}", TestContext.Current.CancellationToken);

    private static async Task<HttpStatusCode> AmendAsync(TestGateway gateway, string members) =>
        (await gateway.Web.SendAsync(HttpMethod.Post, $"{Session}/treatment", $"{{{members}}}".Replace('\'', '"')))
            .Status;

    private void Store(TestGateway gateway, params string[] events) => StoreTests.Write(
        gateway, DateTimeOffset.UtcNow,
        [.. events.Select(members => StoreTests.Message("s", ++_seq, members, Started))]);
}
