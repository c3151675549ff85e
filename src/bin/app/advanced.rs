//! The advanced fold: engines, tolerances and limits.

use leptos::prelude::*;
use treefall::{Method, Request, Solver};

use crate::fields::{Menu, Setting, TextField, plain};
use crate::state::App;

/// A setting for a field of the request that holds one optional number.
macro_rules! optional {
    ($label:literal, $key:literal, $placeholder:literal, $field:ident, $show:expr) => {
        Setting {
            label: $label,
            key: $key,
            placeholder: $placeholder,
            separators: &[],
            show: |request| request.$field.map($show).unwrap_or_default(),
            clear: |request| request.$field = None,
        }
    };
}

const SETTINGS: [Setting; 9] = [
    optional!("Relative tolerance", "tolerance", "1e-6", tolerance, plain),
    optional!("Time limit in seconds", "time-limit", "automatic", time_limit, plain),
    optional!("Memory limit in MB", "memory-limit", "automatic", memory_limit, whole),
    optional!("Most transitions", "max-transitions", "automatic", max_transitions, whole),
    optional!("Steps on a curve", "curve", "40", curve, whole),
    optional!("Samples", "samples", "automatic", samples, whole),
    optional!("Seed", "seed", "fixed", seed, whole),
    Setting {
        label: "Starting after",
        key: "after",
        placeholder: "failed events or firings",
        separators: &[';'],
        show: |request| request.after.join("; "),
        clear: |request| request.after.clear(),
    },
    Setting {
        label: "Parameter values",
        key: "set",
        placeholder: "rate=1e-4; n=3",
        separators: &[';'],
        show: |request| {
            request.set.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join("; ")
        },
        clear: |request| request.set.clear(),
    },
];

#[component]
pub fn Advanced() -> impl IntoView {
    let app = App::get();
    let methods = Method::ALL.iter().map(|&method| (method.name().to_owned(), method_title(method).to_owned()));
    let solvers = Solver::ALL.iter().map(|solver| (solver.name().to_owned(), solver.name().to_owned()));
    let solvers: Vec<_> = std::iter::once((String::new(), "Automatic".to_owned())).chain(solvers).collect();
    view! {
        <div class="settings">
            <Menu label="Method" options=methods.collect() show=|request| request.method.to_string() choose=choose_method />
            <Menu label="Tensor solver" options=solvers choose=choose_solver
                show=|request| request.solver.map(|solver| solver.to_string()).unwrap_or_default() />
            {SETTINGS.map(|setting| view! { <TextField setting /> })}
            <label class="check">
                <input type="checkbox" prop:checked=move || app.request.read().precondition
                    on:change=move |event| app.request.write().precondition = event_target_checked(&event) />
                "Precondition"
            </label>
            <button on:click=move |_| reset(&mut app.request.write())>"Back to defaults"</button>
        </div>
    }
}

/// An engine's name in words.
pub fn method_title(method: Method) -> &'static str {
    match method {
        Method::Auto => "Automatic",
        Method::Bdd => "Decision diagram",
        Method::Sfpa => "Squarefree polynomials",
        Method::Chain => "Markov chain",
        Method::Partial => "Partial Markov chain",
        Method::Tensor => "Tensor train",
        Method::Simulation => "Simulation",
        other => other.name(),
    }
}

/// Keeps only the question. The cut sets' filters go too, as their fields are out of sight without a result.
fn reset(request: &mut Request) {
    let Request { measures, times, of, net, .. } = std::mem::take(request);
    (request.measures, request.times, request.of, request.net) = (measures, times, of, net);
}

fn choose_method(request: &mut Request, name: String) {
    request.method = name.parse().unwrap_or_default();
    request.solver.take_if(|_| request.method != Method::Tensor);
}

fn choose_solver(request: &mut Request, name: String) {
    request.solver = name.parse().ok();
    if request.solver.is_some() {
        request.method = Method::Tensor;
    }
}

fn whole(number: impl ToString) -> String {
    number.to_string()
}
