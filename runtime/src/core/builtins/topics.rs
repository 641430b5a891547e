//! `fetch` and its kin: text files that hold a tree of topics.

use crate::core::Core;
use crate::{Error, Result, Value};

/// A fetched file.
pub(crate) struct Topics {
    path: Box<str>,
    entries: Vec<Entry>,
    /// The menu that the last look-up reached, from which the next starts.
    menu: Option<usize>,
}

struct Entry {
    level: i64,
    is_menu: bool,
    /// In lower case.
    name: String,
    parent: Option<usize>,
    text: String,
}

impl Topics {
    fn parse(path: &str, text: &str) -> Result<Self> {
        let mut entries: Vec<Entry> = Vec::new();
        let mut open: Option<Entry> = None;
        for (line, number) in text.lines().zip(1..) {
            let fault = |code, what: &str| Error::new(code, format!("Line {number} of {path} {what}."));
            let escaped = line.strip_prefix("$$");
            if let (None, Some((heading, name))) = (escaped, line.split_once("BEGIN-ENTRY-")) {
                if open.is_some() {
                    return Err(fault("TEXTPRO4", "begins an entry inside another"));
                }
                open = Some(Entry::begin(heading, name, &entries).map_err(|(code, what)| fault(code, what))?);
            } else if escaped.is_none() && line.contains("END-ENTRY") {
                entries
                    .push(open.take().ok_or_else(|| fault("TEXTPRO8", "ends an entry that has not begun"))?);
            } else if let Some(entry) = &mut open {
                entry.text.extend([escaped.map_or("", |_| "  "), escaped.unwrap_or(line), "\n"]);
            }
        }
        match (open, entries.len()) {
            (Some(_), _) => Err(Error::new("TEXTPRO4", format!("The last entry of {path} has no end."))),
            (None, 0) => Err(Error::new("TEXTPRO3", format!("{path} has no entries."))),
            (None, _) => Ok(Self { path: path.into(), entries, menu: None }),
        }
    }

    /// Follows a path from the current menu. `^`, or no path at all, goes up, and `?` stays.
    fn look_up(&mut self, path: &[&Value]) -> Option<&str> {
        let mut found = None;
        for step in path.iter().map(|step| step.as_str()).chain(path.is_empty().then_some(Some("^"))) {
            found = match step? {
                "^" => {
                    self.menu = self.menu.and_then(|menu| self.entries[menu].parent);
                    self.menu
                }
                "?" => self.menu,
                start => Some(self.child(&start.to_lowercase())?),
            };
            self.menu = found.filter(|&entry| self.entries[entry].is_menu).or(self.menu);
        }
        Some(&self.entries[found?].text)
    }

    /// Of the current menu's entries whose names start so, the first with the lowest level.
    fn child(&self, start: &str) -> Option<usize> {
        let fits =
            |&at: &usize| self.entries[at].parent == self.menu && self.entries[at].name.starts_with(start);
        (0..self.entries.len()).filter(fits).min_by_key(|&at| self.entries[at].level)
    }
}

impl Entry {
    /// `heading` is a level and `M` or `I`. A failure is an error's code and the end of its message.
    fn begin(heading: &str, name: &str, earlier: &[Self]) -> Result<Self, (&'static str, &'static str)> {
        let heading = heading.trim();
        let digits = heading.trim_end_matches(|last: char| !last.is_ascii_digit());
        let level = digits.parse().map_err(|_| ("TEXTPRO5", "does not start with a level"))?;
        let is_menu = match heading[digits.len()..].trim_start() {
            "M" => true,
            "I" => false,
            _ => return Err(("TEXTPRO6", "has neither M nor I after its level")),
        };
        let mut ancestors = std::iter::successors(earlier.len().checked_sub(1), |&at| earlier[at].parent);
        let parent = ancestors.find(|&at| earlier[at].level < level);
        if parent.is_some_and(|parent| !earlier[parent].is_menu) {
            return Err(("TEXTPRO7", "begins a subtopic of an entry that is not a menu"));
        }
        Ok(Self { level, is_menu, name: name.trim().to_lowercase(), parent, text: String::new() })
    }
}

fn position(path: &str, cx: &Core) -> Option<usize> {
    cx.library.topics.iter().position(|topics| *topics.path == *path)
}

/// A file that cannot be used is reported, and gives `FALSE`.
pub fn fetch(path: &str, cx: &mut Core) -> Result<Value> {
    let topics = match cx.read_file("fetch", path)? {
        _ if position(path, cx).is_some() => {
            Err(Error::new("TEXTPRO2", format!("{path} is already fetched.")))
        }
        Some(text) => Topics::parse(path, &text),
        None => Err(Error::new("TEXTPRO1", format!("Cannot read {path}."))),
    };
    let Ok(topics) = topics.inspect_err(|error| cx.report(error)) else { return Ok(Value::FALSE) };
    let count = topics.entries.len() as i64;
    cx.library.topics.push(topics);
    Ok(count.into())
}

pub fn toss(path: &str, cx: &mut Core) -> bool {
    position(path, cx).map(|at| cx.library.topics.remove(at)).is_some()
}

fn region<'a>(path: &str, topic: &[&Value], cx: &'a mut Core) -> Option<&'a str> {
    let at = position(path, cx)?;
    cx.library.topics[at].look_up(topic)
}

pub fn get_region(path: &str, topic: &[&Value], cx: &mut Core) -> Value {
    Value::string(region(path, topic, cx).unwrap_or_default())
}

pub fn print_region(name: &Value, path: &str, topic: &[&Value], cx: &mut Core) -> bool {
    let Some(text) = region(path, topic, cx).map(|text| format!("\n{text}")) else { return false };
    cx.print_to(name, &text);
    true
}
