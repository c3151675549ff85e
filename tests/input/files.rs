//! Files as people really save them give the clean file's result.

use treefall::workbench::decode;

use crate::support::*;

const GALILEO: &str = "toplevel \"Kühlung\";\n\"Kühlung\" or Pümpe Pämpe; // two\nPümpe prob=1e-1;\nPämpe prob=0.2;\n";
const OPEN_PSA: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <define-gate name="Kühlung"><or><event name="Pümpe"/><event name="Pämpe"/></or></define-gate>
  <define-basic-event name="Pümpe"><float value="1e-1"/></define-basic-event>
  <define-basic-event name="Pämpe"><float value="0.2"/></define-basic-event>
</opsa-mef>
"#;

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

fn curly(text: &str) -> String {
    let mut marks = ['“', '”'].into_iter().cycle();
    text.chars().map(|character| if character == '"' { marks.next().unwrap() } else { character }).collect()
}

#[test]
fn encodings_line_ends_and_typography_change_nothing() {
    for clean in [GALILEO, OPEN_PSA] {
        let marked = format!("\u{feff}{clean}");
        let texts = [
            marked.clone(),
            format!("\n\n{clean}\u{1a}"),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.replace(' ', "\t"),
            clean.replace(' ', "\u{a0}"),
            clean.replace("e-1", "e−1"),
            clean.replace("Pümpe", "पंप").replace("Pämpe", "泵"),
            clean.replace("toplevel", "TopLevel").replace("prob", "PROB"),
            clean.trim_end().trim_end_matches(';').to_owned(),
            curly(clean),
        ];
        let encoded = [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            latin1(clean),
        ];
        for bytes in texts.into_iter().map(String::into_bytes).chain(encoded) {
            assert_close(unavailability(&decode(&bytes).unwrap().text, 1.0), 0.28);
        }
    }
}

#[test]
fn a_guessed_encoding_is_said_and_a_declared_one_is_followed() {
    assert_eq!(decode(&latin1(GALILEO)).unwrap().warning.unwrap().column, Some(12));
    let declared = decode(b"<?xml version='1.0' encoding='windows-1251'?><a name='\xed\xe0\xf1\xee\xf1'/>").unwrap();
    assert!(declared.text.contains("насос") && declared.warning.is_none());
}

#[test]
fn what_is_no_text_is_refused_by_name() {
    for (bytes, expected) in [
        (&b"PK\x03\x04.."[..], "Office"),
        (b"%PDF-1.7", "PDF"),
        (b"ab\0\0\0\x01\x02c", "binary"),
        (b"\xef\xbb\xbfa\xff", "not valid UTF-8"),
    ] {
        assert!(decode(bytes).unwrap_err().message.contains(expected), "{expected}");
    }
}
