using Actors.Extensibility;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;

namespace Actors;

/// <summary>Binds <see cref="ActorOptions"/>, if the application has configuration, and checks them.</summary>
internal sealed class ActorOptionsSetup(IConfiguration? configuration = null)
    : IConfigureOptions<ActorOptions>, IValidateOptions<ActorOptions>
{
    public void Configure(ActorOptions options)
    {
        if (configuration is not null)
        {
            ActorSettings.RequireKnown<ActorOptions>(configuration, "Actors", "Http", "WebSockets", "Tcp", "Cluster");
            ActorSettings.RequireKnown<ActorStorageOptions>(configuration, "Actors:Storage");
            configuration.GetSection("Actors").Bind(options);
        }
    }

    public ValidateOptionsResult Validate(string? name, ActorOptions options)
    {
        var result = new ValidateOptionsResultBuilder();

        var storage = options.Storage;
        UnderADay(options.RequestTimeout, nameof(options.RequestTimeout), milliseconds: 1);
        UnderADay(options.SlowHandlerThreshold, nameof(options.SlowHandlerThreshold), milliseconds: 4);
        UnderADay(storage.Timeout, $"Storage:{nameof(storage.Timeout)}", milliseconds: 4);
        UnderADay(storage.IdleTimeout, $"Storage:{nameof(storage.IdleTimeout)}", milliseconds: 4);
        UnderADay(storage.AlarmPollInterval, $"Storage:{nameof(storage.AlarmPollInterval)}", milliseconds: 4);
        AtLeastOne(storage.MaxStateBytes, $"Storage:{nameof(storage.MaxStateBytes)}");
        AtLeastOne(options.MailboxLimit, nameof(options.MailboxLimit));
        AtLeastOne(options.StashLimit, nameof(options.StashLimit));
        AtLeastOne(options.MaxActive, nameof(options.MaxActive));
        AtLeastOne(options.GroupBacklogLimit, nameof(options.GroupBacklogLimit));
        return result.Build();

        // The upper bound catches "30", which binds as thirty days.
        void UnderADay(TimeSpan value, string setting, int milliseconds)
        {
            if (value < TimeSpan.FromMilliseconds(milliseconds) || value >= TimeSpan.FromDays(1))
            {
                result.AddError($"Actors:{setting} is {value}, but must be from {milliseconds} ms to under a day. " +
                    "Write 30 seconds as 00:00:30.");
            }
        }

        void AtLeastOne(int value, string setting)
        {
            if (value < 1)
            {
                result.AddError($"Actors:{setting} is {value}, but must be at least 1.");
            }
        }
    }
}
