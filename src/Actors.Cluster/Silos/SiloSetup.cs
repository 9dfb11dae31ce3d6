using System.Net;
using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Serialization;
using StackExchange.Redis;

namespace Actors.Cluster;

/// <summary>Turns a node's few settings into those of Orleans.</summary>
internal static class SiloSetup
{
    public static void Apply(ISiloBuilder silo, ActorClusterOptions options)
    {
        var endpoint = options.Endpoint;
        silo.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = options.Name);

        // With no gateway, a node has one port, and no Orleans client can connect.
        silo.ConfigureEndpoints(endpoint.Address, endpoint.Port, gatewayPort: 0);
        silo.Configure<ClusterMembershipOptions>(membership => membership.ProbeTimeout = options.ProbeTimeout);
        UseMembership(silo, options);
        if (!string.IsNullOrEmpty(options.Certificate))
        {
            MutualTls.Apply(silo, options.Certificate, options.CertificatePassword);
        }

        silo.AddGrainService<Postbox>().Services
            .AddSerializer(serializer => serializer.AddAssembly(typeof(SiloSetup).Assembly))
            .AddSingleton<PostboxClient>()
            .AddSingleton<Membership>()
            .AddSingleton<ILifecycleParticipant<ISiloLifecycle>>(services => services.GetRequiredService<Membership>())
            .AddSingleton<ClusterTransport, OrleansTransport>()
            .Replace(ServiceDescriptor.Singleton<IFatalErrorHandler, HostStopper>());
    }

    // Orleans' default directory deactivates grains on healthy nodes when another leaves, wiping their actors.
    static void UseMembership(ISiloBuilder silo, ActorClusterOptions options)
    {
        if (string.IsNullOrEmpty(options.Redis))
        {
            silo.UseDevelopmentClustering(new IPEndPoint(options.Endpoint.Address, options.PrimaryPort));
#pragma warning disable ORLEANSEXP003 // Only a development cluster uses it.
            silo.AddDistributedGrainDirectory();
#pragma warning restore ORLEANSEXP003
            return;
        }

        silo.UseRedisClustering(redis => redis.ConfigurationOptions = ConfigurationOptions.Parse(options.Redis));
        silo.UseRedisGrainDirectoryAsDefault(
            redis => redis.ConfigurationOptions = ConfigurationOptions.Parse(options.Redis));
    }
}
