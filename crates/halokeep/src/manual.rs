//! Every command that the help and the manual show is one that the program accepts.

use std::{
    fs,
    path::{Path, PathBuf},
};

use clap::{ArgMatches, Command, CommandFactory, error::ErrorKind};
use halokeep::study::{
    Scenario,
    scenario::{Override, built_in},
};

use crate::cli::Cli;

/// The words of a shell line, up to a pipe, a redirection or a comment.
fn words(line: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for c in line.chars() {
        match (c, quote) {
            ('|' | '>' | '#' | ';' | '&', None) => break,
            (' ', None) => words.push(String::new()),
            ('\'' | '"', None) => quote = Some(c),
            _ if quote == Some(c) => quote = None,
            _ => words.last_mut().unwrap().push(c),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Checks each `halokeep` line of `text`, and counts them. Lines with shell variables are passed over.
fn check_commands(text: &str, origin: &str) -> usize {
    let text = text
        .replace("\\\n", " ")
        .replace("cargo run --release -- ", "halokeep ");
    let lines = text
        .lines()
        .map(|line| line.trim().trim_start_matches("$ "));
    let commands: Vec<&str> = lines
        .filter(|line| line.starts_with("halokeep ") && !line.contains("\"$"))
        .collect();
    for line in &commands {
        match Cli::command().try_get_matches_from(words(line)) {
            Ok(matches) => {
                check_scenario(&matches).unwrap_or_else(|error| panic!("{origin}: {line}\n{error}"))
            }
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::DisplayHelp | ErrorKind::DisplayVersion
                ) => {}
            Err(error) => panic!("{origin}: {line}\n{error}"),
        }
    }
    commands.len()
}

/// A scenario named without an extension must be built in, and must take the changes made to it.
fn check_scenario(matches: &ArgMatches) -> Result<(), Box<dyn std::error::Error>> {
    if let Some((_, inner)) = matches.subcommand() {
        return check_scenario(inner);
    }
    if let Ok(Some(source)) = matches.try_get_one::<PathBuf>("source")
        && source.extension().is_none()
    {
        built_in(&source.to_string_lossy()).ok_or("no such built-in scenario")?;
        let changes: Vec<Override> = matches
            .get_many("changes")
            .into_iter()
            .flatten()
            .cloned()
            .collect();
        Scenario::load(source, &changes)?;
    }
    Ok(())
}

fn check_help(command: &Command) {
    let help = command
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    assert!(
        check_commands(&help, command.get_name()) > 0,
        "`{}` has no example",
        command.get_name()
    );
    command.get_subcommands().for_each(check_help);
}

#[test]
fn every_command_has_an_example_that_parses() {
    Cli::command().debug_assert();
    check_help(&Cli::command());
}

#[test]
fn every_command_in_the_manual_parses() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let files = [".", "docs", "orbits", "examples", "benches"]
        .into_iter()
        .filter_map(|folder| fs::read_dir(root.join(folder)).ok())
        .flatten();
    let pages = files
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "md"));
    let check_page = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let blocks = text
            .split("```")
            .skip(1)
            .step_by(2)
            .filter(|block| !block.starts_with("text"));
        blocks
            .map(|block| check_commands(block, &path.to_string_lossy()))
            .sum::<usize>()
    };
    assert!(pages.map(check_page).sum::<usize>() > 10);
}
