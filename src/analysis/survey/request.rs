//! What a report is asked to hold.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Probability,
    CutSets,
    PathSets,
    TruthTable,
    Methods,
    Importance,
    Markov,
    Cost,
    Studies,
}

impl Topic {
    pub const ALL: [Self; 9] = [
        Self::Probability,
        Self::CutSets,
        Self::PathSets,
        Self::TruthTable,
        Self::Methods,
        Self::Importance,
        Self::Markov,
        Self::Cost,
        Self::Studies,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Probability => "probability",
            Self::CutSets => "cut-sets",
            Self::PathSets => "path-sets",
            Self::TruthTable => "truth-table",
            Self::Methods => "methods",
            Self::Importance => "importance",
            Self::Markov => "markov",
            Self::Cost => "cost",
            Self::Studies => "studies",
        }
    }

    pub fn is_about_a_top(self) -> bool {
        !matches!(self, Self::Cost | Self::Studies)
    }
}

#[derive(Clone, Debug)]
pub struct Request {
    /// Empty for all that apply and are affordable.
    pub only: Vec<Topic>,
    /// Empty for the model's own.
    pub tops: Vec<String>,
    pub alternative: Option<String>,
    pub limit: usize,
    pub max_order: Option<usize>,
    pub cutoff: Option<f64>,
    pub simulate: Option<u64>,
    pub samples: Option<u64>,
    pub seed: u64,
    /// `NAME=FROM..TO`.
    pub sweep: Option<String>,
    /// Also make the diagrams, derivations and curves, which JSON has no place for.
    pub illustrated: bool,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            only: Vec::new(),
            tops: Vec::new(),
            alternative: None,
            limit: 100,
            max_order: None,
            cutoff: None,
            simulate: None,
            samples: None,
            seed: 1,
            sweep: None,
            illustrated: true,
        }
    }
}

impl Request {
    pub fn wants(&self, topic: Topic) -> bool {
        self.only.is_empty() || self.only.contains(&topic)
    }
}
