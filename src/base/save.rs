//! Writes files so that no work is lost.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use rustix::fs::Access;

use super::{Place, Problem};

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether `path` could be written or created, without doing either.
pub fn check_writable(path: &Path) -> io::Result<()> {
    let (existing, what) = if path.exists() { (path, "file") } else { (folder_of(path), "folder") };
    let metadata = fs::metadata(existing).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::other("its folder does not exist"),
        _ => error,
    })?;
    // The superuser may write anywhere, but what is marked read-only is meant to stay as it is.
    if metadata.permissions().readonly() || rustix::fs::access(existing, Access::WRITE_OK).is_err()
    {
        return Err(io::Error::other(format!("the {what} is read-only")));
    }
    Ok(())
}

/// Refuses an output `path` that is one of `inputs`, or that is there and no file.
pub fn check_output<'a>(
    path: &Path,
    mut inputs: impl Iterator<Item = &'a Path>,
) -> Result<(), Problem> {
    let cause = if inputs.any(|input| is_same_file(input, path)) {
        "is an input, and inputs are never written"
    } else if path.exists() && !path.is_file() {
        "is not a file"
    } else {
        return Ok(());
    };
    Err(Problem::new(path.display(), Place::File, cause))
}

/// Makes a new file's name survive a crash, where the file system can.
pub fn sync_folder_of(path: &Path) {
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
}

/// Writes `content` so that `path` holds all of it or is as it was.
pub fn write_whole(path: &Path, content: &str) -> io::Result<()> {
    check_writable(path)?;
    // A link keeps pointing at the file, and the file keeps its permissions.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let permissions = fs::metadata(&path)
        .map_or_else(|_| fs::Permissions::from_mode(0o666), |old| old.permissions());
    let mut draft =
        tempfile::Builder::new().permissions(permissions).tempfile_in(folder_of(&path))?;
    draft.write_all(content.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    sync_folder_of(&path);
    Ok(())
}

/// Tells one regular file from another, by whichever name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(u64, u64);

impl FileId {
    pub fn of(metadata: &fs::Metadata) -> Option<Self> {
        metadata.is_file().then(|| Self(metadata.dev(), metadata.ino()))
    }

    /// The file that a standard stream is redirected to or from.
    pub fn of_stream(stream: impl AsFd) -> Option<Self> {
        Self::of(&File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?)
    }
}

/// Whether both paths lead to one file, or would once it exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let identity = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    let place = |path: &Path| Some((identity(folder_of(path))?, path.file_name()?.to_owned()));
    (identity(a).is_some() && identity(a) == identity(b))
        || (place(a).is_some() && place(a) == place(b))
}
