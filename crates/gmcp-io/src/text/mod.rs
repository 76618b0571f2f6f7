//! Between files and text: compression, encodings, buffers and safe replacement.

mod atomic;
mod bytes;
mod decode;
mod gzip;
mod printer;
mod window;

pub use atomic::write_atomically;
pub(crate) use bytes::Bytes;
pub use gzip::decompress;
pub(crate) use printer::Printer;
pub(crate) use window::Text;
