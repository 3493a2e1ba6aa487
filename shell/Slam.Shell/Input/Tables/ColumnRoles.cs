namespace Slam.Shell;

/// <summary>What a column holds, going by its name.</summary>
internal enum ColumnRole
{
    Other,
    Person,
    Item,
    Step,
    Order,
    Key,
    Possible,
    Response,
    Skill,
    Frequency,
}

/// <summary>
/// The names that learning platforms, survey tools and statistics packages give their columns. A plain name has one
/// meaning; a loose one, such as id, answer or topic, often heads something else.
/// </summary>
internal static class ColumnRoles
{
    // Plain names stand before the bar. A star lets a name count at that end of a longer one.
    private const string Known = """
        Other: CORRECTS INCORRECT|
        Person: PERSON STUDENT SUBJ USER LEARNER PARTICIPANT RESPONDENT EXAMINEE CANDIDATE PUPIL STU STUD TESTTAKER UID SID|ID PID SUBJECT *EMAIL EMAILADDRESS LOGIN
        Item: ITEM QUESTION PROBLEM EXERCISE EXER TASK VARIABLE CONTENT ASSESSMENTITEM QID IID|
        Step: STEP SUBITEM SUBQUESTION SUBTASK|PART
        Order: TIMESTAMP ORDER ATTEMPT*|*TIME *DATE CREATEDAT SUBMITTED
        Key: KEY ANSWERKEY CORRECTANSWER CORRECTRESPONSE CORRECTOPTION RIGHTANSWER SOLUTION|
        Possible: POSSIBLEPOINT POINTSPOSSIBLE MAXPOINT MAXSCORE MAXIMUMSCORE MAXMARK OUTOF|
        Response: *SCORE* SCORED *CORRECT CORRECTNESS ANSWEREDCORRECTLY CORRECTFIRSTATTEMPT *POINTS* PTS MARK RIGHT CREDIT PUNKTE PUNTOS|*RESPONSE RESP VALUE *ANSWER CHOICE RESULT OUTCOME LABEL GRADE
        Skill: *SKILL* KNOWLEDGE KNOWLEDGECOMPONENT KNOWLEDGEPOINT KC* KCDEFAULT CONCEPT CPT TAG ATTRIBUTE ATTR REQUIRE|TOPIC COMPETENCY STANDARD OBJECTIVE
        Frequency: FREQ FREQUENCY FREQUENCIES COUNT N CASES WEIGHT WT WGT|
        """;

    // What may stand before and after a name without changing its meaning.
    private static readonly string[] Openings = " ID IS ANON AUTO MANUAL RAW EARNED".Split(' ');
    private static readonly string[] Endings = " S ID IDS NAME NAMES NO NUMBER CODE CODES LIST SEQ EARNED".Split(' ');

    private static readonly Dictionary<string, Meaning> Words = (
        from line in Known.Split('\n').Select(line => line.Split(':', '|'))
        from side in Enumerable.Range(1, 2)
        from word in line[side].Split([' ', '\r'], StringSplitOptions.RemoveEmptyEntries)
        select new Meaning(word, Enum.Parse<ColumnRole>(line[0]), IsPlain: side == 1)
    ).ToDictionary(meaning => meaning.Word.Trim('*'));

    public static ColumnRole Of(string name) => Read(name)?.Role ?? ColumnRole.Other;

    public static bool IsPlain(string name, ColumnRole role) =>
        Read(name) is { IsPlain: true } found && found.Role == role;

    /// <summary>How many of these roles a row names.</summary>
    public static int CountIn(TextRow row, params ColumnRole[] roles) => row.Cells.Select(Of).Intersect(roles).Count();

    private static Meaning? Read(string name)
    {
        name = name.IndexOf('(') is > 0 and var remark && name.EndsWith(')') ? name[..remark] : name;
        var key = name.Length > 40 ? "" : NameText.Letters(name);
        var found = Whole(key)
            ?? Words.Select(word => Part(key, word.Key, word.Value)).FirstOrDefault(part => part != null);

        // Item3 is an item, not a column of items; skill2 is a second column of skills.
        return found?.Role == ColumnRole.Skill || !name.Any(char.IsAsciiDigit) ? found : null;
    }

    private static Meaning? Whole(string key) =>
        Openings
            .Where(opening => key.AsSpan().StartsWith(opening))
            .SelectMany(
                opening => Endings.Where(end => key.AsSpan(opening.Length).EndsWith(end)),
                (opening, end) => key[opening.Length..^end.Length]
            )
            .Select(Words.GetValueOrDefault)
            .FirstOrDefault(found => found is not null);

    // An item's or a student's score is as plain as a score; any other may be a total, a forecast or the one before.
    private static Meaning? Part(string key, string word, Meaning known)
    {
        var closes = known.Word[0] == '*' && key.AsSpan().EndsWith(word);
        var isOwn =
            closes && Whole(key[..^word.Length])?.Role is ColumnRole.Item or ColumnRole.Person or ColumnRole.Response;
        var opens = known.Word[^1] == '*' && key.AsSpan().StartsWith(word);
        return closes || opens ? known with { IsPlain = known.IsPlain && isOwn } : null;
    }

    private sealed record Meaning(string Word, ColumnRole Role, bool IsPlain);
}
