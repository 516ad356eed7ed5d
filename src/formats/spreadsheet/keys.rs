//! What a column may hold, and the titles that say so.
//!
//! Titles are compared without case, blanks or punctuation. `λ` stands for any word for a rate: "failure rate", "rate",
//! "FIT", "FPMH", "FR" or "lambda". `a+b` is a title that holds both, and `a*` one that starts so.

use crate::model::ComponentKey;
use crate::model::component_key::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Name,
    Label,
    Source,
    Unit,
    Quantity,
    /// A key of a component. A part has a failure rate or an MTTF too.
    Datum(ComponentKey),
    Designators,
    ModeRate,
    Total,
    Factors,
    Mode,
    Share,
    Effect,
    Detected,
    SafeDetected,
    Class(Class),
    Severity,
    Level,
    Fitted,
    NotFitted,
    Shape,
    Location,
    Age,
    State,
    Censored,
}

/// A column that holds one class of a row's failures: their rate, their fraction, or a mark for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    DangerousUndetected,
    DangerousDetected,
    Dangerous,
    SafeUndetected,
    SafeDetected,
    Safe,
    NoEffect,
}

impl Key {
    pub const RATE: Self = Self::Datum(ComponentKey::FailureRate);
    pub const MTTF: Self = Self::Datum(ComponentKey::Mttf);
}

/// What kind of thing stands in the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Text,
    Number,
    Fraction,
    Rate,
    Time,
    Money,
}

#[derive(Clone)]
pub struct Declared {
    pub key: Key,
    /// As it stands under `columns`.
    pub name: &'static str,
    pub help: &'static str,
    pub measure: Measure,
    /// Groups of titles. One of an earlier group is preferred.
    pub titles: &'static [&'static str],
    /// Titles that often mean something else, and count only where the cells bear them out.
    pub weak_titles: &'static str,
}

const fn column(
    key: Key,
    (name, help): (&'static str, &'static str),
    measure: Measure,
    titles: &'static [&'static str],
    weak_titles: &'static str,
) -> Declared {
    Declared { key, name, help, measure, titles, weak_titles }
}

const fn class(
    class: Class,
    name: &'static str,
    help: &'static str,
    titles: &'static [&'static str],
    weak: &'static str,
) -> Declared {
    column(Key::Class(class), (name, help), Measure::Rate, titles, weak)
}

const DESIGNATORS: &str = "ref, refs, reference, references, designator, designators, refdes, ref des, ref designator, \
    ref designators, reference designator, reference designators, reference designation, part reference, part references, \
    part ref, component reference, component ref, component designator, circuit reference, circuit ref, circuit symbol, \
    schematic reference, parts, referenz, bezeichner, repère";
const LABEL: Declared = column(
    Key::Label,
    ("label", "a description in plain words"),
    Measure::Text,
    &[
        "label",
        "description, part description, component description, item description, equipment description, service, desc",
        "name, equipment name",
    ],
    "",
);
const SOURCE: Declared = column(
    Key::Source,
    ("source", "where the data come from"),
    Measure::Text,
    &["source", "data source, λ source, source of data, source of λ"],
    "",
);
/// Such a column is known by its cells, and by the word "unit" in its title.
const UNIT: Declared = column(Key::Unit, ("unit", "each row's unit of its rate or its times"), Measure::Text, &[], "");
const QUANTITY: Declared = column(
    Key::Quantity,
    ("quantity", "how many pieces there are"),
    Measure::Number,
    &[
        "quantity, qty, count, qnty, qnt, quant, quan, qtty, pcs, pieces, no of parts, number of parts, no of components, \
         number of components, no of units, number of units, no of pieces, number of pieces, number of items, no off, \
         no used, number used, qty used, quantity used, part count, parts count, part quantity, part qty, component count, \
         component quantity, item quantity, item qty, anzahl, anz, menge, stückzahl, quantité, qté, cantidad",
        "total qty, total quantity, qty total, quantity total",
    ],
    "n, ni, amount, units, usage, instances, population",
);
const MTTF_TITLES: &[&str] =
    &["mttf, mean time to failure, mean time to fail", "mtbf, mean time between failures, mean time between failure"];

/// In the order in which they choose their columns.
pub const OF_PARTS: &[Declared] = &[
    column(
        Key::Name,
        ("name", "the part"),
        Measure::Text,
        &[
            "name",
            DESIGNATORS,
            "part, part name, component, component name, components, comp, item name, component id, part id, tag, tag no, \
             element, equipment, bauteil, komponente, composant",
            "part number, part no, pn, p n, mpn, manufacturer part number, mfr part number, item, device, module, lru, assembly",
            "description, part description, component description, item description, part type, component type, block, \
             hardware element, sub part, subpart",
            "id, item no, item number, item id, type, category, comment, value",
        ],
        "",
    ),
    column(
        Key::Designators,
        ("designators", "references such as R1-R10, which are counted"),
        Measure::Text,
        &[DESIGNATORS],
        "",
    ),
    QUANTITY,
    column(
        Key::RATE,
        ("failure_rate", "the rate of one piece"),
        Measure::Rate,
        &[
            "λp, λ p, λ part, part λ, predicted λ, λ predicted, adjusted λ, λ adjusted, calculated λ, effective λ, actual λ, \
             λ actual, operating λ, λ op, λ real, derated λ, final λ, resulting λ, part λ λp",
            "λ, unit λ, λ each, each λ, component λ, λ component, item λ, piece λ, λ piece, λ value, λ unit, λi, device λ, \
             individual λ, single λ, failures in time, ausfallrate, taux de défaillance, tasa de fallos",
        ],
        "base λ, λ base, basic λ, λb, base λb, base λ λb, generic λ, λ generic, λg, generic λg, reference λ, ref λ, λ ref, λ0, raw λ, nominal λ",
    ),
    column(
        Key::ModeRate,
        ("mode_rate", "the rate of one piece in this mode, where another column has that of the part"),
        Measure::Rate,
        &[
            "mode λ, λ mode, failure mode λ, fm λ, λ fm, λm, modal λ, λ per mode, λ per failure mode, λ of mode, λ of failure mode",
        ],
        "",
    ),
    column(
        Key::Total,
        ("total", "the rate of all the row's pieces"),
        Measure::Rate,
        &[
            "total λ, λ total, λ tot, λ sum, sum λ, σλ, line λ, extended λ, ext λ, subtotal λ, λ subtotal, total λp, λp total, \
           qty x λ, λ x qty, quantity x λ, λ x quantity, qty x λp, λp x qty, n x λ, λ x n, nλ, nλp, n x λp, total part λ, \
           total component λ",
        ],
        "total, subtotal, sum, extended, line total",
    ),
    column(Key::MTTF, ("mttf", "in place of a rate: the mean life of one piece"), Measure::Time, MTTF_TITLES, ""),
    column(
        Key::Factors,
        ("factors", "a list of columns that multiply the rate"),
        Measure::Number,
        &["π*, pi q, pi e, pi t, pi s, pi u, pi i, pi l, pi a, pi c, pi r, pi v, pi p, pi cv, pi es, quality+factor, \
           environment+factor, temperature+factor, stress+factor, acceleration+factor"],
        "",
    ),
    UNIT,
    column(
        Key::Mode,
        ("mode", "the failure mode"),
        Measure::Text,
        &[
            "mode, failure mode",
            "failure modes, modes, fm, fail mode, fault mode, potential failure mode, potential failure modes, \
           failure mode description, failure mode name, mode of failure, component failure mode, ausfallart, fehlerart, mode de défaillance",
        ],
        "",
    ),
    column(
        Key::Share,
        ("share", "the mode's fraction of the part's rate"),
        Measure::Fraction,
        &[
            "mode %, failure mode %, fm %, % mode, % of mode, % failure mode, mode percentage, failure mode percentage, mode share, \
           failure mode share, mode ratio, failure mode ratio, fmr, fm ratio, mode+ratio+α, mode+ratio+alpha, fmd, mode+distribution, \
           fm distribution, mode dist, failure mode dist, fm dist, mode fraction, failure mode fraction, mode probability, \
           failure mode probability, mode+apportionment, mode split, mode weight",
        ],
        "share, probability, distribution, dist, distr, failure distribution, λ distribution, fraction, alpha, α, ratio, %, percentage, \
         proportion, split, apportionment, λ %, % of λ, % of failures, failure %, λ fraction, λ share, anteil, verteilung",
    ),
    column(
        Key::Effect,
        ("effect", "safe, dangerous or none; DU, DD, SU or SD; or words"),
        Measure::Text,
        &[
            "effect, failure effect",
            "end effect, system effect, effects, failure effects, effect of failure, effects of failure, \
           effect on system, effect on safety function, potential effect, potential effects, potential+effect+failure, consequence",
            "next higher effect, local effect",
        ],
        "",
    ),
    column(
        Key::SafeDetected,
        ("safe_detected", "the share of safe failures that diagnostics find, where it has a column of its own"),
        Measure::Fraction,
        &["dc safe, safe dc, dcs, safe coverage, coverage safe, diagnostic coverage safe, safe diagnostic coverage"],
        "",
    ),
    column(
        Key::Detected,
        ("detected", "the share that diagnostics find"),
        Measure::Fraction,
        &[
            "dc dangerous, dangerous dc, dcd, dangerous coverage, coverage dangerous, dangerous+diagnostic+coverage, coverage+violat, \
             dc spf, dc rf, coverage spf, spf coverage",
            "detected, dc, coverage, diagnostic coverage, diag coverage, diag cov, diagnostics coverage, diagnostic cov, detection coverage, \
             fault coverage, failure mode coverage, fmc, detectable, diagnosed, detected by diagnostics, dc value, dc factor, \
             sm coverage, safety mechanism coverage, diagnosedeckungsgrad",
        ],
        "detection, det, detectability, diagnostics, diagnostic, diag",
    ),
    class(
        Class::DangerousUndetected,
        "lambda_du",
        "the dangerous undetected rate",
        &[
            "λdu, du λ, dangerous undetected, λ dangerous undetected, dangerous undetected λ, fail dangerous undetected, du",
        ],
        "",
    ),
    class(
        Class::DangerousDetected,
        "lambda_dd",
        "the dangerous detected rate",
        &["λdd, dd λ, dangerous detected, λ dangerous detected, dangerous detected λ, fail dangerous detected, dd"],
        "",
    ),
    class(
        Class::SafeUndetected,
        "lambda_su",
        "the safe undetected rate",
        &["λsu, su λ, safe undetected, λ safe undetected, safe undetected λ, fail safe undetected, su"],
        "",
    ),
    class(
        Class::SafeDetected,
        "lambda_sd",
        "the safe detected rate",
        &["λsd, sd λ, safe detected, λ safe detected, safe detected λ, fail safe detected"],
        "sd",
    ),
    class(
        Class::Dangerous,
        "dangerous",
        "the dangerous rate or fraction, or a mark such as X",
        &["λd, λ dangerous, dangerous λ"],
        "dangerous, % dangerous, dangerous fraction, dangerous failures, dangerous failure, unsafe, potential+violate, violates+goal, \
         safety goal violation, sg violation, violation of safety goal, violates sg, pvsg",
    ),
    class(
        Class::Safe,
        "safe",
        "the safe rate or fraction, or a mark such as X",
        &["λs, λ safe, safe λ"],
        "safe, % safe, safe fraction, safe failures, safe failure",
    ),
    class(
        Class::NoEffect,
        "no_effect",
        "the rate or fraction that has no effect, or a mark",
        &["λne, λ no effect, no effect λ"],
        "no effect, ne, % no effect, dont care",
    ),
    column(
        Key::Severity,
        ("severity", "a weight, or a class from I to IV"),
        Measure::Number,
        &[
            "severity",
            "sev, severity class, severity classification, severity category, severity level, severity rating",
        ],
        "",
    ),
    column(
        Key::Level,
        ("level", "the depth in an assembly"),
        Measure::Text,
        &["level, lvl, indenture, indenture level, bom level"],
        "",
    ),
    column(
        Key::Fitted,
        ("fitted", "no for a part that is left off"),
        Measure::Text,
        &["fitted, populate, populated, mounted, installed"],
        "",
    ),
    column(
        Key::NotFitted,
        ("not_fitted", "a mark for a part that is left off"),
        Measure::Text,
        &[
            "dnp, dnf, dni, do not populate, do not place, do not fit, do not install, not fitted, no fit, not populated",
        ],
        "",
    ),
    LABEL,
    SOURCE,
];

/// The titles that release 1 read. Each wins over any other for its key, and the first over the rest.
pub const RELEASED: [(Key, &[&str]); 9] = [
    (Key::Name, &["name", "part", "partname", "component", "reference", "ref", "designator"]),
    (Key::RATE, &["failurerate", "rate", "lambda", "λ", "fit", "fpmh"]),
    (Key::Quantity, &["quantity", "qty", "count"]),
    (Key::Mode, &["mode", "failuremode"]),
    (Key::Effect, &["effect", "failureeffect"]),
    (Key::Detected, &["detected", "dc", "coverage", "diagnosticcoverage"]),
    (Key::Severity, &["severity"]),
    (Key::Label, &["label"]),
    (Key::Source, &["source"]),
];

/// Whether a key's own name is a sure title. In an equipment list these mostly head figures from a nameplate.
pub fn is_plain_title(key: ComponentKey) -> bool {
    !matches!(key, ComponentKey::Capacity | ComponentKey::Frequency)
}

/// With a unit of time after them, these title an age, as in "Hours" and "Running days".
pub const AGES_BY_UNIT: [&str; 5] = ["", "running", "run", "operating", "service"];

pub fn of_lives() -> Vec<Declared> {
    let ages = &[
        "time, age, life, time to failure, ttf, time in service, service time, service life, lifetime, life time, \
         running time, run time, operating time, failure time, age at failure",
        "duration",
    ];
    let states = &["state, status, condition, outcome, result, event, failed, failure, f/s, f or s, state f or s"];
    let names = &["name, tag, id, unit id, serial, serial no, serial number, item, asset, equipment"];
    vec![
        column(
            Key::Age,
            ("time", "the age at the failure, or at which it was last seen running"),
            Measure::Time,
            ages,
            "",
        ),
        column(Key::State, ("state", "failed or running"), Measure::Text, states, ""),
        column(
            Key::Censored,
            ("censored", "in place of state: yes for a unit that has not failed"),
            Measure::Text,
            &["censored, right censored, suspended, suspension, running"],
            "",
        ),
        column(Key::Name, ("name", "what tells the units apart"), Measure::Text, names, ""),
        Declared { help: "how many units the row stands for", ..QUANTITY },
        UNIT,
    ]
}

/// Each spelling of a key is a title too.
pub fn of_components() -> Vec<Declared> {
    let name = column(
        Key::Name,
        ("name", "the name that logic uses"),
        Measure::Text,
        &[
            "tag, tag no, tag number, tag name, tag id, equipment tag, asset tag, instrument tag, item tag, kks",
            "name, component, component name, component id, basic event, event, event name, event id",
            "equipment id, equipment no, equipment number, asset id, asset no, functional location, id, code, equipment code",
            "equipment, equipment name, asset, item, item name, device, part, ref, reference, designator",
        ],
        "",
    );
    let data = ComponentKey::ALL.iter().filter_map(|&key| {
        let measure = match (&key.declaration().form, key) {
            (Form::Weibull | Form::Uses, _) => return None,
            (Form::Like | Form::Template | Form::Standby, _) => Measure::Text,
            (_, ComponentKey::Price | ComponentKey::RepairCost) => Measure::Money,
            (Form::Number(numeric) | Form::ChangeOnly(numeric), _) => match numeric.time_power() {
                1 => Measure::Time,
                -1 => Measure::Rate,
                _ if numeric.is_fraction() => Measure::Fraction,
                _ => Measure::Number,
            },
        };
        let titles = COMPONENT_TITLES.iter().find(|(titled, _)| *titled == key).map_or(&[][..], |(_, titles)| titles);
        let weak_titles = if key == ComponentKey::Capacity { "capacity" } else { "" };
        Some(column(Key::Datum(key), (key.name(), key.declaration().spellings[0].help), measure, titles, weak_titles))
    });
    let inner = [
        column(
            Key::Shape,
            ("shape", "the shape of a Weibull law"),
            Measure::Number,
            &["shape, weibull shape, weibull beta, weibull β, shape parameter, shape β"],
            "",
        ),
        column(
            Key::Location,
            ("location", "the age before which a Weibull law has no failures"),
            Measure::Time,
            &["weibull location, weibull gamma, weibull γ, location parameter"],
            "",
        ),
    ];
    let quantity =
        Declared { help: "refused unless it is 1, since a row is one component", weak_titles: "", ..QUANTITY };
    [name].into_iter().chain(data).chain(inner).chain([quantity, UNIT, LABEL, SOURCE]).collect()
}

const COMPONENT_TITLES: &[(ComponentKey, &[&str])] = &[
    (
        ComponentKey::Probability,
        &[
            "failure probability, probability of failure, probability of failure on demand, pfd avg, prob, unavailability",
        ],
    ),
    (ComponentKey::FailureRate, &["λ, λp, total λ, λ total, ausfallrate"]),
    (
        ComponentKey::Frequency,
        &["initiating frequency, initiator frequency, initiating event frequency, event frequency"],
    ),
    (ComponentKey::Dormancy, &["dormancy factor"]),
    (ComponentKey::Mttf, MTTF_TITLES),
    (
        ComponentKey::Mttr,
        &[
            "mean time to repair, mean time to restore, mean time to restoration, repair time, mean repair time",
            "mdt, mean down time",
        ],
    ),
    (ComponentKey::RepairRate, &["μ, µ, mu"]),
    (
        ComponentKey::TestInterval,
        &["proof test interval, proof test period, test period, pti, ti, t1, inspection interval"],
    ),
    (ComponentKey::FirstTest, &["first proof test, time of first test, test offset"]),
    (ComponentKey::TestCoverage, &["proof test coverage, ptc, cpt"]),
    (ComponentKey::OverhaulInterval, &["overhaul, overhaul period"]),
    (
        ComponentKey::Scale,
        &["weibull scale, weibull eta, weibull η, scale parameter, scale η, characteristic life, eta, η"],
    ),
    (ComponentKey::Like, &["same as, copy of"]),
    (ComponentKey::Cost, &["running cost, operating cost"]),
    (ComponentKey::Price, &["purchase price, purchase cost, capital cost, capex, unit price"]),
    (ComponentKey::RepairCost, &["cost per repair, cost per failure, cost of repair"]),
    (ComponentKey::Standby, &["standby for, standby until"]),
];
