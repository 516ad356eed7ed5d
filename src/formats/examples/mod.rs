//! The bundled models.

pub struct Example {
    pub name: &'static str,
    pub topic: &'static str,
    pub summary: &'static str,
    pub text: &'static str,
}

/// A file that an example names.
pub struct ExampleFile {
    pub example: &'static str,
    pub name: &'static str,
    pub text: &'static str,
}

const FILES: &[ExampleFile] = &[ExampleFile {
    example: "feed-water",
    name: "feed-water.csv",
    text: include_str!("../../../models/feed-water.csv"),
}];

macro_rules! examples {
    ($($topic:literal { $($name:literal: $summary:literal,)* })*) => {
        &[$($(Example {
            name: $name,
            topic: $topic,
            summary: $summary,
            text: include_str!(concat!("../../../models/", $name, ".yaml")),
        },)*)*]
    };
}

pub const ALL: &[Example] = examples! {
    "Lectures" {
        "gates": "AND, OR and a mixed gate as truth tables",
        "pump-filter": "Three designs of a slurry plant, by cost",
        "tail-gas": "Cut sets and path sets of a scrubbing system",
        "gas-oven": "A fault tree with a repeated event",
        "pressure-tank": "A fault tree solved gate by gate",
        "two-of-three": "Why to expand before taking expectations",
    }
    "Signalling" {
        "signal-states": "A signal as a Markov chain and a Petri net",
        "unsafe-rate": "The unsafe failure rate of hardware and software",
        "button-relay": "The safe failure rate of a relay circuit",
        "resistor-stress": "A MIL-HDBK-217F prediction for one resistor",
        "amplifier-card": "A card's failure rate, cooler and with better parts",
        "input-fmeda": "The 31 failure modes of an input circuit",
        "level-crossing": "An event tree from a failed gate to an accident",
        "axle-counter": "Five blocks in series",
        "interlocking": "The failure rate of an electronic interlocking",
        "ageing": "Reliability year by year at two failure rates",
        "voting-2oo3": "A voted controller by four methods",
        "burn-in": "Infant mortality, burn-in and the bathtub curve",
        "spares": "One central store of spares, or one at each site",
        "inspection": "The inspection interval with the best availability",
        "code-metrics": "Parameters as a calculator: a comment rate",
    }
    "Plants" {
        "water-works": "59 components with shared crews, standby and costs",
    }
    "Worksheet" {
        "dice": "Fifteen dice show what an MTTF is",
        "burner-shutdown": "Why two parts of 0.6 do not make 0.8",
        "salvage": "Drawing twice without putting back",
        "double-block": "Two isolation valves in one line",
        "safety-barrier": "An OR gate of two inputs, then of three",
        "generator-cooling": "A 1oo2 alarm and a 2oo2 shutdown",
        "fieldbus": "Where to put the selector of three transmitters",
        "chopper-valve": "Dependability and security of one valve",
        "pump-autostart": "Two pressure switches, both needed",
        "block-valves": "MooN ratings for dependability and for security",
        "compressor": "A switch position that removes a redundancy",
        "breakers": "Contacts, breakers and relays that must all act",
        "breaker-control": "Remote close and remote trip of a breaker",
        "substation": "Isolating faults, and losing supply needlessly",
    }
    "Plant data" {
        "feed-water": "Components from an equipment list in a spreadsheet",
        "seal-renewal": "From a maintenance log to the best age for renewal",
    }
    "Hazards" {
        "overpressure": "From a parts list to the verdict on a hazard",
    }
    "Choosing a design" {
        "battery-bank": "Copies of a cell and of a string, written once",
        "island-power": "Levels of output against a daily load",
        "slurry-search": "The slurry plant's best design, by search",
    }
    "Order of failures" {
        "transfer-switch": "A cold spare, and a switch that must not fail first",
        "shared-spare": "One warm spare for two loops, and a common supply",
    }
};

pub fn named(name: &str) -> Option<&'static Example> {
    ALL.iter().find(|example| example.name == name)
}

pub fn file(name: &str) -> Option<&'static ExampleFile> {
    FILES.iter().find(|file| file.name == name)
}
