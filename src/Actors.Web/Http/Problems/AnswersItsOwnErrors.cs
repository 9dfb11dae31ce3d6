namespace Actors.Web;

/// <summary>
/// Names a handler that needs no <see cref="ProblemBoundary"/>, which each of its open sockets would keep in memory.
/// Once a filter is wrapped around it, the endpoint's handler is another, and gets one.
/// </summary>
internal sealed record AnswersItsOwnErrors(Delegate Handler);
