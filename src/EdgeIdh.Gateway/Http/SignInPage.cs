using System.Net;
using EdgeIdh.Reports;
using Microsoft.AspNetCore.Http;

namespace EdgeIdh.Gateway.Http;

/// <summary>A plain form that needs no script, and shows a stranger nothing of the unit.</summary>
internal static class SignInPage
{
    public const string Route = "/sign-in";
    public const string StyleRoute = "/sign-in.css";

    private const string OwnStyle = """
        main { display: grid; place-items: center; min-height: 100dvh; padding: 1rem; }
        form {
          display: grid; gap: 1rem; width: min(24rem, 100%); padding: 1.75rem;
          border: 1px solid var(--rule); border-radius: .9rem; background: var(--surface);
        }
        h1 { font-size: 1.4rem; }
        label { display: grid; gap: .25rem; font-size: .9rem; font-weight: 600; }
        input {
          width: 100%; height: 3rem; padding: 0 .75rem;
          border: 1px solid var(--edge); border-radius: .5rem; font: 1.1rem var(--font);
        }
        [role="alert"] {
          padding: .6rem .8rem; border-radius: .5rem;
          background: var(--doubt-wash); color: var(--doubt); font-weight: 600;
        }
        """;

    public static string Style { get; } =
        WebPage.SharedFiles().Single(file => file.Path == "shared/theme.css").Text + OwnStyle;

    /// <summary>
    /// A wall screen's bookmark names its unit, and that must last through signing in. Only the query does, so it can
    /// lead nowhere else.
    /// </summary>
    public static string WithQuery(string path, HttpContext context) =>
        path + QueryString.Create(context.Request.Query);

    public static Task WriteAsync(HttpContext context, int status, string user = "", string? fault = null)
    {
        string alert = fault is null ? "" : $"<p role=\"alert\">{WebUtility.HtmlEncode(fault)}</p>";
        string nameFocus = fault is null ? " autofocus" : "";
        string passwordFocus = fault is null ? "" : " autofocus";
        context.Response.StatusCode = status;
        context.Response.ContentType = "text/html; charset=utf-8";
        return context.Response.WriteAsync($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Sign in · EdgeIdh</title>
            <link rel="icon" href="data:,">
            <link rel="stylesheet" href="{StyleRoute}">
            </head>
            <body>
            <main>
            <form method="post" action="{WebUtility.HtmlEncode(WithQuery(Route, context))}">
            <h1>Sign in to EdgeIdh</h1>
            <p class="empty">This screen shows and sounds no alarm until you do.
              The chairs still alarm by themselves.</p>
            {alert}
            <label>Name <input name="user" value="{WebUtility.HtmlEncode(user)}"
              autocomplete="username" autocapitalize="none" spellcheck="false" required{nameFocus}></label>
            <label>Password <input name="password" type="password"
              autocomplete="current-password" required{passwordFocus}></label>
            <button class="primary">Sign in</button>
            </form>
            </main>
            </body>
            </html>

            """);
    }
}
