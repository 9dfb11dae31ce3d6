using Actors.Web.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Actors.Web.Tcp;

internal sealed record TcpSettings(TcpActorOptions Options, TimeProvider Time, ILogger Logger, SocketMetrics Metrics)
    : SocketSettings("tcp", Time, Logger, Metrics)
{
    public override ISocketLimits Limits => Options;
}

/// <summary>What all TCP listeners and clients of an application share.</summary>
internal sealed class TcpServices(
    ActorSystem system, IOptions<TcpActorOptions> options, ILogger<TcpActor> logger, SocketMetrics metrics)
{
    public ActorSystem System => system;

    public ConnectionLimit Connections { get; } = new(options.Value.MaxConnections);

    public TcpSettings Defaults { get; } = new(options.Value, system.Time, logger, metrics);

    public static void Register(IServiceCollection services)
    {
        Dialers.Register(services);
        services.AddOptions<TcpActorOptions>().BindConfiguration(TcpActorOptions.Section).ValidateOnStart();
        services.TryAddEnumerable(ServiceDescriptor.Singleton<IValidateOptions<TcpActorOptions>, Validator>());
        services.TryAddSingleton<TcpServices>();
        services.TryAddSingleton(provider =>
            new TcpConnector(provider.GetRequiredService<TcpServices>(), provider.GetRequiredService<Dialers>()));
    }

    sealed class Validator : IValidateOptions<TcpActorOptions>
    {
        public ValidateOptionsResult Validate(string? name, TcpActorOptions options) =>
            options.Check(new OptionFaults($"{TcpActorOptions.Section}:")).ToResult();
    }
}
