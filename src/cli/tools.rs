//! The small commands: `check`, `convert`, `examples`, and the files that an installation needs.

use std::path::Path;

use clap::CommandFactory;

use super::arguments::{Arguments, Target};
use super::{Failure, input, messages, output};
use crate::engine::Engine;
use crate::formats::{self, examples};
use crate::model::{Diagnostic, Dialect, Settings, nearest};
use crate::solver::Budget;

pub fn check(models: &[String], dialect: Dialect) -> Result<(), Failure> {
    let input = input::load(models, &Settings { dialect, ..Settings::default() })?;
    let faults = Engine::default().faults(&input.designs, &Budget::for_process(None, Budget::DEFAULT_MEMORY));
    messages::print(&faults, &input.sources);
    if faults.is_empty() { Ok(()) } else { Err(Failure::BadModel) }
}

pub fn convert(models: &[String], dialect: Dialect, target: Target, path: Option<&Path>) -> Result<(), Failure> {
    let input = input::load(models, &Settings { dialect, ..Settings::default() })?;
    output::spare_inputs(path, &input.files)?;
    let written = match target {
        Target::Yaml => formats::yaml::write(&input.designs),
        Target::OpenPsa => formats::open_psa::write(input.designs.baseline()),
        Target::Galileo => formats::galileo::write(input.designs.baseline()),
        Target::Dot => Ok(formats::dot::write(input.designs.baseline())),
    };
    let mut written = written.map_err(|refusal| {
        messages::print(&[refusal], &input.sources);
        Failure::BadModel
    })?;
    if !matches!(target, Target::Yaml) {
        let dropped = input
            .designs
            .list
            .iter()
            .skip(1)
            .map(|model| format!("alternative \"{}\" is left out: only the baseline is written", model.design));
        written.warnings.extend(dropped.map(|message| Diagnostic::warning(None, message)));
    }
    let notes = |text: &str| text.matches("label:").count() + text.matches("source:").count();
    if matches!(target, Target::Yaml)
        && input.sources.iter().map(|source| notes(&source.text)).sum::<usize>() > notes(&written.text)
    {
        let message = "labels and sources are left out where their entry has no name, as on a Markov transition";
        written.warnings.push(Diagnostic::warning(None, message));
    }
    if !matches!(target, Target::Dot) {
        written.warnings.extend(formats::omissions::beyond_model(
            input.designs.baseline(),
            &input.sources,
            &written.text,
        ));
    }
    messages::print(&written.warnings, &input.sources);
    output::write(path, written.text.as_bytes())
}

pub fn examples(name: Option<&str>) -> Result<(), Failure> {
    let Some(name) = name else {
        let widest = |part: fn(&examples::Example) -> &str| {
            examples::ALL.iter().map(|example| part(example).len()).max().unwrap_or(0)
        };
        let (names, topics) = (widest(|example| example.name), widest(|example| example.topic));
        let lines = examples::ALL
            .iter()
            .map(|example| format!("{:names$}  {:topics$}  {}\n", example.name, example.topic, example.summary));
        return output::write(None, lines.collect::<String>().as_bytes());
    };
    match examples::named(name).map(|example| example.text).or(examples::file(name).map(|file| file.text)) {
        Some(text) => output::write(None, text.as_bytes()),
        None => Err(Failure::BadUsage.because(format!("no example \"{name}\"; {}", example_hint(name)))),
    }
}

pub fn example_hint(name: &str) -> String {
    let likely = nearest(name, examples::ALL.iter().map(|example| example.name));
    likely.map_or_else(
        || "`cutset examples` lists the bundled models".into(),
        |other| format!("did you mean the example \"{other}\"?"),
    )
}

pub fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "cutset", &mut script);
    output::write(None, &script)
}

/// One page, with each command's options after the general ones.
pub fn man() -> Result<(), Failure> {
    let page = || -> std::io::Result<Vec<u8>> {
        let (command, mut page) = (Arguments::command(), Vec::new());
        let man = clap_mangen::Man::new(command.clone());
        man.render_title(&mut page)?;
        man.render_name_section(&mut page)?;
        man.render_synopsis_section(&mut page)?;
        man.render_description_section(&mut page)?;
        man.render_options_section(&mut page)?;
        for subcommand in command.get_subcommands() {
            let mut options = Vec::new();
            clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
            let about = subcommand.get_about().unwrap_or_default();
            let heading = format!(".SH \"CUTSET {}\"\n{about}.", subcommand.get_name().to_uppercase());
            page.extend(String::from_utf8_lossy(&options).replacen(".SH OPTIONS", &heading, 1).bytes());
        }
        man.render_extra_section(&mut page)?;
        man.render_version_section(&mut page)?;
        Ok(page)
    };
    output::write(None, &page().map_err(|error| Failure::BadUsage.because(error.to_string()))?)
}

pub fn schema() -> Result<(), Failure> {
    output::write(None, format!("{:#}\n", formats::schema()).as_bytes())
}
