namespace Actors.Web;

/// <summary>What can be wrong with an HTTP request, apart from the errors of the actor that it is for.</summary>
public enum RequestError
{
    /// <summary>The actor's reply was null (404).</summary>
    NotFound,

    /// <summary>The body is not JSON (400).</summary>
    MalformedJson,

    /// <summary>A field of the body is missing, null, repeated or of the wrong type (400).</summary>
    InvalidField,

    /// <summary>A route, query or header value, or the body as a whole, is missing or unreadable (400).</summary>
    InvalidParameter,

    /// <summary>The body is over a limit (413).</summary>
    BodyTooLarge,

    /// <summary>The route does not take the body's content type, or its charset is unknown (415).</summary>
    UnsupportedMediaType,

    /// <summary>The route answers with a stream, and the request accepts neither of its formats (406).</summary>
    NotAcceptable,

    /// <summary><see cref="ActorHttpOptions.MaxStreams"/> streams are open (503).</summary>
    TooManyStreams,

    /// <summary>The token or cookie that opened a stream has expired (401).</summary>
    AuthenticationExpired,

    /// <summary>The route's <see cref="ResponderChannel"/> is full (503).</summary>
    QueueFull,
}
