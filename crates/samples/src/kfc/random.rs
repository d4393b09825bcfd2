//! Random types.

use gamearc_kfc_resource::Registry;
use gamearc_kfc_resource::registry::{Builder, Kind, TypeIndex};

use crate::Rng;

const PRIMITIVES: [Kind; 14] = [
    Kind::None,
    Kind::Bool,
    Kind::Uint8,
    Kind::Sint8,
    Kind::Uint16,
    Kind::Sint16,
    Kind::Uint32,
    Kind::Sint32,
    Kind::Uint64,
    Kind::Sint64,
    Kind::Float32,
    Kind::Float64,
    Kind::BlobString,
    Kind::Guid,
];
/// Where the integers are among the primitives.
const INTEGERS: std::ops::Range<usize> = 2..10;
const BITMASKS: [Kind; 4] = [
    Kind::Bitmask8,
    Kind::Bitmask16,
    Kind::Bitmask32,
    Kind::Bitmask64,
];

/// Every trap: a repeated value, names that differ only in case, a negative value, a name that
/// looks like a number, and one that needs an escape.
const ENUM_VALUES: [(&str, i64); 7] = [
    ("Zero", 0),
    ("One", 1),
    ("Uno", 1),
    ("one", 5),
    ("Minus", -1),
    ("7", 9),
    ("Quo\"te", 2),
];
const FIELD_STEMS: [&str; 3] = [
    "a",
    "a_field_name_that_is_much_too_long_for_the_fast_path",
    "ü",
];

/// Types of every storable kind, nested at random. The last is a struct called `Root`.
pub fn random_registry(rng: &mut Rng) -> Registry {
    let mut types = Builder::new();
    let mut pool = Pool {
        all: PRIMITIVES.map(|kind| types.primitive(kind)).into(),
        structs: vec![types.structure("t::Empty", None, &[])],
        types,
    };
    for number in 0..24 {
        pool.add_any(&format!("t::T{number}"), rng);
    }
    let names: Vec<_> = (0..10).map(|number| format!("f{number}")).collect();
    pool.add_struct_of("t::Root", &names, rng);
    pool.types.finish()
}

/// The types so far, which later ones are made of.
struct Pool {
    types: Builder,
    all: Vec<TypeIndex>,
    structs: Vec<TypeIndex>,
}

impl Pool {
    fn add_any(&mut self, name: &str, rng: &mut Rng) {
        // The smaller of two draws favours recent types, which makes for deep nesting.
        let age = rng.below(self.all.len()).min(rng.below(self.all.len()));
        let recent = self.all[self.all.len() - 1 - age];
        let integer = rng.pick(&self.all[INTEGERS]);
        let some_struct = rng.pick(&self.structs);
        let types = &mut self.types;
        let new = match rng.below(11) {
            0 => types.enumeration(name, integer, &ENUM_VALUES),
            1 => {
                let bits = types.enumeration(name, integer, &ENUM_VALUES);
                types.bitmask(rng.pick(&BITMASKS), bits)
            }
            2 => types.typedef(name, recent),
            3 => types.static_array(recent, rng.below(3) as u32),
            4 => types.array(recent),
            5 => types.optional(recent),
            6 => types.variant(some_struct),
            7 => types.reference(some_struct),
            _ => self.add_small_struct(name, some_struct, rng),
        };
        self.all.push(new);
    }

    /// Adds a struct of up to three fields, which half of the time derives from `base`.
    fn add_small_struct(&mut self, name: &str, base: TypeIndex, rng: &mut Rng) -> TypeIndex {
        let names = FIELD_STEMS.map(|stem| format!("{stem}{}", rng.below(9)));
        let count = rng.below(4);
        let fields = self.fields(&names[..count], rng);
        let base = rng.one_in(2).then_some(base);
        let new = self.types.structure(name, base, &fields);
        self.structs.push(new);
        new
    }

    fn add_struct_of(&mut self, name: &str, field_names: &[String], rng: &mut Rng) {
        let fields = self.fields(field_names, rng);
        self.types.structure(name, None, &fields);
    }

    /// A field of a random type for each of `names`.
    fn fields<'n>(&self, names: &'n [String], rng: &mut Rng) -> Vec<(&'n str, TypeIndex)> {
        let mut fields = Vec::new();
        for name in names {
            fields.push((name.as_str(), rng.pick(&self.all)));
        }
        fields
    }
}
