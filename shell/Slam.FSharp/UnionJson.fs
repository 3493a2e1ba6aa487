namespace Slam.FSharp

open System
open System.Text.Json
open System.Text.Json.Serialization
open Microsoft.FSharp.Reflection

/// Writes a union as its case and that case's fields, which System.Text.Json does not do by itself.
type internal UnionJson<'T>() =
    inherit JsonConverter<'T>()

    override _.Read(_, _, _) =
        raise (NotSupportedException $"{typeof<'T>.Name} is only written.")

    override _.Write(writer, value, options) =
        let write (name: string) (field: obj) =
            let capital = name.Substring(0, 1).ToUpperInvariant() + name.Substring 1
            let policy = Option.ofObj options.PropertyNamingPolicy
            writer.WritePropertyName(policy |> Option.fold (fun text style -> style.ConvertName text) capital)
            JsonSerializer.Serialize(writer, field, options)

        let case, fields = FSharpValue.GetUnionFields(value, typeof<'T>)
        writer.WriteStartObject()
        write "Case" case.Name
        Array.iter2 write (case.GetFields() |> Array.map _.Name) fields
        writer.WriteEndObject()
