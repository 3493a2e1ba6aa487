/// Samples of every public value type. A type that the properties of a listed value lead to needs no entry.
module Slam.Tests.Values

// The recursion here is only as deep as types and values nest.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

open System
open System.Collections
open System.Reflection
open Slam.Core
open Slam.Shell
open Slam.FSharp

/// Public classes that are no values: they hold threads, files or functions.
let notValues: Type list = [
    typeof<BlockMap>
    typeof<ParallelBlockMap>
    typeof<OutputFolder>
    typeof<Running>
    typeof<FitPlan>
]

let private design (n: int) = {
    SimulationOptions.paper 3 with
        TruePatterns = Patterns.parse [ "000"; $"1{n}0"; "111" ]
        Noise = 0.1
        Persons = 120 + n
}

let private ofFit (n: int) : obj list =
    let simulation = Simulation.draw (int64 n) (design n)
    let data = Simulation.data simulation

    let options = {
        FitOptions.defaults with
            Method = SelectionMethod.FpVem
            Grid = [ 0.7 ]
            Hierarchy = [ ("A1", $"A{2 + n}") ]
            Threads = Some 1
    }

    let analysis = Analysis.run options data |> Analysis.withBootstrap (2 + n) data
    let (fit, model) = (analysis.Fit, analysis.Fit.Model)
    let sample = Sample.From data.Responses
    let estimating = Estimator.init data.Responses model (Estimator.Pem(-1.0 - float n))

    let searching =
        SlamModel.uniform 0.2 0.8 model.Measurement [ pattern "000" ]
        |> PatternSearch.init options data.Responses

    let classifier = Classifier.From model
    let adaptive = Adaptive.test (Adaptive.ofLength (1 + n)) fit

    [
        simulation
        data
        options
        analysis
        analysis.Verify(if n = 0 then data else null)
        sample
        Simulation.recovery simulation fit
        Estimator.run (StoppingRule.Default.WithMaxIterations(2 + n)) estimating
        estimating.Estimator.StepWithInfo estimating
        PatternSearch.StepWithInfo searching
        Screening.Run(sample, model.Measurement, RandomKey 1L)
        Screening.StepWithInfo(Screening.Init(sample, model.Measurement, RandomKey 1L))
        classifier
        classifier.Classify data.Responses
        Prediction.run data (PairFile(ValueList.From [ PairRow("1", n, "item", 1) ], ValueList.From [])) fit
        adaptive
        Adaptive.replay data adaptive
        Adaptive.againstRandom data (Adaptive.replay data adaptive) adaptive
        Exposure.None.After(adaptive.Start.Observe(n, 1))
        NextItem(Reported<int>.Of n, TestStatus.Continues, "It tells most.")
        Adaptive.assemble (Adaptive.ofLength (2 + n)) fit
        Adaptive.planWith Running.defaults 1L 2 [ 30 + n ] [ 9 ] fit
        Inference.diagnose data fit
        Inference.feedback data fit
        ItemModelTest(ItemModel.Dina, Reported<WaldTest>.Of(WaldTest(float n, 2, 0.5)))
        ScoreOptions(Seed = int64 n)
        Inference.compare [
            fit
            Fit.run
                {
                    options with
                        Method = SelectionMethod.None
                }
                data
        ]
        ItemEffect.Of(fit, 3)
        AttributeMastery.Of model
        Report.ForAnalysis analysis
        SimulationFiles.FromModel(model, 10, RandomKey 1L)
        ReadResult.Success data
        ({
            Model = model
            Responses = data.Responses
        }
        : Slam.Generators.Scenario)
        ({
            Measurement = model.Measurement
            Patterns = model.Patterns
        }
        : Slam.Generators.Design)
    ]

let private ofNetwork (n: int) : obj list =
    let design = PopulationDesign.From(PopulationShape.Graph, 3, 150 + n)
    let drawn = design.Draw(RandomKey(int64 n))
    let (responses, test) = (drawn.Persons.Responses, drawn.Items.Measurement)
    let settings = FitSettings.Default.WithPopulation PopulationKind.Network
    let fit = PopulationSelection.Fit(responses, test, settings)

    [
        design
        drawn
        fit
        NetworkEstimator.StepWithInfo(NetworkEstimator.Init(responses, test, RandomKey 1L))
        EdgeStep(ValueList.From [ Prerequisite(n, 2) ], ValueList.From [])
        PrerequisiteFinding(n, 2, 0.01, PrerequisiteStatus.Supported)
        Challenge($"rival {n}", ChallengeResult.Survived, "it predicts worse")
        MasteryFinding(0.1 * float n, Reported<float>.Of 0.01, MasteryStatus.Settled, "")
        Predictor.FromFit fit
        PersonItem(n, 1)
        ({
            Truth = drawn.Model.Value
            Answers = responses
        }
        : Slam.Generators.NetworkScenario)
        ({
            Test = test
            Order = Prerequisites.From(test.Q.AttributeCount, [ Prerequisite(n, 2) ])
        }
        : Slam.Generators.OrderedTest)
        ({
            Populations = [ fit.Model ]
            Grouped = responses
        }
        : Slam.Generators.GroupScenario)
        {
            First = "A"
            Then = $"B{n}"
            Exceptions = 0.01
            Status = PrerequisiteStatus.Supported
        }
        PopulationFiles.FromDesign(design, RandomKey 1L)
        CrossValidation.Run(responses, fit, 2)
        QLearning.Learn(responses, QRequest.Exactly(2 + n).WithKeptAttributes(), settings)
        QChange(QEntry(n, 1), true, 20.0)
        ({
            Item = $"Item{n}"
            Attribute = "A1"
            Required = true
            Certainty = 0.9
        }
        : Slam.FSharp.NamedEntry)
        QStep(ValueList.From [ QEntry(n, 1) ], ValueList.From [])
        QRecovery(3, n, 1.0, ValueList.From [ 0; 1; 2 ])
    ]

let private ofGroups (n: int) : obj list =
    let simulation = Simulation.draw (int64 n) (design n)

    let data =
        Simulation.data simulation
        |> Groups.assign (Seq.init (120 + n) (fun i -> $"{i % 2}"))

    let fit = Fit.run FitOptions.defaults data

    [
        fit.Groups[0]
        Groups.draw 1L 10 fit
        GroupFiles.FromFit(fit, 10, RandomKey 1L)
        (Inference.diagnose data fit).Groups.Value
    ]

let private ofOccasions (n: int) : obj list =
    let design =
        OccasionDesign(PopulationDesign.From(PopulationShape.Ability, 2, 250 + n), 2)

    let drawn = design.Draw(RandomKey 1L)

    let fit =
        Fit.runWith (Fit.withoutChallenges FitOptions.defaults) (Transitions.dataOf drawn)

    [ design; drawn; fit.Transitions[0]; fit.Drift[0].Value ]

let private ofTest (n: int) : obj list =
    let q = Q.parse (List.replicate (1 + 2 * n) [ "10"; "01"; "11" ] |> List.concat)
    let (test, all) = (Q.under ItemModel.All[n] q, Q.classes q)

    [
        Gamma.create test all
        Identifiability.check test all
        Identifiability.check test (Patterns.parse [ "00"; "01" ])
        Identifiability.advise test all
        Proof(enum<Basis> n, Certificate.Empty)
        LocalRank(n, 1)
        Rival(
            ValueList.From [ n ],
            ValueList.From all,
            ValueList.From [ RivalItem(n, ValueList.From [], ValueList.From []) ]
        )
        {
            Groups = []
            Edges = [
                {
                    Before = [ "A" ]
                    After = [ "B" ]
                    ImpliedByQ = n = 1
                }
            ]
        }
        Alteration(n, all[0], all[1])
        Prerequisites.From(2, [ Prerequisite(n, 1 - n) ])
        BoltzmannMachine.From([ [| float n |] ], [ 0.5 ], [ 0.25 ])
        QFile(q, ValueList.From [ Warning("code", $"Message {n}") ])
        PatternFile(ValueList.From [ all[n] ], ValueList.From [ Warning("code", "Message") ])
        PairFile(ValueList.From [ PairRow("p", n, "item", 1) ], ValueList.From [ Warning("code", "Message") ])
    ]

// A study's times differ from run to run, so its summaries are made of given trials.
let private ofStudy (n: int) : obj list =
    let study = Study.preset [ "table1"; "table2" ].[n] |> Study.withReplications 1

    let trials = [
        for _ in study.Methods -> StudyTrial(PatternRecovery(3, 4, 2 + n, 0.1), 0, 0, true, 0.5)
    ]

    [
        study
        StudySummary(StudyPlan.Of study, [ Replication(0, 0, ValueList.From trials) ])
        Shard.From(1, 1 + n)
    ]

let private ofOptions (n: int) : obj list = [
    design n
    RandomKey(int64 n)
    GivenAnswer(n, 0, true)
    SurveyDesign.None.WithClusters [ 0; n ]
    SurveySummary(20 + n, 1, 0, 1.5, 2.0)
    FitProgress("screening", n, 3)
    AnalysisRequest.Default.WithModel(ItemModel.All[n]).WithLearnedQ(QRequest.Exactly(2 + n)).WithAutoModels [ n ]
    {
        ReadOptions.defaults with
            Input = InputOptions.Default.WithIdColumn($"id{n}")
    }
    TableOptions.Default.WithSheet($"{n}")
    ReadResult.Failure<QFile>(InputError("q.csv", int64 n, 1, "Message.", "Remedy."))
    {
        Slam.Generators.Bounds.small with
            Persons = 10 + n
    }
]

let private ofLog (n: int) : obj list =
    let design = LogDesign.Default.WithQ(LogDesign.UsualQ 2).WithSize(4 + n, 4)
    let drawn = Tracing.simulate (int64 n) design
    let fit = (Tracing.analyse (Tracing.data drawn)).Fit

    let log: Slam.Generators.AttemptLog = {
        Q = drawn.Q
        Persons = 1
        Attempts = [ GivenAnswer(0, n, true) ]
        Times = []
    }

    [ design; drawn; fit.Tracing; log ]

/// The public type that a value is a sample of: for a union's case or a hidden subclass, its parent.
let rec publicTypeOf (t: Type) : Type =
    if t.IsConstructedGenericType then
        publicTypeOf (t.GetGenericTypeDefinition())
    elif not t.IsVisible || (t.IsNested && t.BaseType = t.DeclaringType) then
        publicTypeOf t.BaseType
    else
        t

let private isOurs (t: Type) =
    List.contains t.Assembly Libraries.all && not t.IsEnum

/// What a value's public properties give; one that refuses is left out.
let partsOf (value: obj) : (string * obj) list = [
    match value with
    | :? string -> ()
    | :? IEnumerable as items -> for item in items -> "", item
    | _ when
        isOurs (value.GetType())
        || value :? Runtime.CompilerServices.ITuple
        || value.GetType().Name = "FSharpOption`1"
        ->
        for property in value.GetType().GetProperties(BindingFlags.Public ||| BindingFlags.Instance) do
            if property.GetIndexParameters().Length = 0 then
                try
                    yield property.Name, property.GetValue value
                with :? TargetInvocationException ->
                    ()
    | _ -> ()
]

/// Values that depend on `n` alone, which is 0 or 1, made anew on each call, and all those that they hold.
let samples (n: int) : (Type * obj) list =
    let rec within (value: obj) = [
        if not (isNull value) then
            if isOurs (value.GetType()) then
                publicTypeOf (value.GetType()), value

            for _, part in partsOf value do
                yield! within part
    ]

    ofFit n
    @ ofNetwork n
    @ ofGroups n
    @ ofTest n
    @ ofStudy n
    @ ofOptions n
    @ ofLog n
    @ ofOccasions n
    |> List.collect within
