//! How the cheapest design of a plant depends on the time to repair its filters.
//!
//! Run it with `cargo run --example repair_time`.

use cutset::{Error, Model, Query};

const PLANT: &str = "
parameters:
  filter_repair: 10 h
components:
  pump_a: {failure_rate: 0.04/day, mttr: 5 h, cost: 15/day}
  filter_a: {failure_rate: 0.08/day, mttr: filter_repair, cost: 60/day}
blocks:
  output: series(pump_a, filter_a)
cost:
  losses:
    - {when: output, loss: 4000/day}
alternatives:
  spare_filter:
    components:
      filter_b: {like: filter_a}
    blocks:
      output: series(pump_a, parallel(filter_a, filter_b))
";

fn main() -> Result<(), Error> {
    let plant = Model::from_text(PLANT)?;
    println!("{:>6}  {:<14}{:>14}{:>14}", "Repair", "Design", "Unavailability", "Cost per day");
    for hours in [2, 5, 10, 20] {
        let changed = plant.set("filter_repair", &format!("{hours} h"))?;
        for name in changed.designs() {
            let design = changed.design(&name)?;
            let unavailability = design.ask(&Query::unavailability("output"))?.value;
            let cost = design.ask(&Query::total_cost())?.value;
            println!("{hours:>4} h  {name:<14}{unavailability:>14.5}{cost:>14.2}");
        }
    }
    Ok(())
}
