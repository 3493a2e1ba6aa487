/// Slam's values as small text tables. Long tables are cut short, and no locale changes them.
[<RequireQualifiedAccess>]
module Slam.FSharp.Show

open System
open Slam.Core
open Slam.Shell
open Slam.FSharp.TextTables

/// Q, with a row for each item.
let q (matrix: QMatrix) : string =
    grid "Q" matrix.AttributeNames (matrix.ItemNames.ToArray()) (fun item -> matrix.Rows[item].Has)

/// Γ, with a row for each item and a column for each pattern.
let gamma (matrix: GammaMatrix) : string =
    grid "Γ" (Seq.map string matrix.Patterns) (matrix.Q.ItemNames.ToArray()) (fun item pattern ->
        matrix.IsCapable(item, pattern))

/// A model's patterns with their shares, the most common first.
let model (value: SlamModel) : string =
    let rows =
        Seq.zip value.Patterns value.Proportions
        |> Seq.sortByDescending snd
        |> Array.ofSeq

    let shares = [| for _, share in rows -> $"%.3f{share}" |]
    grid "Share" value.Q.AttributeNames shares (fun row -> (fst rows[row]).Has)

/// The prerequisites, one a line, and then the groups that have none.
let hierarchy (value: NamedHierarchy) : string =
    let name = String.concat ", "
    let linked = value.Edges |> List.collect (fun edge -> [ edge.Before; edge.After ])

    let rows = [|
        for edge in value.Edges do
            [
                name edge.Before
                name edge.After
                (if edge.ImpliedByQ then "implied by Q" else "")
            ]
        for group in List.except linked value.Groups do
            [ name group; ""; "" ]
    |]

    table [ "First"; "Then"; "" ] rows.Length (Array.get rows)

/// The tested orders, one a line.
let prerequisites (orders: NamedPrerequisite list) : string =
    tableOf [ "First"; "Then"; "Exceptions"; "Status" ] orders (fun _ order -> [
        order.First
        order.Then
        number order.Exceptions
        string order.Status
    ])

/// Each attribute of a network, with the share of persons who master it.
let network (value: NetworkModel) : string =
    let names, mastery = value.Q.AttributeNames, value.Network.Mastery()

    tableOf [ "Attribute"; "Mastery"; "Intercept"; "Slope"; "Leak"; "Parents" ] value.Network.Nodes (fun k node -> [
        names[k]
        yield! List.map number [ mastery[k]; node.Intercept; node.Slope; node.Leak ]
        String.concat ", " [ for parent in node.Parents -> names[parent] ]
    ])

let private warning (value: Warning) =
    $"Warning ({value.Code}): {value.Message}"

let private overview (value: Fit) (warnings: Warning seq) =
    lines [
        string value
        if value.Groups.Count > 1 then
            tableOf [ "Group"; "Persons"; "Mastery" ] value.Groups (fun _ group -> [
                group.Name
                string group.Persons
                some [ for one in group.Mastery() -> number one.Share ]
            ])

            "\nOf everybody together:"
        match Fit.prerequisites value with
        | Ok [] -> "The fit shows no prerequisite."
        | Ok orders -> prerequisites orders + "\n"
        | Error _ -> ()
        match Fit.network value with
        | Some whole -> network whole
        | None when value.Model.Patterns.Count = 0 ->
            tableOf [ "Skill"; "Learners"; "At first"; "Now"; "Status" ] (Tracing.skills value) (fun k (name, skill) -> [
                name
                string skill.Learners
                number skill.AtFirst
                number skill.Now
                string (value.MasteryFindings()[k]).Status
            ])
        | None ->
            model value.Model

            (if value.Prerequisites.IsAvailable then
                 "\nThe paper's reading:"
             else
                 "")

            hierarchy (Fit.hierarchy value)
        yield! Seq.map warning warnings
    ]

/// A fit's patterns or network, prerequisites and warnings.
let fit (value: Fit) : string = overview value value.Warnings

/// The text that `slam fit` prints, with its last line ended.
let summary (value: Analysis) : string = value.Summary()

/// The conclusion and each condition's answer.
let verdict (judgement: Judgement) : string =
    let report = judgement.Report

    let rows = [|
        for name, result in
            [
                "A and B", report.ConditionsAB
                "C", report.ConditionC
                "A* and B*", report.GenericAB
                "A** and B**", report.GenericQ
            ] -> [ name; string result.Verdict; result.Reason ]
    |]

    lines [
        string report
        table [ "Condition"; "Verdict"; "Reason" ] rows.Length (Array.get rows)
    ]

/// Each claim with what the verifier found.
let verification (value: Verification) : string =
    lines [
        string value
        tableOf [ "Claim"; "Status"; "Why" ] value.Claims (fun _ claim -> [
            claim.Name
            string claim.Status
            claim.Reason
        ])
    ]

/// Each item's model and its chances of a right answer, from the group with no attribute to the one with all.
let items (value: ItemParameters) : string =
    let test = value.Measurement

    tableOf [ "Item"; "Model"; "Chances" ] test.Q.ItemNames (fun item name -> [
        name
        test.Models[item].Name
        some (Seq.map number (value.Probabilities item))
    ])

let private patterns (heading: string) (values: AttributePattern seq) =
    tableOf [ heading ] values (fun _ pattern -> [ string pattern ])

/// The items to add, and the verdict with them.
let advice (value: Advice) : string =
    lines [ patterns "Add items requiring" value.Items; string value.Confirmation ]

let private modelFit (value: ModelFit) =
    lines [
        match Reported.toResult value.M2 with
        | Ok m2 -> $"M2 %.2f{m2.Statistic} on {m2.DegreesOfFreedom} df, p %.4f{m2.P}; RMSEA2 {number m2.Rmsea2}"
        | Error _ -> $"M2 {value.M2}"
        $"SRMSR {figure value.Srmsr}"
        $"SRMSR by chance: up to {figure value.SrmsrByChance}"
    ]

let private accuracy (value: ClassificationAccuracy) =
    if value.Withheld = "" then
        $"Accuracy {number value.Test}, of the class {number value.Class}; by attribute {some (Seq.map number value.Attributes)}"
    else
        $"Accuracy not available: {value.Withheld}"

let private errors (values: Reported<float> seq) =
    some [ for value in values -> if value.IsAvailable then number value.Value else "-" ]

let private standardErrors (value: StandardErrors) =
    lines [
        tableOf [ "Item"; "Standard errors" ] value.Probabilities (fun item row -> [ string item; errors row ])
        $"Of the shares: {errors value.Proportions}"
    ]

let private itemFit (value: ItemFit) =
    tableOf [ "Item"; "RMSD" ] value.Rmsd (fun item rmsd -> [ string item; figure rmsd ])

let private groups (value: GroupDiagnosis) =
    lines [
        string value
        tableOf [ "Attribute"; "Groups"; "Difference"; "Standard error" ] value.Differences (fun _ one -> [
            string one.Attribute
            $"{one.Group} less {one.Reference}"
            number one.Difference
            figure one.StandardError
        ])
        if value.Flagged.Count > 0 then
            tableOf [ "Flagged item"; "Effect"; "Favoured group" ] value.Flagged (fun _ item -> [
                string item
                number value.Bias[item].Value.Effect
                string value.Bias[item].Value.Favoured
            ])
    ]

/// Model fit and accuracy, then each item by its index. A dash is a standard error that the data do not give.
let diagnosis (value: Diagnosis) : string =
    lines [
        modelFit value.ModelFit
        accuracy value.Accuracy
        if value.Groups.IsAvailable then
            groups value.Groups.Value
        tableOf [ "Item"; "RMSD"; "Standard errors"; "Suggested q" ] value.QValidation (fun item suggestion -> [
            string item
            figure value.ItemFit.Rmsd[item]
            errors value.StandardErrors.Probabilities[item]
            (if suggestion.IsChange then
                 string suggestion.Suggested
             else
                 "")
        ])
        match
            value.ModelTests
            |> Seq.indexed
            |> Seq.filter (fun (_, tests) -> tests.Count > 0)
            |> Seq.toArray
        with
        | [||] -> ()
        | tested ->
            tableOf
                [
                    "Item"
                    for test in snd tested[0] do
                        $"p {test.Model}"
                ]
                tested
                (fun _ (item, tests) -> [
                    string item
                    for test in tests do
                        test.Test.Match((fun wald -> $"%.4f{wald.P}"), (fun _ -> "-"))
                ])
        yield! Seq.map warning value.Warnings
    ]

/// How often each pattern was selected, and each prerequisite by its attributes' indices.
let bootstrap (value: Bootstrap) : string =
    lines [
        string value
        + (if value.NotConverged > 0 then
               $", of which {value.NotConverged} did not converge"
           else
               "")
        tableOf [ "Pattern"; "Selected" ] value.Patterns (fun _ entry -> [
            string entry.Pattern
            number entry.Frequency
        ])
        ""
        tableOf [ "Prerequisite"; "Selected"; "Together" ] value.Prerequisites (fun _ entry -> [
            $"{entry.Before} > {entry.After}"
            number entry.Frequency
            number entry.Together
        ])
    ]

/// Each fit's criteria, and the tests of nested fits.
let comparison (value: Comparison) : string =
    lines [
        tableOf [ "Fit"; "Parameters"; "Log-likelihood"; "AIC"; "BIC" ] value.Fits (fun index one ->
            [ string index; string one.ParameterCount ]
            @ [ for x in [ one.LogLikelihood; one.Aic; one.Bic ] -> $"%.2f{x}" ])
        $"Lowest EBIC: {value.BestByEbic}"
        if value.Tests.Count > 0 then
            tableOf [ "Restricted"; "General"; "Chi-square"; "df"; "p"; "" ] value.Tests (fun _ test -> [
                string test.Restricted
                string test.General
                $"%.2f{test.Statistic}"
                string test.DegreesOfFreedom
                figure test.P
                String.concat ", " [
                    if test.IsUpperBound then
                        "upper bound"
                    if test.Resamples > 0 then
                        $"{test.Resamples} resamples"
                    if test.OnBoundary then
                        "on the boundary"
                    if test.AfterSelection then
                        "after selection"
                ]
            ])
    ]

let private persons (count: int) (person: int -> PersonClassification) =
    table [ "Person"; "Pattern"; "Posterior"; "Ties"; "Mastery" ] count (fun index ->
        let one = person index

        [
            string index
            string one.Pattern
            number one.Posterior
            string one.Ties
            some (Seq.map number one.Mastery)
        ])

/// Each person's most probable pattern, and the chance of mastering each attribute.
let classification (value: Classification) : string = persons value.PersonCount value.Person

/// The AUC and log-loss, and the predicted and observed rate in each tenth.
let quality (value: PredictionQuality) : string =
    lines [
        $"AUC {figure value.Auc}, log-loss {number value.LogLoss}"
        tableOf [ "Answers"; "Predicted"; "Observed" ] value.Calibration (fun _ tenth -> [
            string tenth.Count
            number tenth.Predicted
            number tenth.Observed
        ])
    ]

/// Each pair's chance of a right answer.
let predictions (value: Predictions) : string =
    lines [
        string value
        tableOf [ "Person"; "Item"; "Chance" ] value.Pairs (fun index pair -> [
            pair.Id
            pair.ItemLabel
            number value.Probabilities[index]
        ])
        yield! Seq.map warning value.Warnings
    ]

/// The conclusion, and each model with its log-loss less the fitted model's.
let crossValidation (value: CrossValidation) : string =
    lines [
        value.Conclusion
        tableOf [ "Model"; "AUC"; "Log-loss"; "Difference" ] value.Models (fun index one -> [
            one.Model
            figure one.Quality.Auc
            number one.Quality.LogLoss
            (if index = 0 then
                 ""
             else
                 $"%+.4f{one.Difference.LogLoss} ± %.4f{one.Difference.LogLossError}")
        ])
        yield! value.LeftOut
    ]

/// The criterion of every model that was tried, and whether the answers could settle Q.
let learnedQ (value: LearnedQ) : string =
    lines [
        string value
        tableOf [ "Attributes"; "Criterion"; "Starts agreeing" ] value.Trials (fun _ trial -> [
            string trial.Attributes
            $"%.1f{trial.Criterion}"
            $"{trial.StartsAgreeing} of {trial.Starts}"
        ])
        $"One ability: %.1f{value.OneAbilityCriterion}. Unrelated items: %.1f{value.NoStructureCriterion}."
        value.Identifiability.Explanation
    ]

/// Each attribute with the probability that the learner masters it.
let learner (value: Learner) : string =
    lines [
        string value
        tableOf [ "Attribute"; "Mastery" ] (Learner.mastery value) (fun _ (name, chance) -> [ name; number chance ])
    ]

/// A fixed form's items, and each attribute's expected accuracy.
let form (value: FixedForm) : string =
    let test = value.Measurement.Q

    lines [
        string value
        String.concat ", " test.Steps.Names
        tableOf [ "Attribute"; "Accuracy" ] (Seq.last value.Accuracy).Attributes (fun k share -> [
            test.AttributeNames[k]
            number share
        ])
        yield! Seq.map warning value.Warnings
    ]

/// The accuracy for each length and number of persons.
let plan (value: SamplePlan) : string =
    lines [
        tableOf [ "Items"; "Persons"; "Accuracy"; "Worst attribute" ] value.Cells (fun _ cell -> [
            string cell.Length
            string cell.Persons
            $"{number cell.Accuracy} ± {number cell.Margin}"
            number cell.WorstAttribute
        ])
        yield! Seq.map warning value.Warnings
    ]

let private headed (heading: string) (value: SlamModel) = lines [ heading; model value ]

/// The table of a value; None if it is of no type that has one.
let tryTable (value: obj) : string option =
    match value with
    | :? QMatrix as matrix -> Some(q matrix)
    | :? GammaMatrix as matrix -> Some(gamma matrix)
    | :? SlamModel as values -> Some(model values)
    | :? NetworkModel as values -> Some(network values)
    | :? NetworkState as state -> Some(lines [ string state; network state.Model ])
    | :? (NamedPrerequisite list) as orders -> Some(prerequisites orders)
    | :? NamedHierarchy as order -> Some(hierarchy order)
    | :? Fit as result -> Some(fit result)
    | :? Analysis as analysis -> Some(overview analysis.Fit analysis.Warnings)
    | :? Verification as claims -> Some(verification claims)
    | :? Judgement as judgement -> Some(verdict judgement)
    | :? IdentifiabilityReport as report -> Some(verdict (Identifiability.ofReport report))
    | :? StudySummary as study -> Some(study.ToMarkdown())
    | :? Hierarchy as order -> Some(hierarchy (Naming.hierarchy string order))
    | :? ItemParameters as values -> Some(items values)
    | :? Advice as result -> Some(advice result)
    | :? Diagnosis as result -> Some(diagnosis result)
    | :? ModelFit as result -> Some(modelFit result)
    | :? GroupDiagnosis as result -> Some(groups result)
    | :? ItemFit as result -> Some(itemFit result)
    | :? StandardErrors as result -> Some(standardErrors result)
    | :? ClassificationAccuracy as result -> Some(accuracy result)
    | :? Bootstrap as result -> Some(bootstrap result)
    | :? Comparison as result -> Some(comparison result)
    | :? Predictions as result -> Some(predictions result)
    | :? PredictionQuality as result -> Some(quality result)
    | :? CrossValidation as result -> Some(crossValidation result)
    | :? LearnedQ as result -> Some(learnedQ result)
    | :? Learner as person -> Some(learner person)
    | :? FixedForm as result -> Some(form result)
    | :? SamplePlan as result -> Some(plan result)
    | :? Classification as result -> Some(classification result)
    | :? (PersonClassification list) as people -> Some(persons people.Length (fun index -> people[index]))
    | :? Classifier as classifier -> Some(headed "Classifier" classifier.Model)
    | :? Simulation as drawn -> Some(headed $"Simulation: {drawn.Responses.PersonCount} persons" drawn.Model)
    | :? EstimatorResult as result -> Some(headed $"{result.StopReason}: {result.State}" result.State.Model)
    | :? SearchState as state ->
        Some(headed $"Search: criterion %.2f{state.Criterion} after {state.Restarts} restarts" state.Model)
    | :? ScreeningResult as result -> Some(patterns $"{result.Patterns.Count} screened" result.Patterns)
    | :? ScreeningState as state -> Some(patterns $"After {state.Iteration} iterations" state.Patterns)
    | _ -> None

/// What F# Interactive prints for a value of Slam: its table, or else a line. None for other values.
let tryText (value: obj) : string option =
    let ours = [ typeof<Fit>.Assembly; typeof<Dataset>.Assembly ]

    // Left to itself, F# Interactive would walk every property, down to each person's answers.
    match tryTable value, value with
    | Some text, _ -> Some("\n" + text)
    | None, (null | :? Collections.IEnumerable) -> None
    | None, _ when List.contains (value.GetType().Assembly) ours -> Some(brief value)
    | None, _ -> None

let private print (value: obj) = Option.toObj (tryText value)

/// Makes F# Interactive print these tables; elsewhere it does nothing. Referencing the package calls it.
let install () : unit =
    // The type of `fsi` lives in an assembly that only F# Interactive loads, so it is found by name.
    for assembly in AppDomain.CurrentDomain.GetAssemblies() do
        if assembly.GetName().Name = "FSharp.Compiler.Interactive.Settings" then
            let interactive =
                assembly.GetType("FSharp.Compiler.Interactive.Settings").GetProperty("fsi").GetValue null

            let addPrinter =
                interactive.GetType().GetMethod("AddPrinter").MakeGenericMethod typeof<obj>

            addPrinter.Invoke(interactive, [| box print |]) |> ignore
