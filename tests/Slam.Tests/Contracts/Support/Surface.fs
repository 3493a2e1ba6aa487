/// A library's public surface as lines of text, chosen so that a change which breaks a caller removes a line.
module Slam.Tests.Surface

// The recursion here is only as deep as types and values nest.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

open System
open System.Globalization
open System.Reflection
open Microsoft.FSharp.Reflection

let private everything =
    BindingFlags.Public
    ||| BindingFlags.NonPublic
    ||| BindingFlags.Instance
    ||| BindingFlags.Static

let private commas (parts: string seq) = String.concat ", " parts

let private flags (named: (bool * string) list) =
    String.concat "" [
        for isSet, name in named do
            if isSet then
                name + " "
    ]

let private has (name: string) (attributes: CustomAttributeData seq) =
    attributes
    |> Seq.exists (fun attribute -> attribute.AttributeType.Name = name + "Attribute")

let private literal (value: obj) =
    if isNull value then
        "null"
    else
        Convert.ToString(value, CultureInfo.InvariantCulture)

let rec private nameOf (t: Type) : string =
    if t.IsGenericParameter then
        t.Name
    elif t.HasElementType then
        nameOf (t.GetElementType()) + t.Name.Substring(t.GetElementType().Name.Length)
    else
        (if t.IsNested then nameOf t.DeclaringType + "." else "")
        + t.Name.Split('`')[0]
        + (if t.IsGenericType then
               $"<{commas (Seq.map nameOf (t.GetGenericArguments()))}>"
           else
               "")

let private constraints (parameters: Type array) =
    String.concat "" [
        for parameter in parameters do
            let bounds = Array.map nameOf (parameter.GetGenericParameterConstraints())

            if
                bounds.Length > 0
                || parameter.GenericParameterAttributes <> GenericParameterAttributes.None
            then
                $" where {parameter.Name}: {parameter.GenericParameterAttributes} {commas bounds}"
    ]

let private isVisible (m: MethodBase) =
    m.IsPublic || m.IsFamily || m.IsFamilyOrAssembly

let private typeOf (p: ParameterInfo) =
    let mayBeNull =
        not p.ParameterType.IsValueType
        && NullabilityInfoContext().Create(p).ReadState = NullabilityState.Nullable

    nameOf p.ParameterType + (if mayBeNull then "?" else "")

let private parameter (p: ParameterInfo) =
    flags [
        p.IsOut, "out"
        has "ParamArray" p.CustomAttributes || has "ParamCollection" p.CustomAttributes, "params"
    ]
    + $"{typeOf p} {p.Name}"
    + (if p.IsOptional then
           " = " + literal p.RawDefaultValue
       else
           "")

/// An F# function's arguments, as `1 -> 2` for one and then a pair.
let private currying (m: MethodBase) =
    match m.GetCustomAttribute<CompilationArgumentCountsAttribute>() |> Option.ofObj with
    | Some groups -> " curried " + String.concat " -> " (Seq.map string groups.Counts)
    | None -> ""

let private signature (m: MethodBase) =
    let parameters = commas (Seq.map parameter (m.GetParameters()))

    match m with
    | :? MethodInfo as m ->
        let generics = m.GetGenericArguments()

        flags [
            not m.IsPublic, "protected"
            m.IsStatic, "static"
            m.IsVirtual && not m.IsFinal && not m.ReflectedType.IsSealed, "virtual"
            has "Extension" m.CustomAttributes, "extension"
            m.ReturnParameter.GetRequiredCustomModifiers()
            |> Array.exists (fun t -> t.Name = "IsExternalInit"),
            "init"
        ]
        + m.Name
        + (if generics.Length > 0 then
               $"<{commas (Seq.map nameOf generics)}>"
           else
               "")
        + $"({parameters}) -> {typeOf m.ReturnParameter}{constraints generics}{currying m}"
    | _ -> (if m.IsPublic then "" else "protected ") + $"new({parameters})"

let private kind (t: Type) =
    flags [
        for name in [ "RequireQualifiedAccess"; "AutoOpen"; "Obsolete" ] -> has name t.CustomAttributes, name
    ]
    + (if t.IsEnum then
           "enum of " + nameOf (Enum.GetUnderlyingType t)
       elif t.IsInterface then
           "interface"
       elif t.IsValueType then
           "struct"
       elif t.IsAbstract && t.IsSealed then
           "static class"
       else
           flags [ t.IsAbstract, "abstract"; t.IsSealed, "sealed" ] + "class")
    + constraints (t.GetGenericArguments())

/// What a caller must spell out in full. Each such list is one line, so that an addition to it removes that line.
let private closedLists (t: Type) = [
    let names (members: MemberInfo seq) = members |> Seq.map _.Name |> commas

    if FSharpType.IsRecord t then
        $"record fields: [{names (Seq.cast (FSharpType.GetRecordFields t))}]"
    elif FSharpType.IsUnion t then
        $"union cases: [{commas (FSharpType.GetUnionCases t |> Seq.map _.Name)}]"
    elif t.GetConstructors().Length > 0 then
        let required =
            t.GetMembers()
            |> Array.filter (fun m -> has "RequiredMember" m.CustomAttributes)

        $"required members: [{names (Seq.sortBy (fun (m: MemberInfo) -> m.Name) required)}]"

    let abstracts = t.GetMethods everything |> Array.filter _.IsAbstract

    // An abstract member that users cannot see keeps them from inheriting at all.
    if t.IsAbstract && not t.IsSealed && abstracts |> Array.forall isVisible then
        $"abstract members: [{commas (abstracts |> Seq.map signature |> Seq.sort)}]"
]

let private members (t: Type) = [
    for m in t.GetMembers everything do
        match m with
        | _ when m.DeclaringType.Assembly <> t.Assembly -> ()
        | :? MethodBase as m when m.IsPublic || (isVisible m && not t.IsSealed) -> signature m
        | :? FieldInfo as f when f.IsPublic && f.IsLiteral -> $"const {f.Name} = {literal (f.GetRawConstantValue())}"
        | :? FieldInfo as f when f.IsPublic && not f.IsSpecialName ->
            flags [ f.IsStatic, "static"; f.IsInitOnly, "readonly" ]
            + $"{f.Name}: {nameOf f.FieldType}"
        | _ -> ()
]

let private supertypes (t: Type) = [
    for parent in Seq.append (Option.toList (Option.ofObj t.BaseType)) (t.GetInterfaces()) do
        if parent.IsVisible && parent <> typeof<obj> && not t.IsEnum then
            $"is {nameOf parent}"
]

/// The facts about one type, without its name.
let factsOf (t: Type) : string list =
    kind t :: List.sort (supertypes t @ closedLists t @ members t)

/// A line for each public type, followed by an indented line for each fact about it.
let describe (library: Assembly) : string list = [
    for t in library.GetExportedTypes() |> Array.sortBy _.FullName do
        $"{t.Namespace}.{nameOf t}"

        for fact in factsOf t do
            "  " + fact
]

/// The facts of the first description that the second lacks, each after the name of its type.
let lost (released: string seq) (current: string seq) : string list =
    let facts (lines: string seq) =
        lines
        |> Seq.scan
            (fun (owner, _) line ->
                if line.StartsWith ' ' then
                    owner, Some(owner + ":" + line)
                else
                    line, None)
            ("", None)
        |> Seq.choose snd

    facts released |> Seq.except (facts current) |> List.ofSeq
