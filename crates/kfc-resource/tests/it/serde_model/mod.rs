//! Every attribute of serde's derive, beside what `serde_json` makes of our JSON form.

mod containers;
mod fields;
mod floats;
mod variants;

use std::fmt::Debug;

use gamearc_kfc_resource::{Document, JsonStyle, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The torch, with a light as its main effect.
fn item() -> Value {
    let mut item = crate::torch_value();
    let light = serde_json::json!({
        "$type": "keen::Light",
        "$value": {"radius": 4.5, "colour": [1.0, 0.5, 0.25]},
    });
    item.set("mainEffect", &light).unwrap();
    item.set("equipment.gripOffset", &[0.5, 1.0, 2.0]).unwrap();
    item
}

fn read<T: DeserializeOwned>(path: &str) -> Result<T, String> {
    let result = item().get(path).unwrap().deserialize();
    result.map_err(|error| error.to_string())
}

fn read_through_json<T: DeserializeOwned>(path: &str) -> serde_json::Result<T> {
    let json = item().get(path).unwrap().to_json(JsonStyle::Compact);
    serde_json::from_str(&json.unwrap())
}

/// Asserts that the part at `path` reads as `expected`, both directly and through JSON.
#[track_caller]
fn reads<T: DeserializeOwned + PartialEq + Debug>(path: &str, expected: &T) {
    assert_eq!(&read::<T>(path).unwrap(), expected);
    assert_eq!(&read_through_json::<T>(path).unwrap(), expected);
}

/// Asserts that the part at `path` is refused both ways, and that our message holds `words`.
#[track_caller]
fn is_not_read<T: DeserializeOwned + Debug>(path: &str, words: &str) {
    let message = read::<T>(path).unwrap_err();
    assert!(message.contains(words), "{message}");
    read_through_json::<T>(path).unwrap_err();
}

fn write<T: Serialize>(path: &str, value: &T) -> Result<Vec<u8>, String> {
    let result = item().get(path).unwrap().ty().serialize(value);
    result.map_err(|error| error.to_string())
}

fn write_through_json<T: Serialize>(path: &str, value: &T) -> Option<Vec<u8>> {
    let json = serde_json::to_vec(value).ok()?;
    let document = Document::parse(&json).unwrap();
    document.encode_as(item().get(path).unwrap().ty()).ok()
}

fn bytes_at(path: &str) -> Vec<u8> {
    item().get(path).unwrap().to_bytes().unwrap()
}

/// Asserts that `value` is written as the part at `path`, both directly and through JSON.
#[track_caller]
fn writes<T: Serialize>(path: &str, value: &T) {
    assert_eq!(write(path, value).unwrap(), bytes_at(path));
    assert_eq!(write_through_json(path, value).unwrap(), bytes_at(path));
}

/// Asserts that `value` is refused both ways, and that our message holds `words`.
#[track_caller]
fn is_not_written<T: Serialize>(path: &str, value: &T, words: &str) {
    let message = write(path, value).unwrap_err();
    assert!(message.contains(words), "{message}");
    assert_eq!(write_through_json(path, value), None);
}

#[track_caller]
fn reads_and_writes<T: Serialize + DeserializeOwned + PartialEq + Debug>(path: &str, value: &T) {
    reads(path, value);
    writes(path, value);
}

/// Asserts that `value` is read and written in a form that goes beyond JSON's.
#[track_caller]
fn reads_and_writes_directly<T>(path: &str, value: &T)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    assert_eq!(&read::<T>(path).unwrap(), value);
    assert_eq!(write(path, value).unwrap(), bytes_at(path));
}

/// Declares types that derive all that the assertions need.
macro_rules! models {
    ($($item:item)*) => {$(
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        $item
    )*};
}
use models;

models! {
    struct Flattened<T> {
        #[serde(flatten)]
        inner: T,
    }

    struct Tag {
        id: u32,
        weight: f32,
    }
}

const TAG: Tag = Tag { id: 5, weight: 1.0 };
