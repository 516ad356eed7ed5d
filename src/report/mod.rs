//! Results as tables and charts, and those as text, JSON, CSV, Markdown and HTML.
