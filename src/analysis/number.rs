//! Serde adapters for numbers that JSON lacks: infinity is the string `"inf"`.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Written {
    Finite(f64),
    Word(String),
}

/// For an `Option<f64>`. NaN, which means "undefined", is written as null.
pub(crate) fn serialize<S: Serializer>(number: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    let written =
        |number: f64| if number.is_finite() { Written::Finite(number) } else { Written::Word(number.to_string()) };
    number.filter(|number| !number.is_nan()).map(written).serialize(serializer)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    let read = |written: Written| match written {
        Written::Finite(number) => Ok(number),
        Written::Word(word) => word.parse().map_err(serde::de::Error::custom),
    };
    Option::<Written>::deserialize(deserializer)?.map(read).transpose()
}
