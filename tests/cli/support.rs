//! A folder to run `swarmlet` in, and what came of it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// Three robots in a row, of which only the outer two fit together.
pub const ROW: &str = "id,x,y,weight\nwest,0,0,5\nmid,1,0,1\neast,2,0,5\n";

/// The `[protocol]` keys of each built-in protocol, as published.
pub const FACILITY: &str = "name = 'facility'\nvariant = 'classic'";
pub const MWIS: &str = "name = 'mwis'\nvariant = 'classic'\nrange = 1.0";
pub const TREASURE: &str = "name = 'treasure'\nvariant = 'classic'\nrange = 1.0";
pub const BEACON: &str = "name = 'beacon'\nrange = 1.0";

/// A path relative to the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files of a folder that have this extension, in order. There must be some.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries
        .filter(|path| path.extension() == Some(extension.as_ref()))
        .collect();
    assert!(!files.is_empty(), "nothing in {}", folder.display());
    files.sort();
    files
}

/// A temporary working directory.
pub struct Sandbox {
    folder: TempDir,
    program: PathBuf,
}

impl Sandbox {
    pub fn new() -> Self {
        Self {
            folder: TempDir::new().unwrap(),
            program: env!("CARGO_BIN_EXE_swarmlet").into(),
        }
    }

    /// With this program in the place of `swarmlet`.
    pub fn for_program(self, program: &Path) -> Self {
        Self {
            program: program.into(),
            ..self
        }
    }

    /// With `swarm.toml`, which runs a protocol on this table of robots.
    pub fn with_robots(protocol: &str, table: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("fleet.csv", table);
        sandbox.write(
            "swarm.toml",
            &format!("[robots]\nfile = 'fleet.csv'\n[protocol]\n{protocol}\n"),
        );
        sandbox
    }

    /// With `swarm.toml`, which runs a protocol on 200 random robots.
    pub fn with_random_robots(protocol: &str) -> Self {
        let treasures = if protocol == TREASURE {
            "[treasures]\ncount = 40\nweight = 2\n"
        } else {
            ""
        };
        let robots = "[robots]\ncount = 200\nsize = [10.0, 10.0]\n";
        let sandbox = Self::new();
        sandbox.write(
            "swarm.toml",
            &format!("seed = 7\n{robots}{treasures}[protocol]\n{protocol}\n"),
        );
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in a folder, in order.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.program);
        command.current_dir(self.folder.path()).args(arguments);
        command
    }

    pub fn swarmlet(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// Runs `swarm.toml` with options that spaces separate.
    pub fn run(&self, options: &str) -> Ran {
        self.run_file(Path::new("swarm.toml"), options)
    }

    /// As [`run`](Self::run), for any subcommand.
    pub fn on_swarm(&self, subcommand: &str, options: &str) -> Ran {
        Ran::of(
            self.command(&[subcommand, "swarm.toml"])
                .args(options.split_whitespace()),
        )
    }

    pub fn run_file(&self, scenario: &Path, options: &str) -> Ran {
        Ran::of(
            self.command(&["run"])
                .arg(scenario)
                .args(options.split_whitespace()),
        )
    }
}

/// A process that has ended.
#[derive(Debug)]
pub struct Ran {
    command: String,
    status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            command: format!("{command:?}"),
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(
            self.status,
            Some(status),
            "{}\n{}{}",
            self.command,
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn prints(self, words: &[&str]) -> Self {
        assert_mentions(&self.stdout, words);
        self
    }

    #[track_caller]
    pub fn complains(self, words: &[&str]) -> Self {
        assert_mentions(&self.stderr, words);
        self
    }

    /// Asserts that the input was refused, with these words and no result.
    #[track_caller]
    pub fn refuses(self, words: &[&str]) {
        assert_eq!(self.exits(2).complains(words).stdout, "");
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// The JSON of a run that must have ended stable and valid.
    #[track_caller]
    pub fn solved(self) -> Value {
        let ran = self.exits(0);
        let result = ran.json();
        assert!(
            result["stabilized"] == true && result["oracle"]["valid"] == true,
            "{ran:?}"
        );
        result
    }
}

#[track_caller]
fn assert_mentions(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "{word:?} is not in:\n{text}");
    }
}
