/// Laws of fits with groups.
module Slam.Properties.GroupTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Shell
open Slam.Generators

type Case = {
    Test: MeasurementModel
    Settings: FitSettings
    /// Each group's rows. The groups differ in size.
    Groups: int array list list
}

let private cases (populations: PopulationKind list) =
    gen {
        let! design = Generate.design ItemModel.All 6 (Generate.identifiableQ Bounds.small)
        let! model = Generate.model design
        let! count = Gen.choose (2, 3)
        let! seed = Gen.choose (0, 1_000_000)
        let! population = Gen.elements populations
        let! freed = Gen.elements [ []; [ 0 ] ]
        let! missing = Gen.elements [ 0.0; 0.1 ]

        let rows (g: int) =
            let drawn =
                Simulation.Draw(model, 40 + 15 * g, RandomKey(int64 (seed + g)), missing).Responses

            List.init drawn.PersonCount drawn.Row

        return {
            Test = design.Measurement
            Settings = FitSettings.Default.WithPopulation(population).WithFreedItems freed
            Groups = List.init count rows
        }
    }
    |> Arb.fromGen

let private both = cases [ PopulationKind.Patterns; PopulationKind.Network ]

let private lists = cases [ PopulationKind.Patterns ]

let private named (names: string list) (groups: int array list list) =
    let rows = [
        for name, group in Seq.zip names groups do
            for row in group -> name, row
    ]

    Responses.FromRows(List.map snd rows).WithGroups(List.map fst rows)

let private fit (case: Case) (responses: Responses) =
    PopulationSelection.Fit(responses, case.Test, case.Settings)

let private scores (fit: Fit) (responses: Responses) =
    List.ofSeq (Classifier.FromFit(fit).Classify(responses).Persons)

let private abc = [ "a"; "b"; "c" ]

let private tested = "most items are tested"

let private labels (tests: ValueList<Reported<ItemBias>>) = [
    if
        2
        * Seq.length (Seq.filter (fun (test: Reported<ItemBias>) -> test.IsAvailable) tests)
            >
            tests.Count
    then
        tested
]

[<Tests>]
let tests =
    testList "groups" [
        law "one group equals no group" 8 both
        <| fun case ->
            let case = {
                case with
                    Settings = case.Settings.WithFreedItems []
            }

            let responses = named [ "all" ] [ List.concat case.Groups ]
            let (one, none) = (fit case responses, fit case (responses.WithoutGroups()))

            (one.Model, one.Network, one.Prerequisites) = (none.Model, none.Network, none.Prerequisites)
            && (one.LogLikelihood, one.ParameterCount, one.Ebic) = (none.LogLikelihood, none.ParameterCount, none.Ebic)
            && one.Groups[0].Mastery() = none.Mastery()
            && scores one responses = scores none responses

        law "renaming and reordering the groups changes no estimate and no score" 8 both
        <| fun case ->
            let names = List.take case.Groups.Length [ "z"; "y"; "x" ]
            let (responses, renamed) = (named abc case.Groups, named names case.Groups)

            let (one, other) =
                (fit case responses, fit case (named (List.rev names) (List.rev case.Groups)))

            let parts (groups: GroupFit seq) = [
                for group in groups -> group.Model, group.Network, group.LogLikelihood
            ]

            (one.Model, one.LogLikelihood, one.ParameterCount) =
                (other.Model, other.LogLikelihood, other.ParameterCount)
            && parts one.Groups = parts (Seq.rev other.Groups)
            && scores one responses = scores other renamed

        classifiedLaw "renaming and reordering the groups changes no test of bias" 16 lists [ (tested, 0.5) ]
        <| fun case ->
            let tests (groups: int array list list) =
                let responses = named abc groups
                ItemBias.Of(fit case responses, responses, BlockMap.Sequential)

            let figures (all: ValueList<Reported<ItemBias>>) = [
                for item, bias in Seq.indexed all do
                    if bias.IsAvailable then
                        yield! [
                            float item
                            bias.Value.P
                            bias.Value.Effect
                            float bias.Value.DegreesOfFreedom
                        ]
            ]

            let (one, other) = (tests case.Groups, tests (List.rev case.Groups))
            labels one, allNear 1e-4 (figures one) (figures other)

        classifiedLaw "groups with the same answers show no bias and no difference" 16 lists [ (tested, 0.5) ]
        <| fun case ->
            let responses = named abc [ case.Groups.Head; case.Groups.Head ]

            let found: GroupDiagnosis =
                Diagnosis.Of((fit case responses), responses).Groups.Value

            labels found.Bias,
            found.Differences.Count = case.Test.Q.AttributeCount
            && found.Differences
               |> Seq.forall (fun (one: MasteryDifference) -> near 1e-6 0.0 one.Difference)
            && found.Bias
               |> Seq.forall (fun bias -> not bias.IsAvailable || near 1e-3 0.0 bias.Value.Statistic)

        law "a fit with groups reads back equal, and no claim of it fails" 12 both
        <| fun case ->
            let data = Dataset.From(case.Test.Q, named abc case.Groups)
            let fitted = Analysis.RunAuto(data, case.Test, case.Settings)

            let failed =
                fitted.Verify(data).Claims
                |> Seq.filter (fun claim -> claim.Status = ClaimStatus.Failed)

            (FitFile.FromJson(FitFile.ToJson fitted).Value = fitted && Seq.isEmpty failed)
            |> Prop.label (String.concat " " [ for claim in failed -> claim.Reason ])
    ]
