//! What is read off each independent part, and what that says of the whole design's figures.

use super::goal::{Aim, Goal};
use super::judge::{Judge, used};
use super::points::Join;
use crate::analyses::watched::Watched;
use crate::analyses::{cost, event_tree, production};
use crate::model::draft::{Formula, Reference};
use crate::model::{Law, Measure, Model, Name, Piece, Span};
use crate::solver::{Budget, Interval, Probability, boolean};
use crate::system::plant::Effort;
use crate::system::{Error, Horizon, Outlook, System, Timeline};

/// A bound may lie this share above the figure, through rounding.
pub const SLACK: f64 = 1e-10;

/// Each index is that of a formula, of which every part has its share.
#[derive(Clone, Debug, PartialEq)]
enum Reading {
    Resource(Name),
    Equipment,
    /// −ln(1 − Q), which adds up over parts in series.
    Hazard(usize),
    /// The mission mean of Q. That of a product is not the product of the means, so these only bound it.
    Mean(usize),
    /// The expected shortfall of a production study, if this part alone limited the output.
    Shortfall {
        formula: usize,
        study: usize,
    },
}

/// A reading times its sign.
struct Coordinate {
    reading: Reading,
    sign: f64,
    /// For a mean, the greatest ratio of the mean of Q² to the square of the mean of Q, in any part.
    unevenness: f64,
}

/// What an aim is at least.
struct Sum {
    aim: Aim,
    /// Coordinates, each with a factor above zero.
    terms: Vec<(usize, f64)>,
    is_exact: bool,
}

/// Less is better in every coordinate.
#[derive(Default)]
pub struct Bounds {
    pub formulas: Vec<Formula>,
    coordinates: Vec<Coordinate>,
    sums: Vec<Sum>,
    is_crewed: bool,
}

fn named(name: &Name) -> Formula {
    Formula::Name(Reference { name: name.clone(), span: Span::OUTSIDE })
}

impl Bounds {
    /// Without `with_failures`, only what adds up over components is read. The formulas do not depend on `model`'s
    /// numbers.
    pub fn new(judge: &Judge, goal: &Goal, model: &Model, with_failures: bool) -> Self {
        let is_crewed = model.repair.is_some();
        let with_failures = with_failures && (!is_crewed || crews_only_harm(model));
        let mut bounds = Self { is_crewed, ..Self::default() };
        let mut aims: Vec<Aim> = goal.aims().collect();
        // Resources come first, since their few distinct values are what makes sifting quick.
        aims.sort_by_key(|aim| !matches!(judge.gauges[aim.gauge].measure, Measure::Resource(_)));
        for aim in aims {
            let gauge = &judge.gauges[aim.gauge];
            let (terms, is_exact) = match (&gauge.measure, &gauge.watched) {
                (Measure::Resource(name), _) => (vec![(Reading::Resource(name.clone()), 1.0)], true),
                (Measure::Cost, _) => bounds.cost(model, with_failures),
                (Measure::Top(name), Some(Watched::Top { basis, .. })) if with_failures => {
                    let reading = bounds.failure(named(name), basis.is_mission_mean(), model);
                    let is_exact = !is_crewed && matches!(reading, Reading::Hazard(_));
                    (vec![(reading, 1.0)], is_exact)
                }
                (Measure::Top(_) | Measure::SafetyFunction(_), _) => continue,
            };
            // A reading that is not exact is never too high, which is no use where more is better.
            if is_exact || aim.is_upper {
                let term = |(reading, factor): (Reading, f64)| {
                    (bounds.coordinate(reading, aim.sign() * factor.signum()), factor.abs())
                };
                let terms = terms.into_iter().filter(|(_, factor)| *factor != 0.0).map(term).collect();
                bounds.sums.push(Sum { aim, terms, is_exact });
            }
        }
        bounds
    }

    fn cost(&mut self, model: &Model, with_failures: bool) -> (Vec<(Reading, f64)>, bool) {
        let (written, losses) =
            (model.draft().cost.iter().flat_map(|cost| &cost.losses), model.cost.iter().flat_map(|cost| &cost.losses));
        let sizes: Vec<f64> = losses.map(|loss| loss.loss.0).chain([0.0]).collect();
        let studies =
            model.production.iter().enumerate().filter_map(|(index, study)| Some((index, study.of, study.loss?)));
        let has_others = studies.clone().next().is_some()
            || model.event_trees.iter().any(event_tree::is_priced)
            || model.hazards.iter().any(|hazard| hazard.loss.is_some())
            || model.chains.iter().flat_map(|chain| &chain.states).any(|state| state.loss.is_some());
        let mut terms = Vec::new();
        if !with_failures {
            return (vec![(Reading::Equipment, 1.0)], !self.is_crewed && !has_others && sizes.len() == 1);
        }
        // The step from each loss down to the next applies while that loss or an earlier one does.
        let mut so_far = Vec::new();
        for (loss, sizes) in written.zip(sizes.windows(2)) {
            so_far.push(loss.when.clone());
            terms.push((self.failure(Formula::Or(so_far.clone()), true, model), sizes[0] - sizes[1]));
        }
        let is_exact =
            !self.is_crewed && !has_others && terms.iter().all(|(reading, _)| matches!(reading, Reading::Hazard(_)));
        if !is_exact && terms.iter().any(|(_, step)| *step < 0.0) {
            terms.clear();
        }
        for (study, of, loss) in studies {
            terms.push((Reading::Shortfall { formula: self.formula(named(&model.entry(of).name)), study }, loss.0));
        }
        terms.insert(0, (Reading::Equipment, 1.0));
        (terms, is_exact)
    }

    fn failure(&mut self, formula: Formula, is_mean: bool, model: &Model) -> Reading {
        let is_steady =
            model.components.iter().all(|component| component.law.is_steady() || component.law == Law::Unknown)
                && model.state_models().next().is_none()
                && model.parts_lists.is_empty();
        let formula = self.formula(formula);
        if is_mean && model.mission_time.is_some() && !is_steady {
            Reading::Mean(formula)
        } else {
            Reading::Hazard(formula)
        }
    }

    fn formula(&mut self, formula: Formula) -> usize {
        // A top and the loss that names it are one formula, though they are written in different places.
        let formula = match &formula {
            Formula::Or(inputs) if let [Formula::Name(only)] = &inputs[..] => named(&only.name),
            _ => formula,
        };
        self.formulas.iter().position(|known| *known == formula).unwrap_or_else(|| {
            self.formulas.push(formula);
            self.formulas.len() - 1
        })
    }

    fn coordinate(&mut self, reading: Reading, sign: f64) -> usize {
        self.coordinates.iter().position(|known| known.reading == reading && known.sign == sign).unwrap_or_else(|| {
            self.coordinates.push(Coordinate { reading, sign, unevenness: 1.0 });
            self.coordinates.len() - 1
        })
    }

    pub fn width(&self) -> usize {
        self.coordinates.len()
    }

    /// Whether parts may stand in parallel.
    pub fn joins_in_parallel(&self) -> bool {
        self.coordinates.iter().all(|it| !matches!(it.reading, Reading::Mean(_) | Reading::Shortfall { .. }))
    }

    pub fn joins(&self, in_parallel: bool) -> Vec<Join> {
        let join = |coordinate: &Coordinate| match coordinate.reading {
            Reading::Hazard(_) if in_parallel => Join::BothFail(coordinate.sign),
            Reading::Shortfall { .. } => Join::Greatest,
            Reading::Resource(_) | Reading::Equipment | Reading::Hazard(_) | Reading::Mean(_) => Join::Sum,
        };
        self.coordinates.iter().map(join).collect()
    }

    /// For each coordinate, a value that no design within the limits passes. With `of_parts`, no part of it does either.
    pub fn ceilings(&self, goal: &Goal, of_parts: bool) -> Vec<f64> {
        let mut ceilings = vec![f64::INFINITY; self.width()];
        for (limit, sum) in goal.limits.iter().filter_map(|limit| Some((limit, self.sum(limit.aim)?))) {
            let all_rise = sum.terms.iter().all(|&(at, _)| self.coordinates[at].sign > 0.0);
            for &(at, factor) in sum.terms.iter().filter(|_| all_rise || sum.terms.len() == 1 && !of_parts) {
                let Coordinate { reading, sign, .. } = &self.coordinates[at];
                let most = (limit.most + SLACK * limit.most.abs()) / factor;
                let ceiling = match reading {
                    Reading::Resource(_) | Reading::Equipment => most,
                    Reading::Hazard(_) if !of_parts && sign * most < 1.0 => {
                        sign * Probability::new(sign * most).cumulative_hazard()
                    }
                    Reading::Hazard(_) | Reading::Mean(_) | Reading::Shortfall { .. } => f64::INFINITY,
                };
                ceilings[at] = ceilings[at].min(ceiling);
            }
        }
        ceilings
    }

    fn sum(&self, aim: Aim) -> Option<&Sum> {
        self.sums.iter().find(|sum| sum.aim == aim)
    }

    pub fn is_exact(&self, aim: Aim) -> bool {
        self.sum(aim).is_some_and(|sum| sum.is_exact)
    }

    /// The least that the aim can be for a design at this point.
    pub fn least(&self, aim: Aim, point: &[f64]) -> f64 {
        let term = |&(at, factor): &(usize, f64)| {
            let Coordinate { reading, sign, unevenness } = &self.coordinates[at];
            factor
                * match reading {
                    Reading::Hazard(_) => sign * Probability::from_hazard(sign * point[at]).value(),
                    // With S the sum of the parts' Q, the whole is at least S − S²/2, and Minkowski's inequality bounds the
                    // mean of S².
                    Reading::Mean(_) => {
                        let sum = point[at].min(1.0 / unevenness);
                        sum - unevenness * sum * sum / 2.0
                    }
                    Reading::Resource(_) | Reading::Equipment | Reading::Shortfall { .. } => point[at],
                }
        };
        self.sum(aim).map_or(f64::NEG_INFINITY, |sum| sum.terms.iter().map(term).sum())
    }

    /// The point of one piece. `components` are its own in this design, of which `equipment` has those that are paid for.
    pub fn read(
        &mut self,
        system: &System,
        piece: &Piece,
        components: &[usize],
        equipment: &[usize],
        budget: &Budget,
    ) -> Result<Vec<f64>, Error> {
        let (model, is_crewed, mut is_exact) = (system.model(), self.is_crewed, true);
        let logic = |formula: usize| {
            model
                .logic_of(&piece.formulas[formula])
                .ok_or_else(|| Error::NotApplicable("a part of the logic is missing".into()))
        };
        let read = |Coordinate { reading, sign, unevenness }: &mut Coordinate| {
            let figure = match reading {
                Reading::Resource(name) => Interval::exact(used(model, name, components.iter().copied())),
                Reading::Equipment => {
                    let paid = components.iter().copied().filter(|own| equipment.binary_search(own).is_ok());
                    let crews = if piece.has_crews { cost::crews(model).0 } else { 0.0 };
                    // A unit that waits for a crew fails less often than it would here.
                    cost::of_components(system, paid, !is_crewed, budget)? + Interval::exact(crews)
                }
                Reading::Hazard(formula) => {
                    let formulas = [system.compile(&logic(*formula)?, budget)?];
                    let failed = Outlook::new(system, &formulas, Effort::LIGHT).now(budget)?.figures[0];
                    Interval { low: failed.bounds().0.cumulative_hazard(), high: failed.bounds().1.cumulative_hazard() }
                }
                Reading::Mean(formula) => {
                    let [mean, mean_square] = moments(system, system.compile(&logic(*formula)?, budget)?, budget)?;
                    *unevenness = unevenness.max(mean_square / mean / mean);
                    Interval::exact(mean)
                }
                Reading::Shortfall { formula, study } => production::expected_shortfall(
                    system,
                    &logic(*formula)?,
                    &model.production[*study],
                    Effort::LIGHT,
                    budget,
                )?,
            };
            is_exact &= figure.is_exact();
            Ok(if *sign > 0.0 { figure.low } else { -figure.high })
        };
        let point = self.coordinates.iter_mut().map(read).collect();
        self.sums.iter_mut().for_each(|sum| sum.is_exact &= is_exact);
        point
    }
}

/// The mission means of a formula's probability and of its square.
fn moments(system: &System, formula: boolean::Formula, budget: &Budget) -> Result<[f64; 2], Error> {
    let timeline = Timeline::new(system, &[formula], budget)?;
    let both = |snapshot: &_| Ok([1, 2].map(|power| timeline.probabilities(snapshot)[0].value().powi(power)).to_vec());
    let means = match system.horizon() {
        Horizon::At(end) => timeline.dynamics.mean_led_by(2, end, budget, both)?,
        Horizon::LongRun => both(&timeline.dynamics.snapshot(budget)?)?,
    };
    Ok([means[0], means[1]])
}

/// Whether waiting for a crew can only make every top likelier, so that the plant with a crew for everything bounds it.
fn crews_only_harm(model: &Model) -> bool {
    let is_plain = |law: &Law| law.repair_rate().is_none() || matches!(law, Law::Exponential { .. });
    let mut standbys = model.draft().designs().flat_map(|design| &design.components).filter_map(|it| it.standby());
    model.is_written_monotone()
        && model.components.iter().all(|component| is_plain(&component.law))
        && standbys.next().is_none()
}
