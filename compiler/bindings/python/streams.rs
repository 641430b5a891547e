//! Python's text streams, as an engine's input and output.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read, Write};
use std::sync::Arc;

use pyo3::prelude::*;

use super::engine::Link;

pub struct Writer {
    link: Arc<Link>,
    callback: usize,
    /// The start of a character that is being written byte by byte.
    unfinished: Vec<u8>,
}

impl Writer {
    pub fn new(link: Arc<Link>, callback: usize) -> Self {
        Self { link, callback, unfinished: Vec::new() }
    }
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unfinished.extend(bytes);
        let end = match str::from_utf8(&self.unfinished) {
            Err(fault) if fault.error_len().is_none() => fault.valid_up_to(),
            _ => self.unfinished.len(),
        };
        let text = String::from_utf8_lossy(&self.unfinished[..end]);
        self.link.use_stream(self.callback, |write| write.call1((text,)).map(drop));
        self.unfinished.drain(..end);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Reader {
    link: Arc<Link>,
    callback: usize,
    line: VecDeque<u8>,
}

impl Reader {
    pub fn buffered(link: Arc<Link>, callback: usize) -> BufReader<Self> {
        BufReader::new(Self { link, callback, line: VecDeque::new() })
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.is_empty() {
            let line =
                self.link.use_stream(self.callback, |read_line| read_line.call0()?.extract::<String>());
            self.line = line.unwrap_or_default().into_bytes().into();
        }
        self.line.read(buffer)
    }
}
