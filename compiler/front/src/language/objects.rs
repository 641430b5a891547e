//! The predefined classes and messages, and the facets of slots and handlers.

/// The predefined classes, in the order of their numbers.
pub const SYSTEM_CLASSES: [&str; 16] = [
    "FLOAT",
    "INTEGER",
    "SYMBOL",
    "STRING",
    "MULTIFIELD",
    "EXTERNAL-ADDRESS",
    "FACT-ADDRESS",
    "INSTANCE-ADDRESS",
    "INSTANCE-NAME",
    "OBJECT",
    "PRIMITIVE",
    "NUMBER",
    "LEXEME",
    "ADDRESS",
    "INSTANCE",
    "USER",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facets {
    pub is_multi: bool,
    pub is_shared: bool,
    pub access: Access,
    pub is_inherited: bool,
    pub is_composite: bool,
    pub is_reactive: bool,
    pub is_public: bool,
    pub has_getter: bool,
    pub has_putter: bool,
}

impl Facets {
    pub const DEFAULT: Self = Self {
        is_multi: false,
        is_shared: false,
        access: Access::ReadWrite,
        is_inherited: true,
        is_composite: false,
        is_reactive: true,
        is_public: false,
        has_getter: true,
        has_putter: true,
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    ReadWrite,
    ReadOnly,
    InitializeOnly,
}

/// What CLIPS calls a handler's type, in the order in which they start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    Around,
    Before,
    Primary,
    After,
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Around, Self::Before, Self::Primary, Self::After];

    pub const fn name(self) -> &'static str {
        ["around", "before", "primary", "after"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|role| role.name() == name)
    }
}

/// The messages that `USER` has a primary handler for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SystemMessage {
    Init,
    Delete,
    Create,
    Print,
    DirectModify,
    MessageModify,
    DirectDuplicate,
    MessageDuplicate,
}

impl SystemMessage {
    /// Each with its name and its number of arguments, in CLIPS's order.
    pub const ALL: [(Self, &str, usize); 8] = [
        (Self::Init, "init", 0),
        (Self::Delete, "delete", 0),
        (Self::Create, "create", 0),
        (Self::Print, "print", 0),
        (Self::DirectModify, "direct-modify", 1),
        (Self::MessageModify, "message-modify", 1),
        (Self::DirectDuplicate, "direct-duplicate", 2),
        (Self::MessageDuplicate, "message-duplicate", 2),
    ];

    pub const fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub const fn argument_count(self) -> usize {
        Self::ALL[self as usize].2
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Class,
    Name,
    Slot(u32),
    /// A single-field slot as a multifield, for a pattern in which other classes have a multislot.
    Listed(u32),
}

/// How an instance is being made or changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Manner(pub i64);

impl Manner {
    pub const PLAIN: Self = Self(0);
    /// Patterns see each step, rather than only the result.
    pub const ACTIVE: Self = Self(1);
    /// Slots are set by their override messages.
    pub const BY_MESSAGE: Self = Self(2);
    /// The instance is new, and goes again if its initialisation fails.
    pub const NEW: Self = Self(4);

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn is(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// What a form with overrides does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Make,
    Initialize,
    Modify,
    Duplicate,
}

impl Operation {
    /// What the name of a form such as `active-message-modify-instance` asks for.
    pub fn named(name: &str) -> Option<(Self, Manner)> {
        let (name, manner) =
            name.strip_prefix("active-").map_or((name, Manner::PLAIN), |it| (it, Manner::ACTIVE));
        let by_message = manner.and(Manner::BY_MESSAGE);
        Some(match name {
            "make-instance" => (Self::Make, by_message.and(Manner::NEW)),
            "initialize-instance" => (Self::Initialize, by_message),
            "modify-instance" => (Self::Modify, manner),
            "message-modify-instance" => (Self::Modify, by_message),
            "duplicate-instance" => (Self::Duplicate, manner),
            "message-duplicate-instance" => (Self::Duplicate, by_message),
            _ => return None,
        })
    }
}
