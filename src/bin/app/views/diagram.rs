use leptos::prelude::*;

#[component]
pub fn Diagram() -> impl IntoView {}
