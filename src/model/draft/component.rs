//! A component as written.

use super::{Expr, Expression, Formula, LifeData, Reference};
use crate::model::component_key::FailureKind;
use crate::model::{ComponentKey, Entry, Name, Span};

/// With nothing but an entry, a component that has no data.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Component {
    pub entry: Entry,
    pub like: Option<Reference>,
    /// The mark, where it is written.
    pub template: Option<bool>,
    /// No two of these are rivals.
    keys: Vec<(ComponentKey, KeyValue)>,
}

/// What stands after a key, in the form that the key's declaration gives.
#[derive(Clone, Debug, PartialEq)]
pub enum KeyValue {
    /// A `probability` may depend on `Expr::MissionTime`. The checker knows the built-in laws when it sees them, also
    /// behind parameters.
    Number(Expression),
    Weibull(Vec<Weibull>),
    Standby(Standby),
    Uses(Vec<(Reference, Expression)>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Weibull {
    pub shape: Expression,
    pub scale: Expression,
    pub location: Option<Expression>,
}

impl Weibull {
    /// The law that is fitted to the life data of this name.
    pub fn fitted(data: &Reference) -> Self {
        let [shape, scale] = LifeData::weibull_names(&data.name).map(|name| Expression {
            tree: Expr::Name(Reference { name, span: data.span }),
            text: data.name.clone(),
            span: data.span,
        });
        Self { shape, scale, location: None }
    }

    /// The name of the life data that it is fitted to.
    pub fn fitted_to(&self) -> Option<&Name> {
        let data = Reference { name: self.shape.text.clone(), span: self.shape.span };
        (*self == Self::fitted(&data)).then_some(&self.shape.text)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Standby {
    pub until: Formula,
    pub dormancy: Option<Expression>,
    pub span: Span,
}

impl Component {
    /// A component that has only a probability, or no data at all.
    pub fn new(entry: Entry, probability: Option<Expression>) -> Self {
        let keys = probability.map(|value| (ComponentKey::Probability, KeyValue::Number(value)));
        Self { entry, like: None, template: None, keys: keys.into_iter().collect() }
    }

    /// Gives a key its value, in place of its rivals.
    pub fn set(&mut self, key: ComponentKey, value: KeyValue) {
        self.keys.retain(|(other, _)| !key.replaces(*other));
        self.keys.push((key, value));
    }

    pub fn remove(&mut self, key: ComponentKey) {
        self.keys.retain(|(other, _)| *other != key);
    }

    pub fn set_number(&mut self, key: ComponentKey, value: Expression) {
        self.set(key, KeyValue::Number(value));
    }

    pub fn keys(&self) -> impl Iterator<Item = (ComponentKey, &KeyValue)> {
        self.keys.iter().map(|(key, value)| (*key, value))
    }

    pub fn get(&self, key: ComponentKey) -> Option<&KeyValue> {
        self.keys().find(|(other, _)| *other == key).map(|(_, value)| value)
    }

    pub fn number(&self, key: ComponentKey) -> Option<&Expression> {
        if let KeyValue::Number(value) = self.get(key)? { Some(value) } else { None }
    }

    pub fn weibull(&self) -> Option<&[Weibull]> {
        if let KeyValue::Weibull(modes) = self.get(ComponentKey::Weibull)? { Some(modes) } else { None }
    }

    pub fn standby(&self) -> Option<&Standby> {
        if let KeyValue::Standby(standby) = self.get(ComponentKey::Standby)? { Some(standby) } else { None }
    }

    pub fn uses(&self) -> &[(Reference, Expression)] {
        if let Some(KeyValue::Uses(amounts)) = self.get(ComponentKey::Uses) { amounts } else { &[] }
    }

    /// None for a component with no failure data.
    pub fn failure_kind(&self) -> Option<FailureKind> {
        self.keys().find_map(|(key, _)| key.failure_kind())
    }

    /// Only an alternative's component can be: it is then like the one that it replaces.
    pub fn is_like_itself(&self) -> bool {
        self.like.as_ref().is_some_and(|like| like.name == self.entry.name)
    }

    pub fn is_template(&self) -> bool {
        self.template == Some(true)
    }

    /// Whether it takes this key from what it is like: it has no rival of it, and its way of failing has a use for it.
    pub fn takes(&self, key: ComponentKey) -> bool {
        !self.keys().any(|(own, _)| own.shuts_out(key))
    }

    /// This component, with the keys that it [takes](Self::takes) filled in from `original`. The label and the mark of a
    /// template each describe one thing, and are not copied.
    pub fn inheriting(&self, original: &Self) -> Self {
        let copied = original.keys.iter().filter(|(key, _)| self.takes(*key));
        let source = self.entry.source.clone().or_else(|| original.entry.source.clone());
        Self {
            entry: Entry { source, ..self.entry.clone() },
            like: self.like.clone(),
            template: self.template,
            keys: self.keys.iter().chain(copied).cloned().collect(),
        }
    }
}
