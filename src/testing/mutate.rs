//! A small mutation fuzzer. In the tests it is seeded and quick; `FUZZ_SECONDS` keeps it going.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use fastrand::Rng;

const ROUNDS: usize = 300;
/// Inputs that were accepted are mutated further, so that changes pile up behind the parser.
const POOL: usize = 200;
const PIECES: &[&str] = &[
    "\"",
    "\\",
    "\n",
    "\r",
    "\0",
    "#",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ",",
    ".",
    "..",
    " ",
    "\t",
    "é",
    "界",
    "\u{feff}",
    "\u{2028}",
    "\x1b[2J",
    "null",
    "-1",
    "1e999",
    "18446744073709551615",
    "\\ud800",
    "\"\"",
    "$",
    "@",
    "?",
    "=",
];

fn mutate(bytes: &mut Vec<u8>, other: &[u8], random: &mut Rng) {
    let start = random.usize(..=bytes.len());
    let longest = 1 << random.u32(..7);
    let end = bytes.len().min(start + random.usize(..=longest));
    let from = random.usize(..=other.len());
    let piece = match random.u32(..7) {
        0 => Vec::new(),
        1 => vec![random.u8(..)],
        2 => (start..end).map(|_| random.choice([0, 1, 2, 0x7f, 0x80, 0xff]).unwrap()).collect(),
        3 => bytes[start..end].repeat(random.usize(2..200)),
        4 => other[from..other.len().min(from + random.usize(..200))].to_vec(),
        5 => bytes[start..end].iter().map(|byte| byte ^ (1 << random.u32(..8))).collect(),
        _ => random.choice(PIECES).unwrap().as_bytes().to_vec(),
    };
    bytes.splice(start..end, piece);
}

/// Gives `accepts` prefixes and mutations of `seed`. A panic in it is reported with the input.
pub fn fuzz(seed: &[u8], accepts: impl Fn(&[u8]) -> bool) {
    let attempt = |bytes: &[u8]| {
        catch_unwind(AssertUnwindSafe(|| accepts(bytes)))
            .unwrap_or_else(|_| panic!("the input was b\"{}\"", bytes.escape_ascii()))
    };
    assert!(attempt(seed), "the seed itself is refused");
    (0..seed.len()).for_each(|length| _ = attempt(&seed[..length]));
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let deadline = Instant::now() + Duration::from_secs(seconds);
    let (mut random, mut pool) = (Rng::with_seed(seconds), vec![seed.to_vec(); POOL]);
    for _ in (0..).take_while(|&round| round < ROUNDS || Instant::now() < deadline) {
        let mut bytes = pool[random.usize(..POOL)].clone();
        (0..random.u32(1..4)).for_each(|_| mutate(&mut bytes, seed, &mut random));
        if attempt(&bytes) && bytes.len() < 4 * seed.len() {
            pool[random.usize(POOL / 2..POOL)] = bytes;
        }
    }
}
