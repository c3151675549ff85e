//! Open-PSA.
pub(super) fn read(_: &roxmltree::Document) -> super::draft::Draft {
    Default::default()
}
