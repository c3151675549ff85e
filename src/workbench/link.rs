//! Share links and typed links. Both are a fragment, so no model reaches a server.
//!
//! A typed link is `key=value` pairs joined by `&`, percent-encoded; the keys are the command line's
//! flags. Version 1 of a share link is `v1=` and then, in base64url without padding, the zlib stream of
//! the JSON array of those `[key, value]` pairs. zlib's checksum tells a link that was cut off.

use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use percent_encoding::percent_decode_str;

use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::syntax::scan::{parse_number, write_number};
use crate::{Method, Request, limits};

/// What Share puts in a link.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shared {
    /// The model.
    pub text: String,
    /// What to compute.
    pub request: Request,
    /// The name of the unit of time; empty for the page's default.
    pub unit: String,
}

/// What a link asks for.
#[derive(Clone, Debug, PartialEq)]
pub struct Opened {
    /// The model.
    pub source: Source,
    /// What to compute.
    pub request: Request,
    /// The name of the unit of time; empty if the link names none.
    pub unit: String,
    /// Whether to show the compact view.
    pub embed: bool,
}

/// Where a link's model is.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// In the link.
    Text(String),
    /// In the gallery, under this name.
    Example(String),
}

/// The most bytes that a link's model and request may take; a longer link would not open.
pub const LARGEST_LINK: usize = limits::LINK_BYTES;

/// The fragment, without its `#`.
pub fn encode(shared: &Shared) -> String {
    let mut pairs = vec![("text", shared.text.clone())];
    pairs.extend(options(&shared.request));
    pairs.extend((!shared.unit.is_empty()).then(|| ("unit", shared.unit.clone())));
    let json = serde_json::json!(pairs).to_string();
    format!("v1={}", URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(json.as_bytes(), 9)))
}

/// What a fragment, with or without its `#`, asks for; none if it is no link of ours, such as an anchor.
pub fn decode(fragment: &str) -> Result<Option<Opened>, Diagnostic> {
    let fragment = fragment.strip_prefix('#').unwrap_or(fragment);
    if !fragment.contains('=') {
        return Ok(None);
    }
    if fragment.len() > 3 * LARGEST_LINK {
        return Err(too_large());
    }
    let mut pairs = Vec::new();
    for pair in fragment.split('&').filter(|pair| !pair.is_empty()) {
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        let bytes: Vec<u8> = percent_decode_str(value).collect();
        match key.strip_prefix('v').and_then(|version| version.parse::<u32>().ok()) {
            Some(1) if pairs.iter().all(|(key, _)| key != "text") => pairs.extend(inflate(&bytes)?),
            Some(1) => return Err(two_models()),
            Some(version) => {
                let message = format!("this link is of version {version}, which this Treefall does not know");
                return Err(Diagnostic::error(
                    message,
                    "Reload the page while online to update it, or ask for the model's file.",
                ));
            }
            None => pairs.push((key.to_owned(), super::decode_with(&bytes, &|_, _| None)?.text)),
        }
    }
    open(pairs).map(Some)
}

fn inflate(base64: &[u8]) -> Result<Vec<(String, String)>, Diagnostic> {
    let damaged = || {
        Diagnostic::error("this link is cut off or damaged", "Copy the whole link again, or ask for the model's file.")
    };
    // Mail programs fold long lines, and prose puts a stop or a bracket after a link.
    let mut digits: Vec<u8> = base64.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    while digits.pop_if(|last| b"=.,;)>".contains(last)).is_some() {}
    let packed = URL_SAFE_NO_PAD.decode(digits).map_err(|_| damaged())?;
    let json = decompress_to_vec_zlib_with_limit(&packed, LARGEST_LINK)
        .map_err(|fault| if fault.status == TINFLStatus::HasMoreOutput { too_large() } else { damaged() })?;
    let pairs: Vec<(String, String)> = serde_json::from_slice(&json).map_err(|_| damaged())?;
    if pairs.first().is_some_and(|(key, _)| key == "text") { Ok(pairs) } else { Err(damaged()) }
}

fn too_large() -> Diagnostic {
    Diagnostic::error(
        format!("this link holds more than {} MB", LARGEST_LINK >> 20),
        "Ask for the model's file instead.",
    )
}

fn two_models() -> Diagnostic {
    Diagnostic::error("this link holds two models", "Keep one of `text=`, `example=` and `v1=`.")
}

fn open(pairs: Vec<(String, String)>) -> Result<Opened, Diagnostic> {
    let (mut source, mut request, mut unit, mut embed) = (None, Request::default(), String::new(), false);
    for (key, value) in pairs {
        match key.as_str() {
            "text" | "example" if source.is_some() => return Err(two_models()),
            "text" if value.len() > LARGEST_LINK => return Err(too_large()),
            "text" => source = Some(Source::Text(value)),
            "example" => source = Some(Source::Example(value)),
            "unit" => unit = value,
            "embed" => embed = is_on(&value),
            _ => set_option(&mut request, &key, &value)?,
        }
    }
    let missing =
        || Diagnostic::error("this link holds no model", "Add `text=` with a model, or `example=` with a name.");
    Ok(Opened { source: source.ok_or_else(missing)?, request, unit, embed })
}

fn is_on(value: &str) -> bool {
    !matches!(value, "0" | "false")
}

const OPTIONS: [&str; 19] = [
    "measure",
    "time",
    "of",
    "method",
    "solver",
    "precondition",
    "tolerance",
    "max-transitions",
    "time-limit",
    "memory-limit",
    "set",
    "net",
    "curve",
    "seed",
    "samples",
    "max-sets",
    "max-order",
    "containing",
    "after",
];

/// Applies one flag of the command line, named without its dashes. Flags that may repeat add to the request.
pub fn set_option(request: &mut Request, key: &str, value: &str) -> Result<(), Diagnostic> {
    match key {
        "measure" => request.measures.push(value.parse()?),
        "time" => request.times.push(number(key, value)?),
        "of" => request.of = Some(value.to_owned()),
        "method" => request.method = value.parse()?,
        "solver" => request.solver = Some(value.parse()?),
        "precondition" => request.precondition = is_on(value),
        "tolerance" => request.tolerance = Some(number(key, value)?),
        "max-transitions" => request.max_transitions = Some(count(key, value)?),
        "time-limit" => request.time_limit = Some(number(key, value)?),
        "memory-limit" => request.memory_limit = Some(count(key, value)?),
        "set" => {
            let unpaired = || Diagnostic::error(format!("`{value}` sets nothing"), "Write NAME=VALUE.");
            let (name, value) = value.rsplit_once('=').ok_or_else(unpaired)?;
            request.set.insert(name.trim().to_owned(), value.trim().to_owned());
        }
        "net" => request.net = Some(value.to_owned()),
        "curve" => request.curve = Some(count(key, value)?),
        "seed" => request.seed = Some(count(key, value)?),
        "samples" => request.samples = Some(count(key, value)?),
        "max-sets" => request.max_sets = Some(count(key, value)?),
        "max-order" => request.max_order = Some(count(key, value)?),
        "after" => request.after.push(value.to_owned()),
        "containing" => request.containing.push(value.to_owned()),
        _ => {
            let known = OPTIONS.into_iter().chain(["text", "example", "unit", "embed"]);
            let hint = did_you_mean(key, known, "In a typed link, a `&` inside the model must be written `%26`.");
            return Err(Diagnostic::error(
                format!("there is no option `{}`", key.chars().take(40).collect::<String>()),
                hint,
            ));
        }
    }
    Ok(())
}

/// The flags that [`set_option`] turns back into this request.
pub fn options(request: &Request) -> Vec<(&'static str, String)> {
    fn written<T: ToString>(values: impl IntoIterator<Item = T>) -> Vec<String> {
        values.into_iter().map(|value| value.to_string()).collect()
    }
    let values: [Vec<String>; OPTIONS.len()] = [
        written(&request.measures),
        written(request.times.iter().copied().map(write_number)),
        written(&request.of),
        written((request.method != Method::Auto).then_some(request.method)),
        written(request.solver),
        written(request.precondition.then_some(1)),
        written(request.tolerance.map(write_number)),
        written(request.max_transitions),
        written(request.time_limit.map(write_number)),
        written(request.memory_limit),
        written(request.set.iter().map(|(name, value)| format!("{name}={value}"))),
        written(&request.net),
        written(request.curve),
        written(request.seed),
        written(request.samples),
        written(request.max_sets),
        written(request.max_order),
        written(&request.containing),
        written(&request.after),
    ];
    OPTIONS
        .into_iter()
        .zip(values)
        .flat_map(|(key, values)| values.into_iter().map(move |value| (key, value)))
        .collect()
}

fn number(key: &str, value: &str) -> Result<f64, Diagnostic> {
    parse_number(value).filter(|number| number.is_finite()).ok_or_else(|| {
        let hint = "Write a finite number such as 8760 or 1e-3, with a decimal point and no unit.";
        Diagnostic::error(format!("{key} is `{value}`, which is no number"), hint)
    })
}

/// A whole number, which may be written like `1e6`.
fn count<T: FromStr>(key: &str, value: &str) -> Result<T, Diagnostic> {
    let exact = value.trim().parse().ok();
    exact.or_else(|| parse_number(value)?.to_string().parse().ok()).ok_or_else(|| {
        Diagnostic::error(
            format!("{key} is `{value}`, which is no count"),
            "Write a whole number of 0 or more, such as 1000 or 1e6.",
        )
    })
}
