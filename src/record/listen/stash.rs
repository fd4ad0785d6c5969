//! Bytes that are set aside in a temporary file. It has a name, so that it survives a kill.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;

use crate::base::problem::io_cause;

pub struct Stash {
    suffix: &'static str,
    path: Option<PathBuf>,
    pub bytes: u64,
    /// Once the file cannot be written: why, and all the bytes from then on.
    overflow: Option<(io::Error, Vec<u8>)>,
}

impl Stash {
    pub fn new(suffix: &'static str) -> Self {
        Self { suffix, path: None, bytes: 0, overflow: None }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        match &mut self.overflow {
            _ if bytes.is_empty() => {}
            Some((_, held)) => held.extend(bytes),
            None => self.overflow = self.append(bytes).err().map(|error| (error, bytes.to_vec())),
        }
        self.bytes += bytes.len() as u64;
    }

    /// The file is not kept open, as any number of stashes may be waiting.
    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        let path = match &mut self.path {
            Some(path) => path,
            none => {
                let file =
                    tempfile::Builder::new().prefix("lifestate-").suffix(self.suffix).tempfile()?;
                none.insert(file.keep()?.1)
            }
        };
        File::options().append(true).open(path)?.write_all(bytes)
    }

    /// Where the bytes are, as the end of a sentence.
    pub fn place(&self) -> String {
        match (&self.overflow, &self.path) {
            (None, Some(path)) => format!("kept in {}", path.display()),
            (Some((error, _)), _) => {
                format!("only in memory, for want of a temporary file ({})", io_cause(error))
            }
            (None, None) => "empty".to_owned(),
        }
    }

    pub fn copy_to(&self, out: &mut dyn Write) -> io::Result<()> {
        let held = self.overflow.as_ref().map_or(&[][..], |(_, held)| held);
        if let Some(path) = &self.path {
            let wanted = self.bytes - held.len() as u64;
            let copied = File::open(path).and_then(|file| io::copy(&mut file.take(wanted), out));
            let fault = match copied {
                Ok(copied) => (copied < wanted).then(|| "it has been cut short".to_owned()),
                Err(error) => Some(io_cause(&error)),
            };
            if let Some(fault) = fault {
                return Err(io::Error::other(format!("cannot add {}: {fault}", path.display())));
            }
        }
        out.write_all(held)
    }

    pub fn delete(self) {
        // A file that stays behind does no harm.
        let _ = self.path.map(std::fs::remove_file);
    }
}
