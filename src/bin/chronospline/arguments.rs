//! The command line.

use std::path::PathBuf;

use chronospline::adapt::OptionValue;
use chronospline::{Options, Result};
use clap::{Args, Parser, Subcommand};

/// Solves heat problems in space and time, with a guaranteed bound on the error.
#[derive(Parser)]
#[command(name = "chronospline", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a problem file, refining until the error bound meets its tolerance
    #[command(after_help = "Exit status: 0 done, 1 stopped short of the tolerance, 2 bad input.")]
    Solve(Request),
}

/// What `solve` is asked to do.
#[derive(Args)]
pub struct Request {
    /// The problem file
    #[arg(value_name = "FILE.toml")]
    pub file: PathBuf,
    /// Write the report as JSON to standard output, and the table to standard error
    #[arg(long)]
    pub json: bool,
    /// The number of threads; 0 takes all cores
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Override an option of the file, as in adapt.tolerance=1e-4 or splines.cells=8,4
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = setting)]
    settings: Vec<(String, OptionValue)>,
    /// Show no table, progress bar or verdict
    #[arg(long, short)]
    pub quiet: bool,
}

impl Request {
    /// The file's options, with those of the command line in their place.
    pub fn overriding(&self, mut options: Options) -> Result<Options> {
        for (key, value) in &self.settings {
            options.set(key, value.clone()).map_err(|error| error.at("--set"))?;
        }
        if let Some(threads) = self.threads {
            options.set("run.threads", threads).map_err(|error| error.at("--threads"))?;
        }
        Ok(options)
    }
}

/// Numbers with commas between them, or else a word. Brackets and quotes are optional, since
/// shells take them away.
fn setting(text: &str) -> std::result::Result<(String, OptionValue), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    let value = value.trim().trim_matches(['"', '\'', '[', ']']);
    let numbers = value.split_terminator(',').map(|word| word.trim().parse().ok());
    let numbers: Option<Vec<f64>> = numbers.collect();
    Ok((key.trim().to_owned(), numbers.map_or_else(|| value.into(), OptionValue::Numbers)))
}
