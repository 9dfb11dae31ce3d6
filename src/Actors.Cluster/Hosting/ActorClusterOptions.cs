using System.Net;

namespace Actors.Cluster;

/// <summary>The settings of one node, bound from the <c>Actors:Cluster</c> configuration section.</summary>
public sealed class ActorClusterOptions
{
    internal const string Section = "Actors:Cluster";

    /// <summary>The name that the nodes of one cluster share. The default is <c>actors</c>.</summary>
    public string Name { get; set; } = "actors";

    /// <summary>The IP address on which this node listens, and the others reach it. The default is 127.0.0.1.</summary>
    public string Address { get; set; } = "127.0.0.1";

    /// <summary>The port on which this node listens. The default is null, for <see cref="PrimaryPort"/>.</summary>
    public int? Port { get; set; }

    /// <summary>
    /// Without <see cref="Redis"/>, the port of the first node, which keeps the membership. The default is 11111.
    /// </summary>
    public int PrimaryPort { get; set; } = 11111;

    /// <summary>
    /// The connection string of the Redis that keeps the membership and the directory. It must persist its data. The
    /// default is null, for a development cluster on one machine.
    /// </summary>
    public string? Redis { get; set; }

    /// <summary>
    /// The path of a PKCS #12 file with this node's certificate and key, which turns on mutual TLS. Other nodes must
    /// show that same self-signed certificate, or one issued by a root that is also in the file.
    /// </summary>
    public string? Certificate { get; set; }

    /// <summary>The password of <see cref="Certificate"/>, if it has one.</summary>
    public string? CertificatePassword { get; set; }

    /// <summary>
    /// Whether a node without a certificate may listen beyond loopback, open to all who reach it. The default is false.
    /// </summary>
    public bool AllowUnencrypted { get; set; }

    /// <summary>
    /// The most JSON that one message, reply or item may take. The default is 1 MiB; from 1 KiB to 64 MiB.
    /// </summary>
    public int MaxMessageBytes { get; set; } = 1024 * 1024;

    /// <summary>
    /// How much may wait for one other node before messages to it are refused. The default is 16 MiB; at least 1 KiB.
    /// </summary>
    public int MaxQueuedBytes { get; set; } = 16 * 1024 * 1024;

    /// <summary>
    /// How long a node has to answer a probe. One that misses three is voted out. Less means a quicker failover, and
    /// more danger for a node that is only slow. The default is 5 s; from 100 ms to a minute.
    /// </summary>
    public TimeSpan ProbeTimeout { get; set; } = TimeSpan.FromSeconds(5);

    internal IPEndPoint Endpoint => new(IPAddress.Parse(Address), Port ?? PrimaryPort);

    internal IEnumerable<string> FindFaults()
    {
        var parsed = IPAddress.TryParse(Address, out var address)
            && !address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any);
        (bool Holds, string Otherwise)[] rules =
        [
            (!string.IsNullOrWhiteSpace(Name), "Name must not be empty."),
            (parsed, $"Address is '{Address}', but must be the IP address at which other nodes reach this one."),
            (Port is null or (> 0 and <= 65535), $"Port is {Port}, but must be from 1 to 65535."),
            (PrimaryPort is > 0 and <= 65535, $"PrimaryPort is {PrimaryPort}, but must be from 1 to 65535."),
            (!parsed || IPAddress.IsLoopback(address!) || !string.IsNullOrEmpty(Certificate) || AllowUnencrypted,
                "Address is beyond loopback, where anyone could join. Set Certificate, or else AllowUnencrypted."),
            (string.IsNullOrEmpty(Certificate) || File.Exists(Certificate),
                $"Certificate names no file: '{Certificate}'."),
            (MaxMessageBytes is >= 1024 and <= 64 << 20,
                $"MaxMessageBytes is {MaxMessageBytes}, but must be from 1 KiB to 64 MiB."),
            (MaxQueuedBytes >= 1024, $"MaxQueuedBytes is {MaxQueuedBytes}, but must be at least 1 KiB."),
            (ProbeTimeout.TotalSeconds is >= 0.1 and <= 60,
                $"ProbeTimeout is {ProbeTimeout}, but must be from 100 ms to a minute."),
        ];
        return rules.Where(rule => !rule.Holds).Select(rule => $"{Section}:{rule.Otherwise}");
    }
}
