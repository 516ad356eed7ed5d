//! The sections and keys of the YAML format. The reader, its hints, editor completion and the JSON Schema all follow
//! this one table.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::model::ComponentKey;
use crate::model::component_key::Form;
use crate::model::draft::SheetContents;

/// What may stand after a key.
pub enum ValueKind {
    Text,
    /// A number, or an expression.
    Quantity,
    Logic,
    /// The name of something defined elsewhere.
    Name,
    TimeUnit,
    /// One of these, in any letter case.
    Word(&'static [&'static str]),
    List(&'static ValueKind),
    /// A mapping whose keys are the user's own names.
    Named(&'static ValueKind),
    Record(&'static Record),
    Either(&'static ValueKind, &'static ValueKind),
}

/// A mapping with fixed keys. Each may also hold [`NOTES`].
pub struct Record {
    /// As a message calls it.
    pub noun: &'static str,
    pub keys: &'static [Key],
    pub required: &'static [&'static str],
}

pub struct Key {
    pub name: &'static str,
    pub help: &'static str,
    pub value: ValueKind,
}

impl Record {
    pub fn all_keys(&self) -> impl Iterator<Item = &'static Key> + use<> {
        self.keys.iter().chain(&NOTES)
    }
}

/// The keys that may stand under a path of keys, such as `["components", "pump"]`. List items take no step.
pub fn keys_at(path: &[&str]) -> Vec<&'static Key> {
    match path {
        ["include", "columns"] => return column_keys(SheetContents::Components).iter().collect(),
        ["parts_lists", _, "columns"] => return column_keys(SheetContents::Parts).iter().collect(),
        ["life_data", _, "columns"] => return column_keys(SheetContents::Lives).iter().collect(),
        _ => {}
    }
    let records = values_at(path)
        .into_iter()
        .filter_map(|value| if let ValueKind::Record(record) = value { Some(record) } else { None });
    let mut seen = FxHashSet::default();
    records.flat_map(|record| record.all_keys()).filter(|key| seen.insert(key.name)).collect()
}

/// The fixed words that may be the value at a path.
pub fn words_at(path: &[&str]) -> Vec<&'static str> {
    if let [.., "mil217", key] = path {
        return crate::model::mil217::words(key);
    }
    let words = |value: &ValueKind| match value {
        ValueKind::Word(words) => *words,
        ValueKind::TimeUnit => TIME_UNITS,
        _ => &[],
    };
    values_at(path).into_iter().flat_map(words).copied().collect()
}

/// Each form that the value at a path may take, lists opened.
pub fn values_at(path: &[&str]) -> Vec<&'static ValueKind> {
    fn forms(value: &'static ValueKind) -> Vec<&'static ValueKind> {
        match value {
            ValueKind::List(item) => forms(item),
            ValueKind::Either(one, other) => [forms(one), forms(other)].concat(),
            _ => vec![value],
        }
    }
    static ROOT: ValueKind = ValueKind::Record(&MODEL);
    let mut values = vec![&ROOT];
    for step in path {
        let under = |value: &'static ValueKind| match value {
            ValueKind::Named(entry) => Some(*entry),
            ValueKind::Record(record) => record.all_keys().find(|key| key.name == *step).map(|key| &key.value),
            _ => None,
        };
        values = values.into_iter().filter_map(under).flat_map(forms).collect();
        // A value that may be one mapping or a list of them has that form twice.
        values.dedup_by(|a, b| matches!((a, b), (ValueKind::Record(a), ValueKind::Record(b)) if std::ptr::eq(*a, *b)));
    }
    values
}

pub const TIME_UNITS: &[&str] = &["s", "min", "h", "day", "week", "month", "year"];

/// The words of gates and blocks, each with a line of help.
pub const LOGIC_WORDS: [(&str, &str); 15] = [
    ("and", "a and b: both have failed"),
    ("or", "a or b: at least one has failed"),
    ("not", "not a: it works"),
    ("xor", "a xor b: an odd number have failed"),
    ("atleast", "atleast(2, a, b, c): two or more have failed"),
    ("true", "always failed"),
    ("false", "never failed"),
    ("series", "series(a, b): works when all work"),
    ("parallel", "parallel(a, b): works when any works"),
    ("copies", "copies(3, a): three separate units of a, in a list"),
    ("spare", "spare(a, b): b takes over from a, and both have failed"),
    ("pand", "pand(a, b): both have failed, a first"),
    ("por", "por(a, b): a has failed, and b not before it"),
    ("pand_strict", "pand_strict(a, b): as pand, but not where both fail in one step"),
    ("por_strict", "por_strict(a, b): as por, but not where both fail in one step"),
];

const fn key(name: &'static str, value: ValueKind, help: &'static str) -> Key {
    Key { name, help, value }
}

const fn quantity(name: &'static str, help: &'static str) -> Key {
    key(name, ValueKind::Quantity, help)
}

/// Entries under the user's names, each a mapping or, where given, a short form.
macro_rules! named {
    ($record:ident) => {
        ValueKind::Named(&ValueKind::Record(&$record))
    };
    ($short:expr, $record:ident) => {
        ValueKind::Named(&ValueKind::Either(&$short, &ValueKind::Record(&$record)))
    };
}

macro_rules! record {
    ($name:ident, $noun:literal, $required:expr, [$($key:expr),* $(,)?]) => {
        pub static $name: Record = Record { noun: $noun, required: &$required, keys: &[$($key),*] };
    };
}

const NAMES: ValueKind = ValueKind::Either(&ValueKind::Name, &ValueKind::List(&ValueKind::Name));
const QUANTITIES: ValueKind = ValueKind::Either(&ValueKind::Quantity, &ValueKind::List(&ValueKind::Quantity));

pub static NOTES: [Key; 2] = [
    key("label", ValueKind::Text, "a description in plain words"),
    key("source", ValueKind::Text, "where the data come from"),
];

record!(
    MODEL,
    "a model",
    [],
    [
        key("title", ValueKind::Text, "the model's name in reports"),
        key("description", ValueKind::Text, "what the model is about"),
        key("version", ValueKind::Word(&["1"]), "the version of the format"),
        quantity("mission_time", "the time at which probabilities are taken; without it, the long run"),
        key("time_unit", ValueKind::TimeUnit, "the unit of times and rates that have none; h by default"),
        key(
            "include",
            ValueKind::Either(&INCLUDED, &ValueKind::List(&INCLUDED)),
            "other files of the model: YAML, Open-PSA, Galileo, or a spreadsheet of components"
        ),
        key("parameters", named!(ValueKind::Quantity, PARAMETER), "named numbers and expressions"),
        key("components", named!(ValueKind::Quantity, COMPONENT), "the things that fail, with their data"),
        key("gates", named!(ValueKind::Logic, GATE), "fault-tree logic: what fails"),
        key("blocks", named!(ValueKind::Logic, BLOCK), "block diagrams and networks: what works"),
        key("top", NAMES, "what to analyse; by default what the losses name, else every unused gate and block"),
        key("common_cause", named!(COMMON_CAUSE), "groups of components that can fail together"),
        key("dependencies", named!(DEPENDENCY), "failures that force others"),
        key(
            "restrictions",
            named!(RESTRICTION),
            "failures that can come only in one order, or that exclude each other"
        ),
        key("repair", ValueKind::Record(&REPAIR), "shared repair crews"),
        key("cost", ValueKind::Record(&COST), "what being down costs"),
        key("alternatives", named!(ALTERNATIVE), "other designs, as changes to this one"),
        key("markov", named!(CHAIN), "Markov chains, state by state"),
        key("petri_nets", named!(NET), "stochastic Petri nets"),
        key("event_trees", named!(EVENT_TREE), "what follows an initiating event"),
        key("parts_lists", named!(PARTS_LIST), "parts counts, handbook predictions and FMEDA"),
        key("safety_functions", named!(SAFETY_FUNCTION), "safety functions, assessed for their SIL"),
        key("hazards", named!(HAZARD), "what must not happen, and how often it may"),
        key("spares", named!(SPARES), "the stock of spares needed"),
        key("inspections", named!(INSPECTION), "the best interval between inspections"),
        key("lifetimes", named!(LIFETIME), "design life, MTTF and reliability by year"),
        key("production", named!(PRODUCTION), "the levels of output, and the shortfall against a demand"),
        key("search", ValueKind::Record(&SEARCH), "the choices among which to find the best design"),
        key("life_data", named!(LIFE_DATA), "failures and survivors, to fit a life law to"),
        key("replacements", named!(REPLACEMENT), "the best age for a planned renewal"),
    ]
);

const INCLUDED: ValueKind = ValueKind::Either(&ValueKind::Text, &ValueKind::Record(&INCLUDE));
const TITLES: ValueKind = ValueKind::Either(&ValueKind::Text, &ValueKind::List(&ValueKind::Text));
const SHEET: Key = key("sheet", ValueKind::Text, "the workbook's sheet; by default the only one with a fitting header");
const COLUMNS: Key = key("columns", ValueKind::Named(&TITLES), "key: title, for titles that are not recognised");
const IGNORE: Key = key("ignore", TITLES, "titles of columns, and names of rows, to pass over without a warning");

record!(
    INCLUDE,
    "an include",
    ["file"],
    [key("file", ValueKind::Text, "a file beside this one"), SHEET, COLUMNS, IGNORE]
);

/// The keys that may stand under `columns`.
pub fn column_keys(contents: SheetContents) -> &'static [Key] {
    fn keys(contents: SheetContents) -> Vec<Key> {
        super::spreadsheet::keys(contents).into_iter().map(|(name, help)| key(name, TITLES, help)).collect()
    }
    static OF_PARTS: LazyLock<Vec<Key>> = LazyLock::new(|| keys(SheetContents::Parts));
    static OF_COMPONENTS: LazyLock<Vec<Key>> = LazyLock::new(|| keys(SheetContents::Components));
    static OF_LIVES: LazyLock<Vec<Key>> = LazyLock::new(|| keys(SheetContents::Lives));
    match contents {
        SheetContents::Lives => &OF_LIVES,
        SheetContents::Parts => &OF_PARTS,
        SheetContents::Components => &OF_COMPONENTS,
    }
}

record!(PARAMETER, "a parameter", ["value"], [quantity("value", "a number or an expression")]);

pub static COMPONENT: Record = Record { noun: "a component", required: &[], keys: &COMPONENT_KEYS };

/// Every spelling of every [`ComponentKey`] that the text may hold. These are declared with the model's component.
static COMPONENT_KEYS: [Key; component_keys(&mut [])] = {
    let mut keys = [const { quantity("", "") }; component_keys(&mut [])];
    component_keys(&mut keys);
    keys
};

/// Fills in as many of a component's keys as there is room for, and returns how many there are.
const fn component_keys(keys: &mut [Key]) -> usize {
    const MODE: ValueKind = ValueKind::Either(&ValueKind::Name, &ValueKind::Record(&WEIBULL));
    let (mut count, mut remaining) = (0, ComponentKey::ALL);
    while let [first, rest @ ..] = remaining {
        remaining = rest;
        let mut spellings = first.declaration().spellings;
        while let [spelling, rest @ ..] = spellings {
            spellings = rest;
            let value = match first.declaration().form {
                Form::Number(_) => ValueKind::Quantity,
                Form::Weibull => const { ValueKind::Either(&MODE, &ValueKind::List(&MODE)) },
                Form::Uses => ValueKind::Named(&ValueKind::Quantity),
                Form::Like => ValueKind::Name,
                Form::Template => ValueKind::Word(&["true", "false", "yes", "no"]),
                Form::Standby => ValueKind::Record(&STANDBY),
                Form::ChangeOnly(_) => continue,
            };
            if count < keys.len() {
                keys[count] = key(spelling.name, value, spelling.help);
            }
            count += 1;
        }
    }
    count
}

record!(
    WEIBULL,
    "a Weibull law",
    ["shape", "scale"],
    [
        quantity("shape", "below 1 for early failures, above 1 for wear-out"),
        quantity("scale", "the characteristic life"),
        quantity("location", "the age before which nothing fails"),
    ]
);

record!(
    STANDBY,
    "standby",
    ["until"],
    [
        key("until", ValueKind::Logic, "the failures that bring it into service"),
        quantity("dormancy", "its failure rate while waiting, as a share: 0 is cold, 1 is hot"),
    ]
);

record!(GATE, "a gate", ["logic"], [key("logic", ValueKind::Logic, "what fails, such as a or (b and c)")]);

record!(
    BLOCK,
    "a block",
    [],
    [
        key("logic", ValueKind::Logic, "what works, such as series(a, 2oo3(b, c, d))"),
        key("network", LOGIC_LIST, "links such as in -> a -> out, or a <-> b"),
        key("junctions", NAMES, "points of the network that never fail"),
    ]
);

record!(
    COMMON_CAUSE,
    "a common-cause group",
    ["members"],
    [
        key("members", NAMES, "components with the same data, or copies(n, X)"),
        quantity("beta", "the share of failures that strike all members"),
        key("mgl", QUANTITIES, "multiple Greek letters: beta, gamma, ..., one fewer than the members"),
        key("alpha", QUANTITIES, "alpha factors, one for each number of members"),
    ]
);

const LOGIC_LIST: ValueKind = ValueKind::Either(&ValueKind::Logic, &ValueKind::List(&ValueKind::Logic));

record!(
    DEPENDENCY,
    "a dependency",
    ["trigger", "fails"],
    [
        key("trigger", ValueKind::Logic, "the failure that sets it off"),
        key("fails", LOGIC_LIST, "the components that then fail, or copies(n, X)"),
        quantity("probability", "that it acts, drawn once for all of them; 1 by default"),
    ]
);

record!(
    RESTRICTION,
    "a restriction",
    [],
    [
        key("in_order", LOGIC_LIST, "none of these can fail before those to its left"),
        key("exclusive", LOGIC_LIST, "at most one of these can fail"),
    ]
);

record!(
    REPAIR,
    "repair",
    ["crews"],
    [
        quantity("crews", "how many components can be repaired at once"),
        quantity("cost", "the cost of one crew per time"),
    ]
);

record!(
    COST,
    "cost",
    [],
    [
        key("currency", ValueKind::Text, "the sign shown with amounts"),
        key("per", ValueKind::TimeUnit, "the time that costs are reported per; day by default"),
        key("baseline", ValueKind::Text, "the name of the unchanged design"),
        quantity("life", "the time that prices are spread over"),
        quantity("discount_rate", "the yearly interest on prices"),
        key(
            "losses",
            ValueKind::List(&ValueKind::Record(&LOSS)),
            "levels of loss, worst first: the first that holds applies"
        ),
    ]
);

record!(
    LOSS,
    "a loss",
    ["when", "loss"],
    [
        key("when", ValueKind::Logic, "the failure that causes it"),
        quantity("loss", "the amount per time, such as 2000/day"),
    ]
);

record!(
    ALTERNATIVE,
    "an alternative",
    [],
    [
        key("parameters", named!(ValueKind::Quantity, PARAMETER), "parameters to add or replace"),
        key("components", named!(ValueKind::Quantity, COMPONENT), "components to add or replace"),
        key("gates", named!(ValueKind::Logic, GATE), "gates to add or replace"),
        key("blocks", named!(ValueKind::Logic, BLOCK), "blocks to add or replace"),
        key("common_cause", named!(COMMON_CAUSE), "groups to add or replace"),
        key("dependencies", named!(DEPENDENCY), "dependencies to add or replace"),
        key("restrictions", named!(RESTRICTION), "restrictions to add or replace"),
        key("repair", ValueKind::Record(&REPAIR), "replaces the repair section"),
    ]
);

record!(
    CHAIN,
    "a Markov chain",
    ["states"],
    [
        key("states", named!(ValueKind::Word(&["up", "down"]), STATE), "each state, up or down"),
        key(
            "initial",
            ValueKind::Either(&ValueKind::Name, &ValueKind::Named(&ValueKind::Quantity)),
            "the starting state, or each one's probability; the first by default"
        ),
        key("transitions", named!(ValueKind::Quantity, TRANSITION), "lines such as working -> failed: 1e-4/h"),
    ]
);

record!(
    STATE,
    "a state",
    [],
    [
        key("down", ValueKind::Word(&["true", "false", "yes", "no"]), "whether the system has failed here"),
        quantity("loss", "the cost per time of being here"),
    ]
);

record!(TRANSITION, "a transition", ["rate"], [quantity("rate", "transitions per time")]);

record!(
    NET,
    "a Petri net",
    ["places", "down"],
    [
        key("places", named!(ValueKind::Quantity, PLACE), "each place, with its tokens at the start"),
        key("transitions", named!(NET_TRANSITION), "what moves the tokens"),
        quantity("down", "when the system has failed, such as broken >= 2"),
    ]
);

record!(PLACE, "a place", ["tokens"], [quantity("tokens", "the tokens at the start")]);

record!(
    NET_TRANSITION,
    "a net transition",
    [],
    [
        key("from", NAMES, "the places it takes tokens from; twice for two tokens"),
        key("to", NAMES, "the places it puts tokens in"),
        key("unless", NAMES, "places that must be empty"),
        quantity("rate", "firings per time; may name places"),
        quantity("weight", "in place of rate: fires at once, with this weight against its rivals"),
    ]
);

record!(
    EVENT_TREE,
    "an event tree",
    ["tree"],
    [
        quantity("frequency", "how often the initiating event happens, or logic that holds initiators"),
        key("tree", ValueKind::Either(&ValueKind::Text, &ValueKind::Record(&FORK)), "the first question"),
        key("outcomes", named!(OUTCOME), "the loss of each outcome"),
    ]
);

record!(
    FORK,
    "a fork",
    ["if", "then", "else"],
    [
        key("if", ValueKind::Logic, "the failure that is asked about"),
        key(
            "then",
            ValueKind::Either(&ValueKind::Text, &ValueKind::Record(&FORK)),
            "the outcome or next question if it has happened"
        ),
        key(
            "else",
            ValueKind::Either(&ValueKind::Text, &ValueKind::Record(&FORK)),
            "the outcome or next question if it has not"
        ),
    ]
);

record!(OUTCOME, "an outcome", [], [quantity("loss", "the amount lost each time")]);

record!(
    PARTS_LIST,
    "a parts list",
    [],
    [
        quantity("unit", "the unit of bare rates in this list, such as FIT"),
        key("parts", ValueKind::List(&ValueKind::Record(&PART)), "a row for each part or failure mode"),
        key("file", ValueKind::Text, "in place of parts: a CSV file or a workbook beside the model"),
        SHEET,
        COLUMNS,
        IGNORE,
    ]
);

record!(
    PART,
    "a part",
    ["name"],
    [
        key("name", ValueKind::Text, "the part's reference, such as R1"),
        quantity("quantity", "how many there are; 1 by default"),
        quantity("failure_rate", "of one piece: in this mode, or with a share in all its modes"),
        key(
            "mil217",
            ValueKind::Named(&ValueKind::Quantity),
            "in place of failure_rate: a MIL-HDBK-217F part-stress model"
        ),
        key("mode", ValueKind::Text, "the failure mode, such as open"),
        quantity("share", "this mode's fraction of failure_rate"),
        key("effect", ValueKind::Word(&["safe", "dangerous", "none"]), "what the mode does to the safety function"),
        quantity("detected", "the share that diagnostics find"),
        quantity("severity", "a weight for the criticality ranking; higher is worse"),
    ]
);

record!(
    SAFETY_FUNCTION,
    "a safety function",
    ["subsystems"],
    [
        key("mode", ValueKind::Word(&["low_demand", "high_demand"]), "judged by PFDavg or by PFH"),
        quantity("target_sil", "the level it must reach, 1 to 4"),
        quantity("test_interval", "the time between proof tests"),
        quantity("mttr", "the mean time to restore"),
        quantity("test_coverage", "the share of hidden failures that a proof test finds"),
        quantity("overhaul_interval", "the time between overhauls, which find the rest"),
        key(
            "subsystems",
            ValueKind::Named(&ValueKind::Either(&ValueKind::Record(&SUBSYSTEM), &ValueKind::Record(&CERTIFICATE))),
            "voted groups and certified equipment, in series"
        ),
    ]
);

const LAMBDA_D: Key = quantity("lambda_d", "the dangerous failure rate of one channel");
const DC: Key = quantity("dc", "diagnostic coverage: the share of lambda_d that is detected");
const LAMBDA_DU: Key = quantity("lambda_du", "the dangerous undetected rate");
const LAMBDA_DD: Key = quantity("lambda_dd", "the dangerous detected rate");
const LAMBDA_S: Key = quantity("lambda_s", "the safe failure rate, none of it detected");
const LAMBDA_SU: Key = quantity("lambda_su", "the safe undetected rate");
const LAMBDA_SD: Key = quantity("lambda_sd", "the safe detected rate");
const RATES: Key = key("rates", ValueKind::Name, "a parts list that gives all four rates");
const ELEMENT_TYPE: Key = key("type", ValueKind::Word(&["A", "B"]), "A for simple elements, B for complex ones");

record!(
    SUBSYSTEM,
    "a subsystem",
    ["voting"],
    [
        key("voting", ValueKind::Text, "MooN, such as 2oo3, or 1oo2D"),
        LAMBDA_D,
        DC,
        LAMBDA_DU,
        LAMBDA_DD,
        LAMBDA_S,
        LAMBDA_SU,
        LAMBDA_SD,
        RATES,
        key(
            "channels",
            ValueKind::List(&ValueKind::Record(&CHANNEL)),
            "in place of those rates: each of its unlike channels"
        ),
        quantity("beta", "the common-cause share of undetected failures"),
        quantity("beta_d", "the common-cause share of detected failures; beta / 2 by default"),
        ELEMENT_TYPE,
        quantity("test_interval", "in place of the function's"),
        quantity("mttr", "in place of the function's"),
        quantity("test_coverage", "in place of the function's"),
        quantity("overhaul_interval", "in place of the function's"),
    ]
);

record!(
    CHANNEL,
    "a channel",
    [],
    [LAMBDA_D, DC, LAMBDA_DU, LAMBDA_DD, LAMBDA_S, LAMBDA_SU, LAMBDA_SD, RATES, ELEMENT_TYPE]
);

record!(
    CERTIFICATE,
    "a subsystem from a certificate",
    ["sil"],
    [
        quantity("pfd", "the PFDavg on its certificate"),
        quantity("pfh", "the dangerous failures per hour on its certificate"),
        quantity("sil", "the highest level that it may be used in"),
        quantity("spurious_trip_rate", "how often it trips needlessly"),
    ]
);

record!(
    HAZARD,
    "a hazard",
    ["when", "tolerable"],
    [
        key("when", ValueKind::Logic, "its causes, each with its layers of protection, as in a gate"),
        quantity("tolerable", "how often it may happen, such as 1e-5/year"),
        key("protected_by", ValueKind::Name, "the safety function that must bring it down to that"),
        quantity("loss", "the money lost each time"),
    ]
);

record!(
    SPARES,
    "a spares study",
    ["failure_rate", "period"],
    [
        quantity("failure_rate", "of one unit"),
        quantity("units", "how many are in service; 1 by default"),
        quantity("period", "the time that the stock must last"),
        quantity("confidence", "the wanted probability that it lasts"),
        quantity("stock", "a stock to judge"),
    ]
);

record!(
    INSPECTION,
    "an inspection study",
    ["failure_rate", "inspection_time", "repair_time"],
    [
        quantity("failure_rate", "of failures that only an inspection finds"),
        quantity("inspection_time", "the time out of service for each inspection"),
        quantity("repair_time", "the time to repair what is found"),
        key("intervals", QUANTITIES, "intervals to compare"),
    ]
);

record!(
    LIFETIME,
    "a lifetime study",
    ["of"],
    [
        key("of", ValueKind::Name, "a component, gate or block"),
        quantity("reliability", "the reliability that ends the design life"),
        key("at", QUANTITIES, "ages at which to give the reliability"),
    ]
);

record!(
    PRODUCTION,
    "a production study",
    ["of", "demand"],
    [
        key("of", ValueKind::Name, "the block whose output is wanted"),
        key("demand", QUANTITIES, "the output that is asked for, or a list of equally likely ones"),
        key("unit", ValueKind::Text, "the unit of output, such as t/h"),
        quantity("loss", "the amount per time for each unit of output that is missing"),
    ]
);

record!(
    SEARCH,
    "a search",
    ["choose", "minimise"],
    [
        key("choose", ValueKind::Named(&QUANTITIES), "parameters, each with a range such as 2..5 or a list"),
        key("minimise", ValueKind::Name, "cost, a top, a safety function or a resource"),
        key("subject_to", TITLES, "limits such as floor <= 8 or plant <= 1e-4"),
    ]
);

record!(
    LIFE_DATA,
    "life data",
    [],
    [
        key("failed", QUANTITIES, "the ages at which units failed"),
        key("running", QUANTITIES, "the ages of units that have not failed"),
        key("file", ValueKind::Text, "in place of those: a sheet of ages and states beside the model"),
        SHEET,
        COLUMNS,
        IGNORE,
    ]
);

record!(
    REPLACEMENT,
    "a replacement study",
    ["of", "planned_cost", "failure_cost"],
    [
        key("of", ValueKind::Name, "the component that is renewed"),
        quantity("planned_cost", "the whole cost of a renewal before it fails"),
        quantity("failure_cost", "the whole cost of a renewal after it has failed"),
    ]
);
