//! The file behind a program.

use std::fs::File;
use std::io::{self, Read};
use std::path::{self, Path, PathBuf};

use crate::base::{Result, error};
use crate::reflect::MAX_FILE_BYTES;

#[derive(Clone)]
pub(super) struct SourceFile {
    /// Absolute, so that the engine may change its working directory.
    path: PathBuf,
    /// Contents are compared, not times: two saves can share a time stamp and a length.
    pub bytes: Vec<u8>,
}

impl SourceFile {
    pub fn read(path: &Path) -> Result<Self> {
        let read = || {
            // Opening a pipe would wait for its writer.
            if !path.metadata()?.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            let mut bytes = Vec::new();
            File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
            Ok(Self { path: path::absolute(path)?, bytes })
        };
        read().map_err(|cause| error!(BC_ERROR_IO, "cannot read {}: {cause}", path.display()))
    }

    /// The file as it is now, if that is different.
    pub fn changed(&self) -> Result<Option<Self>> {
        Ok(Some(Self::read(&self.path)?).filter(|now| now.bytes != self.bytes))
    }
}
