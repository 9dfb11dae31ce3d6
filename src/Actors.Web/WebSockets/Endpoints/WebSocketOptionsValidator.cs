using Actors.Web.Sockets;
using Microsoft.Extensions.Options;

namespace Actors.Web.WebSockets;

internal sealed class WebSocketOptionsValidator : IValidateOptions<WebSocketActorOptions>
{
    public ValidateOptionsResult Validate(string? name, WebSocketActorOptions options) =>
        Check(options, new OptionFaults($"{WebSocketActorOptions.Section}:")).ToResult();

    public static OptionFaults Check(WebSocketActorOptions options, OptionFaults faults)
    {
        var longest = OptionFaults.LongestWait;
        faults.Check(options);
        faults.InRange(nameof(options.MaxConnections), options.MaxConnections, 1, int.MaxValue);
        faults.InRange(nameof(options.KeepAliveInterval), options.KeepAliveInterval, TimeSpan.Zero, longest);
        faults.InRange(nameof(options.KeepAliveTimeout), options.KeepAliveTimeout, TimeSpan.Zero, longest);
        foreach (var entry in options.AllowedOrigins.Where(entry => !OriginPolicy.IsValidEntry(entry)))
        {
            faults.Add(nameof(options.AllowedOrigins), $"holds '{entry}', which is not * or like https://example.com");
        }

        return faults;
    }
}
