//! The state behind every pane, and the messages that change it.
