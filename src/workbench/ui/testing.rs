//! The whole workbench without a terminal, threads or files: keys in, screen out.

use std::time::Duration;

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use unicode_width::UnicodeWidthStr;

use crate::engine::Engine;
use crate::solver::Budget;
use crate::workbench::store::document::{Contents, Origin};
use crate::workbench::store::key::Key;
use crate::workbench::store::{Effect, Message, Setup, State, update};

pub struct Bench {
    pub state: State,
    /// What only the runtime could carry out, in the order it was asked for.
    pub effects: Vec<Effect>,
    pub budget: fn() -> Budget,
    pub time_limit: Option<Duration>,
    engine: Engine,
}

impl Bench {
    pub fn start(setup: Setup, contents: Vec<Contents>) -> Self {
        let mut bench = Self {
            state: State::new(setup),
            effects: Vec::new(),
            budget: Budget::default,
            time_limit: None,
            engine: Engine::default(),
        };
        bench.send(Message::Opened { contents, recovering: None });
        bench
    }

    pub fn open(text: &str) -> Self {
        let contents = Contents::decode(Origin::File("model.yaml".into()), text.as_bytes()).unwrap();
        Self::start(Setup::default(), vec![contents])
    }

    pub fn example(name: &str) -> Self {
        Self::start(Setup::default(), vec![Contents::without_file(Origin::Example(name.into()))])
    }

    /// Returns when all the work that follows from the message is done.
    pub fn send(&mut self, message: Message) -> &mut Self {
        self.deliver(message);
        while self.deliver(Message::Idle) {}
        self
    }

    /// Tells whether any work was started.
    pub fn deliver(&mut self, message: Message) -> bool {
        let mut answers = Vec::new();
        for effect in update(&mut self.state, message) {
            match effect {
                Effect::Check(check) => {
                    answers.push(Message::Checked(Box::new(check.run(&crate::formats::NoFiles))));
                }
                Effect::Analyse(number, refresh) => {
                    let (sender, received) = std::sync::mpsc::channel();
                    refresh.run(&self.engine, self.time_limit, &(self.budget)(), &|answer| drop(sender.send(answer)));
                    answers.extend(received.try_iter().map(Message::Answered));
                    answers.push(Message::Finished(number));
                }
                Effect::Open { origins, recovering } => {
                    answers.push(Message::Opened {
                        contents: origins.into_iter().map(Contents::without_file).collect(),
                        recovering,
                    });
                }
                other => self.effects.push(other),
            }
        }
        let started = !answers.is_empty();
        for answer in answers {
            self.deliver(answer);
        }
        started
    }

    pub fn size(&mut self, width: u16, height: u16) -> &mut Self {
        self.send(Message::Resize(width, height))
    }

    /// Takes keys such as `alt+3 down enter`.
    pub fn press(&mut self, keys: &str) -> &mut Self {
        keys.split_whitespace().fold(self, |bench, key| bench.send(Message::Key(key.parse().unwrap())))
    }

    /// Types the text as one burst, with Enter for each line end.
    pub fn write(&mut self, text: &str) -> &mut Self {
        for character in text.chars() {
            let key: Key = if character == '\n' { "enter".parse() } else { character.to_string().parse() }.unwrap();
            self.deliver(Message::Key(key));
        }
        self.send(Message::Idle)
    }

    pub fn text(&self) -> String {
        self.state.editor().buffer.text()
    }

    pub fn screen(&self) -> String {
        let (width, height) = self.state.size;
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        let frame = terminal.draw(|frame| super::draw(frame, &self.state)).unwrap();
        let rows = frame.buffer.content.chunks(usize::from(width).max(1)).map(|cells| {
            let (mut row, mut column) = (String::new(), 0);
            while let Some(cell) = cells.get(column) {
                row.push_str(cell.symbol());
                column += cell.symbol().width().max(1);
            }
            row.trim_end().to_owned()
        });
        rows.collect::<Vec<_>>().join("\n")
    }
}
