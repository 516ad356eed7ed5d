//! Moving about in a page.

use super::page::{Body, Link};
use super::{Content, PaneCommand, Panes};
use crate::workbench::tabs::Views;

const COLUMNS_SCROLLED: isize = 8;
const LONG_STEP: isize = 8;

impl Panes {
    /// Returns whether there was something to back out of.
    pub fn escape(&mut self) -> bool {
        let (format, view) = (self.style.format, &mut self.slots[self.tab].view);
        if view.zoomed {
            (view.zoomed, view.top) = (false, 0);
        } else if !view.filter.is_empty() {
            view.filter.clear();
            view.arrange(format);
        } else if self.with_tab(self.tab, |tab, pane| tab.escape(pane)) != Some(true) {
            let view = self.view_mut();
            if view.along.take().is_none() && !std::mem::take(&mut view.inside) {
                return false;
            }
        }
        self.laid_out = None;
        true
    }

    pub(super) fn turn_view(&mut self, by: isize) {
        let view = self.view_mut();
        let count = view.page.views.len().max(1);
        view.choice = (view.choice.min(count - 1) as isize + by).rem_euclid(count as isize) as usize;
        self.with_tab(self.tab, |tab, pane| tab.view_turned(pane));
    }

    /// Does nothing for a command that is no move.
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
            PaneCommand::FarRight => self.right(LONG_STEP),
            _ => {}
        }
    }

    fn down(&mut self, by: isize) {
        let in_menu = self.in_menu();
        let view = &mut self.slots[self.tab].view;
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
        self.with_tab(self.tab, |tab, pane| tab.cursor_rests(pane));
        if let Link::Name(name) = self.view().link().clone()
            && self.is_component(&name)
        {
            self.selection.component = Some(name);
        }
        if self.view().has_unmade_rows(by) {
            self.with_tab(self.tab, |tab, pane| tab.fetch_rows(by, pane));
        }
    }

    fn right(&mut self, by: isize) {
        let (in_menu, has_menu) = (self.in_menu(), self.tab.spec().views == Views::List);
        let view = &mut self.slots[self.tab].view;
        let at_left_edge = view.left == 0 && view.along.is_none_or(|along| along == 0.0);
        match (&view.page.body, &self.layout.body) {
            _ if in_menu => view.inside = by > 0,
            (_, Content::Nodes(_)) if by > 0 || view.cursor > 0 => view.fold(Some(by < 0), self.style.format),
            _ if has_menu && by < 0 && at_left_edge => view.inside = false,
            (Body::Chart(_), _) if !view.zoomed => {
                let step = by as f64 / self.layout.width.saturating_sub(12).max(1) as f64;
                view.along = Some(view.along.map_or(0.5, |along| (along + step).clamp(0.0, 1.0)));
            }
            (_, Content::Rows(..)) if !has_menu => return self.turn_view(by.signum()),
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
}
