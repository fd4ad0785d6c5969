//! Sizes past which input is refused. Each is far above real use; `docs/formats.md` lists them.

use std::io;

const MIB: usize = 1 << 20;

/// One TraceRunner record, or one element of a JSON array.
pub const RECORD_BYTES: usize = 16 * MIB;
pub const LINE_BYTES: usize = 16 * MIB;
/// Calls open at once on one thread. A JVM's stack overflows long before.
pub const CALL_DEPTH: usize = 100_000;
/// Values in one call, with its receiver. A JVM allows 255.
pub const CALL_VALUES: usize = 1024;
/// Calls in one trace; this also keeps every index within 32 bits.
pub const CALLS: usize = 200_000_000;
/// Roles in one protocol. With `this`, they must fit the bits of a `u32`.
pub const ROLES: usize = 16;
/// Ways to fill the roles of one protocol for one object.
pub const FILLINGS: usize = 4096;
/// What the slices with roles of one trace may hold, not counting steps that they share.
pub const ROLE_STEPS: usize = 20_000_000;
pub const ROLE_STEPS_PER_CALL: usize = 100;
pub const INFLATED_BYTES: u64 = 16 << 30;
/// Real traces shrink less than 100 times. The ratio is only held against large outputs.
pub const INFLATION_RATIO: u64 = 500;
pub const INFLATION_FREE_BYTES: u64 = 64 << 20;

/// The error for input past a limit. Readers refuse such a file; other faults only cut it short.
pub fn exceeded(what: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, what.into())
}

pub fn is_exceeded(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::FileTooLarge
}
