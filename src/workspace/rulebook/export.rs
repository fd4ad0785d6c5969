//! Writes rules as a `.rules` file.

use super::{Basis, Rulebook};
use crate::rules::{Origin, Pack, RuleId, RulesWriter};
use crate::slice::Slicing;
use crate::triage::Verdict;

impl Rulebook {
    pub fn exported_count(&self) -> usize {
        self.set.ids().filter(|&id| self.counts(Basis::Exported, id)).count()
    }

    /// The plain and the accepted rules. A pack that a file uses stays a `use` line, unless one of
    /// its rules has a verdict or a note.
    pub fn export(&self) -> String {
        let is_untouched = |&pack: &&'static Pack| {
            let mut rules =
                self.set.ids().filter(|&id| self.set.info(id).origin == Origin::Pack(pack));
            !self.files.is_empty()
                && rules
                    .all(|id| self.verdict(id) == Verdict::Undecided && self.note(id).is_empty())
        };
        let used: Vec<&'static Pack> =
            self.set.packs.iter().copied().filter(is_untouched).collect();
        let is_used = |origin: &Origin| matches!(origin, Origin::Pack(pack) if used.contains(pack));
        let is_kept = |&id: &RuleId| self.counts(Basis::Exported, id);
        let mut out = RulesWriter::default();
        used.iter().for_each(|pack| out.use_pack(pack.name));
        self.set.subtypes.keys().for_each(|fact| out.subtype(fact));
        for (block, ids) in &self.by_block {
            let row = |id: RuleId| {
                let direct = if self.verdict(id) == Verdict::Direct { "direct" } else { "" };
                let remarks = [direct, &self.set.info(id).reason, self.note(id)];
                let comment: Vec<&str> =
                    remarks.into_iter().filter(|remark| !remark.is_empty()).collect();
                (self.set.rule(id), None, comment.join("; "))
            };
            let roles: Vec<_> = self
                .set
                .roles(block)
                .iter()
                .filter(|role| !is_used(&role.origin))
                .cloned()
                .collect();
            let rules = ids
                .iter()
                .copied()
                .filter(is_kept)
                .filter(|&id| !is_used(&self.set.info(id).origin));
            out.block(block, self.set.slicing(block), &roles, rules.map(row));
        }
        out.finish()
    }

    /// The candidates that were mined in the explorer, from slices made with `slicing`.
    pub(in crate::workspace) fn mined_text(&self, slicing: Slicing) -> String {
        let mut out = RulesWriter::default();
        for (block, ids) in &self.by_block {
            let is_mined = |&id: &RuleId| self.set.info(id).origin == Origin::Mined;
            let row = |id: RuleId| {
                let info = self.set.info(id);
                (self.set.rule(id), info.weights.as_ref(), info.reason.clone())
            };
            if ids.iter().any(is_mined) {
                let mined = ids.iter().copied().filter(is_mined);
                out.block(block, slicing, self.set.roles(block), mined.map(row));
            }
        }
        out.finish()
    }
}
