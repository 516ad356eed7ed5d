//! The analyses against enumeration and closed forms.

mod closed_forms;
mod enumeration;
mod mission_means;
