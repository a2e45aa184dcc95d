//! The evaluator, seen from outside.

mod bad_input;
mod incremental;
mod interface;
mod layers;
mod parameters;
mod reference;
mod snippets;
mod soundness;
mod speed;

use scadkit_eval::{Evaluation, ParseCache, Settings, evaluate};
use scadkit_model::{Failure, Message, Sandbox, Source};

fn run(sandbox: &Sandbox, text: &str, settings: &Settings) -> Result<Evaluation, Failure> {
    evaluate(&Source::new("main.scad", text), settings, &ParseCache::default(), &sandbox.job())
}

fn echoes(sandbox: &Sandbox) -> Vec<String> {
    let echo = |message| if let Message::Echo(text) = message { Some(text) } else { None };
    sandbox.transcript.take().into_iter().filter_map(echo).collect()
}
