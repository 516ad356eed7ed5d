//! Generated dynamic fault trees, as Galileo text. The data are made up, and the mission is 1000 h.

pub const MISSION: f64 = 1000.0;

pub fn all() -> Vec<(String, String)> {
    let mut trees = Vec::new();
    for size in [2, 10, 40] {
        trees.push((format!("crossing, {size} barriers"), crossing(size)));
    }
    for size in [1, 3, 12] {
        trees.push((format!("heart pumps, {size}"), heart_pumps(size)));
    }
    for size in [2, 3, 8] {
        trees.push((format!("{size} triads"), triads(size)));
    }
    for size in [6, 40] {
        trees.push((format!("{size} unlike pairs on one supply"), supplied_pairs(size, &["Main", "Spare"])));
    }
    for size in [6, 11, 16] {
        trees.push((format!("{size} unlike pairs, first units on one supply"), supplied_pairs(size, &["Main"])));
    }
    trees
}

fn names(stem: &str, count: usize) -> String {
    (1..=count).map(|index| format!(" {stem}{index}")).collect()
}

/// Each event is a name, a rate per 1e5 h and a dormancy.
fn events(suffix: impl std::fmt::Display, list: &[(&str, f64, f64)]) -> String {
    list.iter()
        .map(|(name, rate, dormancy)| format!("{name}{suffix} lambda={:e} dorm={dormancy};\n", rate * 1e-5))
        .collect()
}

/// A level crossing fails with half of its sensors, which one cable feeds, with all its barriers, or with its controller.
fn crossing(size: usize) -> String {
    let mut text = format!(
        "toplevel Top;\nTop or Sensors Barriers Controller;\nSensors vot{}{};\nBarriers and{};\n\
         Controller wsp Unit Reserve;\nCut fdep Cable{};\n",
        size / 2 + 1,
        names("Sensor", size),
        names("Barrier", size),
        names("Sensor", size),
    );
    text += &events("", &[("Unit", 5.0, 1.0), ("Reserve", 5.0, 0.3), ("Cable", 0.2, 1.0)]);
    for i in 1..=size {
        text += &format!(
            "Barrier{i} or Motors{i} Stuck{i};\nMotors{i} wsp Main{i} Spare{i};\nStuck{i} pand Switch{i} Main{i};\n"
        );
        text += &events(i, &[("Sensor", 8.0, 1.0), ("Main", 40.0, 1.0), ("Spare", 40.0, 0.0), ("Switch", 10.0, 1.0)]);
    }
    text
}

/// Assist devices, of which most are needed. Each has a processor with a spare, two motors, and two pumps with one spare.
fn heart_pumps(size: usize) -> String {
    let mut text = format!("toplevel Top;\nTop vot{}{};\n", size / 2 + 1, names("Device", size));
    for i in 1..=size {
        text += &format!(
            "Device{i} or Control{i} Drive{i} Stuck{i} Pumps{i};\nControl{i} wsp Cpu{i} Backup{i};\n\
             Trigger{i} or Crossbar{i} Monitor{i};\nLoss{i} fdep Trigger{i} Cpu{i} Backup{i};\n\
             Drive{i} wsp Motor{i} Second{i};\nStuck{i} pand Switch{i} Motor{i};\nPumps{i} and Left{i} Right{i};\n\
             Left{i} wsp PumpA{i} PumpS{i};\nRight{i} wsp PumpB{i} PumpS{i};\n"
        );
        text += &events(i, &[("Cpu", 5.0, 1.0), ("Backup", 5.0, 0.5), ("Crossbar", 2.0, 1.0), ("Monitor", 2.0, 1.0)]);
        text += &events(i, &[("Motor", 10.0, 1.0), ("Second", 10.0, 0.0), ("Switch", 0.1, 1.0)]);
        text += &events(i, &[("PumpA", 10.0, 1.0), ("PumpB", 10.0, 1.0), ("PumpS", 10.0, 0.0)]);
    }
    text
}

/// Voted triads of processors, each with a spare. The members in one position hang on one network element.
fn triads(size: usize) -> String {
    let mut text = format!("toplevel Top;\nTop or{};\n", names("Triad", size));
    for i in 1..=size {
        text += &format!("Triad{i} 2of3 A{i} B{i} C{i};\n");
        for position in ["A", "B", "C"] {
            text += &format!("{position}{i} wsp Cpu{position}{i} CpuS{i};\n");
        }
        text += &events(i, &[("CpuA", 11.0, 1.0), ("CpuB", 11.0, 1.0), ("CpuC", 11.0, 1.0), ("CpuS", 11.0, 0.0)]);
    }
    for position in ["A", "B", "C", "S"] {
        text += &format!("Cut{position} fdep Net{position}{};\n", names(&format!("Cpu{position}"), size));
        text += &events(position, &[("Net", 1.7, 1.0)]);
    }
    text
}

/// No two pairs are alike, and any three bring it down.
fn supplied_pairs(size: usize, supplied: &[&str]) -> String {
    let units: String = supplied.iter().map(|stem| names(stem, size)).collect();
    let mut text = format!("toplevel Top;\nTop vot3{};\nCut fdep Supply{units};\n", names("Pair", size));
    for i in 1..=size {
        text += &format!("Pair{i} wsp Main{i} Spare{i};\n");
        text += &events(i, &[("Main", 10.0 + i as f64, 1.0), ("Spare", 10.0 + i as f64, 0.0)]);
    }
    text + &events("", &[("Supply", 0.01, 1.0)])
}
