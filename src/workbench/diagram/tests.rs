use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::workbench::examples::EXAMPLES;

const SHARED: &str = "toplevel T; T and L R; L or A F; R or B F; A prob=0.1; B prob=0.2; F prob=0.01;";
const SPARES: &str = "toplevel T; T or N S; N csp A C; S csp B C; A lambda=1; B lambda=1; C lambda=1;";

fn drawn(text: &str, view: View) -> Drawing {
    let mut request = Request::default();
    request.times.push(1.0);
    draw(text, &request, &View { patient: true, ..view })
}

fn plain(text: &str, folds: &[Fold]) -> Drawing {
    drawn(text, View { labels: Labels::None, folds: folds.to_vec(), ..View::default() })
}

fn played(text: &str, names: &[&str]) -> Drawing {
    let steps = names.iter().map(|&name| Step { name: name.to_owned(), namesake: 0 }).collect();
    drawn(text, View { play: Some(steps), ..View::default() })
}

fn about<'a>(drawing: &'a Drawing, name: &str) -> &'a str {
    &drawing.spots[drawing.spot_of(name).unwrap_or_else(|| panic!("{name} is not drawn"))].about
}

fn assert_sound(drawing: &Drawing) {
    roxmltree::Document::parse(&drawing.file()).unwrap();
    assert!(!drawing.markup.contains("NaN"));
    let nodes: Vec<Area> = drawing.spots.iter().filter(|spot| !spot.is_handle()).map(|spot| spot.area).collect();
    let whole =
        |area: &Area| (0.0..drawing.width).contains(&area.centre.0) && (0.0..drawing.height).contains(&area.centre.1);
    for (index, first) in nodes.iter().enumerate() {
        assert!(whole(first));
        let around =
            |second: &Area| Area { reach: (first.reach.0 + second.reach.0, first.reach.1 + second.reach.1), ..*first };
        assert!(nodes[..index].iter().all(|second| !around(second).holds(second.centre)), "two nodes overlap");
    }
}

#[test]
fn every_example_is_drawn_without_overlap_on_every_sheet() {
    for example in EXAMPLES {
        for sheet in [Sheet::Model, Sheet::Chain, Sheet::Decisions] {
            if sheet == Sheet::Model || example.text.len() < 2_000 {
                let drawing = drawn(example.text, View { sheet, labels: Labels::None, ..View::default() });
                assert!(!drawing.spots.is_empty() || sheet != Sheet::Model, "{}", example.name);
                assert_sound(&drawing);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn random_trees_show_every_node_without_overlap(gates in prop::collection::vec(prop::collection::btree_set(1..40_usize, 1..14), 1..30)) {
        let name = |id: usize| if id < gates.len() { format!("G{id}") } else { format!("E{id}") };
        let mut text = "toplevel G0;".to_owned();
        for (id, steps) in gates.iter().enumerate() {
            text += &format!("G{id} or {};", steps.iter().map(|step| name(id + step)).collect::<Vec<_>>().join(" "));
        }
        text.extend((gates.len()..70).map(|id| format!("E{id} prob=0.1;")));
        let drawing = plain(&text, &[]);
        assert_sound(&drawing);
        prop_assert!((0..gates.len()).all(|id| drawing.spot_of(&name(id)).is_some()));
    }
}

#[test]
fn deep_and_wide_trees_fold_and_still_reveal_any_node() {
    const COUNT: usize = 50_000;
    let events: String = (0..=COUNT).map(|id| format!("E{id} prob=0.1;")).collect();
    let deep: String = (0..COUNT).map(|id| format!("G{id} or E{id} G{};", id + 1)).collect();
    let deep = format!("toplevel G0; {deep} G{COUNT} or E{COUNT}; {events}");
    let wide = format!("toplevel G; G or {}; {events}", (0..=COUNT).map(|id| format!("E{id} ")).collect::<String>());
    for (text, symbols) in [(deep, 2 * COUNT + 2), (wide, COUNT + 2)] {
        assert_eq!(whole_layout(&text).unwrap().len(), symbols);
        let drawing = plain(&text, &[Fold::Reveal("E40000".into())]);
        assert!(drawing.is_folded && drawing.spots.len() < 5_000 && drawing.spot_of("E40000").is_some());
    }
}

#[test]
fn probabilities_count_a_shared_event_once() {
    let drawing = drawn(SHARED, View::default());
    assert_eq!(about(&drawing, "T"), "T · AND gate · probability 0.0298");
    assert_eq!(about(&drawing, "F"), "F · basic event · used 2 times · probability 0.01");
}

#[test]
fn a_cold_spare_is_shown_with_its_wait() {
    // It has failed by time 1 with the probability of two phases, 1 - 2/e.
    let drawing = drawn("toplevel T; T csp A B; A lambda=1; B lambda=1;", View::default());
    assert!(about(&drawing, "B").ends_with("probability 0.264"));
}

#[test]
fn a_cut_set_lights_only_its_path() {
    let drawing = drawn(SHARED, View { cut_set: vec!["A".into(), "B".into()], ..View::default() });
    let lit = ["T", "L", "R", "A", "B", "F"].map(|name| about(&drawing, name).contains("path"));
    assert_eq!(lit, [true, true, true, true, true, false]);
}

#[test]
fn folds_apply_in_order() {
    let shows_a = |folds: &[Fold]| plain(SHARED, folds).spot_of("A").is_some();
    assert!(!shows_a(&[Fold::Close("L".into())]) && !shows_a(&[Fold::Reveal("A".into()), Fold::CloseAll]));
    assert!(shows_a(&[Fold::Close("T".into()), Fold::Reveal("A".into())]));
}

#[test]
fn play_claims_spares_and_conditions_the_figures() {
    assert!(about(&played(SPARES, &[]), "C").contains("dormant"));
    let claimed = played(SPARES, &["A"]);
    // Either of the two that are left now brings the top event about: 1 - exp(-2).
    assert!(about(&claimed, "T").ends_with("probability 0.865") && !about(&claimed, "C").contains("dormant"));
    assert_eq!(played(SPARES, &["A", "B"]).played.unwrap().has_failed, Some(true));
    assert_eq!(played(SPARES, &["A", "B", "A"]).played.unwrap().failed_events, ["B"]);
}

#[test]
fn a_forbidden_step_is_refused_and_the_rest_stands() {
    let text = "toplevel T; T and A B; S seq A B; A lambda=1; B lambda=1;";
    let outcome = played(text, &["A", "B", "A"]).played.unwrap();
    assert_eq!((outcome.taken, outcome.has_failed, outcome.refusal.is_some()), (2, Some(true), true));
}

#[test]
fn small_models_show_their_chain_and_their_decisions() {
    let text = "toplevel T; T and A B; A lambda=1; B lambda=2;";
    assert!(drawn(text, View { sheet: Sheet::Chain, ..View::default() }).caption.contains("4 states, 4 transitions"));
    assert!(drawn(text, View { sheet: Sheet::Decisions, ..View::default() }).caption.starts_with("2 decisions"));
    let dependent = format!("{text} D fdep A B;");
    assert!(drawn(&dependent, View { sheet: Sheet::Decisions, ..View::default() }).markup.is_empty());
}

#[test]
fn names_stay_text() {
    let name = "<script>x</script>'&";
    let text = format!("toplevel T; T or \"{name}\"; \"{name}\" lambda=1 repair=1;");
    for sheet in [Sheet::Model, Sheet::Chain, Sheet::Decisions] {
        let file = drawn(&text, View { sheet, ..View::default() }).file();
        assert!(roxmltree::Document::parse(&file).unwrap().descendants().all(|node| !node.has_tag_name("script")));
    }
}
