//! How the page names, saves and teaches each language.

use treefall::workbench::Language;

pub struct Traits {
    pub title: &'static str,
    pub extension: &'static str,
    pub is_xml: bool,
    /// A valid model of one screen, whose comments explain the syntax.
    pub guide: &'static str,
}

/// The languages that are meant to be written by hand, and so have a guide of their own.
pub const WRITTEN: [Language; 4] = [Language::Galileo, Language::Net, Language::AltaRica, Language::OpenPsa];

pub fn traits(language: Language) -> Traits {
    const NET_GUIDE: &str = include_str!("../../../www/guides/net.net");
    let (title, extension, is_xml, guide) = match language {
        Language::Galileo => ("Galileo", ".dft", false, include_str!("../../../www/guides/galileo.dft")),
        Language::OpenPsa => ("Open-PSA", ".xml", true, include_str!("../../../www/guides/open-psa.xml")),
        Language::Net => ("Petri net", ".net", false, NET_GUIDE),
        Language::GreatSpn => ("GreatSPN", ".pnpro", true, NET_GUIDE),
        Language::Pnml => ("PNML", ".pnml", true, NET_GUIDE),
        Language::AltaRica => ("AltaRica", ".alt", false, include_str!("../../../www/guides/altarica.alt")),
    };
    Traits { title, extension, is_xml, guide }
}
