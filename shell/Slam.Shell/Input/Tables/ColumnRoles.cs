namespace Slam.Shell;

/// <summary>What a column holds, going by its name.</summary>
internal enum ColumnRole
{
    Other,
    Person,
    Item,
    Response,
    Skill,
    Frequency,
}

/// <summary>The names that learning platforms, survey tools and statistics packages give their columns.</summary>
internal static class ColumnRoles
{
    private static readonly (ColumnRole Role, string Names)[] Known =
    [
        (
            ColumnRole.Person,
            "ID PERSON STUDENT SUBJECT SUBJ USER LEARNER PARTICIPANT RESPONDENT EXAMINEE CANDIDATE PUPIL STU STUD "
                + "ANONSTUDENT TESTTAKER UID SID PID"
        ),
        (ColumnRole.Item, "ITEM QUESTION PROBLEM EXERCISE EXER TASK VARIABLE CONTENT ASSESSMENTITEM QID IID"),
        (
            ColumnRole.Response,
            "RESPONSE RESP SCORE CORRECT ISCORRECT CORRECTNESS VALUE ANSWER RESULT OUTCOME ANSWEREDCORRECTLY "
                + "CORRECTFIRSTATTEMPT LABEL POINTS GRADE"
        ),
        (
            ColumnRole.Skill,
            "SKILL KNOWLEDGE KNOWLEDGECOMPONENT KNOWLEDGEPOINT KC KCDEFAULT CONCEPT CPT TAG ATTRIBUTE ATTR TOPIC "
                + "COMPETENCY STANDARD OBJECTIVE REQUIRE"
        ),
        (ColumnRole.Frequency, "FREQ FREQUENCY FREQUENCIES COUNT N CASES WEIGHT WT WGT"),
    ];

    private static readonly string[] Endings =
    [
        "",
        "S",
        "ID",
        "IDS",
        "NAME",
        "NAMES",
        "NO",
        "NUMBER",
        "CODE",
        "CODES",
        "LIST",
        "SEQ",
    ];

    private static readonly Dictionary<string, ColumnRole> Roles = Known
        .SelectMany(known => known.Names.Split(' ').Select(name => (name, known.Role)))
        .ToDictionary();

    public static ColumnRole Of(string name)
    {
        var key = name.Length > 40 ? "" : NameText.Letters(name);

        // Item3 is an item, not a column of items; skill2 is a second column of skills.
        var role = Endings
            .Where(ending => key.EndsWith(ending, StringComparison.Ordinal))
            .Select(ending => Roles.GetValueOrDefault(key[..^ending.Length]))
            .Append(key.StartsWith("ID", StringComparison.Ordinal) ? Roles.GetValueOrDefault(key[2..]) : default)
            .FirstOrDefault(found => found != ColumnRole.Other);
        return role == ColumnRole.Skill || !name.Any(char.IsAsciiDigit) ? role : ColumnRole.Other;
    }

    /// <summary>How many of these roles a row names.</summary>
    public static int CountIn(TextRow row, params ColumnRole[] roles) => row.Cells.Select(Of).Intersect(roles).Count();
}
