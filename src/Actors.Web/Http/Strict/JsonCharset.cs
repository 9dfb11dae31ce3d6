using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Actors.Web;

/// <summary>Makes a JSON body UTF-8 before it is bound, whatever its charset or byte-order mark.</summary>
/// <remarks>
/// Left alone, the framework answers 500 to a quoted or unknown charset, and reads only UTF-8's byte-order mark.
/// </remarks>
internal static class JsonCharset
{
    public static async ValueTask NormalizeAsync(HttpRequest request)
    {
        var encoding = Encoding.UTF8;
        if (request.ContentType is not ("application/json" or "application/json; charset=utf-8"))
        {
            if (!request.HasJsonContentType() || !MediaTypeHeaderValue.TryParse(request.ContentType, out var type))
            {
                return;
            }

            encoding = type.Charset.HasValue ? Find(HeaderUtilities.RemoveQuotes(type.Charset).ToString()) : encoding;
            request.ContentType = type.MediaType.Value;
        }

        try
        {
            var start = (await request.BodyReader.ReadAsync(request.HttpContext.RequestAborted)).Buffer;

            // The marks of UTF-16 and UTF-32 begin with one of these, and JSON in UTF-8 never does.
            var marked = start.FirstSpan is [0xFF or 0xFE or 0x00, ..];
            request.BodyReader.AdvanceTo(start.Start);
            if (marked || encoding.CodePage != Encoding.UTF8.CodePage)
            {
                await TranscodeAsync(request, encoding);
            }
        }
        catch (IOException failure)
        {
            throw new ActorException(BodyErrors.For(request.HttpContext, failure));
        }
        catch (DecoderFallbackException)
        {
            throw new ActorException(new(RequestError.MalformedJson, $"The body is not valid {encoding.WebName}."));
        }
    }

    // The server's limit on bodies bounds this copy. A byte-order mark overrules the declared charset.
    static async Task TranscodeAsync(HttpRequest request, Encoding declared)
    {
        using var text = new StreamReader(
            request.BodyReader.AsStream(leaveOpen: true), declared, detectEncodingFromByteOrderMarks: true);
        var body = Encoding.UTF8.GetBytes(await text.ReadToEndAsync(request.HttpContext.RequestAborted));
        request.Body = new MemoryStream(body, writable: false);
        request.ContentLength = body.Length;
    }

    static Encoding Find(string charset)
    {
        var (encoder, decoder) = (EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(charset, encoder, decoder)
                ?? Encoding.GetEncoding(charset, encoder, decoder);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw new ActorException(
                new(RequestError.UnsupportedMediaType, $"The charset '{charset}' is not supported. Send UTF-8."));
        }
    }
}
