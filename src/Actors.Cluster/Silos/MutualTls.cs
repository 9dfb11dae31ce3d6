using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace Actors.Cluster;

/// <summary>
/// Both ends show a certificate, and trust only the roots in their own file: not the machine's, nor any host name.
/// </summary>
internal static class MutualTls
{
    public static void Apply(ISiloBuilder silo, string path, string? password)
    {
        var certificates = Load(path, password);
        var own = certificates.FirstOrDefault(certificate => certificate.HasPrivateKey);
        if (own is null || !IsTrusted(own, certificates))
        {
            throw new InvalidOperationException(
                $"{ActorClusterOptions.Section}:Certificate must hold a current certificate with its private key, " +
                "and its root if it is not self-signed.");
        }

        silo.UseTls(own, tls =>
        {
            (tls.ClientCertificateMode, tls.RemoteCertificateMode) =
                (RemoteCertificateMode.RequireCertificate, RemoteCertificateMode.RequireCertificate);
            tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = "actors";
            tls.RemoteCertificateValidation = (shown, _, _) => shown is not null && IsTrusted(shown, certificates);
        });
    }

    static X509Certificate2Collection Load(string path, string? password)
    {
        try
        {
            return X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password);
        }
        catch (CryptographicException exception)
        {
            throw new InvalidOperationException(
                $"{ActorClusterOptions.Section}:Certificate is no PKCS #12 file, or CertificatePassword is wrong.",
                exception);
        }
    }

    static bool IsTrusted(X509Certificate2 shown, X509Certificate2Collection known)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(known);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(shown);
    }
}
