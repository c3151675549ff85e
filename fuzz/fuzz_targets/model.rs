//! Any bytes are read or refused; a valid model stays valid when it is formatted or converted.

#![no_main]

use treefall::workbench::{self, Language, editing};
use treefall::{Request, Severity};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(workbench::Decoded { text, .. }) = workbench::decode(bytes) else { return };
    let request = Request::default();
    let read = workbench::inspect(&text, &request);
    assert_ne!(read.valid, read.diagnostics.iter().any(|said| said.severity == Severity::Error));
    let spans =
        read.diagnostics.iter().filter_map(|said| said.span).chain(read.outline.tokens.iter().map(|token| token.span));
    for span in spans {
        assert!(text.get(span.start..span.end).is_some(), "{span:?} is no part of the text");
    }
    let formatted = editing::format(&text, &read.outline);
    if !read.valid {
        return;
    }
    let stays_valid = |new: &str| {
        let again = workbench::inspect(new, &request);
        // Galileo asks for the probabilities that Open-PSA may leave out.
        let asks = again.outline.language == Language::Galileo
            && again.outline.parameters.iter().any(|known| known.value.is_none());
        assert!(again.valid || asks, "{:?}\n{new}", again.diagnostics);
    };
    stays_valid(&formatted);
    for &language in workbench::conversions(read.outline.language) {
        if let Ok(converted) = workbench::convert(&text, language, &request) {
            stays_valid(&converted.text);
        }
    }
});
