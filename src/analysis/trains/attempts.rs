//! Runs the solver that the user names, or else AMEn, which is the fastest, with DMRG in reserve.

use crate::analysis::detail::{Step, TrainTrace};
use crate::analysis::question::{Answer, Question};
use crate::analysis::request::{Method, Solver};
use crate::budget::{Cause, Refusal};
use crate::diagnostic::Diagnostic;
use crate::numeric::Figure;
use crate::tensor::{Chain, Scheme, Settings, Solved, Trace};

pub(super) struct Attempts<'a> {
    chain: &'a Chain,
    question: &'a Question<'a>,
    part: &'a str,
}

/// What one solver makes of the question.
type Attempt<'a> = dyn Fn(&Settings) -> Result<(Vec<Figure>, Trace), Refusal> + 'a;

impl<'a> Attempts<'a> {
    pub fn new(chain: &'a Chain, question: &'a Question, part: &'a str) -> Self {
        Self { chain, question, part }
    }

    pub fn lifetime(&self, how: &str, solve: &dyn Fn(&Settings) -> Result<Solved, Refusal>) -> Result<Answer, Refusal> {
        self.run(how, &|settings| {
            let Solved { value, error, trace } = solve(settings)?;
            Ok((vec![Figure::Estimated { value, error }], trace))
        })
    }

    /// `how` is a sentence that the name of the solver completes.
    pub fn run(&self, how: &str, attempt: &Attempt) -> Result<Answer, Refusal> {
        let request = self.question.request;
        let run = |solver| {
            let settings =
                Settings { scheme: scheme(solver), precondition: request.precondition, tolerance: request.tolerance() };
            attempt(&settings).map(|(figures, trace)| self.answer(how, solver, figures, trace))
        };
        if let Some(named) = request.solver {
            return run(named);
        }
        let (first, second) = (Solver::Amen, Solver::Dmrg);
        match run(first) {
            Err(refusal) if matches!(refusal.cause, Cause::NoConvergence | Cause::Memory) => {
                let mut answer = run(second)?;
                let why = format!("The solver `{first}` gave up, because {refusal}.");
                answer.steps.insert(0, Step::new(self.part, Method::Tensor, why));
                Ok(answer)
            }
            outcome => outcome,
        }
    }

    fn answer(&self, how: &str, solver: Solver, figures: Vec<Figure>, trace: Trace) -> Answer {
        let Trace { sweeps, solution } = trace;
        let step = Step::new(self.part, Method::Tensor, format!("{how} by `{solver}`."))
            .size("modes", solution.shape().modes().len())
            .size("operator rank", self.chain.matrix.max_rank())
            .size("rank", solution.max_rank())
            .size("sweeps", sweeps.len());
        let mut answer = Answer::new(figures, step);
        answer.warnings.extend(self.shortfall(&answer.figures));
        answer.detail.train = Some(TrainTrace {
            solver,
            sweeps,
            ranks: solution.ranks(),
            bytes: (solution.entries() * size_of::<f64>()) as f64,
            full_bytes_log10: solution.shape().product_size_log10() + (size_of::<f64>() as f64).log10(),
        });
        answer
    }

    /// Says so if a figure that was asked for misses the tolerance.
    fn shortfall(&self, figures: &[Figure]) -> Option<Diagnostic> {
        let Question { times, asked, request, measure, .. } = *self.question;
        let error = |(place, figure): (usize, &Figure)| match *figure {
            Figure::Estimated { error, .. } if times.get(place).is_none_or(|time| asked.contains(time)) => error,
            _ => 0.0,
        };
        let worst = figures.iter().enumerate().map(error).fold(0.0, f64::max);
        (worst > request.tolerance()).then(|| {
            let message = format!("the tensor solver got {measure} only to a relative error of about {worst:.0e}");
            Diagnostic::warning(message, "Time, memory or double precision ran out. Another method may do better.")
        })
    }
}

fn scheme(solver: Solver) -> Scheme {
    match solver {
        Solver::Dmrg => Scheme::Dmrg,
        Solver::Amen => Scheme::Amen,
        Solver::Gmres => Scheme::Gmres,
        Solver::Jacobi => Scheme::Jacobi,
        Solver::Neumann => Scheme::Neumann,
        Solver::NeumannSquared => Scheme::NeumannSquared,
    }
}
