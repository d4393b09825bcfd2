//! Random types, and random resources written by an encoder that shares no code with the library's.

use gamearc_kfc_resource::registry::{Builder, Kind, TypeIndex};
use gamearc_kfc_resource::{Registry, Type};

use crate::Rng;

/// Types of every storable kind, nested at random. The last is a struct called `Root`.
pub fn random_registry(rng: &mut Rng) -> Registry {
    let mut types = Builder::new();
    let ordinals = (0..=11).chain([25, 29]);
    let mut pool: Vec<TypeIndex> = ordinals
        .map(|ordinal| types.primitive(Kind::from_ordinal(ordinal)))
        .collect();
    let mut structs = vec![types.structure("t::Empty", None, &[])];
    for number in 0..24 {
        let (name, any) = (
            format!("t::T{number}"),
            pool[pool.len() - 1 - rng.below(pool.len()).min(rng.below(pool.len()))],
        );
        let (integer, some_struct) = (pool[2 + rng.below(8)], structs[rng.below(structs.len())]);
        let values = [
            ("Zero", 0),
            ("One", 1),
            ("Uno", 1),
            ("one", 5),
            ("Minus", -1),
            ("7", 9),
            ("Quo\"te", 2),
        ];
        pool.push(match rng.below(11) {
            0 => types.enumeration(&name, integer, &values),
            1 => {
                let bits = types.enumeration(&name, integer, &values);
                types.bitmask(Kind::from_ordinal(13 + rng.below(4) as u8), bits)
            }
            2 => types.typedef(&name, any),
            3 => types.static_array(any, rng.below(3) as u32),
            4 => types.array(any),
            5 => types.optional(any),
            6 => types.variant(some_struct),
            7 => types.reference(some_struct),
            _ => {
                let names = [
                    "a",
                    "a_field_name_that_is_much_too_long_for_the_fast_path",
                    "ü",
                ]
                .map(|stem| format!("{stem}{}", rng.below(9)));
                let fields: Vec<_> = names
                    .iter()
                    .take(rng.below(4))
                    .map(|name| (name.as_str(), pool[rng.below(pool.len())]))
                    .collect();
                structs.push(types.structure(
                    &name,
                    (rng.below(2) == 0).then_some(some_struct),
                    &fields,
                ));
                structs[structs.len() - 1]
            }
        });
    }
    let names: Vec<_> = (0..10).map(|number| format!("f{number}")).collect();
    let fields: Vec<_> = names
        .iter()
        .map(|name| (name.as_str(), pool[rng.below(pool.len())]))
        .collect();
    types.structure("t::Root", None, &fields);
    types.finish()
}

/// A resource of type `ty` in the game's layout, with every odd bit pattern that its values can have.
pub fn random_resource(ty: Type<'_>, rng: &mut Rng) -> Vec<u8> {
    Generator {
        rng,
        out: Vec::new(),
        lifelike: None,
    }
    .resource(ty)
}

pub(super) struct Generator<'r> {
    pub(super) rng: &'r mut Rng,
    pub(super) out: Vec<u8>,
    /// Makes values like a game's, and the root's first array so long that the resource has about this many bytes.
    pub(super) lifelike: Option<usize>,
}

impl Generator<'_> {
    pub(super) fn resource(mut self, ty: Type<'_>) -> Vec<u8> {
        self.out.resize(size_of(ty), 0);
        self.fill(ty, 0, 0);
        self.out
    }

    fn put(&mut self, at: usize, bytes: &[u8]) {
        self.out[at..at + bytes.len()].copy_from_slice(bytes);
    }

    fn fill(&mut self, ty: Type<'_>, at: usize, depth: usize) {
        let is_empty = depth > 8 || self.rng.below(4) == 0;
        match (ty.kind(), ty.inner()) {
            (Kind::Struct, _) => ty
                .fields()
                .for_each(|field| self.fill(field.ty, at + field.offset, depth + 1)),
            (Kind::StaticArray, Some(element)) => {
                self.fill_each(element, at, ty.resolved().def().count as usize, depth);
            }
            (Kind::BlobArray, Some(element))
                if depth == 1 && self.lifelike.is_some_and(|len| len > 0) =>
            {
                self.fill_bulk(element, at);
            }
            (Kind::BlobArray | Kind::BlobOptional | Kind::BlobVariant | Kind::BlobString, _)
                if is_empty => {}
            (Kind::BlobArray, Some(element)) => {
                let count = match size_of(element) {
                    0 => 1,
                    1 if self.rng.below(8) == 0 => 30 + self.rng.below(300),
                    _ => 1 + self.rng.below(3),
                };
                let start = self.allocate(element, at, count);
                self.put(at + 4, &(count as u32).to_le_bytes());
                self.fill_each(element, start, count, depth);
            }
            (Kind::BlobOptional, Some(inner)) => {
                let start = self.allocate(inner, at, 1);
                self.fill(inner, start, depth + 1);
            }
            (Kind::BlobVariant, Some(base)) => {
                let is_subtype = |ty: &Type<'_>| ty.def().kind == Kind::Struct && ty.is_a(base);
                let subtypes: Vec<_> = ty
                    .registry()
                    .types()
                    .filter(is_subtype)
                    .skip(self.lifelike.map_or(0, |_| 1))
                    .collect();
                let held = subtypes[self.rng.below(subtypes.len())];
                let start = self.allocate(held, at + 4, 1);
                self.put(at, &held.hash().get().to_le_bytes());
                self.put(at + 8, &held.def().size.to_le_bytes());
                self.fill(held, start, depth + 1);
            }
            (Kind::BlobString, _) => {
                let odd: [&[u8]; 5] = [
                    b"plain",
                    b"\"\\/\n\r\t\x01\x7f // /*",
                    "ü剣🗡".as_bytes(),
                    b"\xff\xfe",
                    b"null",
                ];
                let text = if self.lifelike.is_some() {
                    format!("Prop_Stone_Wall_{:03}", self.rng.below(500)).into()
                } else {
                    odd[self.rng.below(5)].to_vec()
                };
                self.put(
                    at,
                    &[(self.out.len() - at) as u32, text.len() as u32]
                        .map(u32::to_le_bytes)
                        .concat(),
                );
                self.out.extend(text);
            }
            _ => {
                let bits = if self.lifelike.is_some() {
                    self.lifelike_bits(ty)
                } else {
                    self.odd_bits(size_of(ty))
                };
                self.put(at, &bits.to_le_bytes()[..size_of(ty)]);
            }
        }
    }

    fn fill_each(&mut self, element: Type<'_>, start: usize, count: usize, depth: usize) {
        (0..count)
            .for_each(|index| self.fill(element, start + index * size_of(element), depth + 1));
    }

    fn fill_bulk(&mut self, element: Type<'_>, at: usize) {
        let room = self
            .lifelike
            .replace(0)
            .unwrap_or(0)
            .saturating_sub(self.out.len());
        let trials = (0..32).map(|seed| {
            Generator {
                rng: &mut Rng::new(seed),
                out: Vec::new(),
                lifelike: Some(0),
            }
            .resource(element)
            .len()
        });
        let count = (room * 32 / trials.sum::<usize>()).max(1);
        let start = self.allocate(element, at, count);
        self.put(at + 4, &(count as u32).to_le_bytes());
        match (element.kind(), element.name()) {
            (Kind::Uint8, "Voxel") => {
                self.out[start..]
                    .chunks_mut(700)
                    .for_each(|run| run.fill(self.rng.below(4) as u8 * 60));
            }
            (Kind::Uint8, _) => self.out[start..].chunks_mut(32).for_each(|run| {
                // Noise with blank runs, in the share that makes the whole game compress as well as the real one.
                if self.rng.below(100) >= 38 {
                    run.fill_with(|| self.rng.word() as u8);
                }
            }),
            _ => self.fill_each(element, start, count, 1),
        }
    }

    /// Appends `count` zeroed values, and points the offset word at `at` to them.
    fn allocate(&mut self, element: Type<'_>, at: usize, count: usize) -> usize {
        let start = self
            .out
            .len()
            .next_multiple_of(element.def().alignment.into());
        self.out.resize(start + count * size_of(element), 0);
        self.put(at, &((start - at) as u32).to_le_bytes());
        start
    }

    fn odd_bits(&mut self, size: usize) -> u128 {
        let top = 1_u128 << (8 * size.max(1) - 1);
        match self.rng.below(8) {
            0 => 0,
            1 => self.rng.below(10) as u128,
            2 => top,
            3 => u128::MAX,
            4 => [
                0x7f80_0000,
                0x7fc0_0000,
                0xff80_0000,
                0x7ff0 << 48,
                0x7ff8 << 48,
            ][self.rng.below(5)],
            _ => u128::from_le_bytes(self.rng.guid().to_bytes()),
        }
    }

    fn lifelike_bits(&mut self, ty: Type<'_>) -> u128 {
        let rng = &mut *self.rng;
        match ty.kind() {
            _ if rng.below(3) == 0 => 0,
            Kind::Bool => 1,
            Kind::Enum => rng.below(ty.resolved().def().values.len()) as u128,
            Kind::Bitmask8 => rng.below(8) as u128,
            Kind::Float32 if rng.below(2) == 0 => {
                (f32::from(rng.below(40) as u8) / 4.0).to_bits().into()
            }
            Kind::Float32 => (f32::from(rng.word() as i16) / 97.0).to_bits().into(),
            Kind::Guid | Kind::ObjectReference => {
                u128::from_le_bytes(Rng::new(rng.below(4000) as u64).guid().to_bytes())
            }
            Kind::Uint32 if rng.below(3) == 0 => Rng::new(rng.below(4000) as u64).word().into(),
            _ => rng.below(300) as u128,
        }
    }
}

fn size_of(ty: Type<'_>) -> usize {
    ty.def().size as usize
}
