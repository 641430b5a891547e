//! Code with its constants taken out, so that pieces which differ only in those can be written once.
//!
//! A function is first written with a placeholder for each constant, its *leaf*. Two pieces of code with the same
//! *skeleton* are the same Rust but for their leaves. So sharing them cannot change what they mean.

use std::fmt::Write as _;
use std::mem;

use clp_front::ir::Repr;
use proc_macro2::{Group, Ident, Spacing, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::code::rust_type;
use super::names::Names;

/// No name that comes from a program starts with this.
const PLACEHOLDER: char = '_';

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LeafKind {
    Integer,
    Float,
    Line,
    Text,
    Global,
    String,
    Value,
    Multifield,
    Origin,
    /// A variable of the function around an idiom.
    Local(Repr),
}

impl LeafKind {
    /// The type of a variable that holds such a leaf.
    pub fn rust_type(self) -> TokenStream {
        match self {
            Self::Integer => quote!(i64),
            Self::Float => quote!(f64),
            Self::Line => quote!(u32),
            Self::Text => quote!(&str),
            Self::Global => quote!(Global),
            Self::String | Self::Value => quote!(&Value),
            Self::Multifield => quote!(&Multifield),
            Self::Origin => quote!(&'static Origin),
            Self::Local(repr) if repr.is_plain() => rust_type(repr),
            Self::Local(repr) => quote!(&).into_iter().chain(rust_type(repr)).collect(),
        }
    }

    /// What to call such a variable.
    pub fn stem(self) -> String {
        if let Self::Local(_) = self { "local".into() } else { format!("{self:?}").to_lowercase() }
    }

    /// Whether the leaf is a static, which a variable can only refer to.
    fn is_place(self) -> bool {
        matches!(self, Self::Value | Self::Multifield | Self::Origin)
    }
}

#[derive(Clone)]
struct Leaf {
    kind: LeafKind,
    tokens: TokenStream,
    /// Whether `tokens` name a variable that has taken the place of the constant.
    is_variable: bool,
}

#[derive(Clone, Copy)]
pub(super) struct LeafId(usize);

/// The leaves of one function.
#[derive(Clone, Default)]
pub(super) struct Leaves(Vec<Leaf>);

pub(super) struct Skeleton {
    /// Equal for pieces that differ only in their leaves.
    pub key: String,
    /// In the order in which they are written.
    pub leaves: Vec<LeafId>,
}

/// The leaves that differ among pieces of one skeleton, and always have the same constant within a piece.
pub(super) struct Column {
    pub kind: LeafKind,
    /// Indices into a skeleton's leaves.
    positions: Vec<usize>,
    /// What a variable would hold in each piece.
    pub values: Vec<TokenStream>,
}

impl Leaves {
    /// The placeholder for a constant.
    pub fn add(&mut self, kind: LeafKind, tokens: TokenStream) -> TokenStream {
        let placeholder = format_ident!("{PLACEHOLDER}{}", self.0.len());
        self.0.push(Leaf { kind, tokens, is_variable: false });
        quote!(#placeholder)
    }

    pub fn skeleton(&self, code: &TokenStream) -> Skeleton {
        let mut skeleton = Skeleton { key: String::new(), leaves: Vec::new() };
        self.outline(code.clone(), &mut skeleton);
        skeleton
    }

    fn outline(&self, code: TokenStream, skeleton: &mut Skeleton) {
        for token in code {
            let _ = match (leaf_id(&token), token) {
                (Some(id), _) if self.0[id.0].is_variable => write!(skeleton.key, "{} ", self.0[id.0].tokens),
                (Some(id), _) => {
                    skeleton.leaves.push(id);
                    write!(skeleton.key, "#{:?} ", self.0[id.0].kind)
                }
                (None, TokenTree::Group(group)) => {
                    let _ = write!(skeleton.key, "({}", group.delimiter() as u8);
                    self.outline(group.stream(), skeleton);
                    write!(skeleton.key, ")")
                }
                (None, token) => write!(skeleton.key, "{token} "),
            };
        }
    }

    /// Makes a piece use a variable for one column of its leaves.
    pub fn bind(&mut self, piece: &[LeafId], column: &Column, variable: &Ident) {
        for &at in &column.positions {
            self.0[piece[at].0] = Leaf { kind: column.kind, tokens: quote!(#variable), is_variable: true };
        }
    }

    /// The key of a skeleton, and its leaves in groups that name one variable or constant.
    pub fn grouped_skeleton(&self, code: &TokenStream) -> (String, Vec<Vec<LeafId>>) {
        let mut skeleton = self.skeleton(code);
        let mut groups: Vec<Vec<LeafId>> = Vec::new();
        for &id in &skeleton.leaves {
            let leaf = &self.0[id.0];
            let is_same = |group: &Vec<LeafId>| {
                matches!(leaf.kind, LeafKind::Global | LeafKind::Local(_))
                    && self.0[group[0].0].tokens.to_string() == leaf.tokens.to_string()
            };
            let at = groups.iter().position(is_same).unwrap_or(groups.len());
            groups.resize(groups.len().max(at + 1), Vec::new());
            groups[at].push(id);
            let _ = write!(skeleton.key, " {at}");
        }
        (skeleton.key, groups)
    }

    /// The parameters and the body of a function that does what `code` does, given each of its `groups` of leaves.
    pub fn abstracted(
        &mut self,
        groups: &[Vec<LeafId>],
        code: TokenStream,
        outer: &Names,
    ) -> (Vec<TokenStream>, TokenStream) {
        let (mut names, mut parameters, mut originals) = (Names::default(), Vec::new(), Vec::new());
        for group in groups {
            let kind = self.0[group[0].0].kind;
            let (name, ty) = (names.snake_avoiding(&kind.stem(), outer), kind.rust_type());
            parameters.push(quote!(#name: #ty));
            let variable = Leaf { kind, tokens: quote!(#name), is_variable: true };
            originals.extend(group.iter().map(|id| (id, mem::replace(&mut self.0[id.0], variable.clone()))));
        }
        let body = self.fill(code);
        originals.into_iter().rev().for_each(|(id, original)| self.0[id.0] = original);
        (parameters, body)
    }

    /// What such a function is given for a leaf. A constant stays a leaf of the code around the call.
    pub fn argument(&self, id: LeafId) -> TokenStream {
        let (Leaf { kind, tokens, .. }, placeholder) =
            (&self.0[id.0], format_ident!("{PLACEHOLDER}{}", id.0));
        match kind {
            LeafKind::Local(_) => tokens.clone(),
            _ if kind.is_place() => quote!(&#placeholder),
            _ => quote!(#placeholder),
        }
    }

    /// These leaves, with the constants of another piece in place of those of `piece`.
    pub fn with_those_of(&self, piece: &[LeafId], other: &Self, its_piece: &[LeafId]) -> Self {
        let mut leaves = self.clone();
        piece.iter().zip(its_piece).for_each(|(ours, theirs)| leaves.0[ours.0] = other.0[theirs.0].clone());
        leaves
    }

    /// Puts the leaves in the place of their placeholders.
    pub fn fill(&self, code: TokenStream) -> TokenStream {
        let (mut filled, mut tokens) = (Vec::new(), code.into_iter().peekable());
        while let Some(token) = tokens.next() {
            match (leaf_id(&token).map(|id| &self.0[id.0]), token) {
                (Some(leaf), _) => {
                    let is_receiver =
                        matches!(tokens.peek(), Some(TokenTree::Punct(it)) if it.as_char() == '.');
                    if leaf.is_variable && leaf.kind.is_place() && !is_receiver {
                        dereference(&mut filled);
                    }
                    filled.extend(leaf.tokens.clone());
                }
                (None, TokenTree::Group(group)) => {
                    let (delimiter, inside) = (group.delimiter(), group.stream());
                    // Letting go of the group lets its tokens be moved rather than copied.
                    drop(group);
                    filled.push(Group::new(delimiter, self.fill(inside)).into());
                }
                (None, token) => filled.push(token),
            }
        }
        filled.into_iter().collect()
    }
}

/// Adds a `*`, or takes away the `&` that it would cancel.
fn dereference(tokens: &mut Vec<TokenTree>) {
    let is_ampersand = |token: &TokenTree, spacing| matches!(token, TokenTree::Punct(it) if it.as_char() == '&' && it.spacing() == spacing);
    match &tokens[..] {
        [.., first, _] if is_ampersand(first, Spacing::Joint) => tokens.extend(quote!(*)),
        [.., last] if is_ampersand(last, Spacing::Alone) => drop(tokens.pop()),
        _ => tokens.extend(quote!(*)),
    }
}

fn leaf_id(token: &TokenTree) -> Option<LeafId> {
    let TokenTree::Ident(ident) = token else { return None };
    let name = ident.to_string();
    name.strip_prefix(PLACEHOLDER)?.parse().ok().map(LeafId)
}

/// What varies among pieces of one skeleton, each given by its function's leaves and its own.
pub(super) fn columns(pieces: &[(&Leaves, &[LeafId])]) -> Vec<Column> {
    let mut found: Vec<(Vec<String>, Column)> = Vec::new();
    for at in 0..pieces[0].1.len() {
        let leaves = || pieces.iter().map(|(leaves, ids)| &leaves.0[ids[at].0]);
        let spelled: Vec<_> = leaves().map(|leaf| leaf.tokens.to_string()).collect();
        if spelled.iter().all(|it| *it == spelled[0]) {
            continue;
        }
        let kind = pieces[0].0.0[pieces[0].1[at].0].kind;
        if let Some((_, same)) = found.iter_mut().find(|(it, column)| column.kind == kind && *it == spelled) {
            same.positions.push(at);
            continue;
        }
        let borrow = kind.is_place().then(|| quote!(&));
        let values = leaves().map(|Leaf { tokens, .. }| quote!(#borrow #tokens)).collect();
        found.push((spelled, Column { kind, positions: vec![at], values }));
    }
    found.into_iter().map(|(_, column)| column).collect()
}
