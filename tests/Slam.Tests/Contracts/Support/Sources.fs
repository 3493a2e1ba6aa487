/// C# sources as the compiler sees them.
module Slam.Tests.Sources

// The recursion here is only as deep as types and values nest.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

open System
open System.IO
open Microsoft.CodeAnalysis
open Microsoft.CodeAnalysis.CSharp
open Microsoft.CodeAnalysis.CSharp.Syntax

let private assemblies =
    lazy
        [
            for path in (string (AppContext.GetData "TRUSTED_PLATFORM_ASSEMBLIES")).Split Path.PathSeparator ->
                Path.GetFileNameWithoutExtension path, (MetadataReference.CreateFromFile path :> MetadataReference)
        ]

let private implicitUsings =
    "global using System; global using System.Collections.Generic; global using System.IO; "
    + "global using System.Linq; global using System.Threading; global using System.Threading.Tasks;"

/// A library of these files, each a path and a text, over everything that the tests reference.
let compile (name: string) (files: (string * string) list) : CSharpCompilation =
    CSharpCompilation.Create(
        name,
        [
            for path, text in ("", implicitUsings) :: files -> CSharpSyntaxTree.ParseText(text, path = path)
        ],
        [
            for other, reference in assemblies.Value do
                if other <> name then
                    reference
        ],
        CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            nullableContextOptions = NullableContextOptions.Enable
        )
    )

/// A project's C# files, by their paths within it.
let read (project: string) : (string * string) list =
    let root = Path.Combine(repositoryRoot, project)

    [
        for path in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories) |> Array.sort ->
            Path.GetRelativePath(root, path).Replace('\\', '/'), File.ReadAllText path
    ]

/// The names by which another folder can reach into a file: those of its types, of its extension methods, and of the
/// members of partial types. Any other member is reached through a type that somebody had to name.
let private entrances (tree: SyntaxTree) = [
    let rec inPartial (node: SyntaxNode) =
        match node.Parent with
        | :? TypeDeclarationSyntax as owner -> owner.Modifiers.Any SyntaxKind.PartialKeyword
        | :? VariableDeclarationSyntax
        | :? FieldDeclarationSyntax -> inPartial node.Parent
        | _ -> false

    let isExtension (m: MethodDeclarationSyntax) =
        m.ParameterList.Parameters
        |> Seq.exists (fun p -> p.Modifiers.Any SyntaxKind.ThisKeyword)

    for node in tree.GetRoot().DescendantNodes() do
        let reachable () =
            node.Parent :? ExtensionBlockDeclarationSyntax || inPartial node

        match node with
        | :? BaseTypeDeclarationSyntax as t -> t.Identifier.Text
        | :? DelegateDeclarationSyntax as d -> d.Identifier.Text
        | :? MethodDeclarationSyntax as m when isExtension m || reachable () -> m.Identifier.Text
        | :? PropertyDeclarationSyntax as p when reachable () -> p.Identifier.Text
        | :? VariableDeclaratorSyntax as v when reachable () -> v.Identifier.Text
        | _ -> ()
]

/// Each place where a file lies in none of the folders, or uses a folder that comes after its own.
let againstOrder (folders: string list) (library: CSharpCompilation) : string list =
    let trees = [
        for tree in library.SyntaxTrees do
            if tree.FilePath <> "" then
                tree
    ]

    let rank (tree: SyntaxTree) =
        folders
        |> List.tryFindIndex (fun folder -> tree.FilePath.StartsWith(folder + "/", StringComparison.Ordinal))

    // Binding every name would take ten times as long.
    let latest =
        trees
        |> List.collect (fun tree -> [ for name in entrances tree -> name, rank tree ])
        |> List.sortBy snd
        |> Map.ofList

    let laterUses (tree: SyntaxTree) = [
        let (model, own) = (library.GetSemanticModel(tree, false), rank tree)

        for node in tree.GetRoot().DescendantNodes() do
            match node with
            | :? SimpleNameSyntax as name when Option.flatten (latest.TryFind name.Identifier.Text) > own ->
                let bound = model.GetSymbolInfo name

                for symbol in Seq.append (Option.toList (Option.ofObj bound.Symbol)) bound.CandidateSymbols do
                    let homes = [
                        for place in symbol.Locations do
                            if place.IsInSource then
                                place.SourceTree
                    ]

                    if not homes.IsEmpty && homes |> List.forall (fun home -> rank home > own) then
                        let line = name.GetLocation().GetLineSpan().StartLinePosition.Line + 1
                        $"{tree.FilePath}({line}) uses {symbol.Name} of {homes.Head.FilePath}"
            | _ -> ()
    ]

    trees
    |> List.collect (fun tree ->
        if (rank tree).IsNone then
            [ $"{tree.FilePath} lies in no listed folder" ]
        else
            laterUses tree)
    |> List.distinct

/// What the files under a folder of this name, at any depth, call in the library's other files: methods and
/// constructors, as `Type.Method` and `Type.new`, and static properties and fields that are no constants.
let callsOutOf (folder: string) (library: CSharpCompilation) : Set<string> =
    let isInside (tree: SyntaxTree) =
        Array.contains folder (tree.FilePath.Split '/')

    let runs (symbol: ISymbol) =
        match symbol with
        | :? IMethodSymbol -> true
        | :? IPropertySymbol -> symbol.IsStatic
        | :? IFieldSymbol as field -> field.IsStatic && not field.IsConst
        | _ -> false

    set [
        for tree in Seq.filter isInside library.SyntaxTrees do
            let model = library.GetSemanticModel(tree, false)

            for node in tree.GetRoot().DescendantNodes() do
                if node :? SimpleNameSyntax || node :? BaseObjectCreationExpressionSyntax then
                    let bound = model.GetSymbolInfo node

                    for symbol in Seq.append (Option.toList (Option.ofObj bound.Symbol)) bound.CandidateSymbols do
                        if
                            runs symbol
                            && symbol.Locations
                               |> Seq.exists (fun place -> place.IsInSource && not (isInside place.SourceTree))
                        then
                            $"""{symbol.ContainingType.Name}.{symbol.Name.Replace(".ctor", "new")}"""
    ]
