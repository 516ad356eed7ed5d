//! Moving about in a page.

use num_bigint::BigUint;
use num_traits::One;

use super::page::{Body, Link};
use super::pages::Chosen;
use super::{Content, PaneCommand, Panes, Tab};
use crate::analysis::explain::Lit;

/// More rows are asked for when the cursor comes this near to the last one made.
const MARGIN: usize = 80;
const COLUMNS_SCROLLED: isize = 8;
const LONG_STEP: isize = 8;

impl Panes {
    pub(super) fn step(&mut self, command: PaneCommand) {
        let page = self.layout.height.saturating_sub(2).max(1) as isize;
        match command {
            PaneCommand::Up => self.down(-1),
            PaneCommand::Down => self.down(1),
            PaneCommand::PageUp => self.down(-page),
            PaneCommand::PageDown => self.down(page),
            PaneCommand::First => self.down(isize::MIN),
            PaneCommand::Last => self.down(isize::MAX),
            PaneCommand::Left => self.right(-1),
            PaneCommand::Right => self.right(1),
            PaneCommand::FarLeft => self.right(-LONG_STEP),
            _ => self.right(LONG_STEP),
        }
    }

    /// Returns whether there was something to back out of.
    pub fn escape(&mut self) -> bool {
        let view = &mut self.views[self.tab as usize];
        let narrowed = self.options.sets_with.is_some() || self.options.sets_of_order.is_some();
        if view.zoomed {
            (view.zoomed, view.top) = (false, 0);
        } else if !view.filter.is_empty() {
            view.filter.clear();
            view.arrange(self.style.format);
        } else if self.tab == Tab::CutSets && narrowed {
            (self.options.sets_with, self.options.sets_of_order) = (None, None);
        } else if self.tab == Tab::Diagram && self.options.lit.is_some() {
            self.options.lit = None;
        } else if view.along.take().is_none()
            && !(self.tab == Tab::Studies && std::mem::take(&mut self.options.in_study))
        {
            return false;
        }
        self.laid_out = None;
        true
    }

    pub(super) fn turn_view(&mut self, by: isize) {
        let view = &mut self.views[self.tab as usize];
        let count = view.page.views.len().max(1);
        view.choice = (view.choice.min(count - 1) as isize + by).rem_euclid(count as isize) as usize;
        if self.tab == Tab::TruthTable {
            self.go_to_row(BigUint::one());
        }
    }

    pub(super) fn go_to_row(&mut self, row: BigUint) {
        // Forgetting the answer makes the cursor jump even where the same rows are asked for.
        self.pages[Tab::TruthTable as usize].iter_mut().for_each(|answered| answered.settled = false);
        self.options.row = row;
        self.views[Tab::TruthTable as usize].jumping = true;
    }

    fn down(&mut self, by: isize) {
        let in_menu = self.in_menu();
        let view = &mut self.views[self.tab as usize];
        if in_menu {
            let last = view.page.views.len() - 1;
            view.choice = view.choice.min(last).saturating_add_signed(by).min(last);
            return;
        }
        if matches!(self.layout.body, Content::Lines(_)) {
            if matches!((&view.page.body, by), (Body::Chart(_), isize::MIN | isize::MAX)) {
                view.along = Some(if by < 0 { 0.0 } else { 1.0 });
            }
            view.top = view.top.saturating_add_signed(by);
            return self.lay_out_again();
        }
        view.move_to(view.cursor.saturating_add_signed(by));
        self.lay_out_again();
        self.light();
        if let Link::Name(name) = self.view().link().clone()
            && self.is_component(&name)
        {
            self.component = Some(name);
        }
        self.fetch_rows(by);
    }

    fn right(&mut self, by: isize) {
        let in_menu = self.in_menu();
        let view = &mut self.views[self.tab as usize];
        let at_left_edge = view.left == 0 && view.along.is_none_or(|along| along == 0.0);
        match (&view.page.body, &self.layout.body) {
            _ if in_menu => self.options.in_study = by > 0,
            (_, Content::Nodes(_)) if by > 0 || view.cursor > 0 => view.fold(Some(by < 0), self.style.format),
            _ if self.tab == Tab::Studies && by < 0 && at_left_edge => self.options.in_study = false,
            (Body::Chart(_), _) if !view.zoomed => {
                let step = by as f64 / self.layout.width.saturating_sub(12).max(1) as f64;
                view.along = Some(view.along.map_or(0.5, |along| (along + step).clamp(0.0, 1.0)));
            }
            (_, Content::Rows(..)) if self.tab != Tab::Studies => return self.turn_view(by.signum()),
            _ => {
                view.left = view.left.saturating_add_signed(by * COLUMNS_SCROLLED);
                return self.lay_out_again();
            }
        }
        self.laid_out = None;
    }

    /// After a move that changed no line of the body.
    fn lay_out_again(&mut self) {
        let kept = (self.laid_out == Some(self.tab)).then(|| std::mem::take(&mut self.layout.body));
        self.lay_out(kept);
    }

    /// The set or row under the cursor is what the diagram lights up.
    pub(super) fn light(&mut self) {
        let view = self.view();
        let (failed, events) = (self.tab == Tab::TruthTable || view.page.view == 0, view.link().names().to_vec());
        let what = match view.link() {
            Link::Row(number, _) => format!("row {number}"),
            Link::Set(_) => format!("{} set {}", if failed { "cut" } else { "path" }, view.row().unwrap_or(0) + 1),
            _ => return,
        };
        self.options.lit = Some(Chosen { top: view.page.subject.clone(), what, lit: Lit { events, failed } });
    }

    /// Asks for the rows beyond those that were made, as the cursor nears them.
    fn fetch_rows(&mut self, by: isize) {
        let view = &self.views[self.tab as usize];
        let Some(rows) = view.rows().filter(|_| !view.is_rearranged()) else { return };
        let (before, after) = (rows.more.0 && by < 0, rows.more.1 && by > 0);
        let near = before && view.cursor < MARGIN || after && view.cursor + MARGIN >= view.order.len();
        match view.link() {
            Link::Row(..) if before && by == isize::MIN => self.go_to_row(BigUint::one()),
            Link::Row(..) if after && by == isize::MAX => {
                let items = self.model().map_or(0, |model| model.names.len());
                self.go_to_row(BigUint::one() << items);
            }
            Link::Row(number, _) if near => self.options.row = number.clone(),
            _ if near => self.options.list_more(view.order.len()),
            _ => {}
        }
    }
}
