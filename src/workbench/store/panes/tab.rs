//! The ten tabs.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Tab {
    #[default]
    Model,
    TruthTable,
    CutSets,
    Markov,
    Cost,
    Diagram,
    Working,
    Importance,
    Curves,
    Studies,
}

impl Tab {
    pub const ALL: [Self; 10] = [
        Self::Model,
        Self::TruthTable,
        Self::CutSets,
        Self::Markov,
        Self::Cost,
        Self::Diagram,
        Self::Working,
        Self::Importance,
        Self::Curves,
        Self::Studies,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::Model => "Model",
            Self::TruthTable => "Truth table",
            Self::CutSets => "Cut sets",
            Self::Markov => "Markov",
            Self::Cost => "Cost",
            Self::Diagram => "Diagram",
            Self::Working => "Working",
            Self::Importance => "Importance",
            Self::Curves => "Curves",
            Self::Studies => "Studies",
        }
    }
}
