use leptos::prelude::*;
#[component]
pub fn Diagram() -> impl IntoView {}
#[component]
pub fn Curves() -> impl IntoView {}
#[component]
pub fn Details() -> impl IntoView {}
#[component]
pub fn WhatIf() -> impl IntoView {}
#[component]
pub fn Exports() -> impl IntoView {}
pub mod examples {
    pub struct Example {
        pub name: &'static str,
        pub title: &'static str,
        pub notice: &'static str,
        pub topic: &'static str,
        pub text: &'static str,
        pub options: &'static str,
    }
    pub const EXAMPLES: &[Example] = &[Example {
        name: "a",
        title: "Two engines",
        notice: "Notice this.",
        topic: "First",
        text: "// Two engines\ntoplevel T;\nT and A B;\nA lambda=1e-3;\nB lambda=1e-3;\n",
        options: "time=1000",
    }];
}
pub fn provide(_: crate::state::App) {}
