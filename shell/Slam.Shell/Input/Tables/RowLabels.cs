namespace Slam.Shell;

/// <summary>What a row that is no person says of each item.</summary>
internal enum RowMeaning
{
    /// <summary>The points possible, the highest score, a total or a mean: in zeros and ones, only ones are likely.</summary>
    Top,

    /// <summary>The lowest score.</summary>
    Bottom,

    /// <summary>The median or the mode.</summary>
    Typical,

    /// <summary>The right answer.</summary>
    Key,

    /// <summary>Its text or another statistic.</summary>
    Other,
}

/// <summary>The label of a row that is no person.</summary>
/// <param name="Meaning">What the row holds.</param>
/// <param name="IsName">Whether people are called that too, like Max, or may have it as initials.</param>
internal sealed record RowLabel(RowMeaning Meaning, bool IsName);

/// <summary>The labels that gradebooks, survey tools and spreadsheets give to rows that are not persons.</summary>
internal static class RowLabels
{
    private const int Longest = 40;

    // Labels after the bar are also names of people.
    private const string Known = """
        Top: points possible,possible points,points available,available points,marks available,possible,out of,points,
            max points,maximum points,max score,maximum score,max marks,maximum marks,max grade,maximum grade,
            max possible,full marks,full score,perfect score,point value,total points,total possible,maximum,
            total,totals,grand total,subtotal,column total,total correct,number correct,n correct,average,averages,
            overall average,group average,class average,course average,average score,mean score,class mean,item mean,
            overall mean,overall,percent correct,proportion correct,p value,difficulty,facility,weight,weights,
            summe,gesamt,mittelwert,durchschnitt,gesamtdurchschnitt,maximale punkte,maximalpunktzahl,moyenne,
            moyenne générale,moyenne globale,barème,promedio,promedio general,puntos posibles,totale,totaal,gemiddelde,
            итого,среднее,满分,平均分,合计,平均,合計 | max,sum,mean,avg,n,count,all,media,suma,somme,marks,score,correct,percent;
        Bottom: minimum,min score,minimum score | min;
        Typical: median | mode;
        Key: answer key,scoring key,correct answer,correct answers,correct response,correct responses,right answer,
            answer,answers,solution,solutions,lösung,corrigé | key,clave;
        Other: question,questions,question text,item text,label,labels,description,respondent,respondent id,response id,
            question type,skill,skills,topic,attribute,objective,standard deviation,std dev,stdev,variance,discrimination
            | sd,std,var
        """;

    private static readonly Dictionary<string, RowLabel> ByLetters = (
        from entry in Known.Split(';').Select(entry => entry.Split(':', '|'))
        from side in Enumerable.Range(1, 2)
        from label in entry[side].Split(',')
        select (NameText.Letters(label), new RowLabel(Enum.Parse<RowMeaning>(entry[0]), IsName: side == 2))
    ).ToDictionary();

    // Words that make longer labels out of the known ones, as in "Teacher key" or "Number of points per item".
    private static readonly HashSet<string> Fillers =
    [
        .. "ITEM ITEMS CLASS GROUP COLUMN TEACHER INSTRUCTOR SCORING PTS AVAILABLE NUMBER OF PER THE SCORES MEANS VALUE GRADE RESPONSES STUDENTS".Split(
            ' '
        ),
    ];

    /// <summary>The same for a cell of the current row. Most ids are turned down without becoming a string.</summary>
    public static RowLabel? Of(ReadOnlySpan<byte> cell)
    {
        Span<char> letters = stackalloc char[Longest];
        var count = 0;
        foreach (var code in cell)
        {
            if (code is >= 0x80 or (byte)'(')
            {
                return Of(Cells.Text(cell));
            }

            if (count == Longest || char.IsAsciiDigit((char)code))
            {
                return null;
            }

            if (count > 0 && !char.IsAsciiLetter((char)code) && IsWord(letters[..count]))
            {
                return Of(Cells.Text(cell));
            }

            letters[count] = (char)(code & ~0x20);
            count += char.IsAsciiLetter((char)code) ? 1 : 0;
        }

        return ByLetters.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(letters[..count], out var label)
            ? label
            : null;
    }

    /// <summary>Null for any other text. Case, punctuation and a remark in brackets do not matter.</summary>
    public static RowLabel? Of(string cell)
    {
        var text = cell.IndexOf('(') is > 0 and var bracket ? cell[..bracket] : cell;
        return text.Length > Longest || text.Any(char.IsAsciiDigit)
            ? null
            : ByLetters.GetValueOrDefault(NameText.Letters(text)) ?? Compound(text);
    }

    private static bool IsWord(ReadOnlySpan<char> letters) =>
        ByLetters.GetAlternateLookup<ReadOnlySpan<char>>().ContainsKey(letters)
        || Fillers.GetAlternateLookup<ReadOnlySpan<char>>().Contains(letters);

    /// <summary>A label of nothing but known words. The most particular of them gives its meaning.</summary>
    private static RowLabel? Compound(string text)
    {
        string[] words =
        [
            .. text.Split([' ', '_', '-', '.', '/']).Select(NameText.Letters).Where(word => word.Length > 0),
        ];
        RowLabel[] known = [.. words.Select(word => ByLetters.GetValueOrDefault(word)).OfType<RowLabel>()];
        return known.Length == 0 || !words.All(word => IsWord(word))
            ? null
            : new(known.Max(label => label.Meaning), known.Count(label => label.IsName) == words.Length);
    }
}
