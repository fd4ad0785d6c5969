//! Writes `.rules` files.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::syntax::PROPERTIES;
use super::{Role, Rule, Weights};
use crate::base::{scanner::quote_dotted, text::visible};
use crate::slice::{Block, Slicing, Subtype};

/// One very long signature must not push every other line to the right.
const MAX_COLUMN: usize = 56;

#[derive(Default)]
pub struct RulesWriter {
    text: String,
    /// What holds for the blocks written next.
    slicing: Slicing,
}

impl RulesWriter {
    pub fn finish(self) -> String {
        self.text
    }

    pub fn use_pack(&mut self, name: &str) {
        let _ = writeln!(self.text, "use {name}");
    }

    pub fn subtype(&mut self, Subtype { name, supertype }: &Subtype) {
        let _ =
            writeln!(self.text, "subtype {} of {}", quote_dotted(name), quote_dotted(supertype));
    }

    /// Writes each rule with its weights, if it is a candidate, and its comment. An empty block is
    /// left out.
    pub fn block<'a>(
        &mut self,
        block: &Block,
        slicing: Slicing,
        roles: &[Role],
        rules: impl IntoIterator<Item = (&'a Rule, Option<&'a Weights>, String)>,
    ) {
        let rows: Vec<[String; 4]> = rules
            .into_iter()
            .map(|(rule, weights, comment)| {
                let mut tail = weights.map(|weights| format!("? {weights}  ")).unwrap_or_default();
                if !comment.is_empty() {
                    tail = format!("{tail}# {}", visible(&comment));
                }
                [rule.trigger_text(), rule.effect().keyword().to_owned(), rule.target_text(), tail]
            })
            .collect();
        if rows.is_empty() && roles.is_empty() {
            return;
        }
        let widths = [0, 1, 2, 3].map(|column| {
            rows.iter()
                .map(|row| row[column].width())
                .filter(|&width| width <= MAX_COLUMN)
                .max()
                .unwrap_or(0)
        });
        let out = &mut self.text;
        out.push_str(if out.is_empty() { "" } else { "\n" });
        if std::mem::replace(&mut self.slicing, slicing) != slicing {
            let holds = |property: Slicing| {
                property == slicing
                    || (property != Slicing::default() && slicing.with(property) == slicing)
            };
            let names =
                PROPERTIES.iter().filter(|&&(_, property)| holds(property)).map(|&(name, _)| name);
            let _ = writeln!(out, "sliced with {}", Vec::from_iter(names).join(", "));
        }
        let _ = writeln!(out, "type {block}");
        for Role { tie, reason, .. } in roles {
            let mark = if reason.is_empty() { "" } else { "  # " };
            let _ = writeln!(out, "  {tie}{mark}{}", visible(reason));
        }
        for row in &rows {
            for (cell, width) in row.iter().zip(widths) {
                let _ = write!(out, "  {cell}{:1$}", "", width.saturating_sub(cell.width()));
            }
            out.truncate(out.trim_end().len());
            out.push('\n');
        }
    }
}
