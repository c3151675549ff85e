//! From a file's bytes to its text, in whatever encoding it was saved.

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
    decode_with(bytes, &|label, bytes| {
        let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
        Some(encoding.decode_without_bom_handling(bytes).0.into_owned())
    })
}

/// The same, with `declared` for the encodings that XML names by label; it gives U+FFFD for bad bytes.
/// A browser has their tables built in, and its page would be a fifth larger with a copy.
pub fn decode_with(bytes: &[u8], declared: &dyn Fn(&str, &[u8]) -> Option<String>) -> Result<Decoded, Diagnostic> {
    if bytes.len() > LARGEST_FILE {
        return Err(syntax::too_large());
    }
    let no_text = |kind| {
        Diagnostic::error(format!("this is {kind}, not a model's text"), "Save the model as plain text in UTF-8.")
    };
    if let Some(kind) = foreign_format(bytes) {
        return Err(no_text(kind));
    }
    let (text, known_as) = match (utf16(bytes), std::str::from_utf8(bytes)) {
        (Some(text), _) => (text, Some("UTF-16".to_owned())),
        (None, valid) if valid.is_ok() || bytes.starts_with("\u{feff}".as_bytes()) => {
            (String::from_utf8_lossy(bytes).into_owned(), Some("UTF-8".to_owned()))
        }
        _ => (declared_label(bytes).and_then(|label| Some((declared(&label, bytes)?, Some(label)))))
            .unwrap_or_else(|| (bytes.iter().map(|&byte| windows_1252(byte)).collect(), None)),
    };
    // Some editors and file systems pad a file with zeros.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\0');
    if text.contains('\0') {
        return Err(no_text("a binary file"));
    }
    let placed = |diagnostic: Diagnostic, start: usize| {
        let mut diagnostic = diagnostic.at(start..start);
        diagnostic::locate(std::slice::from_mut(&mut diagnostic), text);
        diagnostic
    };
    let damaged = text.find(char::REPLACEMENT_CHARACTER).filter(|_| std::str::from_utf8(bytes).is_err());
    if let (Some(encoding), Some(start)) = (&known_as, damaged) {
        // Two names that differ only in their damaged bytes would become one.
        return Err(placed(
            Diagnostic::error(format!("the file is not valid {encoding}"), "Save it again in UTF-8."),
            start,
        ));
    }
    let warning = text.find(|next: char| !next.is_ascii()).filter(|_| known_as.is_none()).map(|start| {
        let hint = "If names look wrong, save the file in UTF-8.";
        placed(Diagnostic::warning("the file is not in UTF-8, so it is read as Windows-1252", hint), start)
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

/// The text, if the bytes are UTF-16. Without a mark they show it too: a model is mostly ASCII, so
/// most of either its even or its odd bytes are 0.
fn utf16(bytes: &[u8]) -> Option<String> {
    let readers: [fn([u8; 2]) -> u16; 2] = [u16::from_le_bytes, u16::from_be_bytes];
    let pairs = bytes.as_chunks::<2>().0;
    let fits = |read: &fn([u8; 2]) -> u16| {
        let head = || pairs.iter().take(1024).map(|&pair| read(pair));
        head().next() == Some(0xfeff) || 2 * head().filter(|unit| (1..0x100).contains(unit)).count() > head().count()
    };
    let read = readers.into_iter().find(fits)?;
    Some(String::from_utf16_lossy(&pairs.iter().map(|&pair| read(pair)).collect::<Vec<_>>()))
}

/// Latin-1, but for its control characters from 0x80.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|place| FROM_0X80.chars().nth(usize::from(place))).unwrap_or(char::from(byte))
}

/// The encoding that an XML declaration names, unless that is Unicode, which the bytes are known not to be.
fn declared_label(bytes: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    (!label.to_ascii_lowercase().starts_with("utf")).then(|| label.to_owned())
}
