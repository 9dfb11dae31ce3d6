using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Orleans.Configuration;
using Orleans.Hosting;

namespace Actors.Cluster.Tests;

/// <summary>These register services and start nothing, so no address is bound.</summary>
public sealed class SetupTests
{
    const string Elsewhere = "Address=192.0.2.1";

    [Theory]
    [InlineData("Name= ")]
    [InlineData("Address=localhost")]
    [InlineData("Address=0.0.0.0")]
    [InlineData("Address=::")]
    [InlineData("Port=0")]
    [InlineData("PrimaryPort=65536")]
    [InlineData("Certificate=missing.pfx")]
    [InlineData("MaxMessageBytes=1023")]
    [InlineData("MaxMessageBytes=67108865")]
    [InlineData("MaxQueuedBytes=1023")]
    [InlineData("ProbeTimeout=00:00:00.099")]
    [InlineData("ProbeTimeout=00:01:01")]
    public void A_setting_out_of_its_range_is_refused_by_name(string setting)
    {
        var refusal = Assert.Throws<OptionsValidationException>(() => Register(setting));

        Assert.StartsWith($"Actors:Cluster:{setting.Split('=')[0]} ", Assert.Single(refusal.Failures));
    }

    [Fact]
    public void All_faults_are_reported_together() =>
        Assert.Equal(2, Assert.Throws<OptionsValidationException>(() => Register("Port=0", "Name= ")).Failures.Count());

    [Fact]
    public void An_address_beyond_loopback_needs_a_certificate_or_the_opt_in()
    {
        using var files = new Certificates();

        Assert.Contains(
            "AllowUnencrypted", Assert.Throws<OptionsValidationException>(() => Register(Elsewhere)).Message);
        Assert.NotNull(Register(Elsewhere, "AllowUnencrypted=true"));
        Assert.NotNull(Register(Elsewhere, $"Certificate={files.Save(Certificates.Root("own"))}"));
    }

    [Fact]
    public void A_certificate_that_cannot_be_used_is_refused_with_the_reason()
    {
        using var files = new Certificates();
        var root = Certificates.Root("root");

        Assert.Contains("CertificatePassword", Refusal($"Certificate={files.Save(root)}", "CertificatePassword=wrong"));
        Assert.Contains("private key", Refusal($"Certificate={files.Save(Certificates.Public(root))}"));
        Assert.Contains("its root", Refusal($"Certificate={files.Save(Certificates.Issue(root, "node"))}"));

        static string Refusal(params string[] settings) =>
            Assert.Throws<InvalidOperationException>(() => Register(settings)).Message;
    }

    [Fact]
    public void A_second_call_is_refused() =>
        Assert.Throws<InvalidOperationException>(() => Register().AddCluster(new ConfigurationManager()));

    [Fact]
    public void A_spawnable_name_cannot_be_used_twice() =>
        Assert.Throws<ArgumentException>(() => new ServiceCollection()
        .AddActors()
        .AddCluster(new ConfigurationManager(),
            cluster => cluster.AddSpawnable<Greeter>("a").AddSpawnable<Adder>("a")));

    [Fact]
    public void Each_change_to_Orleans_applies_in_order_after_the_clusters_own_settings()
    {
        ServiceCollection services = [];
        services.AddActors().AddCluster(
            new ConfigurationBuilder().AddCommandLine(["Actors:Cluster:ProbeTimeout=00:00:03"]).Build(),
            cluster => cluster
                .ConfigureOrleans(silo => silo.Configure<ClusterMembershipOptions>(
                    options => options.ProbeTimeout *= 2))
                .ConfigureOrleans(silo => silo.Configure<ClusterMembershipOptions>(
                    options => options.ProbeTimeout += TimeSpan.FromSeconds(1))));
        using var provider = services.BuildServiceProvider();

        var membership = provider.GetRequiredService<IOptions<ClusterMembershipOptions>>().Value;

        Assert.Equal(TimeSpan.FromSeconds(7), membership.ProbeTimeout);
    }

    [Fact]
    public void Orleans_shows_in_one_member_of_the_public_API()
    {
        var members = typeof(ActorCluster).Assembly.GetExportedTypes()
            .Where(type => type.Namespace is "Actors" or "Actors.Cluster")
            .SelectMany(type => type.GetMembers())
            .Where(member => member.ToString().Contains("Orleans.", StringComparison.Ordinal));

        Assert.Equal(nameof(ActorClusterBuilder.ConfigureOrleans), Assert.Single(members).Name);
    }

    static ActorsBuilder Register(params string[] settings) => new ServiceCollection().AddActors().AddCluster(
        new ConfigurationBuilder()
            .AddCommandLine([.. settings.Select(setting => $"Actors:Cluster:{setting}")]).Build());
}
