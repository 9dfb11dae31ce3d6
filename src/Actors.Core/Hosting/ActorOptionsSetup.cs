using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;

namespace Actors;

/// <summary>Binds <see cref="ActorOptions"/>, if the application has configuration, and checks them.</summary>
internal sealed class ActorOptionsSetup(IConfiguration? configuration = null)
    : IConfigureOptions<ActorOptions>, IValidateOptions<ActorOptions>
{
    public void Configure(ActorOptions options) => configuration?.GetSection("Actors").Bind(options);

    public ValidateOptionsResult Validate(string? name, ActorOptions options)
    {
        var result = new ValidateOptionsResultBuilder();

        // The upper bound catches "30", which binds as thirty days.
        if (options.RequestTimeout < TimeSpan.FromMilliseconds(1) || options.RequestTimeout >= TimeSpan.FromDays(1))
        {
            result.AddError($"Actors:RequestTimeout is {options.RequestTimeout}, but must be from 1 ms to under a " +
                "day. Write 30 seconds as 00:00:30.");
        }

        AtLeastOne(options.MailboxLimit, nameof(options.MailboxLimit));
        AtLeastOne(options.StashLimit, nameof(options.StashLimit));
        AtLeastOne(options.MaxActive, nameof(options.MaxActive));
        AtLeastOne(options.GroupBacklogLimit, nameof(options.GroupBacklogLimit));
        return result.Build();

        void AtLeastOne(int value, string setting)
        {
            if (value < 1)
            {
                result.AddError($"Actors:{setting} is {value}, but must be at least 1.");
            }
        }
    }
}
