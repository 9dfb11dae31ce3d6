using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Actors.Extensibility;

namespace Actors;

/// <summary>A registered type. Its number is a hash of its name.</summary>
/// <param name="Type">The type.</param>
/// <param name="Id">What stands for it on the wire.</param>
/// <param name="Answer">The type of its reply or its items, if it declares one.</param>
internal sealed record WireType(Type Type, ulong Id, Type? Answer);

/// <summary>
/// Writes and reads values as a number and JSON. The number only ever picks among the registered types, so nothing from
/// the network names a type to load. A reply or an item may also be of the type that its request declares.
/// </summary>
internal sealed class WireTypes
{
    const ulong Null = 0;
    const ulong Declared = 1;

    static readonly Type[] BuiltIn =
    [
        typeof(string), typeof(bool), typeof(int), typeof(long), typeof(double), typeof(decimal), typeof(Guid),
        typeof(DateTimeOffset), typeof(TimeSpan), typeof(byte[]), typeof(ActorRef), typeof(ActorError), typeof(Down),
        typeof(Exited), typeof(SystemError), typeof(ExitReason), typeof(AlarmDue), typeof(StopOrder),
        typeof(WatchOrder),
        typeof(LinkOrder), typeof(EnqueueOrder), typeof(Probe),
    ];

    // By a type's handle, which is quicker to hash than the type.
    readonly FrozenDictionary<nint, WireType> byType;
    readonly FrozenDictionary<ulong, WireType> byId;
    readonly ConcurrentDictionary<nint, Codec> codecs = [];
    readonly Network network;

    public WireTypes(Network network, WireContract contract)
    {
        this.network = network;
        var types = BuiltIn.Union(contract.Types)
            .Select(type => new WireType(type, IdOf(NameOf(type)), AnswerOf(type))).ToList();
        if (types.GroupBy(type => type.Id).FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw new InvalidOperationException(
                $"{string.Join(" and ", clash.Select(same => same.Type))} have the same name on the wire. " +
                "Change a [WireName].");
        }

        byType = types.ToFrozenDictionary(type => type.Type.TypeHandle.Value);
        byId = types.ToFrozenDictionary(type => type.Id);
        ReplyAdapters = [.. contract.ReplyAdapters];
        Json = new(network.System.Json) { Converters = { new WireConverters(network) } };
        contract.Converters.ToList().ForEach(Json.Converters.Add);
        Json.MakeReadOnly();
    }

    public JsonSerializerOptions Json { get; }

    public Func<object, Task<object>?>[] ReplyAdapters { get; }

    public static string NameOf(Type type) => type.GetCustomAttribute<WireNameAttribute>()?.Name ?? type.ToString();

    public static ulong IdOf(string name) =>
        BinaryPrimitives.ReadUInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes(name)));

    public WireType? Find(Type type) => byType.TryGetValue(type.TypeHandle.Value, out var found) ? found : null;

    public WireType? Find(ulong id) => byId.TryGetValue(id, out var found) ? found : null;

    /// <summary>Returns why not, if the value cannot travel. The frame is then of no use.</summary>
    public ActorError? TryWrite(FrameWriter frame, object? value, Type? declared = null)
    {
        if (value is null)
        {
            frame.Write((long)Null);
            return null;
        }

        var type = value.GetType();
        try
        {
            var registered = type == declared ? null : Find(type);
            if (registered is null && !CanStandFor(declared, type))
            {
                return RemoteErrors.Unregistered(type);
            }

            frame.Write((long)(registered?.Id ?? Declared));
            using var _ = PromiseConverter.Use(frame.Peer);
            var length = frame.Write(value, CodecOf(registered?.Type ?? declared!));
            return length > network.Transport.MaxMessageBytes ? RemoteErrors.TooLarge(length) : null;
        }
        catch (Exception exception)
        {
            return (exception as ActorException)?.Error ?? RemoteErrors.BadJson(type, exception);
        }
    }

    public Result<object?> Read(ref FrameReader frame, Peer from, Type? declared = null)
    {
        var id = (ulong)frame.ReadLong();
        if (id == Null)
        {
            return default;
        }

        var json = frame.ReadBlock();
        if ((id == Declared ? declared : Find(id)?.Type) is not { } type)
        {
            return RemoteErrors.UnknownType;
        }

        try
        {
            using var _ = PromiseConverter.Use(from);
            return json.Length > network.Transport.MaxMessageBytes
                ? RemoteErrors.TooLarge(json.Length)
                : new Result<object?>(CodecOf(type).Read(json));
        }
        catch (Exception exception)
        {
            return (exception as ActorException)?.Error ?? RemoteErrors.BadJson(type, exception);
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A cluster is not trimmed.")]
    static Type? AnswerOf(Type type) => type.GetInterfaces()
        .FirstOrDefault(face => face.IsGenericType && face.GetGenericTypeDefinition() is var open
            && (open == typeof(IHasReply<>) || open == typeof(IHasItems<>)))
        ?.GenericTypeArguments[0];

    Codec CodecOf(Type type) => codecs.TryGetValue(type.TypeHandle.Value, out var codec)
        ? codec
        : codecs[type.TypeHandle.Value] = Codec.For(Json.GetTypeInfo(type));

    /// <summary>Written as a plain base class, a value would lose its own members without a word.</summary>
    bool CanStandFor(Type? declared, Type actual) =>
        declared == actual || Nullable.GetUnderlyingType(declared ?? actual) == actual
        || (declared is not null && declared != typeof(object) && declared.IsAssignableFrom(actual)
            && Json.GetTypeInfo(declared) is not { Kind: JsonTypeInfoKind.Object, PolymorphismOptions: null });
}
