using System.Text;

namespace Slam.Shell;

/// <summary>
/// Splits accented Latin, Greek and Cyrillic letters into letter and mark, as macOS often stores them.
/// <see cref="string.Normalize()"/> needs the system's Unicode library, which the tool does without.
/// </summary>
internal static class Accents
{
    private static readonly (char Mark, string Accented, string Plain)[] Table =
    [
        ('\u0300', "ÀÈÌÒÙЀЍẦẰỀỒỜỪỲ", "AEIOUЕИÂĂÊÔƠƯY"),
        ('\u0301', "ÁÉÍÓÚÝĆĹŃŔŚŹΆΈΉΊΌΎΏЃЌẤẮẾỐỚỨ", "AEIOUYCLNRSZΑΕΗΙΟΥΩГКÂĂÊÔƠƯ"),
        ('\u0302', "ÂÊÎÔÛĈĜĤĴŜŴŶẬỆỘ", "AEIOUCGHJSWYẠẸỌ"),
        ('\u0303', "ÃÑÕĨŨẪẴẼỄỖỠỮỸ", "ANOIUÂĂEÊÔƠƯY"),
        ('\u0304', "ĀĒĪŌŪ", "AEIOU"),
        ('\u0306', "ĂĔĞĬŎŬЎЙẶ", "AEGIOUУИẠ"),
        ('\u0307', "ĊĖĠİŻ", "CEGIZ"),
        ('\u0308', "ÄËÏÖÜŸΪΫЁЇ", "AEIOUYΙΥЕІ"),
        ('\u0309', "ẢẨẲẺỂỈỎỔỞỦỬỶ", "AÂĂEÊIOÔƠUƯY"),
        ('\u030A', "ÅŮ", "AU"),
        ('\u030B', "ŐŰ", "OU"),
        ('\u030C', "ČĎĚĽŇŘŠŤŽ", "CDELNRSTZ"),
        ('\u031B', "ƠƯ", "OU"),
        ('\u0323', "ẠẸỊỌỢỤỰỴ", "AEIOƠUƯY"),
        ('\u0326', "ȘȚ", "ST"),
        ('\u0327', "ÇĢĶĻŅŖŞŢ", "CGKLNRST"),
        ('\u0328', "ĄĘĮŲ", "AEIU"),
    ];

    /// <summary>The text in capitals, with marks apart and full-width forms narrowed.</summary>
    public static string Decomposed(string text)
    {
        var result = new StringBuilder();
        foreach (var letter in text.ToUpperInvariant())
        {
            Append(result, letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - 0xFEE0) : letter);
        }

        return result.ToString();
    }

    private static void Append(StringBuilder result, char letter)
    {
        foreach (var (mark, accented, plain) in Table)
        {
            if (accented.IndexOf(letter) is >= 0 and var at)
            {
                Append(result, plain[at]);
                result.Append(mark);
                return;
            }
        }

        result.Append(char.IsWhiteSpace(letter) ? ' ' : letter);
    }
}
