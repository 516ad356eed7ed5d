//! What a pane shows: blocks from the report, around one part that takes the cursor.

use num_bigint::BigUint;

use crate::document::{Block, Chart, Table, Tree};
use crate::model::{Name, Span};
use crate::workbench::tabs::Action;

#[derive(Default)]
pub struct Page {
    /// What the figures are of, such as a top.
    pub subject: String,
    /// The other things that this tab can show, and which of them this is.
    pub views: Vec<String>,
    pub view: usize,
    pub head: Vec<Block>,
    pub body: Body,
    pub foot: Vec<Block>,
    pub detail: Option<Detail>,
}

/// More about the row under the cursor.
pub struct Detail {
    /// The lines to keep for it below a long list, which must not change length under the cursor.
    pub lines: usize,
    /// Takes the row's index. It runs between keys, so it must solve nothing.
    pub of: Box<dyn Fn(usize) -> Vec<Block> + Send + Sync>,
}

impl Detail {
    pub fn some(lines: usize, of: impl Fn(usize) -> Vec<Block> + Send + Sync + 'static) -> Option<Self> {
        Some(Self { lines, of: Box::new(of) })
    }
}

pub enum Body {
    Rows(Rows),
    /// With a link for each node.
    Tree(Tree, Vec<Link>),
    Chart(Chart),
    Text(Vec<Block>),
    /// Why there is nothing to show, and the lines that would change that.
    Empty {
        why: String,
        snippet: Option<String>,
    },
    /// What would be worked out here, once the user has answered.
    Start(String, Action),
}

impl Default for Body {
    fn default() -> Self {
        Self::Text(Vec::new())
    }
}

#[derive(Default)]
pub struct Rows {
    pub table: Table,
    /// One for each row, or none at all.
    pub links: Vec<Link>,
    /// The order until the user chooses another.
    pub sort: Option<Sort>,
    /// Where the cursor goes after a jump.
    pub start: usize,
    /// Whether rows that were not made come before these, and after them.
    pub more_before: bool,
    pub more_after: bool,
}

impl Rows {
    pub fn is_whole(&self) -> bool {
        !self.more_before && !self.more_after
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sort {
    pub column: usize,
    pub descending: bool,
}

/// What a row stands for.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Link {
    #[default]
    None,
    Name(Name),
    /// A cut set, or the working events of a path set.
    Set(Vec<Name>),
    /// A row of the truth table, with the events failed in it.
    Row(BigUint, Vec<Name>),
    /// An outcome or a sequence.
    Top(Name),
    Design(Name),
    /// A design of the search, as each parameter with the text of its value.
    Choices(Vec<(Name, String)>),
    /// A transition of a net, by index.
    Fire(usize),
    Definition(Span),
}

impl Link {
    pub fn names(&self) -> &[Name] {
        match self {
            Self::Name(name) => std::slice::from_ref(name),
            Self::Set(names) | Self::Row(_, names) => names,
            Self::None | Self::Top(_) | Self::Design(_) | Self::Choices(_) | Self::Fire(_) | Self::Definition(_) => &[],
        }
    }
}

impl Page {
    pub fn of(subject: &str, body: Body) -> Self {
        Self { subject: subject.into(), body, ..Self::default() }
    }

    pub fn empty(why: impl Into<String>, snippet: impl Into<Option<String>>) -> Self {
        Self::of("", Body::Empty { why: why.into(), snippet: snippet.into() })
    }

    /// Whether its body is a tree or a drawing, and no table, chart or text.
    pub fn is_a_picture(&self) -> bool {
        match &self.body {
            Body::Tree(..) => true,
            Body::Text(blocks) => matches!(blocks[..], [Block::Drawing(_)]),
            Body::Rows(_) | Body::Chart(_) | Body::Empty { .. } | Body::Start(..) => false,
        }
    }

    pub fn links(&self) -> &[Link] {
        match &self.body {
            Body::Rows(Rows { links, .. }) | Body::Tree(_, links) => links,
            Body::Chart(_) | Body::Text(_) | Body::Empty { .. } | Body::Start(..) => &[],
        }
    }
}

impl Body {
    pub fn rows(table: Table, links: impl IntoIterator<Item = Link>) -> Self {
        Self::Rows(Rows { table, links: links.into_iter().collect(), ..Rows::default() })
    }
}
