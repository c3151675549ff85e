//! A progress bar on standard error. It is drawn on a terminal only, and gone when the work ends.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use treefall::Progress;
use treefall::workbench::wording;

use crate::messages::printable;

const LENGTH: u64 = 1_000;

pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} [{bar:20}] {wide_msg}")
            .expect("the template is valid");
        let bar =
            ProgressBar::new(LENGTH).with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Self(bar)
    }

    pub fn show(&self, progress: Progress) {
        if self.0.is_hidden() {
            return;
        }
        let message = match progress {
            Progress::Stage { text, fraction } => {
                self.0.set_position((fraction.unwrap_or(0.0) * LENGTH as f64) as u64);
                text
            }
            Progress::Interim { outcome, .. } => format!("{}: {}", wording::title(&outcome), wording::figure(&outcome)),
            Progress::Sweep(sweep) => format!("Residual {:.1e} at rank {}", sweep.residual, sweep.rank),
            _ => return,
        };
        self.0.set_message(printable(&message));
    }
}
