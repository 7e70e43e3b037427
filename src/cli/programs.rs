//! The arguments that bring a user's programs into a run.

use clap::Args;
use swarmlet_net::Program;

use crate::{Registry, Result};

#[derive(Args)]
pub struct Programs {
    /// Run the robots in this program, which finds its hub in SWARMLET_HUB and the token in SWARMLET_TOKEN
    #[arg(long, value_name = "COMMAND", value_parser = command)]
    agent: Option<String>,
    /// The variant that --agent stands for, which it finds in SWARMLET_VARIANT; may be repeated
    #[arg(long, value_name = "NAME", requires = "agent", default_value = Program::UNNAMED, value_parser = name)]
    agent_name: Vec<String>,
    /// Add the problem that this program describes and judges
    #[arg(long, value_name = "COMMAND", requires = "agent", value_parser = command)]
    problem: Option<String>,
}

fn command(text: &str) -> std::result::Result<String, &'static str> {
    match text.trim() {
        "" => Err("it is empty"),
        _ => Ok(text.into()),
    }
}

fn name(text: &str) -> std::result::Result<String, &'static str> {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-".contains(letter);
    match text.starts_with(char::is_alphabetic) && text.chars().all(is_plain) {
        true => Ok(text.into()),
        false => Err("use a letter, and then letters, digits, - and _"),
    }
}

impl Programs {
    /// The program, under each of its names.
    pub fn agents(&self) -> Vec<Program> {
        let named = |variant: &String| {
            let (command, variant) = (self.agent.clone()?, variant.clone());
            Some(Program { command, variant })
        };
        self.agent_name.iter().filter_map(named).collect()
    }

    /// The registry, with the problem of `--problem`.
    pub fn extend(&self, registry: &Registry) -> Result<Registry> {
        match &self.problem {
            Some(command) => registry.clone().with_external(command),
            None => Ok(registry.clone()),
        }
    }

    /// The words that give another command the same programs.
    pub fn as_typed(&self) -> Vec<String> {
        let names = self
            .agent_name
            .iter()
            .filter(|name| *name != Program::UNNAMED);
        let options = (self.agent.iter().map(|command| ["--agent", command]))
            .chain(names.map(|name| ["--agent-name", name]))
            .chain(self.problem.iter().map(|command| ["--problem", command]));
        options.flatten().map(String::from).collect()
    }

    pub fn commands(&self) -> impl Iterator<Item = &str> {
        self.agent.iter().chain(&self.problem).map(String::as_str)
    }
}
