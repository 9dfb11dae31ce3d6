namespace Actors;

/// <summary>A one-way message: sent with <c>Send</c>, handled with <c>On</c>.</summary>
/// <typeparam name="TActor">The actor that handles it, or an interface that several actors implement.</typeparam>
public interface IMessage<in TActor>;
