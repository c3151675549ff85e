//! The command line: a thin door to the library, for scripts and for work that outgrows a tab.

mod arguments;
mod messages;
mod progress;
mod sweep;
mod table;

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use treefall::workbench::{self, Decoded, LARGEST_FILE, csv};
use treefall::{Diagnostic, Report, Status};

use arguments::{Analyze, Arguments, Command, Convert};

/// What a command has to say.
struct Output {
    text: String,
    /// For standard error.
    diagnostics: Vec<Diagnostic>,
    status: Status,
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let file = match &command {
        Command::Analyze(arguments) => &arguments.file,
        Command::Convert(arguments) => &arguments.file,
    };
    let model = read(file);
    let output = match &command {
        Command::Analyze(arguments) => analyze(arguments, &model),
        Command::Convert(arguments) => convert(arguments, &model),
    };
    let source = model.as_ref().map_or("", |model| &model.text);
    // With nowhere to write to, there is nobody to tell; a closed pipe is how `head` says "enough".
    let written = io::stdout().write_all(output.text.as_bytes()).and_then(|()| io::stdout().flush());
    _ = io::stderr().write_all(messages::render(&output.diagnostics, file, source).as_bytes());
    match (written, output.status) {
        (Err(error), _) if error.kind() != io::ErrorKind::BrokenPipe => {
            _ = writeln!(io::stderr(), "error: cannot write the results: {error}");
            ExitCode::from(1)
        }
        (_, Status::Answered) => ExitCode::SUCCESS,
        (_, Status::Incomplete) => ExitCode::from(1),
        (_, Status::Invalid) => ExitCode::from(2),
    }
}

fn read(path: &Path) -> Result<Decoded, Diagnostic> {
    let open = || -> io::Result<Box<dyn Read>> {
        Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) })
    };
    let mut bytes = Vec::new();
    open().and_then(|file| file.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes)).map_err(|error| {
        workbench::error(
            format!("cannot read {}: {error}", path.display()),
            "Check the path, or give - for standard input.",
        )
    })?;
    workbench::decode(&bytes)
}

fn analyze(arguments: &Analyze, model: &Result<Decoded, Diagnostic>) -> Output {
    let run = || {
        let request = arguments.request()?;
        let Decoded { text, warning } = model.as_ref().map_err(|fault| vec![fault.clone()])?;
        if let Some(range) = &arguments.sweep {
            return sweep::run(text, &request, range, arguments.json).map_err(|fault| vec![fault]);
        }
        let bar = progress::Bar::new();
        let mut report = treefall::analyze(text, &request, &|progress| bar.show(progress));
        report.diagnostics.extend(warning.clone());
        Ok(present(report, arguments))
    };
    run().unwrap_or_else(|faults: Vec<Diagnostic>| present(faults.into(), arguments))
}

fn convert(arguments: &Convert, model: &Result<Decoded, Diagnostic>) -> Output {
    let run = || {
        let request = arguments.request()?;
        let Decoded { text, warning } = model.as_ref().map_err(|fault| vec![fault.clone()])?;
        let language = arguments.language().unwrap_or_else(|| {
            let from = workbench::inspect(text, &request).outline.language;
            workbench::conversions(from).first().copied().unwrap_or_default()
        });
        let mut converted = workbench::convert(text, language, &request)?;
        converted.losses.extend(warning.clone());
        Ok(Output { text: converted.text, diagnostics: converted.losses, status: Status::Answered })
    };
    run().unwrap_or_else(|diagnostics| Output { text: String::new(), diagnostics, status: Status::Invalid })
}

fn present(report: Report, arguments: &Analyze) -> Output {
    let status = report.status();
    if arguments.json {
        return Output { text: json(&report), diagnostics: Vec::new(), status };
    }
    let text = match status {
        Status::Invalid => String::new(),
        _ if arguments.csv => csv::results(&report),
        _ => table::render(&report),
    };
    Output { text, diagnostics: report.diagnostics, status }
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("a report has only string keys") + "\n"
}
