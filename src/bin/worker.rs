//! The page's worker: it performs one job at a time for www/workers/worker.ts.

use std::cell::Cell;

use js_sys::WebAssembly::Memory;
use js_sys::{ArrayBuffer, Function};
use serde_wasm_bindgen::{from_value, to_value};
use treefall::workbench::job::{Analysis, Job, News, Problem, Reading, Rewritten};
use treefall::workbench::{self, Language, assist};
use treefall::{Progress, Request};
use wasm_bindgen::prelude::*;

fn main() {
    console_error_panic_hook::set_once();
}

/// Returns the job's reply, and calls `tell` with any news on the way.
#[wasm_bindgen]
pub fn perform(job: JsValue, tell: &Function) -> Result<JsValue, JsValue> {
    let reply = match from_value(job)? {
        Job::Analyze { text, request } => to_value(&analyze(&text, &request, &|_| {})),
        Job::Follow { text, request } => to_value(&follow(&text, &request, tell)),
        Job::Assist { text, question } => to_value(&assist::answer(&text, question)),
        Job::Draw { text, request, view } => to_value(&workbench::diagram::draw(&text, &request, &view)),
        Job::Decode { bytes } => to_value(&decode(&bytes)),
        Job::Convert { text, request, language } => to_value(&convert(&text, language, &request)),
    };
    Ok(reply?)
}

fn follow(text: &str, request: &Request, listener: &Function) -> Option<Analysis> {
    let tell = |news: News| {
        let news = to_value(&news).expect("news has a form in JavaScript");
        listener.call1(&JsValue::NULL, &news).expect("the page can be told");
    };
    let (reading, throttle) = (Reading::new(text, request), Throttle::default());
    let is_valid = reading.valid;
    tell(News::Read(reading));
    let pass_on = |progress: Progress| {
        if !matches!(progress, Progress::Stage { .. }) || throttle.admits() {
            tell(News::Progress(progress));
        }
    };
    is_valid.then(|| analyze(text, request, &pass_on))
}

fn analyze(text: &str, request: &Request, progress: &dyn Fn(Progress)) -> Analysis {
    let report = treefall::analyze(text, request, progress);
    let memory =
        wasm_bindgen::memory().unchecked_into::<Memory>().buffer().unchecked_into::<ArrayBuffer>().byte_length();
    Analysis { problems: Problem::all(&report.diagnostics, text), report, memory }
}

#[wasm_bindgen]
extern "C" {
    type TextDecoder;
    #[wasm_bindgen(constructor, catch)]
    fn new(label: &str) -> Result<TextDecoder, JsValue>;
    #[wasm_bindgen(method)]
    fn decode(this: &TextDecoder, bytes: &[u8]) -> String;
}

fn decode(bytes: &[u8]) -> Rewritten {
    let declared = |label: &str, bytes: &[u8]| Some(TextDecoder::new(label).ok()?.decode(bytes));
    let decoded = workbench::decode_with(bytes, &declared).map_err(|refusal| vec![refusal])?;
    Ok((decoded.text, decoded.warning.into_iter().collect()))
}

fn convert(text: &str, language: Language, request: &Request) -> Rewritten {
    workbench::convert(text, language, request).map(|converted| (converted.text, converted.losses))
}

/// Admits a steady trickle of messages and short bursts, so that the last stage of a burst is still shown.
#[derive(Default)]
struct Throttle {
    /// When the messages so far would have been sent at the steady rate, in milliseconds.
    busy_until: Cell<f64>,
}

impl Throttle {
    const INTERVAL: f64 = 50.0;
    const BURST: f64 = 30.0;

    fn admits(&self) -> bool {
        let now = js_sys::Date::now();
        let admitted = self.busy_until.get() < now + Self::BURST * Self::INTERVAL;
        if admitted {
            self.busy_until.set(self.busy_until.get().max(now) + Self::INTERVAL);
        }
        admitted
    }
}
