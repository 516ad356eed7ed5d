//! A document as text, CSV, Markdown or HTML.
