using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Mvc;

namespace Actors.Web;

/// <summary>Lets an application that has no reflection-based JSON write problems without listing their type.</summary>
[JsonSerializable(typeof(ProblemDetails))]
internal sealed partial class ProblemJsonContext : JsonSerializerContext;
