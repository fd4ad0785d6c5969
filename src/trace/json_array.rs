//! Streams the elements of a JSON array, so that a damaged file keeps those before the damage.

use std::cell::Cell;
use std::fmt;
use std::io::{self, BufReader, Read};

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny};
use serde_json::Value as Json;

use crate::base::{Place, Problem, Warnings, limits, stream::Stream};

/// A file up to this size is parsed in memory, which is several times as fast.
const SMALL_BYTES: u64 = 4 << 20;

/// Gives `each` every element of the document's array, or of the array under `key`. Documents
/// joined with `cat` are read in turn. The outer error is one that `each` raised.
pub fn for_each(
    stream: Stream,
    key: &'static str,
    each: &mut dyn FnMut(&Json) -> Result<(), Problem>,
) -> Result<Result<(), serde_json::Error>, Problem> {
    let allowance = Cell::new(limits::RECORD_BYTES);
    let mut elements = Elements { key, each, allowance: &allowance, refusal: None };
    let stream = stream.with_head_of(SMALL_BYTES);
    let result = match stream.is_short() && stream.failure().is_none() {
        true => documents(serde_json::Deserializer::from_slice(stream.head()), &mut elements),
        false => {
            let reader = BufReader::new(Rationed { stream, allowance: &allowance });
            documents(serde_json::Deserializer::from_reader(reader), &mut elements)
        }
    };
    elements.refusal.map_or(Ok(result), Err)
}

fn documents<'de>(
    mut json: serde_json::Deserializer<impl serde_json::de::Read<'de>>,
    elements: &mut Elements<'_>,
) -> Result<(), serde_json::Error> {
    loop {
        match (&mut *elements).deserialize(&mut json) {
            Ok(()) if json.end().is_err() => {}
            result => return result,
        }
    }
}

/// Says what a failed [`for_each`] lost. `kept` names what came before, as in "12 events".
pub fn report(
    error: serde_json::Error,
    kept: &str,
    warnings: &mut Warnings,
) -> Result<(), Problem> {
    let place = match error.line() {
        0 => Place::File,
        line => Place::Column(line as u64, error.column().max(1)),
    };
    if error.is_io() {
        return warnings.read_failed(place, &error.into());
    }
    warnings.add(place, format!("everything after {kept} is lost: {}", cause(&error)));
    Ok(())
}

/// The error without its place, which callers name themselves.
pub fn cause(error: &serde_json::Error) -> String {
    match error.is_eof() {
        true => "the JSON is cut short".to_owned(),
        false => error.to_string().split(" at line ").next().unwrap_or_default().to_owned(),
    }
}

/// The member named `key`, in camelCase, snake_case or any mix of the two.
pub fn member<'a>(json: &'a Json, key: &str) -> &'a Json {
    fn letters(key: &str) -> impl Iterator<Item = u8> {
        key.bytes().filter(|&byte| byte != b'_').map(|byte| byte.to_ascii_lowercase())
    }
    let loosely = || {
        json.as_object()?
            .iter()
            .find(|(name, _)| letters(name).eq(letters(key)))
            .map(|(_, value)| value)
    };
    json.get(key).or_else(loosely).unwrap_or(&Json::Null)
}

pub fn items<'a>(json: &'a Json, key: &str) -> &'a [Json] {
    member(json, key).as_array().map_or(&[], Vec::as_slice)
}

pub fn string<'a>(json: &'a Json, key: &str) -> &'a str {
    member(json, key).as_str().unwrap_or_default()
}

/// Fails once more than a record's worth is read without the allowance being renewed.
struct Rationed<'a> {
    stream: Stream,
    allowance: &'a Cell<usize>,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.stream.read(buffer)?;
        let left = self.allowance.get().checked_sub(read).ok_or_else(|| {
            limits::exceeded(format!(
                "a record passes the limit of {} MiB",
                limits::RECORD_BYTES >> 20
            ))
        })?;
        self.allowance.set(left);
        Ok(read)
    }
}

struct Elements<'a> {
    key: &'static str,
    each: &'a mut dyn FnMut(&Json) -> Result<(), Problem>,
    allowance: &'a Cell<usize>,
    refusal: Option<Problem>,
}

impl<'de> DeserializeSeed<'de> for &mut Elements<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> de::Visitor<'de> for &mut Elements<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut array: A) -> Result<(), A::Error> {
        while let Some(element) = array.next_element()? {
            self.allowance.set(limits::RECORD_BYTES);
            if let Err(problem) = (self.each)(&element) {
                self.refusal = Some(problem);
                return Err(de::Error::custom("refused"));
            }
        }
        Ok(())
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            match key.eq_ignore_ascii_case(self.key) {
                true => map.next_value_seed(&mut *self)?,
                false => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        Ok(())
    }
}
