//! Any fragment is opened or refused, and what it opens can be shared again unchanged.

#![no_main]

use treefall::workbench::link::{self, Opened, Shared, Source};

libfuzzer_sys::fuzz_target!(|fragment: &str| {
    if let Ok(Some(Opened { source: Source::Text(text), request, unit, .. })) = link::decode(fragment) {
        let shared = Shared { text, request, unit };
        let again = link::decode(&link::encode(&shared)).unwrap().unwrap();
        assert_eq!((again.source, again.request, again.unit), (Source::Text(shared.text), shared.request, shared.unit));
    }
});
