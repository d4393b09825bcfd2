//! Serializing to `serde_json` without losing infinities and NaNs.

use serde::ser::{self, Serialize, Serializer};

use super::spelling;

/// Serializes as `T` does, except that an infinity or a NaN becomes the string that a document has
/// for it. `serde_json` would write null.
#[derive(Debug)]
pub struct SpeltFloats<'a, T: ?Sized>(pub &'a T);

impl<T: Serialize + ?Sized> Serialize for SpeltFloats<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(Speller(serializer))
    }
}

/// Wraps a serializer, or the one that it gives for a sequence, map or struct.
struct Speller<S>(S);

/// Methods that have no nested value.
macro_rules! forward {
    ($($method:ident($($name:ident: $ty:ty),*);)*) => {$(
        fn $method(self, $($name: $ty),*) -> Result<S::Ok, S::Error> {
            self.0.$method($($name),*)
        }
    )*};
}

/// Methods that end with one nested value.
macro_rules! forward_nested {
    ($($method:ident($($name:ident: $ty:ty),*);)*) => {$(
        fn $method<T>(self, $($name: $ty,)* value: &T) -> Result<S::Ok, S::Error>
        where
            T: Serialize + ?Sized,
        {
            self.0.$method($($name,)* &SpeltFloats(value))
        }
    )*};
}

/// Methods that start a sequence, map or struct.
macro_rules! forward_compound {
    ($($method:ident($($name:ident: $ty:ty),*) -> $compound:ident;)*) => {$(
        type $compound = Speller<S::$compound>;

        fn $method(self, $($name: $ty),*) -> Result<Self::$compound, S::Error> {
            self.0.$method($($name),*).map(Speller)
        }
    )*};
}

impl<S: Serializer> Serializer for Speller<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    fn serialize_f32(self, value: f32) -> Result<S::Ok, S::Error> {
        if value.is_finite() {
            return self.0.serialize_f32(value);
        }
        self.0.serialize_str(&spelling::non_finite_f32(value))
    }

    fn serialize_f64(self, value: f64) -> Result<S::Ok, S::Error> {
        if value.is_finite() {
            return self.0.serialize_f64(value);
        }
        self.0.serialize_str(&spelling::non_finite_f64(value))
    }

    forward! {
        serialize_bool(value: bool);
        serialize_i8(value: i8);
        serialize_i16(value: i16);
        serialize_i32(value: i32);
        serialize_i64(value: i64);
        serialize_i128(value: i128);
        serialize_u8(value: u8);
        serialize_u16(value: u16);
        serialize_u32(value: u32);
        serialize_u64(value: u64);
        serialize_u128(value: u128);
        serialize_char(value: char);
        serialize_str(value: &str);
        serialize_bytes(value: &[u8]);
        serialize_none();
        serialize_unit();
        serialize_unit_struct(name: &'static str);
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str);
    }

    forward_nested! {
        serialize_some();
        serialize_newtype_struct(name: &'static str);
        serialize_newtype_variant(name: &'static str, index: u32, variant: &'static str);
    }

    forward_compound! {
        serialize_seq(len: Option<usize>) -> SerializeSeq;
        serialize_tuple(len: usize) -> SerializeTuple;
        serialize_tuple_struct(name: &'static str, len: usize) -> SerializeTupleStruct;
        serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
            -> SerializeTupleVariant;
        serialize_map(len: Option<usize>) -> SerializeMap;
        serialize_struct(name: &'static str, len: usize) -> SerializeStruct;
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
            -> SerializeStructVariant;
    }
}

macro_rules! compound {
    ($compound:ident: $($method:ident($($name:ident: $ty:ty),*)),*) => {
        impl<S: ser::$compound> ser::$compound for Speller<S> {
            type Ok = S::Ok;
            type Error = S::Error;

            $(fn $method<T>(&mut self, $($name: $ty,)* value: &T) -> Result<(), S::Error>
            where
                T: Serialize + ?Sized,
            {
                self.0.$method($($name,)* &SpeltFloats(value))
            })*

            fn end(self) -> Result<S::Ok, S::Error> {
                self.0.end()
            }
        }
    };
}

compound!(SerializeSeq: serialize_element());
compound!(SerializeTuple: serialize_element());
compound!(SerializeTupleStruct: serialize_field());
compound!(SerializeTupleVariant: serialize_field());
compound!(SerializeMap: serialize_key(), serialize_value());
compound!(SerializeStruct: serialize_field(key: &'static str));
compound!(SerializeStructVariant: serialize_field(key: &'static str));
