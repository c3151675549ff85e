//! The models that this browser keeps, one to a key of its local storage.
//!
//! A record is `{"format": 1, "name", "text", "request", "unit", "saved"}`. Records that this version
//! cannot read are left alone.

use leptos::prelude::window;
use serde::{Deserialize, Serialize};
use treefall::Request;
use web_sys::Storage;

const MODEL_KEY: &str = "treefall.model.";
const CURRENT_KEY: &str = "treefall.current";
const FORMAT: u32 = 1;

/// A model with all that the user has set for it.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Work {
    pub name: String,
    pub text: String,
    pub request: Request,
    pub unit: String,
}

/// A model in the store, as this tab last saw it.
#[derive(Clone, PartialEq)]
pub struct Entry {
    pub id: String,
    pub work: Work,
    /// Milliseconds since the epoch.
    pub saved: f64,
}

/// Why a model could not be kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Blocked,
    Full,
}

#[derive(Serialize, Deserialize)]
struct Record {
    format: u32,
    name: String,
    text: String,
    request: Request,
    unit: String,
    saved: f64,
}

/// Every model, the most recently saved first.
pub fn list() -> Vec<Entry> {
    let Some(storage) = local() else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok().flatten());
    let mut entries: Vec<Entry> = keys.filter_map(|key| read(key.strip_prefix(MODEL_KEY)?)).collect();
    entries.sort_by(|first, second| second.saved.total_cmp(&first.saved));
    entries
}

pub fn read(id: &str) -> Option<Entry> {
    let Record { format, name, text, request, unit, saved } =
        serde_json::from_str(&local()?.get_item(&format!("{MODEL_KEY}{id}")).ok()??).ok()?;
    (format == FORMAT).then(|| Entry { id: id.to_owned(), work: Work { name, text, request, unit }, saved })
}

/// Writes a model under this id, or under a new one. A failed write leaves the old record as it was.
pub fn write(id: Option<&str>, work: &Work) -> Result<Entry, Fault> {
    let saved = js_sys::Date::now();
    let id = id.map_or_else(|| format!("{saved}-{:08x}", (js_sys::Math::random() * 4e9) as u32), str::to_owned);
    let Work { name, text, request, unit } = work.clone();
    let record = serde_json::to_string(&Record { format: FORMAT, name, text, request, unit, saved });
    let record = record.expect("a record has only strings for keys");
    local().ok_or(Fault::Blocked)?.set_item(&format!("{MODEL_KEY}{id}"), &record).map_err(|_| Fault::Full)?;
    Ok(Entry { id, work: work.clone(), saved })
}

pub fn remove(id: &str) {
    if let Some(storage) = local() {
        storage.remove_item(&format!("{MODEL_KEY}{id}")).ok();
    }
}

/// The model that this tab was working on, or else the one that any tab worked on last.
pub fn current() -> Option<Entry> {
    let named_in = |storage: Option<Storage>| read(&storage?.get_item(CURRENT_KEY).ok()??);
    named_in(session()).or_else(|| named_in(local())).or_else(|| list().into_iter().next())
}

pub fn set_current(id: &str) {
    for storage in [session(), local()].into_iter().flatten() {
        storage.set_item(CURRENT_KEY, id).ok();
    }
}

fn local() -> Option<Storage> {
    window().local_storage().ok()?
}

fn session() -> Option<Storage> {
    window().session_storage().ok()?
}
