//! The commands and their flags. Values stay text here, and are read by the same code as a link's.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use treefall::workbench::Language;
use treefall::workbench::link::set_option;
use treefall::{Diagnostic, Request};

/// Reliability analysis of fault trees (Galileo, Open-PSA), Petri nets and AltaRica models.
///
/// Every figure comes with its guarantee: exact, bounded, estimated or statistical.
#[derive(Parser)]
#[command(name = "treefall", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compute measures of a model
    #[command(visible_alias = "analyse", after_help = AFTER_ANALYZE)]
    Analyze(Box<Analyze>),
    /// Write a model in another language, and say what is lost
    Convert(Convert),
}

#[derive(Args)]
pub struct Convert {
    /// The model, or - for standard input
    pub file: PathBuf,
    /// The new language [default: Open-PSA for Galileo, GreatSPN for net text, and the reverse]
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    to: Option<Target>,
    /// Give a parameter, template or house event this value; may repeat
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The page of a GreatSPN project, or the block of an AltaRica model
    #[arg(long, value_name = "PAGE")]
    net: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    #[value(alias = "dft")]
    Galileo,
    #[value(alias = "openpsa", alias = "mef")]
    OpenPsa,
    Net,
    #[value(alias = "pnpro")]
    Greatspn,
}

impl Convert {
    pub fn request(&self) -> Result<Request, Vec<Diagnostic>> {
        request(&[("set", &self.set), ("net", self.net.as_slice())])
    }

    pub fn language(&self) -> Option<Language> {
        self.to.map(|target| match target {
            Target::Galileo => Language::Galileo,
            Target::OpenPsa => Language::OpenPsa,
            Target::Net => Language::Net,
            Target::Greatspn => Language::GreatSpn,
        })
    }
}

const AFTER_ANALYZE: &str = "\
Examples:
  treefall analyze pumps.dft --time 8760
  treefall analyze plant.xml --measure cut-sets --max-order 2
  treefall analyze line.PNPRO --measure throughput --of leave --set N=3 --json
  treefall analyze pumps.dft --measure mttf --sweep pump=1e-5:1e-3:9:log

Exit status: 0 all answered (bounds count), 1 some result failed, 2 invalid model or request.";

const MEASURES: &str = "\
What to compute; may repeat. Without it, what suits the model
  unreliability   probability of a first failure by --time
  unavailability  probability of being failed at --time, or in the long run
  mttf            mean time to the first failure
  ttf-stddev      standard deviation of that time
  frequency       failures per unit of time
  cut-sets        count of minimal cut sets, and the most probable
  importance      six importance measures of every event
  pfd-avg, pfh    unavailability and frequency averaged up to --time, with the SIL band
  uncertainty     spread of the unavailability over uncertain parameters
  mean            expected value of the expression --of
  throughput      firings of the transition --of per unit of time
  states          number of reachable tangible states";

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Analyze {
    /// The model, or - for standard input. Its language is told from its content
    pub file: PathBuf,
    #[arg(long, short, help = MEASURES)]
    measure: Vec<String>,
    /// When to take the measures; may repeat. Without it, in the long run
    #[arg(long, short, value_name = "T", allow_hyphen_values = true)]
    time: Vec<String>,
    /// The gate, observer, condition, expression or transition that the measures are about
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    of: Option<String>,
    /// Give a parameter, template or house event this value; may repeat
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Start with this basic event of a tree failed; may repeat, in the order of failure
    #[arg(long, value_name = "EVENT")]
    after: Vec<String>,
    /// The page of a GreatSPN project, or the block of an AltaRica model
    #[arg(long, value_name = "PAGE")]
    net: Option<String>,
    /// Repeat for each value of a parameter, and write CSV. RANGE is A,B,C or FROM:TO:COUNT[:log]
    #[arg(long, value_name = "NAME=RANGE")]
    pub sweep: Option<String>,

    /// auto, bdd, sfpa, chain, partial, tensor or simulation [default: auto]
    #[arg(long, help_heading = "Engines")]
    method: Option<String>,
    /// The tensor solver: dmrg, amen, gmres, jacobi, neumann or neumann-squared
    #[arg(long, help_heading = "Engines")]
    solver: Option<String>,
    /// Use the Jacobi preconditioner in the tensor solvers that take one
    #[arg(long, help_heading = "Engines")]
    precondition: bool,
    /// Relative tolerance [default: 1e-6]
    #[arg(long, value_name = "REL", allow_hyphen_values = true, help_heading = "Engines")]
    tolerance: Option<String>,
    /// The most transitions that a Markov chain may have
    #[arg(long, value_name = "N", help_heading = "Engines")]
    max_transitions: Option<String>,
    /// Time for the whole request [default: 600, of which 45 to tighten bounds]
    #[arg(long, value_name = "SECONDS", help_heading = "Engines")]
    time_limit: Option<String>,
    /// Memory for the engines [default: 4000]
    #[arg(long, value_name = "MB", help_heading = "Engines")]
    memory_limit: Option<String>,
    /// The seed of simulation and uncertainty analysis
    #[arg(long, value_name = "N", help_heading = "Engines")]
    seed: Option<String>,
    /// The number of samples that they draw
    #[arg(long, value_name = "N", help_heading = "Engines")]
    samples: Option<String>,

    /// How many cut sets to list [default: 100]
    #[arg(long, value_name = "N", help_heading = "Cut sets")]
    max_sets: Option<String>,
    /// List only cut sets of at most this many events
    #[arg(long, value_name = "N", help_heading = "Cut sets")]
    max_order: Option<String>,
    /// List only cut sets that hold this event; may repeat
    #[arg(long, value_name = "EVENT", help_heading = "Cut sets")]
    containing: Vec<String>,

    /// Write the report as JSON
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Write the results as CSV
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    pub csv: bool,
    /// Add each measure's curve up to the last time, in this many steps
    #[arg(long, value_name = "STEPS", help_heading = "Output")]
    curve: Option<String>,
}

impl Analyze {
    pub fn request(&self) -> Result<Request, Vec<Diagnostic>> {
        let flags: [(&str, &[String]); 18] = [
            ("measure", &self.measure),
            ("time", &self.time),
            ("of", self.of.as_slice()),
            ("after", &self.after),
            ("set", &self.set),
            ("net", self.net.as_slice()),
            ("method", self.method.as_slice()),
            ("solver", self.solver.as_slice()),
            ("tolerance", self.tolerance.as_slice()),
            ("max-transitions", self.max_transitions.as_slice()),
            ("time-limit", self.time_limit.as_slice()),
            ("memory-limit", self.memory_limit.as_slice()),
            ("seed", self.seed.as_slice()),
            ("samples", self.samples.as_slice()),
            ("max-sets", self.max_sets.as_slice()),
            ("max-order", self.max_order.as_slice()),
            ("containing", &self.containing),
            ("curve", self.curve.as_slice()),
        ];
        let mut request = request(&flags)?;
        request.precondition = self.precondition;
        Ok(request)
    }
}

fn request(flags: &[(&str, &[String])]) -> Result<Request, Vec<Diagnostic>> {
    let mut request = Request::default();
    let pairs = flags.iter().flat_map(|&(key, values)| values.iter().map(move |value| (key, value)));
    let faults: Vec<Diagnostic> = pairs.filter_map(|(key, value)| set_option(&mut request, key, value).err()).collect();
    if faults.is_empty() { Ok(request) } else { Err(faults) }
}
