//! The tab of the editor. The figures beside it are the Results box, which the header draws on too.

use std::sync::Arc;

use super::{PageQuery, Tab, TabSpec};
use crate::workbench::store::panes::{Selection, View};

#[derive(Default)]
pub struct ModelTab;

impl Tab for ModelTab {
    fn spec() -> TabSpec {
        TabSpec { title: "Model", command_name: "tab_model", command_title: "Model tab", ..TabSpec::default() }
    }

    fn query(&self, _: &View, _: &Selection) -> Option<Arc<dyn PageQuery>> {
        None
    }
}
