//! What the marks of a diagram mean, and what stands in for them in ASCII.

/// Each mark with its meaning.
pub const LEGEND: [(&str, &str); 5] = [
    ("╭─╮", "callback"),
    ("┌─┐", "callin"),
    ("─▶", "permits"),
    ("┄▶ ?", "candidate"),
    ("once:", "disables itself"),
];

/// The stand-in for a character that diagrams are drawn with; `None` for any other.
pub fn to_ascii(mark: char) -> Option<char> {
    Some(match mark {
        '─' => '-',
        '│' => '|',
        '┄' | '╭' | '╮' => '.',
        '┆' => ':',
        '╰' | '╯' => '\'',
        '┌' | '┐' | '└' | '┘' | '├' | '┤' | '┬' | '┴' | '┼' => '+',
        '▼' => 'v',
        '▶' => '>',
        '◀' => '<',
        '●' => '*',
        '·' => '/',
        '…' => '~',
        _ => return None,
    })
}
