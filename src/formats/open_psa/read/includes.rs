//! `include` and XInclude, of whole local files.

use super::Reader;
use super::xml::{self, Element};
use crate::formats::reader::{NamedFile, SourceFile};
use crate::model::Diagnostic;
use crate::model::draft::Reference;

/// The pointers that select all that a file holds.
const WHOLE_FILE: [&str; 4] = ["xpointer(/opsa-mef/*)", "xpointer(/open-psa/*)", "xpointer(/*/*)", "element(/1)"];

pub fn included_files(file: &SourceFile) -> Vec<NamedFile> {
    let has_any = file.source.text.contains("include");
    let Some(document) = has_any.then(|| xml::parse(file.index, file.source).ok()).flatten() else { return Vec::new() };
    let includes = Element::root(file.index, &document).descendants().filter(|element| element.is_include());
    includes
        .filter_map(|include| Some(NamedFile { name: file_of(include).ok()?, options: Default::default() }))
        .collect()
}

fn file_of(include: Element) -> Result<Reference, Diagnostic> {
    let key = if include.attribute("href").is_some() { "href" } else { "file" };
    let fault =
        |key: &str, message: &str, hint: &str| Err(Diagnostic::error(include.attribute_span(key), message).hint(hint));
    let is_url =
        |name: &str| name.contains("://") || name.starts_with("//") || name.to_lowercase().starts_with("file:");
    match include.attribute(key) {
        None | Some("") => fault(key, "this include names no file", "write it as <include file=\"data.xml\"/>"),
        Some(name) if is_url(name) => {
            fault(key, "a URL is never loaded", "save the file beside the model, and give its name alone")
        }
        _ if include.attribute("parse").is_some_and(|parse| parse != "xml") => {
            fault("parse", "only XML is included", "write the text out in place of the include")
        }
        _ if include.attribute("xpointer").is_some_and(|pointer| !WHOLE_FILE.contains(&pointer)) => fault(
            "xpointer",
            "only a whole file is included",
            "put the wanted part in a file of its own, and remove the xpointer",
        ),
        Some(name) => Ok(Reference { name: name.into(), span: include.attribute_span(key) }),
    }
}

impl<'a> Reader<'a> {
    /// The file itself is read as one more of the model's.
    pub(super) fn check_include(&mut self, include: Element<'a>) {
        self.check_form(include);
        if let Err(fault) = file_of(include) {
            self.report(fault);
        }
    }
}
