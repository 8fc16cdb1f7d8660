//! Files that appear whole or not at all.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

use super::FileError;

/// Writes a whole file, replacing any at `path` only once the new one is on disk.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), FileError> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(contents.as_ref())
        .map_err(FileError::at(path))?;
    file.commit()
}

/// A buffered file that takes its name on [`commit`](Self::commit), and vanishes if dropped before.
///
/// Until then it is a hidden `.unfinished` file beside its destination. A pipe or a device is
/// written directly, and a symbolic link is followed.
#[derive(Debug)]
pub struct AtomicFile {
    writer: BufWriter<File>,
    temporary: Option<TempPath>,
    path: PathBuf,
}

impl AtomicFile {
    /// Starts the file, making its folder if need be.
    pub fn create(path: &Path) -> Result<Self, FileError> {
        Self::open(path).map_err(FileError::at(path))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            let writer = BufWriter::new(File::options().write(true).open(path)?);
            return Ok(Self {
                writer,
                temporary: None,
                path: path.into(),
            });
        }
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().ok_or(io::ErrorKind::InvalidInput)?;
        fs::create_dir_all(folder)?;
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".")
            .suffix(".unfinished")
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        if let Some(existing) = existing {
            if existing.permissions().readonly() {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self {
            writer: BufWriter::new(file),
            temporary: Some(temporary),
            path,
        })
    }

    /// Flushes the file to disk and gives it its name.
    pub fn commit(mut self) -> Result<(), FileError> {
        let failed = FileError::at(&self.path);
        self.writer.flush().map_err(&failed)?;
        let Some(temporary) = self.temporary else {
            return Ok(());
        };
        self.writer.get_ref().sync_all().map_err(&failed)?;
        drop(self.writer);
        temporary
            .persist(&self.path)
            .map_err(|error| failed(error.error))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
