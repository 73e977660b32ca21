using System.Text;
using System.Text.Json.Nodes;
using System.Web;
using System.Xml.Linq;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Gateway.Escalations;
using EdgeIdh.Gateway.Settings;

namespace EdgeIdh.Tests.Escalations;

/// <summary>From settings to a request. Each body is read back by a parser of its own kind.</summary>
public sealed class RequestShapeTests
{
    private const string Awkward = "a \"b\" \\ <c>&d=e#f/{unit} é 🙂 +%";

    private static readonly Notice Red = new(
        "id", "ward", "3", "Bay é\r\nX-Evil: 1", "low_pressure", "high", Awkward, DateTimeOffset.UnixEpoch, 61, 1);

    [Fact]
    public async Task By_default_it_is_JSON_with_the_unit_the_chair_the_alarm_its_priority_and_its_reason()
    {
        using HttpRequestMessage request = RequestWith();
        JsonNode body = JsonNode.Parse(await BodyOf(request))!;
        string[] members = ["unit", "chair", "alarm", "priority", "reason"];
        Assert.Equal(["ward", "3", "low_pressure", "high", Awkward], members.Select(name => (string?)body[name]));
        Assert.Equal("application/json", request.Content!.Headers.ContentType!.MediaType);
    }

    [Fact]
    public async Task A_value_is_escaped_for_JSON_XML_a_form_and_an_address()
    {
        string json = await BodyOf(RequestWith(("template", """{"say": "{reason}", "s": {unanswered_s}}""")));
        Assert.Equal(Awkward, (string?)JsonNode.Parse(json)!["say"]);
        Assert.Equal(61, (int)JsonNode.Parse(json)!["s"]!);

        string xml = await BodyOf(RequestWith(("template", "<call say='{reason}'/>"), ("content_type", "text/xml")));
        Assert.Equal(Awkward, XElement.Parse(xml).Attribute("say")!.Value);

        const string Form = "Content-Type: application/x-www-form-urlencoded";
        string form = await BodyOf(RequestWith(("template", "say={reason}&bed={chair}"), ("headers", Form)));
        Assert.Equal(Awkward, HttpUtility.ParseQueryString(form)["say"]);

        Uri url = RequestWith(("", "http://127.0.0.1/{unit}/call?say={reason}")).RequestUri!;
        Assert.Equal("/ward/call", url.AbsolutePath);
        Assert.Equal(Awkward, HttpUtility.ParseQueryString(url.Query)["say"]);
    }

    [Fact]
    public async Task For_ntfy_it_is_a_sentence_with_a_title_and_a_priority_that_a_site_may_lower()
    {
        using HttpRequestMessage request = RequestWith(
            ("", "https://ann:p%40ss@127.0.0.1/topic"), ("format", "ntfy"), ("headers", "Priority: 4,Tags: a, b"));
        Assert.EndsWith($"Low pressure, unanswered for 61 s. {Awkward}", await BodyOf(request));
        Assert.Equal(["X-Title", "Priority", "Tags", "Authorization"], request.Headers.Select(header => header.Key));
        Assert.Equal("a, b", request.Headers.GetValues("Tags").Single());
        Assert.Equal("Basic YW5uOnBAc3M=", request.Headers.Authorization!.ToString());

        string[] word = request.Headers.GetValues("X-Title").Single().Split('?');
        Assert.Equal(["=", "UTF-8", "B"], word[..3]);
        string title = Encoding.UTF8.GetString(Convert.FromBase64String(word[3]));
        Assert.Equal("ward, Bay é  X-Evil: 1: Low pressure", title);
    }

    [Theory]
    [InlineData("", "ftp://host/SECRET", "not a webhook's address")]
    [InlineData("", "https://{unit}.host/SECRET", "not a webhook's address")]
    [InlineData("template", "SECRET {patient_code}", "no placeholder {patient_code}")]
    [InlineData("template", """{"key": "SECRET", "say": {reason}}""", "does not make JSON")]
    [InlineData("headers", "Bearer SECRET", "not a header")]
    [InlineData("headers", "Content-Length: SECRET", "cannot be set")]
    [InlineData("after", "-1", "Give a number from 0")]
    [InlineData("format", "xml", "json, ntfy")]
    public void A_faulty_setting_is_refused_and_its_secret_is_not_quoted(string key, string text, string why)
    {
        string message = Assert.Throws<BadInputException>(() => RequestWith((key, text))).Message;
        Assert.Contains(why, message);
        Assert.DoesNotContain("SECRET", message);
    }

    [Fact]
    public void The_second_receiver_waits_twice_as_long_unless_told_and_never_less_than_the_first()
    {
        (string, string) second = ("second", "http://127.0.0.1/second");
        Assert.Equal([60, 120], Read(second).Select(each => each.After.TotalSeconds));
        Assert.Equal([5, 10], Read(second, ("after_s", "5")).Select(each => each.After.TotalSeconds));
        Assert.Throws<BadInputException>(() => Read(second, ("second_after", "59")));
    }

    private static ReceiverSettings[] Read(params (string Key, string Text)[] settings)
    {
        var values = new SettingValues();
        foreach ((string key, string text) in settings.Prepend(("", "http://127.0.0.1/")))
            values.Add($"escalate_{key}".TrimEnd('_'), text, "a file");
        return EscalationSection.Read(values);
    }

    private static HttpRequestMessage RequestWith(params (string Key, string Text)[] settings) =>
        new RequestShape(Read(settings)[0]).RequestFor(Red);

    private static Task<string> BodyOf(HttpRequestMessage request) => request.Content!.ReadAsStringAsync();
}
