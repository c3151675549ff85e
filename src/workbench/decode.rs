//! From a file's bytes to its text, in whatever encoding it was saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::{self, Diagnostic};
use crate::{limits, syntax};

/// A file's text.
#[derive(Clone, Debug)]
pub struct Decoded {
    /// The text, without a byte-order mark.
    pub text: String,
    /// Says so if the encoding had to be guessed.
    pub warning: Option<Diagnostic>,
}

/// The most bytes worth reading from a file: with one more, [`decode`] refuses it.
pub const LARGEST_FILE: usize = limits::TEXT_BYTES;

/// Decodes by the byte-order mark, as UTF-16 or UTF-8 if the bytes are that, by an XML declaration,
/// or else as Windows-1252 with a warning.
pub fn decode(bytes: &[u8]) -> Result<Decoded, Diagnostic> {
    if bytes.len() > LARGEST_FILE {
        return Err(syntax::too_large());
    }
    if let Some(kind) = foreign_format(bytes) {
        return Err(Diagnostic::error(
            format!("this is {kind}, not a model's text"),
            "Save the model as plain text in UTF-8.",
        ));
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes));
    let known = marked.or_else(|| std::str::from_utf8(bytes).is_ok().then_some(UTF_8)).or_else(|| declared(bytes));
    let (text, encoding, damaged) = known.unwrap_or(WINDOWS_1252).decode(bytes);
    // Some editors and file systems pad a file with zeros.
    let text = text.trim_end_matches('\0');
    let at_first = |mut diagnostic: Diagnostic, wanted: fn(char) -> bool| {
        let start = text.find(wanted).unwrap_or(0);
        diagnostic = diagnostic.at(start..start);
        diagnostic::locate(std::slice::from_mut(&mut diagnostic), text);
        diagnostic
    };
    if text.contains('\0') {
        return Err(Diagnostic::error(
            "this is a binary file, not a model's text",
            "Save the model as plain text in UTF-8.",
        ));
    }
    if damaged {
        // Two names that differ only in their damaged bytes would become one.
        let fault = Diagnostic::error(format!("the file is not valid {}", encoding.name()), "Save it again in UTF-8.");
        return Err(at_first(fault, |character| character == char::REPLACEMENT_CHARACTER));
    }
    let warning = known.is_none().then(|| {
        let hint = "If names look wrong, save the file in UTF-8.";
        at_first(Diagnostic::warning("the file is not in UTF-8, so it is read as Windows-1252", hint), |next| {
            !next.is_ascii()
        })
    });
    Ok(Decoded { text: text.to_owned(), warning })
}

fn foreign_format(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 7] = [
        (b"PK\x03\x04", "a zip archive or an Office document"),
        (b"\xd0\xcf\x11\xe0", "an Office document"),
        (b"%PDF", "a PDF"),
        (b"{\\rtf", "rich text"),
        (b"\x1f\x8b", "a gzip archive"),
        (b"\xff\xfe\0\0", "UTF-32"),
        (b"\0\0\xfe\xff", "UTF-32"),
    ];
    SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, kind)| *kind)
}

/// A model is mostly ASCII, so in UTF-16 most of either its even or its odd bytes are 0.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(1024);
    let mostly_zero =
        |side: usize| 2 * pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs().count();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| mostly_zero(side)).map(|(_, encoding)| encoding)
}

/// The encoding that an XML declaration names, unless that is one that the bytes are known not to be in.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}
