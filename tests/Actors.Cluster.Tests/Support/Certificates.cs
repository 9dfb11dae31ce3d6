using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Actors.Cluster.Tests;

/// <summary>Makes certificates, and keeps their files until it is disposed.</summary>
sealed class Certificates : IDisposable
{
    readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public static X509Certificate2 Root(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    public static X509Certificate2 Issue(X509Certificate2 root, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256)
            .Create(root, root.NotBefore, root.NotAfter, Guid.NewGuid().ToByteArray())
            .CopyWithPrivateKey(key);
    }

    public static X509Certificate2 Public(X509Certificate2 certificate) =>
        X509CertificateLoader.LoadCertificate(certificate.RawData);

    public string Save(params X509Certificate2[] certificates)
    {
        var path = Path.Combine(folder.FullName, $"{Guid.NewGuid()}.pfx");
        File.WriteAllBytes(path, new X509Certificate2Collection(certificates).Export(X509ContentType.Pkcs12));
        return path;
    }

    public void Dispose() => folder.Delete(recursive: true);
}
