/// The search's and the diagnostics' tuned helpers against their plain twins.
module Slam.Properties.FastPathTests

open System
open Expecto
open Slam.Core
open Slam.Shell

let private uniforms (seed: int) (count: int) =
    RandomKey(int64 seed).Uniforms() |> Seq.take count |> Seq.toArray

[<Tests>]
let tests =
    testList "fast paths" [
        test "a ranking is the sorted order, with one bucket or many" {
            use map = new ParallelBlockMap(2)

            for count in [ 0; 1; 100; 40_000 ] do
                let keys = uniforms count count
                let expected = Array.sortBy (Array.get keys) [| 0 .. count - 1 |]
                Expect.equal (Ranking.Rising(count, Func<int, float>(Array.get keys), map)) expected $"{count} keys"
        }

        test "merging many rows keeps each distinct row once, with its persons' weight" {
            let responses =
                SimulationDesign.TwoParameter(4, 40_000, 0.2).WithMissingRate(0.1).Draw(RandomKey 1L).Responses

            let weighted =
                responses.WithWeights(Seq.init responses.PersonCount (fun i -> float (i % 3)))

            let totals (rows: Responses) = [
                for i in 0 .. rows.PersonCount - 1 do
                    if rows.IsInformative i then
                        String.Join("", rows.Row i), rows.Weight i
            ]

            use map = new ParallelBlockMap(2)

            let expected =
                totals weighted
                |> List.groupBy fst
                |> List.map (fun (row, all) -> row, List.sumBy snd all)

            Expect.equal (List.sort (totals (Sample.From(weighted, map)).Rows)) (List.sort expected) "the rows"
        }

        test "a profile sums its members' answers, for every number of items up to 130" {
            for items in 1..130 do
                let rows =
                    SimulationDesign(Q = QDesign.Random(1, items, 1), PatternCount = 2, Persons = 6, MissingRate = 0.3)
                        .Draw(RandomKey 5L)
                        .Responses

                let profile =
                    Profile.Of(rows, Array.init 6 (fun i -> Member(i, 0.125f * float32 (i + 1))))

                let sums (counts: int -> bool) =
                    Array.init items (fun j ->
                        List.sum [
                            for i in 0..5 ->
                                if counts (rows.Answer(i, j)) then
                                    0.125 * float (i + 1)
                                else
                                    0.0
                        ])

                Expect.equal
                    (profile.Successes, profile.Trials)
                    (sums ((=) 1), sums ((<>) Responses.Missing))
                    $"{items} items"
        }

        test "a group's gain is the rise of its binomial fit, less Laplace's term" {
            for model in [ ItemModel.Dina; ItemModel.Gdina ] do
                let data =
                    SimulationDesign(Q = QDesign.Random(6, 70, 5), Model = model, Persons = 50).Draw(RandomKey 2L)

                let test, pattern = data.Model.Measurement, data.Model.Patterns[0]

                let search =
                    SearchContext.From(
                        Sample.From data.Responses,
                        PatternSpace(test, ValueList.From [], ValueList.From []),
                        4.0,
                        1.0,
                        BlockMap.Sequential
                    )

                let trials = uniforms 1 test.SlotCount |> Array.map (fun u -> 20.0 + 50.0 * u)

                let successes =
                    Array.map2 (fun all u -> 5.0 + (all - 15.0) * u) trials (uniforms 2 trials.Length)

                let profile = Profile(uniforms 3 70 |> Array.map ((*) 5.0), Array.create 70 5.0)

                let fit (right: float) (all: float) =
                    right * log (right / all) + (all - right) * log (1.0 - right / all)

                for isPooled in [ false; true ] do
                    use gains =
                        new CombinationGains(
                            search,
                            successes,
                            trials,
                            profile,
                            (if isPooled then pattern else Unchecked.defaultof<_>)
                        )

                    for j in [ 40; 69 ] @ [ 0..69 ] do
                        for slot in test.Offsets[j] .. test.Offsets[j + 1] - 1 do
                            let own =
                                if isPooled && slot = test.Offsets[j] + test.GroupOf(j, pattern) then
                                    1.0
                                else
                                    0.0

                            let weight = search.Prior.Weights[slot]

                            let right =
                                successes[slot] - own * profile.Successes[j] + weight * search.Prior.Means[slot]

                            let all = trials[slot] - own * 5.0 + weight

                            let expected =
                                fit (right + profile.Successes[j]) (all + 5.0)
                                - fit right all
                                - 0.5 * log (1.0 + 5.0 / all)

                            Expect.isTrue (near 1e-10 expected (gains.Of(j, slot))) $"{model}, item {j}, slot {slot}"
        }

        test "the search gives the same bits on any number of threads when it relocates on several" {
            let data =
                SimulationDesign.TwoParameter(90, 300, 0.2).WithPatternCount(6).Draw(RandomKey 4L)

            let fitBy (map: BlockMap) =
                PatternSelection.Fit(data.Responses, data.Model.Measurement, FitSettings.Default, map)

            use map = new ParallelBlockMap(3)
            Expect.equal (fitBy map) (fitBy BlockMap.Sequential) "the fit"
        }

        test "outer products and whitening equal their formulas at every small size" {
            for size in 1..41 do
                let vectors =
                    Array.init (2 * size + 3) (fun i -> uniforms (100 * size + i) size |> Array.map (fun u -> u - 0.5))

                let source =
                    LowerTriangle.VectorSource(fun i vector ->
                        vectors[i].CopyTo vector
                        float (i + 1))

                let matrix =
                    LowerTriangle.OuterProducts(vectors.Length, size, (fun () -> source), BlockMap.Sequential)

                let triangle (entry: int -> int -> float) = [
                    for a in 0 .. size - 1 do
                        for b in 0..a -> entry a b
                ]

                let expected =
                    triangle (fun a b -> vectors |> Array.mapi (fun i v -> float (i + 1) * v[a] * v[b]) |> Array.sum)

                Expect.isTrue (allNear 1e-11 expected (Array.concat matrix)) $"the products, size {size}"

                let whitened = Array.copy vectors[0]
                let dot (short: float[]) (long: float[]) = Seq.map2 (*) short long |> Seq.sum
                Expect.isTrue (LowerTriangle.Whiten(matrix, [| whitened |], BlockMap.Sequential)) "it is regular"

                Expect.isTrue
                    (allNear 1e-10 expected (triangle (fun a b -> dot matrix[b] matrix[a])))
                    $"L Lᵀ, size {size}"

                Expect.isTrue (allNear 1e-10 vectors[0] [ for row in matrix -> dot row whitened ]) $"L⁻¹ v, size {size}"
        }

        test "every share is written as its six decimals" {
            let cell = Array.zeroCreate<byte> 9

            for millionths in [ 0..7..1_000_000 ] @ [ 999_999; 1_000_000 ] do
                PersonCsv.Share(float millionths / 1e6, Span cell) |> ignore

                if
                    Text.Encoding.ASCII.GetString cell
                    <> $",{millionths / 1_000_000}.{millionths % 1_000_000:D6}"
                then
                    failtest $"{millionths} millionths"
        }
    ]
