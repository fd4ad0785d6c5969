//! The screen for terminals that have only ASCII.

use ratatui::buffer::Buffer;

use crate::diagram;

/// Replaces each symbol of ours by its stand-in, and any other character by `?`.
pub fn to_ascii(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        let Some(symbol) = cell.symbol().chars().next().filter(|_| !cell.symbol().is_ascii())
        else {
            continue;
        };
        cell.set_char(match symbol {
            '−' => '-',
            '═' => '=',
            '║' | '╔' | '╗' | '╚' | '╝' => '#',
            '▸' => '+',
            '▾' => 'v',
            '✓' => '=',
            '✗' => 'X',
            '×' => 'x',
            '★' => '*',
            '○' => 'o',
            '◇' => '^',
            '◆' | '█' => '#',
            '━' => '=',
            '›' | '→' => '>',
            '░' | '·' => '.',
            _ => diagram::to_ascii(symbol).unwrap_or('?'),
        });
    }
}
