//! Writes a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::WriteError;

/// As many as Linux follows.
const MAX_SYMLINKS: usize = 40;

/// Gives `fill` a buffered writer, and puts what it wrote at `path` only if all went well.
///
/// The content goes to a temporary file beside its destination, which it then replaces. A
/// symbolic link is followed, an existing file keeps its permissions, and a read-only one is
/// refused. Standard output (`-`), devices and pipes cannot be replaced, so they are written
/// directly. A full disk is an error; a pipe whose reader has left is not.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("answer.txt");
/// gmcp_io::write_atomically(&path, |out| writeln!(out, "4.5"))?;
/// assert_eq!(std::fs::read_to_string(path)?, "4.5\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_atomically(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    let path = path.as_ref();
    let written = if path == Path::new("-") || path == Path::new("/dev/stdout") {
        stream(io::stdout().lock(), fill)
    } else {
        replaceable(path).and_then(|file| match file {
            Some(file) => replace(&file, fill),
            None => stream(File::options().append(true).open(path)?, fill),
        })
    };
    written.map_err(|error| {
        let path = path.to_owned();
        WriteError::Io { path, error }
    })
}

/// The regular file, present or not, that `path` leads to. `None` for anything else.
fn replaceable(path: &Path) -> io::Result<Option<PathBuf>> {
    match fs::metadata(path) {
        Ok(metadata) if !metadata.is_file() => return Ok(None),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    let mut path = path.to_owned();
    for _ in 0..MAX_SYMLINKS {
        // These name a file that is already open, perhaps for appending, in the caller's shell.
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => break,
        }
    }
    Ok(Some(path))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let permissions = fs::metadata(path).ok().map(|old| old.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "it is read-only",
        ));
    }
    // Created like any other file, so that the umask applies and not tempfile's private mode.
    let temporary = tempfile::Builder::new()
        .prefix(".gmcp-")
        .suffix(".partial")
        .make_in(folder_of(path), |path| File::create_new(path))?;
    let file = temporary.as_file();
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    buffered(file, fill)?;
    // Some file systems report a full disk only now.
    file.sync_all()?;
    temporary.persist(path)?;
    Ok(())
}

fn stream(out: impl Write, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    match buffered(out, fill) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

fn buffered(
    out: impl Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    fill(&mut out)?;
    out.flush()
}

fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}
