//! Tells the app's own callins from what the JVM calls on its behalf: to load and initialise
//! classes, to link lambdas, and to make exceptions such as a `NullPointerException`.

use super::classes::Jvm;
use super::connection::Command;
use super::operands::{self, Frame, Operand};
use super::packet::{Answer, IdKind, Location, Tagged};

/// Whether the method of `frame` is other than what the app's instruction at `caller` calls.
pub fn is_implicit(jvm: &mut Jvm<'_>, frame: Frame, caller: Location) -> Answer<bool> {
    let (class, method) = (jvm.class(frame.at.class)?, jvm.method(frame.at)?);
    let (Some(code), Some(constants)) = (jvm.code(caller)?, jvm.constants(caller.class)?) else {
        return Ok(is_usually_implicit(&class.name, &method.name));
    };
    let called = code.called_at(caller.index).and_then(|index| constants.member(index));
    let Some(called) = called
        .filter(|called| called.name == method.name && called.descriptor == method.descriptor)
    else {
        return Ok(true);
    };
    let named_class = called.class.replace('/', ".");
    Ok(match called.name {
        "<init>" => named_class != class.name,
        // Before the app's own `loadClass`, the JVM may load the class that the instruction names.
        "loadClass" => match operands::of_frame(jvm, frame, &method)?.args[..] {
            [Operand::Seen(Tagged { tag: b's', bits })] => {
                jvm.ask(Command::StringValue, IdKind::Object, bits)?.string()? == named_class
            }
            _ => false,
        },
        _ => false,
    })
}

/// A guess by name, for where the app's instructions cannot be read.
fn is_usually_implicit(class: &str, method: &str) -> bool {
    let is_loading = class == "java.lang.ClassLoader"
        && ["loadClass", "checkPackageAccess", "addClass", "findNative"].contains(&method);
    is_loading
        || method == "<clinit>"
        || class.starts_with("java.lang.invoke.")
        || class.starts_with("jdk.internal.vm.")
}
