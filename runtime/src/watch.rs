//! What `watch` has switched on.

use crate::Value;
use crate::context::Context;
use crate::program::ConstructKind;

/// Something that can be watched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WatchItem {
    Facts,
    Instances,
    Slots,
    Rules,
    Activations,
    Messages,
    MessageHandlers,
    GenericFunctions,
    Methods,
    Deffunctions,
    Compilations,
    Statistics,
    Globals,
    Focus,
}

impl WatchItem {
    /// Each item with its name and the constructs that it can be narrowed to, in CLIPS's order.
    pub(crate) const ALL: [(Self, &str, Option<ConstructKind>); 14] = [
        (Self::Facts, "facts", Some(ConstructKind::Deftemplate)),
        (Self::Instances, "instances", Some(ConstructKind::Defclass)),
        (Self::Slots, "slots", Some(ConstructKind::Defclass)),
        (Self::Rules, "rules", Some(ConstructKind::Defrule)),
        (Self::Activations, "activations", Some(ConstructKind::Defrule)),
        (Self::Messages, "messages", None),
        (Self::MessageHandlers, "message-handlers", Some(ConstructKind::Defclass)),
        (Self::GenericFunctions, "generic-functions", Some(ConstructKind::Defgeneric)),
        (Self::Methods, "methods", Some(ConstructKind::Defgeneric)),
        (Self::Deffunctions, "deffunctions", Some(ConstructKind::Deffunction)),
        (Self::Compilations, "compilations", None),
        (Self::Statistics, "statistics", None),
        (Self::Globals, "globals", Some(ConstructKind::Defglobal)),
        (Self::Focus, "focus", None),
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, known, _)| *known == name).map(|&(item, ..)| item)
    }

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub(crate) fn construct_kind(self) -> Option<ConstructKind> {
        Self::ALL[self as usize].2
    }

    #[inline(always)]
    fn bit(self) -> u16 {
        1 << self as u16
    }
}

#[derive(Default)]
pub(crate) struct Watch {
    /// The items that are watched as a whole.
    whole: u16,
    /// The items of which anything may be watched.
    some: u16,
    /// The items that the host's listener hears of.
    heard: u16,
    /// Later ones override earlier ones.
    exceptions: Vec<Exception>,
    /// The calls being traced, innermost last, each with the line that its end prints.
    pub(crate) calls: Vec<TracedCall>,
    /// What traces show as `ED`: how many functions, messages and rules are running.
    pub(crate) depth: usize,
}

pub(crate) struct TracedCall {
    pub(crate) item: WatchItem,
    /// What follows the arrows, if the call is watched.
    pub(crate) description: Option<String>,
}

/// A construct, or a part of one, that was watched or unwatched by name.
struct Exception {
    item: WatchItem,
    construct: usize,
    part: Vec<Value>,
    is_watched: bool,
}

impl Watch {
    pub(crate) fn set(&mut self, item: WatchItem, is_watched: bool) {
        self.exceptions.retain(|exception| exception.item != item);
        for flags in [&mut self.whole, &mut self.some] {
            *flags = if is_watched { *flags | item.bit() } else { *flags & !item.bit() };
        }
    }

    pub(crate) fn listen(&mut self) {
        self.heard = WatchItem::Facts.bit() | WatchItem::Rules.bit();
    }

    pub(crate) fn set_part(&mut self, item: WatchItem, construct: usize, part: Vec<Value>, is_watched: bool) {
        self.exceptions.retain(|old| old.item != item || old.construct != construct || old.part != part);
        self.exceptions.push(Exception { item, construct, part, is_watched });
        self.some |= item.bit();
    }

    /// Its number may go to another.
    pub(crate) fn forget_construct(&mut self, kind: ConstructKind, index: usize) {
        self.exceptions.retain(|it| it.item.construct_kind() != Some(kind) || it.construct != index);
    }

    /// Constructs take their own settings with them when they go.
    pub(crate) fn forget_constructs(&mut self) {
        self.exceptions.clear();
        self.some = self.whole;
    }
}

impl Context {
    /// Whether the item is watched as a whole.
    #[inline(always)]
    pub(crate) fn watches(&self, item: WatchItem) -> bool {
        self.watch.whole & item.bit() != 0
    }

    /// Whether any construct may be watched for this item. It is the test for hot paths.
    #[inline(always)]
    pub(crate) fn may_watch(&self, item: WatchItem) -> bool {
        self.watch.some & item.bit() != 0
    }

    /// Whether the item may be watched, or the host's listener hears of it.
    #[inline(always)]
    pub(crate) fn may_notice(&self, item: WatchItem) -> bool {
        (self.watch.some | self.watch.heard) & item.bit() != 0
    }

    /// Whether the construct with this `Construct::index` is watched.
    #[inline(always)]
    pub(crate) fn watches_construct(&self, item: WatchItem, construct: usize) -> bool {
        self.may_watch(item) && self.watches_part(item, construct, &[])
    }

    /// Whether a part of a construct is watched. A method is `[index]`, and a handler `[name, type]`.
    #[cold]
    pub(crate) fn watches_part(&self, item: WatchItem, construct: usize, part: &[Value]) -> bool {
        let applies =
            |it: &&Exception| it.item == item && it.construct == construct && part.starts_with(&it.part);
        self.watch.exceptions.iter().rfind(applies).map_or(self.watches(item), |it| it.is_watched)
    }

    /// Runs a rule, which traces count as one level deeper.
    #[inline(always)]
    pub(crate) fn one_level_deeper<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        self.watch.depth += 1;
        let result = call(self);
        self.watch.depth -= 1;
        result
    }
}
