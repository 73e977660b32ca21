using System.Net.Http.Headers;
using System.Security;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;

namespace EdgeIdh.Gateway.Escalations;

/// <summary>Makes a receiver's request from a notice. Each value is escaped for the place where it lands.</summary>
internal sealed partial class RequestShape
{
    private const string Json = "application/json";
    private const string PlainText = "text/plain; charset=utf-8";
    private const string ContentTypeHeader = "Content-Type";

    // Priority 5 is ntfy's highest.
    private static readonly ReceiverHeader[] NtfyHeaders =
        [new("X-Title", "{title}"), new("X-Priority", "5"), new("X-Tags", "rotating_light")];

    private readonly string _address;
    private readonly string? _template;
    private readonly MediaTypeHeaderValue _contentType;
    private readonly ReceiverHeader[] _headers;

    /// <exception cref="BadInputException">The settings could never make a sound request.</exception>
    public RequestShape(ReceiverSettings settings)
    {
        bool isNtfy = settings.Format == ReceiverFormat.Ntfy;
        _address = settings.Address;
        _template = settings.Template ?? (isNtfy ? "{text}" : null);
        _contentType = ContentTypeOf(settings, _template);

        // ntfy knows each of its headers with and without the prefix, and a site's own outranks ours.
        bool IsGiven(ReceiverHeader usual) =>
            settings.Headers.Any(own => IsNamed(own, usual.Name) || IsNamed(own, usual.Name["X-".Length..]));
        IEnumerable<ReceiverHeader> usualHeaders = isNtfy ? NtfyHeaders.Where(usual => !IsGiven(usual)) : [];
        _headers = [.. usualHeaders, .. settings.Headers.Where(header => !IsNamed(header, ContentTypeHeader))];
        CheckByTrial();
    }

    private bool IsJson => _contentType.MediaType!.EndsWith("json", StringComparison.OrdinalIgnoreCase);

    public HttpRequestMessage RequestFor(Notice notice)
    {
        JsonElement values = ValuesOf(notice);
        var url = new Uri(Fill(_address, values, Uri.EscapeDataString));
        var request = new HttpRequestMessage(HttpMethod.Post, url)
        {
            Content = new ByteArrayContent(Encoding.UTF8.GetBytes(BodyOf(values))),
        };
        request.Content.Headers.ContentType = _contentType;
        foreach (ReceiverHeader header in _headers)
        {
            string value = InAscii(Fill(header.Value, values, text => text.OnOneLine()));
            if (!request.Headers.TryAddWithoutValidation(header.Name, value))
                throw new BadInputException($"The header {header.Name} cannot be set. Leave it out.");
        }

        if (url.UserInfo.Length > 0 && !request.Headers.Contains("Authorization"))
            request.Headers.Authorization = BasicAuthorization(url.UserInfo);
        return request;
    }

    private static JsonElement ValuesOf(Notice notice) =>
        JsonSerializer.SerializeToElement(notice, NoticeJson.Styled.Notice);

    private static bool IsNamed(ReceiverHeader header, string name) =>
        header.Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    private static MediaTypeHeaderValue ContentTypeOf(ReceiverSettings settings, string? template)
    {
        string? header = settings.Headers.FirstOrDefault(each => IsNamed(each, ContentTypeHeader))?.Value;
        string usual = template is null || StartOfJson().IsMatch(template) ? Json : PlainText;
        if (MediaTypeHeaderValue.TryParse(settings.ContentType ?? header ?? usual, out MediaTypeHeaderValue? type))
            return type;
        throw new BadInputException("The content type cannot be read. Give one such as application/json.");
    }

    /// <summary>It makes one pass, so a value that looks like a placeholder stays as it is.</summary>
    private static string Fill(string template, JsonElement values, Func<string, string> escape)
    {
        return Placeholder().Replace(template, match => escape(ValueOf(match.Groups[1].Value)));

        string ValueOf(string name)
        {
            if (values.TryGetProperty(name, out JsonElement value))
                return value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

            string known = string.Join(", ", values.EnumerateObject().Select(member => member.Name));
            throw new BadInputException($"There is no placeholder {{{name}}}. Use any of: {known}.");
        }
    }

    /// <summary>A header holds only ASCII, so anything else goes as an encoded word of RFC 2047.</summary>
    private static string InAscii(string text) =>
        Ascii.IsValid(text) ? text : $"=?UTF-8?B?{Convert.ToBase64String(Encoding.UTF8.GetBytes(text))}?=";

    private static AuthenticationHeaderValue BasicAuthorization(string userInfo)
    {
        string withPassword = userInfo.Contains(':', StringComparison.Ordinal) ? userInfo : $"{userInfo}:";
        byte[] credentials = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(withPassword));
        return new AuthenticationHeaderValue("Basic", Convert.ToBase64String(credentials));
    }

    [GeneratedRegex(@"\{([a-z_]+)\}")]
    private static partial Regex Placeholder();

    [GeneratedRegex("""^\s*(\[\s*)?\{\s*["]""")]
    private static partial Regex StartOfJson();

    private string BodyOf(JsonElement values) =>
        _template is null ? values.GetRawText() : Fill(_template, values, EscapeForBody);

    private string EscapeForBody(string text)
    {
        string type = _contentType.MediaType!.ToLowerInvariant();
        if (IsJson)
            return JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(text);
        if (type.EndsWith("xml", StringComparison.Ordinal) || type == "text/html")
            return SecurityElement.Escape(text.OnOneLine());
        return type == "application/x-www-form-urlencoded" ? Uri.EscapeDataString(text) : text.OnOneLine();
    }

    /// <summary>A slip in a template must show as the gateway starts, and not at the first unanswered alarm.</summary>
    private void CheckByTrial()
    {
        Notice trial = Notice.ForTest(receiver: 1, DateTimeOffset.UnixEpoch);
        RequestFor(trial).Dispose();
        if (!IsJson)
            return;

        try
        {
            JsonDocument.Parse(BodyOf(ValuesOf(trial))).Dispose();
        }
        catch (JsonException)
        {
            // Its own message would quote the template, which may hold a key.
            throw new BadInputException(
                "The template does not make JSON. A placeholder for text needs quotes round it, as in \"{reason}\".");
        }
    }
}
