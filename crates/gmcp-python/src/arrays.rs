//! Arrays cross as bytes in the machine's order. Those that come in are immutable, so no other
//! thread can change them during a search.

use gmcp::NodeId;
pub(crate) use gmcp::memory::collected;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyList};

use crate::error::Result;

pub(crate) fn numbers(bytes: &[u8]) -> impl ExactSizeIterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|&b| u32::from_ne_bytes(b))
}

pub(crate) fn nodes(bytes: &[u8]) -> impl ExactSizeIterator<Item = NodeId> {
    numbers(bytes).map(NodeId::new)
}

pub(crate) fn floats(bytes: &[u8]) -> impl ExactSizeIterator<Item = f64> {
    bytes.as_chunks().0.iter().map(|&b| f64::from_ne_bytes(b))
}

/// Objects on their way out, as a list. A `Vec` would panic if there is no room for that.
pub(crate) struct List<T>(pub(crate) Vec<T>);

impl<T> List<T> {
    pub(crate) fn of(items: impl IntoIterator<Item = T>) -> Result<Self> {
        Ok(Self(collected(items)?))
    }
}

impl<'py, T: IntoPyObject<'py>> IntoPyObject<'py> for List<T> {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let list = py.get_type::<PyList>().call0()?.cast_into::<PyList>()?;
        self.0.into_iter().try_for_each(|item| list.append(item))?;
        Ok(list.into_any())
    }
}

/// Floats on their way out, as a `bytearray` that NumPy can view.
pub(crate) struct Floats<T = Vec<f64>>(pub(crate) T);

impl<'py, T: AsRef<[f64]>> IntoPyObject<'py> for Floats<T> {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        byte_array(py, self.0.as_ref().iter().map(|value| value.to_bits()))
    }
}

/// Rows of integers, and of floats by their bits, for Python's `struct` to unpack. PyO3 would panic
/// where it has no room for a number or a tuple.
pub(crate) struct Packed(pub(crate) Vec<u64>);

impl Packed {
    pub(crate) fn of<const N: usize>(rows: impl Iterator<Item = [u64; N]>) -> Result<Self> {
        Ok(Self(collected(rows)?.into_flattened()))
    }
}

impl<'py> IntoPyObject<'py> for Packed {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        byte_array(py, self.0.into_iter())
    }
}

fn byte_array(
    py: Python<'_>,
    words: impl ExactSizeIterator<Item = u64>,
) -> PyResult<Bound<'_, PyByteArray>> {
    PyByteArray::new_with(py, 8 * words.len(), |bytes| {
        for (slot, word) in bytes.as_chunks_mut().0.iter_mut().zip(words) {
            *slot = word.to_ne_bytes();
        }
        Ok(())
    })
}
