//! Mathematics, with no knowledge of models, files or screens.

mod bisection;
pub mod boolean;
mod budget;
pub mod chebyshev;
mod interval;
pub mod life_fit;
pub mod markov;
pub mod memory;
pub mod ordered;
mod periodic_test;
mod probability;
mod quadrature;
mod sawtooth;
mod threads;

pub use bisection::{bisect, try_bisect};
pub use budget::{Budget, Progress, Stopped};
pub use interval::Interval;
pub use periodic_test::PeriodicTest;
pub use probability::{Estimate, Probability};
pub use quadrature::{Diverged, integrate, integrate_led_by, kronrod_rule, spaced};
pub use sawtooth::{Sawtooth, common_period};
pub use threads::{fit_threads_to_address_space, with_stack};
