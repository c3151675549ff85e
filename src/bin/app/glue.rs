//! The TypeScript in www/glue: the editor, files, the pool of workers and the service worker.

use wasm_bindgen::prelude::*;
use web_sys::{Element, HtmlElement, HtmlInputElement};

#[wasm_bindgen(raw_module = "treefall-glue")]
extern "C" {
    #[wasm_bindgen(js_name = mountEditor)]
    pub fn mount_editor(parent: &HtmlElement, changed: JsValue, pointed: JsValue);
    #[wasm_bindgen(js_name = setText)]
    pub fn set_text(text: &str) -> String;
    #[wasm_bindgen(js_name = setLanguage)]
    pub fn set_language(is_xml: bool);
    #[wasm_bindgen(js_name = showProblems)]
    pub fn show_problems(problems: JsValue);
    #[wasm_bindgen(js_name = applyFix)]
    pub fn apply_fix(from: usize, to: usize, replacement: &str);
    #[wasm_bindgen(js_name = revealRange)]
    pub fn reveal_range(from: usize, to: usize);
    #[wasm_bindgen(js_name = revealName)]
    pub fn reveal_name(name: &str);
    #[wasm_bindgen(js_name = runCommand)]
    pub fn run_command(name: &str);

    pub fn download(file_name: &str, media_type: &str, text: &str);
    #[wasm_bindgen(js_name = downloadPng)]
    pub fn download_png(file_name: &str, svg: &str);
    pub type File;
    #[wasm_bindgen(method, getter)]
    pub fn name(this: &File) -> String;
    #[wasm_bindgen(js_name = takeFile)]
    pub fn take_file(input: &HtmlInputElement) -> Option<File>;
    #[wasm_bindgen(js_name = readFile, catch)]
    pub async fn read_file(file: &File, most_bytes: usize) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = watchDrops)]
    pub fn watch_drops(open: JsValue);
    #[wasm_bindgen(js_name = copyText, catch)]
    pub async fn copy_text(text: &str) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(js_name = workOffline)]
    pub fn work_offline(announce: JsValue);
    #[wasm_bindgen(js_name = applyUpdate)]
    pub fn apply_update(refused: JsValue);

    #[wasm_bindgen(js_name = showMarkup)]
    pub fn show_markup(group: &Element, markup: &str);

    #[wasm_bindgen(js_name = switchTheme)]
    pub fn switch_theme();

    pub type Submission;
    pub fn submit(job: JsValue, urgent: bool, hear: &JsValue, end: &JsValue) -> Submission;
    #[wasm_bindgen(method)]
    pub fn cancel(this: &Submission);
}

/// A JavaScript function of one argument that lives as long as the script holds it.
pub fn callback<T: wasm_bindgen::convert::FromWasmAbi + 'static>(function: impl Fn(T) + 'static) -> JsValue {
    Closure::<dyn Fn(T)>::new(function).into_js_value()
}
