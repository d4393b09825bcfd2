//! Ids are serialised as text, except the content hash, which resources store as a struct of four
//! words.

use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{ContentHash, Guid, ResourceId, TypeHash};

struct FromText<T>(PhantomData<T>);

impl<T: FromStr<Err: Display>> de::Visitor<'_> for FromText<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an id as text")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }
}

macro_rules! serde_as_text {
    ($($id:ty),*) => {$(
        impl Serialize for $id {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $id {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_str(FromText(PhantomData))
            }
        }
    )*};
}
serde_as_text!(Guid, ResourceId, TypeHash);

#[derive(Serialize, Deserialize)]
#[serde(rename = "ContentHash")]
struct Words {
    size: u32,
    hash0: u32,
    hash1: u32,
    hash2: u32,
}

impl Serialize for ContentHash {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [size, hash0, hash1, hash2] = self.to_words();
        Words {
            size,
            hash0,
            hash1,
            hash2,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ContentHash {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Words {
            size,
            hash0,
            hash1,
            hash2,
        } = Words::deserialize(deserializer)?;
        Ok(Self::from_words([size, hash0, hash1, hash2]))
    }
}
