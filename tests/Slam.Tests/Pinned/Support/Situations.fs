/// The inputs whose outputs are pinned. They are drawn without Slam, so that a change to its simulation cannot move them.
module Slam.Tests.Situations

open System
open System.IO

type Variant =
    | Plain
    | Groups
    | Steps
    | Survey

type Situation = {
    Name: string
    Attributes: int
    Persons: int
    /// The flags that choose the model.
    Flags: string list
    Variant: Variant
    Seed: int
}

let situations = [
    let kinds = [
        "list", 3, 400, [ "--population"; "patterns"; "--model"; "gdina" ]
        "small-network", 4, 500, [ "--population"; "network" ]
        "large-network", 11, 500, [ "--population"; "network" ]
        "ability", 3, 500, [ "--general-ability" ]
    ]

    for k, (kind, attributes, persons, flags) in List.indexed kinds do
        for v, variant in List.indexed [ Plain; Groups; Steps; Survey ] do
            // 0.2.0 refuses groups with the general ability.
            if (kind, variant) <> ("ability", Groups) then
                {
                    Name = $"{kind}-{(string variant).ToLowerInvariant()}"
                    Attributes = attributes
                    Persons = persons
                    Flags = flags
                    Variant = variant
                    Seed = 10 * k + v
                }
]

/// Each item's steps, and each step's attributes. An attribute has two items alone, and one with the next attribute.
let private itemsOf (situation: Situation) = [
    for k in 0 .. situation.Attributes - 1 do
        let next = (k + 1) % situation.Attributes
        [ [ k ] ]
        [ [ k ] ]

        if situation.Variant = Steps then
            [ [ k ]; [ next ] ]
        else
            [ [ k; next ] ]
]

/// One person's scores. Mastery follows an ability, and A1 is a prerequisite of A2.
let private drawScores (situation: Situation) (random: Random) (mean: float) =
    let ability = mean + Seq.sum (Seq.init 12 (fun _ -> random.NextDouble() - 0.5))

    let holds (odds: float) =
        random.NextDouble() < 1.0 / (1.0 + exp -odds)

    let has =
        Array.init situation.Attributes (fun k -> holds (1.2 * ability + 0.6 - 0.4 * float (k % 3)))

    has[1] <- has[1] && has[0]

    let slope =
        if List.contains "--general-ability" situation.Flags then
            0.5
        else
            0.0

    let passes (step: int list) =
        holds ((if List.forall (Array.get has) step then 2.2 else -1.9) + slope * ability)

    [
        for steps in itemsOf situation ->
            if random.NextDouble() < 0.03 then
                ""
            else
                string (List.takeWhile passes steps).Length
    ]

/// Writes q.csv, all.csv, few.csv with the first persons, and pairs.csv with items to predict for them and a stranger.
let writeInputs (situation: Situation) (folder: string) =
    let write name (rows: string list list) =
        File.WriteAllLines(Path.Combine(folder, name), List.map (String.concat ",") rows)

    let random = Random situation.Seed
    let items = List.mapi (fun j steps -> $"I{j + 1}", steps) (itemsOf situation)
    let attributes = [ 0 .. situation.Attributes - 1 ]

    let stepped (cell: string) =
        if situation.Variant = Steps then [ cell ] else []

    write "q.csv" [
        "item" :: stepped "step" @ [ for k in attributes -> $"A{k + 1}" ]
        for name, steps in items do
            for s, step in List.indexed steps do
                name :: stepped $"{s + 1}"
                @ [ for k in attributes -> if List.contains k step then "1" else "0" ]
    ]

    // The columns about person i, and the mean of that person's ability.
    let about (i: int) =
        match situation.Variant with
        | Groups -> [ ("school", (if i % 2 = 0 then "north" else "south")) ], 0.4 - 0.8 * float (i % 2)
        | Survey ->
            [ "weight", $"{2 + i % 3}"; "cluster", $"c{i % 50}"; "stratum", $"s{i % 5}" ], 0.15 * float (i % 50 % 7 - 3)
        | Plain
        | Steps -> [], 0.0

    let rows = [
        "id" :: List.map fst (fst (about 0)) @ List.map fst items
        for i in 0 .. situation.Persons - 1 do
            let columns, mean = about i
            $"p{i + 1}" :: List.map snd columns @ drawScores situation random mean
    ]

    write "all.csv" rows
    write "few.csv" (List.take 13 rows)

    write "pairs.csv" [
        [ "id"; "item"; "response" ]
        for i, person in List.indexed [ "p1"; "p2"; "p3"; "p4"; "stranger" ] do
            for j in 1..3 do
                [ person; $"I{i + j}"; $"{(i + j) % 2}" ]
    ]

let commands = [ "fit"; "score"; "predict"; "diagnose" ]

/// The arguments of a command on the inputs in `folder`. All but `fit` start from the saved fit.
let arguments (situation: Situation) (folder: string) (saved: string) (command: string) =
    let path name = Path.Combine(folder, name)

    let only variant flags =
        if situation.Variant = variant then flags else []

    [
        command
        match command with
        | "fit" ->
            yield! [ path "all.csv"; "--q"; path "q.csv" ] @ situation.Flags
            yield! only Steps [ "--partial-credit" ] @ only Groups [ "--free"; "I1" ]
        | "score" -> yield! [ saved; path "few.csv"; "--person-fit" ]
        | "predict" -> yield! [ saved; path "few.csv"; "--for"; path "pairs.csv" ]
        | _ -> yield! [ saved; path "all.csv" ]
        yield! only Groups [ "--group"; "school" ]
        yield!
            only Survey [
                "--sampling-weights"
                "weight"
                "--cluster"
                "cluster"
                "--strata"
                "stratum"
            ]
        yield! [ "--id"; "id"; "--json"; "--quiet"; "--threads"; "1" ]
    ]
