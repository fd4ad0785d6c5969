//! The built-in rules.

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Pack {
    pub name: &'static str,
    pub(super) text: &'static str,
}

pub const PACKS: &[Pack] = &[
    Pack { name: "android", text: include_str!("android.rules") },
    Pack { name: "jdk", text: include_str!("jdk.rules") },
    Pack { name: "okhttp", text: include_str!("okhttp.rules") },
    Pack { name: "netty", text: include_str!("netty.rules") },
];

/// Whether a pack names this method, so that some framework has it.
pub fn is_pack_method(method: &str) -> bool {
    let call = format!(".{method}(");
    PACKS.iter().any(|pack| pack.text.contains(&call))
}
