//! Warnings for likely slips that are also valid models. Each says how to write either meaning, and neither of those
//! gets a warning.

mod bare_numbers;
mod deviates;
mod first_state;
mod hidden_losses;
mod life_laws;
mod repeats;

pub(super) use bare_numbers::BareNumber;
pub(super) use bare_numbers::INITIATOR_FREQUENCY;
pub(super) use deviates::deviates;
pub(super) use first_state::starts_down;
pub(super) use hidden_losses::hidden_losses;
pub(super) use repeats::repeats;
