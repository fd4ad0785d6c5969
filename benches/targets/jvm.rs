//! Makes a recording of a JVM in JSON Lines: mostly collections, and iterators that die young.

use std::collections::HashSet;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use fastrand::Rng;

const OBJECT: &str = r#""java.lang.Object""#;
const THREADS: [&str; 3] = ["main", "pool-1-thread-1", r"Zeitgeber f\u00fcr Berichte"];

/// A class, and its supertypes as JSON.
type Class = (&'static str, &'static str);

const LIST: Class = ("java.util.ArrayList", r#""java.util.AbstractList","java.util.List""#);
const LIST_ITERATOR: Class = ("java.util.ArrayList$Itr", r#""java.util.Iterator""#);
const MAP: Class = ("java.util.HashMap", r#""java.util.AbstractMap","java.util.Map""#);
const VALUES: Class = ("java.util.HashMap$Values", r#""java.util.Collection""#);
const MAP_ITERATOR: Class =
    ("java.util.HashMap$ValueIterator", r#""java.util.HashMap$HashIterator","java.util.Iterator""#);
const BUILDER: Class = ("java.lang.StringBuilder", r#""java.lang.CharSequence""#);

struct Run<'a> {
    out: &'a mut BufWriter<File>,
    random: &'a mut Rng,
    thread: &'static str,
    /// The source line that the current task starts at.
    line: usize,
    next_id: u64,
    described: HashSet<&'static str>,
}

impl Run<'_> {
    /// A new object, as its first mention and as its later ones.
    fn object(&mut self, (class, supertypes): Class) -> [String; 2] {
        self.next_id += 1;
        let start = format!(r#"{{"id":"{}","type":"{class}""#, self.next_id);
        let first = match self.described.insert(class) {
            true => format!(r#"{start},"supertypes":[{supertypes}]}}"#),
            false => format!("{start}}}"),
        };
        [first, start + "}"]
    }

    /// An object of the app's own, which is often an old one.
    fn item(&mut self) -> String {
        self.next_id += 1;
        let id = if self.random.bool() { self.next_id } else { self.random.u64(..1000) };
        format!(r#"{{"id":"o{id}","type":"java.lang.Object","class":"example.shop.Order"}}"#)
    }

    fn line(&mut self, fields: &str) {
        writeln!(self.out, r#"{{{fields},"thread":"{}"}}"#, self.thread).unwrap();
    }

    /// A callin of `method`, as in `java.util.List.add`. It returns `result` unless that is empty.
    fn call(&mut self, this: &str, method: &str, args: &[&str], result: &str) {
        let (class, name) = method.rsplit_once('.').unwrap();
        let (params, args) = (vec![OBJECT; args.len()].join(","), args.join(","));
        let site = format!("Orders{}.java:{}", self.line / 100, self.line + name.len());
        self.line(&format!(
            r#""op":"ci","class":"{class}","method":"{name}","params":[{params}],"this":{this},"args":[{args}],"at":"{site}""#
        ));
        match result {
            "" => self.line(r#""op":"ret""#),
            _ => self.line(&format!(r#""op":"ret","value":{result}"#)),
        }
    }

    fn iterate(&mut self, collection: &str, class: Class, items: &[String]) {
        let [first, iterator] = self.object(class);
        self.call(collection, "java.util.Collection.iterator", &[], &first);
        for item in items {
            self.call(&iterator, "java.util.Iterator.hasNext", &[], "true");
            self.call(&iterator, "java.util.Iterator.next", &[], item);
        }
        self.call(&iterator, "java.util.Iterator.hasNext", &[], "false");
    }

    /// One event: it fills a list and walks it, and uses the lasting `list` and `map`.
    fn task(&mut self, list: &str, map: &str, values: &str) {
        self.thread = self.random.choice(THREADS).unwrap();
        self.line = 20 * self.random.usize(..100);
        self.line(r#""op":"evt","name":"ThreadPoolExecutor.runWorker""#);
        let items: Vec<String> = (0..self.random.usize(..6)).map(|_| self.item()).collect();
        let [first, own] = self.object(LIST);
        self.call(&first, "java.util.ArrayList.<init>", &[], "");
        items.iter().for_each(|item| self.call(&own, "java.util.List.add", &[item], "true"));
        self.call(&own, "java.util.List.size", &[], &items.len().to_string());
        self.iterate(&own, LIST_ITERATOR, &items);
        let (key, item) = (format!(r#""order {}""#, self.random.u32(..20_000)), self.item());
        self.call(map, "java.util.Map.get", &[&key], "null");
        self.call(map, "java.util.Map.put", &[&key, &item], "null");
        match self.random.u32(..4) {
            0 => {
                self.call(map, "java.util.Map.values", &[], values);
                self.iterate(values, MAP_ITERATOR, &items);
            }
            1 => {
                self.call(list, "java.util.List.add", &[&item], "true");
                self.iterate(list, LIST_ITERATOR, &items);
            }
            _ => {
                let [first, text] = self.object(BUILDER);
                self.call(&first, "java.lang.StringBuilder.<init>", &[], "");
                self.call(&text, "java.lang.StringBuilder.append", &[&key], &text);
                self.call(&text, "java.lang.StringBuilder.toString", &[], &key);
            }
        }
        self.line(r#""op":"ret""#);
    }
}

/// Three runs with `tasks` events in all, each of about 5 kB.
pub fn recording(path: &Path, tasks: usize) {
    let (out, random) = (&mut BufWriter::new(File::create(path).unwrap()), &mut Rng::with_seed(4));
    for _ in 0..3 {
        writeln!(out, r#"{{"lifestate_trace":1,"omits_callbacks":true}}"#).unwrap();
        let described = HashSet::new();
        let mut run = Run { out, random, thread: THREADS[0], line: 0, next_id: 0, described };
        let [[first_list, list], [first_map, map], [first_values, values]] =
            [LIST, MAP, VALUES].map(|class| run.object(class));
        run.task(&first_list, &first_map, &first_values);
        (1..tasks / 3).for_each(|_| run.task(&list, &map, &values));
        writeln!(out, r#"{{"op":"end"}}"#).unwrap();
    }
}
