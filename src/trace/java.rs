//! Java's names for types and methods.

/// What a λ-life run throws at a disallowed call. It stands for whatever a rule says is thrown.
pub const DISALLOWED: &str = "Disallowed";
pub const OBJECT: &str = "java.lang.Object";

/// `android.view.View$OnClickListener` gives `OnClickListener`, but `app.Main$1` gives `Main$1`.
pub fn simple_name(class: &str) -> &str {
    let unqualified = class.rsplit('.').next().filter(|name| !name.is_empty()).unwrap_or(class);
    let named_inner = unqualified
        .rmatch_indices('$')
        .map(|(at, _)| &unqualified[at + 1..])
        .find(|inner| inner.starts_with(|c: char| c.is_alphabetic() || c == '_'));
    named_inner.unwrap_or(unqualified)
}

pub fn is_primitive(name: &str) -> bool {
    ["boolean", "byte", "char", "short", "int", "long", "float", "double"].contains(&name)
}

/// The classes whose instances have an identity but are still no objects to slice by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plain {
    Text,
    Boolean,
    Number,
    Array,
}

pub fn plain_class(class: &str) -> Option<Plain> {
    match class.strip_prefix("java.lang.") {
        Some("String" | "Character") => Some(Plain::Text),
        Some("Boolean") => Some(Plain::Boolean),
        Some("Byte" | "Short" | "Integer" | "Long" | "Float" | "Double") => Some(Plain::Number),
        _ => (class.starts_with('[') || class.ends_with("[]")).then_some(Plain::Array),
    }
}

/// The types in a run of JVM descriptors: `I[Ljava/lang/String;` gives `int`, `java.lang.String[]`.
pub fn descriptor_types(mut descriptors: &str) -> Option<Vec<String>> {
    let mut types = Vec::new();
    while !descriptors.is_empty() {
        let element = descriptors.trim_start_matches('[');
        let dimensions = descriptors.len() - element.len();
        let (code, mut rest) = element.split_at_checked(1)?;
        let name = match code {
            "Z" => "boolean",
            "B" => "byte",
            "C" => "char",
            "S" => "short",
            "I" => "int",
            "J" => "long",
            "F" => "float",
            "D" => "double",
            "V" => "void",
            "L" => {
                let class;
                (class, rest) = rest.split_once(';')?;
                class
            }
            _ => return None,
        };
        types.push(name.replace('/', ".") + &"[]".repeat(dimensions));
        descriptors = rest;
    }
    Some(types)
}

/// An array class as source code writes it, whether it came as `[I` or as `int[]`.
pub fn array_name(class: &str) -> String {
    let decoded = class.starts_with('[').then(|| descriptor_types(class)?.pop()).flatten();
    decoded.unwrap_or_else(|| class.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simple_names_keep_anonymous_classes_apart() {
        for (class, simple) in [
            ("android.view.View$OnClickListener", "OnClickListener"),
            ("app.Main$1", "Main$1"),
            ("app.Main$Task$2$1", "Task$2$1"),
            ("java.lang.Object[]", "Object[]"),
            ("int", "int"),
        ] {
            assert_eq!(simple_name(class), simple);
        }
    }

    #[test]
    fn descriptors_become_source_names() {
        assert_eq!(descriptor_types("Z[[La/B$C;J").unwrap(), ["boolean", "a.B$C[][]", "long"]);
        assert_eq!(descriptor_types("La/B"), None);
    }
}
