//! One run: a history, and the branches that it sends out towards a rare failure.
//!
//! The trunk follows the true rates. Where a part's failure would raise the [guide](super::guide)'s boost from B to
//! B′, branches in which it fails start at B′/B − 1 times its rate. Each draws a floor between B and B′, follows the
//! true rates, sends out branches of its own, and ends when the boost falls to its floor. Every state is then visited
//! exactly its boost times too often, and what happens in it counts with the inverse. So a poor guide costs time, and
//! adds no bias, and no weight is above 1. Near the end of a mission, a [`Fan`](super::measure::Fan) may copy every branch.

use std::rc::Rc;

use rand::RngExt;
use rand_pcg::Pcg64;
use rustc_hash::FxHashMap;

use super::guide::{Guide, Lead, Outlook};
use super::history::{History, Rules};
use super::interval::Sums;
use super::measure::{AtFailure, Measure, Term};
use super::parts::{Kind, waiting_time};
use crate::solver::Budget;
use crate::system::Error;

/// The most steps in one run.
pub const MOST_STEPS: u64 = 4_000_000;
const STEPS_BETWEEN_CHECKS: u64 = 2048;
/// The outlooks that are kept have at most about this many leads in all.
const MOST_LEADS: usize = 500_000;
/// The branches that start at one moment have at most this many parts in all.
const MOST_CLOCKS: usize = 1 << 20;
/// A part that has been seen to bring the top down in so many runs has its effect in their spread.
pub const ENOUGH_WITNESSES: u64 = 3;

/// Why a run has no result.
#[derive(Debug)]
pub enum Halt {
    Error(Error),
    /// It had reached this time.
    TooManySteps(f64),
    /// A chain was still on its way when the start should have been forgotten.
    Unsettled,
    /// The run was to end with a failure, and nothing can happen any more.
    NeverFails,
}

impl<Cause: Into<Error>> From<Cause> for Halt {
    fn from(cause: Cause) -> Self {
        Self::Error(cause.into())
    }
}

/// What all runs of one measure have in common.
pub struct Course<'a> {
    pub rules: &'a Rules<'a>,
    pub measure: &'a Measure,
    /// The parts that are drawn once, in order.
    pub drawn: Vec<usize>,
    /// The measure's lost parts, and those whose fixed probability is 1.
    pub lost: Vec<usize>,
    /// By watched formula: its terms, each with its quantity.
    terms: Vec<Vec<(usize, Term)>>,
    /// Each chain that has states which it leaves for good.
    passing: Vec<(usize, Vec<bool>)>,
}

impl<'a> Course<'a> {
    pub fn new(rules: &'a Rules<'a>, measure: &'a Measure) -> Self {
        let parts = || rules.plant.parts.iter().enumerate();
        let mut terms = vec![Vec::new(); rules.watched];
        for (index, quantity) in measure.quantities.iter().enumerate() {
            quantity.terms.iter().for_each(|term| terms[term.formula].push((index, *term)));
        }
        let certain = parts().filter(|(_, part)| matches!(part.kind, Kind::Fixed(1.0))).map(|(index, _)| index);
        let passing = parts().filter(|_| measure.settled > 0.0).map(|(index, part)| (index, part.passing_states()));
        Self {
            rules,
            measure,
            drawn: parts().filter(|(_, part)| part.is_drawn_once()).map(|(index, _)| index).collect(),
            lost: certain.chain(measure.lost.iter().copied()).collect(),
            terms,
            passing: passing.filter(|(_, states)| states.contains(&true)).collect(),
        }
    }
}

/// Sums over runs.
#[derive(Clone)]
pub struct Totals {
    pub runs: u64,
    /// By quantity.
    pub sums: Vec<Sums>,
    /// By part: its failures, in any branch.
    pub failures: Vec<u64>,
    /// By part: the runs in which the first formula held and would not have without it. The count stops at enough.
    pub witnesses: Vec<u64>,
    /// Steps, with other costs counted as the steps that take as long.
    pub work: u64,
    /// The steps of the histories that last the whole run, and those of the branches that start on the way.
    pub trunk_steps: u64,
    pub branch_steps: u64,
}

impl Totals {
    pub fn new(course: &Course) -> Self {
        let (sums, zeros) =
            (vec![Sums::default(); course.measure.quantities.len()], vec![0; course.rules.plant.parts.len()]);
        Self { runs: 0, sums, failures: zeros.clone(), witnesses: zeros, work: 0, trunk_steps: 0, branch_steps: 0 }
    }

    pub fn add(&mut self, other: &Self) {
        self.sums.iter_mut().zip(&other.sums).for_each(|(sums, other)| sums.join(other));
        self.failures.iter_mut().zip(&other.failures).for_each(|(count, other)| *count += other);
        self.witnesses.iter_mut().zip(&other.witnesses).for_each(|(count, other)| *count += other);
        self.runs += other.runs;
        self.work += other.work;
        self.trunk_steps += other.trunk_steps;
        self.branch_steps += other.branch_steps;
    }
}

#[derive(Clone)]
struct Branch<'a> {
    history: History<'a>,
    /// It ends when the boost is no longer above this.
    floor: f64,
    /// How many of the fixed probabilities have been drawn, and once all are, the boost that they gave.
    draws: usize,
    least_boost: Option<f64>,
    /// A hash of the parts that have failed.
    key: u64,
    /// The watched formulas that held when it was last looked at.
    down: Vec<usize>,
    has_failed: bool,
    /// Whether it is one of the copies that the measure's fan makes.
    is_a_copy: bool,
}

impl Branch<'_> {
    /// Whether it lasts to the end of the run, as do the branches that start with a fixed probability.
    fn is_trunk(&self) -> bool {
        self.least_boost.is_none_or(|least| self.floor < least)
    }

    fn fail(&mut self, part: usize, random: &mut Pcg64) -> Result<(), Error> {
        self.key ^= key_of(part);
        self.history.fail(part, random)
    }
}

/// The output function of SplitMix64.
fn key_of(part: usize) -> u64 {
    let mixed = (part as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}

/// Plays runs one after another.
pub struct Runner<'a> {
    course: &'a Course<'a>,
    /// With its threshold.
    guide: Option<(&'a Guide<'a>, f64)>,
    budget: &'a Budget,
    random: Pcg64,
    /// By a branch's key, its draws, and whether it has its least boost.
    outlooks: FxHashMap<(u64, usize, bool), Rc<Outlook>>,
    next_check: u64,
    /// These are of the run under way.
    values: Vec<f64>,
    witnessed: Vec<usize>,
    delay: f64,
    work_limit: u64,
    pub totals: Totals,
}

impl<'a> Runner<'a> {
    pub fn new(course: &'a Course, guide: Option<(&'a Guide, f64)>, random: Pcg64, budget: &'a Budget) -> Self {
        Self {
            course,
            guide,
            budget,
            random,
            outlooks: FxHashMap::default(),
            next_check: 0,
            values: vec![0.0; course.measure.quantities.len()],
            witnessed: Vec::new(),
            delay: 0.0,
            work_limit: 0,
            totals: Totals::new(course),
        }
    }

    pub fn play(&mut self, runs: u64) -> Result<(), Halt> {
        let (measure, mut branches) = (self.course.measure, Vec::new());
        let history = History::new(self.course.rules, measure.end + measure.jitter);
        let new = Branch {
            history,
            floor: 0.0,
            draws: 0,
            least_boost: None,
            key: 0,
            down: vec![],
            has_failed: false,
            is_a_copy: false,
        };
        for _ in 0..runs {
            self.delay = measure.jitter * self.random.random::<f64>();
            self.work_limit = self.totals.work + MOST_STEPS;
            let mut trunk = new.clone();
            self.begin(&mut trunk)?;
            branches.push(trunk);
            while let Some(branch) = branches.pop() {
                self.follow(branch, &mut branches)?;
            }
            self.totals.sums.iter_mut().zip(&mut self.values).for_each(|(sums, value)| sums.add(std::mem::take(value)));
            self.witnessed.drain(..).for_each(|part| self.totals.witnesses[part] += 1);
            self.totals.runs += 1;
        }
        Ok(())
    }

    fn begin(&mut self, branch: &mut Branch) -> Result<(), Error> {
        let parts = self.course.rules.plant.parts.len();
        self.totals.work += branch.history.begin(branch.history.now(), false, &mut self.random)?;
        branch.key = (0..parts).filter(|&part| branch.history.has_failed(part)).fold(0, |key, part| key ^ key_of(part));
        self.totals.work += 2 + parts as u64 / 2;
        self.totals.trunk_steps += 2 + parts as u64 / 8;
        self.course.lost.iter().try_for_each(|&part| branch.fail(part, &mut self.random))
    }

    /// Goes on until the branch ends or starts another. In that case both are put on `waiting`, the newer last.
    fn follow(&mut self, mut branch: Branch<'a>, waiting: &mut Vec<Branch<'a>>) -> Result<(), Halt> {
        let measure = self.course.measure;
        loop {
            self.count_step(&branch)?;
            let outlook = self.outlook(&branch);
            let boost = outlook.as_ref().map_or(1.0, |outlook| outlook.boost);
            if boost <= branch.floor {
                return Ok(());
            }
            if branch.draws < self.course.drawn.len() {
                let shoots = self.draw(&mut branch, outlook.as_deref())?;
                if shoots.is_empty() {
                    continue;
                }
                waiting.extend(std::iter::once(branch).chain(shoots));
                return Ok(());
            }
            if branch.least_boost.is_none() {
                branch.least_boost = Some(boost);
                continue;
            }
            let fan = measure.fan.filter(|_| !branch.is_a_copy);
            let weight = boost.recip() / measure.fan.filter(|_| branch.is_a_copy).map_or(1.0, |fan| fan.copies as f64);
            let (now, due) = (branch.history.now(), branch.history.due());
            // What holds for no time, between two things that happen at once, is not seen.
            if due != Some(now) {
                if self.note_failures(&mut branch, weight) && measure.at_failure != AtFailure::GoOn {
                    if measure.at_failure == AtFailure::Stop || branch.floor > 0.0 {
                        return Ok(());
                    }
                    self.begin(&mut branch)?;
                    branch.down.clear();
                    continue;
                }
                let leads = outlook.as_ref().map_or(&[][..], |outlook| &outlook.leads);
                let total_rate = leads.last().map_or(0.0, |lead| lead.total_rate);
                let stop = due.unwrap_or(measure.end + measure.jitter);
                let (fork, fan) = (now + waiting_time(total_rate, &mut self.random), fan.filter(|fan| fan.time < stop));
                let pause = fan.map_or(fork, |fan| fork.min(fan.time));
                self.note_spell(&branch, pause.min(stop), due.is_none() && pause >= stop, weight)?;
                if pause < stop {
                    branch.history.wait_until(pause);
                    let shoots = match fan {
                        Some(fan) if fan.time <= fork => self.copies(&mut branch, fan.copies),
                        _ => self.fork(&branch, leads, boost)?,
                    };
                    if shoots.is_empty() {
                        continue;
                    }
                    waiting.extend(std::iter::once(branch).chain(shoots));
                    return Ok(());
                }
            }
            if due.is_none() {
                return if measure.end.is_finite() { Ok(()) } else { Err(Halt::NeverFails) };
            }
            self.totals.trunk_steps += u64::from(branch.is_trunk());
            if let Some(part) = branch.history.step(&mut self.random)? {
                branch.key ^= key_of(part);
                self.totals.failures[part] += u64::from(branch.history.has_failed(part));
            }
        }
    }

    fn count_step(&mut self, branch: &Branch) -> Result<(), Halt> {
        let totals = &mut self.totals;
        totals.branch_steps += u64::from(!branch.is_trunk());
        totals.work += 1;
        if totals.work >= self.next_check {
            self.next_check = totals.work + STEPS_BETWEEN_CHECKS;
            self.budget.check()?;
        }
        if totals.work > self.work_limit { Err(Halt::TooManySteps(branch.history.now())) } else { Ok(()) }
    }

    fn outlook(&mut self, branch: &Branch) -> Option<Rc<Outlook>> {
        let (guide, threshold) = self.guide?;
        if self.outlooks.len() * self.totals.failures.len() > MOST_LEADS {
            self.outlooks.clear();
        }
        let outlook =
            self.outlooks.entry((branch.key, branch.draws, branch.least_boost.is_some())).or_insert_with(|| {
                let (threshold, least) =
                    branch.least_boost.map_or((guide.chance_at_start, 1.0), |least| (threshold, least));
                let outlook = guide.outlook(&branch.history, branch.draws, threshold, least);
                self.totals.work += outlook.work;
                Rc::new(outlook)
            });
        Some(outlook.clone())
    }

    /// Draws the next fixed probability, and gives the branches that start with its failure.
    fn draw(&mut self, branch: &mut Branch<'a>, outlook: Option<&Outlook>) -> Result<Vec<Branch<'a>>, Halt> {
        let part = self.course.drawn[branch.draws];
        let Kind::Fixed(chance) = self.course.rules.plant.parts[part].kind else { return Ok(Vec::new()) };
        branch.draws += 1;
        let shoots = match outlook.and_then(|outlook| Some((outlook.boost, *outlook.leads.first()?))) {
            Some((boost, lead)) => self.shoots(branch, lead, boost, chance * (lead.boost / boost - 1.0))?,
            None => Vec::new(),
        };
        if self.random.random::<f64>() < chance {
            self.totals.failures[part] += 1;
            branch.fail(part, &mut self.random)?;
        }
        Ok(shoots)
    }

    /// Chooses one of the leads by its rough rate, and corrects for that by the number of branches.
    fn fork(&mut self, parent: &Branch<'a>, leads: &[Lead], boost: f64) -> Result<Vec<Branch<'a>>, Halt> {
        let drawn = leads[leads.len() - 1].total_rate * self.random.random::<f64>();
        let lead = leads[leads.partition_point(|lead| lead.total_rate < drawn)];
        self.shoots(parent, lead, boost, parent.history.hazard(lead.part) / lead.rough_rate)
    }

    /// On average so many branches in which the lead's part fails now.
    fn shoots(&mut self, parent: &Branch<'a>, lead: Lead, boost: f64, mean: f64) -> Result<Vec<Branch<'a>>, Halt> {
        let (count, mut shoots) = ((mean + self.random.random::<f64>()) as usize, Vec::new());
        if count.saturating_mul(self.totals.failures.len()) > MOST_CLOCKS {
            return Err(Halt::TooManySteps(parent.history.now()));
        }
        for _ in 0..count {
            let mut shoot =
                Branch { floor: boost + (lead.boost - boost) * self.random.random::<f64>(), ..parent.clone() };
            shoot.fail(lead.part, &mut self.random)?;
            shoots.push(shoot);
            self.totals.failures[lead.part] += 1;
            self.totals.work += 3 + self.totals.failures.len() as u64 / 16;
        }
        Ok(shoots)
    }

    /// Makes the branch one of so many that have its past and a future of their own, and gives the others.
    fn copies(&mut self, branch: &mut Branch<'a>, count: usize) -> Vec<Branch<'a>> {
        branch.is_a_copy = true;
        let mut copies = vec![branch.clone(); count - 1];
        copies.iter_mut().for_each(|copy| copy.history.draw_afresh(&mut self.random));
        self.totals.work += (count * (3 + self.totals.failures.len() / 2)) as u64;
        self.totals.trunk_steps += if branch.is_trunk() { count as u64 } else { 0 };
        copies
    }

    /// Brings the list of formulas that hold up to date. Tells whether the first has just come to hold.
    fn note_failures(&mut self, branch: &mut Branch, weight: f64) -> bool {
        let (time, mut first_has_failed) = (branch.history.now() - self.delay, false);
        while let Some(formula) = branch.history.touched.pop() {
            match (branch.history.holds(formula), branch.down.iter().position(|&down| down == formula)) {
                (true, None) => {
                    branch.down.push(formula);
                    for (quantity, term) in &self.course.terms[formula] {
                        self.values[*quantity] +=
                            weight * term.factor * term.reading.of_failure(time, !branch.has_failed);
                    }
                    first_has_failed |= formula == 0;
                }
                (false, Some(place)) => _ = branch.down.swap_remove(place),
                (true, Some(_)) | (false, None) => {}
            }
        }
        if first_has_failed {
            branch.has_failed = true;
            self.note_witnesses(&mut branch.history);
        }
        first_has_failed
    }

    fn note_witnesses(&mut self, history: &mut History) {
        let parts = self.totals.witnesses.len();
        self.totals.work += parts as u64 / 64;
        for part in 0..parts {
            if history.has_failed(part)
                && self.totals.witnesses[part] < ENOUGH_WITNESSES
                && !self.witnessed.contains(&part)
                && !history.holds_without(0, part)
            {
                self.witnessed.push(part);
            }
        }
    }

    /// For the time from now to `stop`, in which nothing changes.
    fn note_spell(&mut self, branch: &Branch, stop: f64, is_last: bool, weight: f64) -> Result<(), Halt> {
        let (start, stop) = (branch.history.now() - self.delay, stop - self.delay);
        for (quantity, term) in branch.down.iter().flat_map(|&formula| &self.course.terms[formula]) {
            self.values[*quantity] += weight * term.factor * term.reading.of_spell(start, stop, is_last);
        }
        let is_passing =
            |(part, passing): &(usize, Vec<bool>)| branch.history.state(*part).is_some_and(|at| passing[at]);
        if stop > self.course.measure.settled && self.course.passing.iter().any(is_passing) {
            return Err(Halt::Unsettled);
        }
        Ok(())
    }
}
