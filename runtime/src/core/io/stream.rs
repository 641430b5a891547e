//! A buffered file, standard input, or one of the host's streams.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use super::Charset;
use super::encoding::{END_MARK, UTF8_MARK, decode, is_utf16};
use super::pending::Pending;
use crate::core::reader::Bytes;

const BLOCK_BYTES: usize = 16 << 10;
/// The longest line that is read whole. What is left of a longer one counts as the next line.
const MAX_LINE_BYTES: usize = 256 << 20;

enum Device {
    File {
        file: Arc<File>,
        is_writable: bool,
    },
    /// A file whose whole text is in `ahead` from the start.
    Text,
    /// Without `reads_ahead`, whatever follows the current line is left for the host.
    StandardInput {
        reads_ahead: bool,
    },
    /// A host may give one name a source, a sink or both.
    Host {
        source: Option<Box<dyn BufRead + Send>>,
        sink: Option<Box<dyn Write + Send>>,
    },
}

pub(crate) struct Stream {
    device: Device,
    /// Bytes that have been fetched or put back, but not yet read.
    ahead: VecDeque<u8>,
    /// Lines that are read before anything else, one at a time.
    offered: VecDeque<Vec<u8>>,
    /// What was ahead when they were offered.
    set_aside: Option<VecDeque<u8>>,
    pending: Pending,
    /// Whether byte-order marks and a closing Ctrl-Z have their meaning.
    is_text: bool,
    is_at_start: bool,
    /// The first failure to write since the last flush.
    failure: Option<io::Error>,
}

impl Stream {
    fn new(device: Device, is_text: bool) -> Self {
        Self {
            device,
            ahead: VecDeque::new(),
            offered: VecDeque::new(),
            set_aside: None,
            pending: Pending::default(),
            is_text,
            is_at_start: true,
            failure: None,
        }
    }

    pub(crate) fn file(file: File, is_writable: bool, is_text: bool) -> Self {
        Self::new(Device::File { file: file.into(), is_writable }, is_text)
    }

    pub(crate) fn text(text: &str) -> Self {
        let mut stream = Self::new(Device::Text, false);
        stream.ahead.extend(text.as_bytes());
        stream
    }

    pub(super) fn offer(&mut self, lines: VecDeque<Vec<u8>>) {
        self.withdraw();
        (self.offered, self.set_aside) = (lines, Some(std::mem::take(&mut self.ahead)));
    }

    /// Takes back the offered lines of which nothing has been read, and gives their number.
    pub(super) fn withdraw(&mut self) -> usize {
        if let Some(ahead) = self.set_aside.take() {
            self.ahead = ahead;
        }
        std::mem::take(&mut self.offered).len()
    }

    pub(super) fn make_rescuable(&mut self) {
        if let Device::File { file, is_writable: true } = &self.device {
            self.pending = Pending::rescuable(Arc::clone(file));
        }
    }

    pub(super) fn standard_input(reads_ahead: bool) -> Self {
        Self::new(Device::StandardInput { reads_ahead }, true)
    }

    /// One of the host's, as yet without a source or a sink.
    pub(super) fn host() -> Self {
        Self::new(Device::Host { source: None, sink: None }, true)
    }

    pub(super) fn set_source(&mut self, new: Box<dyn BufRead + Send>) {
        if let Device::Host { source, .. } = &mut self.device {
            *source = Some(new);
        }
    }

    pub(super) fn set_sink(&mut self, new: Box<dyn Write + Send>) {
        if let Device::Host { sink, .. } = &mut self.device {
            *sink = Some(new);
        }
    }

    pub(crate) fn is_file(&self) -> bool {
        matches!(self.device, Device::File { .. } | Device::Text)
    }

    /// Whether a line can be read without waiting.
    pub(super) fn holds_line(&self) -> bool {
        self.ahead.iter().any(|&byte| byte == b'\n')
    }

    /// Adds some bytes to `ahead`, unless there are no more. A device that cannot be read has none.
    fn fetch(&mut self) -> bool {
        let mut block = vec![0; BLOCK_BYTES];
        let fetched = match &mut self.device {
            Device::File { file, .. } => file.read(&mut block),
            Device::Text => Ok(0),
            Device::StandardInput { reads_ahead: true } => io::stdin().read(&mut block),
            Device::StandardInput { reads_ahead: false } => {
                block.clear();
                io::stdin().lock().take(BLOCK_BYTES as u64).read_until(b'\n', &mut block)
            }
            Device::Host { source, .. } => source.as_mut().map_or(Ok(0), |source| source.read(&mut block)),
        };
        match fetched {
            Ok(len) => {
                self.ahead.extend(&block[..len]);
                len > 0
            }
            Err(cause) => cause.kind() == io::ErrorKind::Interrupted && self.fetch(),
        }
    }

    #[cold]
    fn refill(&mut self) {
        self.hand_over();
        let offered = self.offered.pop_front().map(VecDeque::from);
        if let Some(ahead) = offered.or_else(|| self.set_aside.take().filter(|it| !it.is_empty())) {
            return self.ahead = ahead;
        }
        if !self.fetch() || !self.is_text {
            return;
        }
        if std::mem::take(&mut self.is_at_start) {
            self.apply_mark();
        }
        while self.ahead.back() == Some(&END_MARK) {
            if !self.fetch() {
                self.ahead.pop_back();
                break;
            }
        }
    }

    /// Skips a UTF-8 byte-order mark, or turns all of a UTF-16 stream into UTF-8.
    fn apply_mark(&mut self) {
        let start = self.ahead.make_contiguous();
        if start.starts_with(UTF8_MARK) {
            self.ahead.drain(..UTF8_MARK.len());
            if self.ahead.is_empty() {
                self.fetch();
            }
        } else if is_utf16(start) {
            while self.fetch() {}
            self.ahead = decode(self.ahead.make_contiguous(), Charset::default()).0.into_bytes().into();
        }
    }

    pub(crate) fn put_back(&mut self, byte: u8) {
        self.ahead.push_front(byte);
    }

    /// The next line without its end, which may be LF, CRLF or CR.
    pub(crate) fn line(&mut self) -> Option<Vec<u8>> {
        self.peek()?;
        let mut line = Vec::new();
        while self.peek().is_some() && line.len() < MAX_LINE_BYTES {
            let (bytes, _) = self.ahead.as_slices();
            let end = bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let len = end.unwrap_or(bytes.len());
            line.extend_from_slice(&bytes[..len]);
            self.ahead.drain(..len);
            if end.is_some() {
                if self.next() == Some(b'\r') && self.peek() == Some(b'\n') {
                    self.next();
                }
                break;
            }
        }
        Some(line)
    }

    /// A stream that is only for reading ignores this.
    pub(super) fn write(&mut self, bytes: &[u8]) {
        let limit = match self.device {
            Device::File { is_writable: true, .. } => BLOCK_BYTES,
            Device::Host { sink: Some(_), .. } => 0,
            _ => return,
        };
        if !self.ahead.is_empty() {
            self.seek(SeekFrom::Current(0));
        }
        self.is_at_start = false;
        let len = self.pending.with(|pending| {
            pending.extend_from_slice(bytes);
            pending.len()
        });
        if len > limit {
            self.hand_over();
        }
    }

    pub(super) fn hand_over(&mut self) {
        if self.pending.is_empty() {
            return;
        }
        let mut bytes = self.pending.with(std::mem::take);
        let result = match &mut self.device {
            Device::File { file, .. } => file.write_all(&bytes),
            Device::Host { sink: Some(sink), .. } => sink.write_all(&bytes).and_then(|()| sink.flush()),
            Device::Text | Device::StandardInput { .. } | Device::Host { sink: None, .. } => Ok(()),
        };
        bytes.clear();
        self.pending.with(|pending| *pending = bytes);
        self.failure = self.failure.take().or(result.err());
    }

    /// The failure of a host's sink. A file's waits until the file is closed, which a host's stream never is.
    pub(super) fn sink_failure(&self) -> Option<&io::Error> {
        self.failure.as_ref().filter(|_| !self.is_file())
    }

    /// Fails if anything written since the last flush was lost.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.hand_over();
        self.failure.take().map_or(Ok(()), Err)
    }

    pub(crate) fn position(&mut self) -> Option<u64> {
        self.hand_over();
        let Device::File { file, .. } = &mut self.device else { return None };
        Some(file.stream_position().ok()?.saturating_sub(self.ahead.len() as u64))
    }

    /// The new position, if the stream could move there.
    pub(crate) fn seek(&mut self, to: SeekFrom) -> Option<u64> {
        let here = self.position()?;
        let to = match to {
            SeekFrom::Current(offset) => SeekFrom::Start(here.checked_add_signed(offset)?),
            absolute => absolute,
        };
        let Device::File { file, .. } = &mut self.device else { return None };
        let position = file.seek(to).ok()?;
        self.ahead.clear();
        self.is_at_start = position == 0;
        Some(position)
    }
}

impl Bytes for Stream {
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        if self.ahead.is_empty() {
            self.refill();
        }
        self.ahead.front().copied()
    }

    #[inline]
    fn next(&mut self) -> Option<u8> {
        self.peek()?;
        self.ahead.pop_front()
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.hand_over();
    }
}
