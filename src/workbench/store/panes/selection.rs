//! The choices that all tabs share, and the handle through which a tab changes them.

use std::sync::Arc;

use super::{Intent, View, numbers, status, what_if};
use crate::analyses::diagram::Lit;
use crate::analyses::inputs;
use crate::document::{Cell, NumberFormat};
use crate::model::{Designs, Input, Item, Model, Name};
use crate::solver::Interval;
use crate::system::Top;
use crate::workbench::tabs::TabId;

#[derive(Default)]
pub struct Selection {
    /// None for the baseline, and for the model's first top.
    pub design: Option<Name>,
    pub top: Option<Name>,
    pub component: Option<Name>,
    pub lighting: Option<Lighting>,
    /// Of the screen.
    pub width: usize,
}

/// A set or a row that was chosen in one tab, for the diagram to light up.
#[derive(Clone, Debug, PartialEq)]
pub struct Lighting {
    pub top: String,
    /// Such as `cut set 3`.
    pub what: String,
    pub lit: Lit,
}

impl Selection {
    pub fn choose_top(&mut self, name: Name) -> Vec<Intent> {
        status(format!("The top is now {}", self.top.insert(name)))
    }

    pub fn choose_design(&mut self, name: Name) -> Vec<Intent> {
        status(format!("Every pane now shows {}", self.design.insert(name)))
    }
}

/// The baseline stands in while the text has no design of the chosen name.
pub fn design<'a>(designs: &'a Designs, chosen: Option<&str>) -> &'a Arc<Model> {
    chosen.and_then(|name| designs.named(name)).unwrap_or_else(|| designs.baseline())
}

/// The chosen top while the model has it; else its first top, chain, net or hazard, or a lone component.
pub fn top_name(model: &Model, chosen: Option<&Name>) -> Option<Name> {
    let known = |name: &&Name| model.names.contains_key(name) || Top::further_names(model).contains(name);
    let mut units = (0..model.components.len()).map(Item::Component).filter(|&item| !model.is_template(item));
    let lone = units.next().filter(|_| units.next().is_none() && model.event_trees.is_empty());
    let name = |item| model.entry(item).name.clone();
    let first = model.tops.iter().copied().chain(model.state_models()).map(name);
    let mut first = first.chain(model.hazards.iter().map(|hazard| hazard.entry.name.clone())).chain(lone.map(name));
    chosen.filter(known).cloned().or_else(|| first.next())
}

/// A line in a list to choose from.
pub struct PickItem {
    /// What is shown, and what the choice replies with.
    pub reply: String,
    pub remark: String,
}

impl PickItem {
    pub fn new(reply: &str, remark: impl Into<String>) -> Self {
        Self { reply: reply.into(), remark: remark.into() }
    }

    pub fn plain(reply: &str) -> Self {
        Self::new(reply, "")
    }
}

/// What a tab may read and change while it handles a key.
pub struct Pane<'a> {
    pub view: &'a mut View,
    pub selection: &'a mut Selection,
    pub(super) designs: &'a Designs,
    /// The chosen design, of the last text that had no error.
    pub model: &'a Model,
    /// The tab on the screen, which is another one where a command was given from there.
    pub shown: &'a mut TabId,
    /// Whether the page answers what is chosen now.
    pub is_current: bool,
    pub(super) own: TabId,
    pub(super) format: NumberFormat,
}

impl Pane<'_> {
    pub fn is_shown(&self) -> bool {
        *self.shown == self.own
    }

    /// Shows this tab, in one of its `views`.
    pub fn turn_to<V: PartialEq>(&mut self, views: &[(V, &str)], wanted: V) -> Vec<Intent> {
        *self.shown = self.own;
        self.view.choice = views.iter().position(|(view, _)| *view == wanted).unwrap_or_default();
        Vec::new()
    }

    /// Has the diagram light up the events of the row under the cursor.
    pub fn light(&mut self, what: String, failed: bool) {
        let lit = Lit { events: self.view.link().names().to_vec(), failed };
        self.selection.lighting = Some(Lighting { top: self.view.page.subject.clone(), what, lit });
    }

    /// Those of the row under the cursor first, then the chosen one.
    pub fn components(&self) -> Vec<PickItem> {
        let (in_row, chosen) = (self.view.link().names(), self.selection.component.as_ref());
        let mut components: Vec<_> = self.model.components.iter().filter(|component| !component.is_template).collect();
        components
            .sort_by_key(|component| (!in_row.contains(&component.entry.name), chosen != Some(&component.entry.name)));
        components
            .into_iter()
            .map(|component| PickItem::new(&component.entry.name, inputs::data(component, self.format)))
            .collect()
    }

    /// Every number that a what-if can change, those of the chosen component first.
    pub fn numbers(&self) -> Vec<PickItem> {
        let mut offers = numbers::offers(self.designs, self.model);
        offers.sort_by_key(|offer| self.selection.component.as_ref() != Some(&offer.owner));
        let item = |offer: numbers::Offer| {
            let scope = offer.scope.map(|scope| format!(", {scope}")).unwrap_or_default();
            let value = match Input::is_frequency(&offer.label) {
                true => Cell::yearly(Interval::exact(offer.value.value)),
                false => inputs::quantity(offer.value),
            };
            PickItem::new(&offer.label, value.show(self.format) + &scope)
        };
        offers.into_iter().map(item).collect()
    }

    /// The numbers that can be swept.
    pub fn inputs(&self) -> Vec<PickItem> {
        self.numbers().into_iter().filter(|number| number.reply != what_if::MISSION_TIME).collect()
    }
}

/// Reads how many trials or samples to draw.
pub fn count_of_draws(text: &str) -> Result<u64, String> {
    let count = text.trim().replace([',', '_'], "").parse::<f64>().ok();
    let count = count.filter(|count| (1.0..=1e12).contains(count) && count.fract() == 0.0);
    count.map(|count| count as u64).ok_or_else(|| format!("\"{}\" is not a whole number from 1 to 1e12", text.trim()))
}
