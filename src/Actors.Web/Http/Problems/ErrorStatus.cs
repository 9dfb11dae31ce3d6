namespace Actors.Web;

/// <summary>One call of <see cref="ActorWebBuilder.MapError"/>.</summary>
internal sealed record ErrorStatus(Enum Code, int Status);
