//! Random resources, written by an encoder that shares no code with the library's.

use gamearc_kfc_resource::Type;
use gamearc_kfc_resource::registry::Kind;

use crate::Rng;

/// Below this depth every blob is empty, so that recursive types end.
const DEEPEST_BLOB: usize = 8;

const ODD_TEXTS: [&[u8]; 5] = [
    b"plain",
    b"\"\\/\n\r\t\x01\x7f // /*",
    "ü剣🗡".as_bytes(),
    b"\xff\xfe",
    b"null",
];
/// Infinity, NaN and minus infinity as `f32`, then infinity and NaN as `f64`.
const NON_FINITE_BITS: [u128; 5] = [
    0x7f80_0000,
    0x7fc0_0000,
    0xff80_0000,
    0x7ff0 << 48,
    0x7ff8 << 48,
];

/// A resource of type `ty` in the game's layout, with every odd bit pattern that its values can
/// have.
pub fn random_resource(ty: Type<'_>, rng: &mut Rng) -> Vec<u8> {
    generate(ty, rng, Style::Odd, None)
}

/// A resource with values like a game's, whose first array makes it about `len` bytes long.
pub(super) fn lifelike_resource(ty: Type<'_>, len: usize, rng: &mut Rng) -> Vec<u8> {
    generate(ty, rng, Style::Lifelike, Some(len))
}

fn generate(ty: Type<'_>, rng: &mut Rng, style: Style, wanted_len: Option<usize>) -> Vec<u8> {
    let mut generator = Generator {
        rng,
        out: vec![0; size_of(ty)],
        style,
        wanted_len,
    };
    generator.fill(ty, 0, 0);
    generator.out
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Odd,
    Lifelike,
}

/// In its methods, `at` is where a value's zeroed bytes lie in `out`.
struct Generator<'r> {
    rng: &'r mut Rng,
    out: Vec<u8>,
    style: Style,
    /// The length to reach, until an array among the root's fields has been made to reach it.
    wanted_len: Option<usize>,
}

impl Generator<'_> {
    fn put(&mut self, at: usize, bytes: &[u8]) {
        self.out[at..at + bytes.len()].copy_from_slice(bytes);
    }

    fn put_word(&mut self, at: usize, word: usize) {
        self.put(at, &(word as u32).to_le_bytes());
    }

    fn fill(&mut self, ty: Type<'_>, at: usize, depth: usize) {
        let is_empty = depth > DEEPEST_BLOB || self.rng.one_in(4);
        if ty.kind() == Kind::BlobArray
            && depth == 1
            && let Some(wanted_len) = self.wanted_len.take()
        {
            self.fill_bulk(ty.inner().unwrap(), at, wanted_len);
            return;
        }
        match (ty.kind(), ty.inner()) {
            (Kind::Struct, _) => {
                for field in ty.fields() {
                    self.fill(field.ty, at + field.offset, depth + 1);
                }
            }
            (Kind::StaticArray, Some(element)) => {
                self.fill_each(element, at, ty.resolved().def().count as usize, depth);
            }
            (Kind::BlobArray | Kind::BlobOptional | Kind::BlobVariant | Kind::BlobString, _)
                if is_empty => {}
            (Kind::BlobArray, Some(element)) => self.fill_array(element, at, depth),
            (Kind::BlobOptional, Some(inner)) => {
                let start = self.allocate(inner, at, 1);
                self.fill(inner, start, depth + 1);
            }
            (Kind::BlobVariant, Some(base)) => self.fill_variant(base, at, depth),
            (Kind::BlobString, _) => self.fill_string(at),
            _ => {
                let bits = match self.style {
                    Style::Odd => self.odd_bits(size_of(ty)),
                    Style::Lifelike => self.lifelike_bits(ty),
                };
                self.put(at, &bits.to_le_bytes()[..size_of(ty)]);
            }
        }
    }

    fn fill_each(&mut self, element: Type<'_>, start: usize, count: usize, depth: usize) {
        for index in 0..count {
            self.fill(element, start + index * size_of(element), depth + 1);
        }
    }

    fn fill_array(&mut self, element: Type<'_>, at: usize, depth: usize) {
        let count = match size_of(element) {
            // More than one element without a size is invalid.
            0 => 1,
            1 if self.rng.one_in(8) => 30 + self.rng.below(300),
            _ => 1 + self.rng.below(3),
        };
        let start = self.allocate(element, at, count);
        self.put_word(at + 4, count);
        self.fill_each(element, start, count, depth);
    }

    fn fill_variant(&mut self, base: Type<'_>, at: usize, depth: usize) {
        let is_subtype = |ty: &Type<'_>| ty.def().kind == Kind::Struct && ty.is_a(base);
        let mut subtypes: Vec<_> = base.registry().types().filter(is_subtype).collect();
        if self.style == Style::Lifelike {
            // The first is the base itself, which a game's variants seldom hold.
            subtypes.remove(0);
        }
        let held = self.rng.pick(&subtypes);
        let start = self.allocate(held, at + 4, 1);
        self.put(at, &held.hash().get().to_le_bytes());
        self.put_word(at + 8, size_of(held));
        self.fill(held, start, depth + 1);
    }

    fn fill_string(&mut self, at: usize) {
        let text = match self.style {
            Style::Odd => self.rng.pick(&ODD_TEXTS).to_vec(),
            Style::Lifelike => format!("Prop_Stone_Wall_{:03}", self.rng.below(500)).into(),
        };
        self.put_word(at, self.out.len() - at);
        self.put_word(at + 4, text.len());
        self.out.extend(text);
    }

    /// Makes the array at `at` so long that the resource has about `wanted_len` bytes.
    fn fill_bulk(&mut self, element: Type<'_>, at: usize, wanted_len: usize) {
        // An element's length with its blobs varies, so it is measured on some trials.
        const TRIALS: usize = 32;
        let trial = |seed| generate(element, &mut Rng::new(seed), Style::Lifelike, None).len();
        let trials_len: usize = (0..TRIALS as u64).map(trial).sum();
        let room = wanted_len.saturating_sub(self.out.len());
        let count = (room * TRIALS / trials_len).max(1);

        let start = self.allocate(element, at, count);
        self.put_word(at + 4, count);
        if element.kind() != Kind::Uint8 {
            self.fill_each(element, start, count, 1);
        } else if element.name() == "Voxel" {
            for run in self.out[start..].chunks_mut(700) {
                run.fill(self.rng.below(4) as u8 * 60);
            }
        } else {
            // Noise with blank runs, in the share that makes the whole game compress as well as
            // the real one.
            for run in self.out[start..].chunks_mut(32) {
                if self.rng.below(100) >= 38 {
                    run.fill_with(|| self.rng.word() as u8);
                }
            }
        }
    }

    /// Appends `count` zeroed values, points the offset word at `at` to them, and returns where
    /// they start.
    fn allocate(&mut self, element: Type<'_>, at: usize, count: usize) -> usize {
        let alignment = element.def().alignment.into();
        let start = self.out.len().next_multiple_of(alignment);
        self.out.resize(start + count * size_of(element), 0);
        self.put_word(at, start - at);
        start
    }

    /// The bits of a scalar of `size` bytes, often at the edge of its range.
    fn odd_bits(&mut self, size: usize) -> u128 {
        let sign_bit = 1_u128 << (8 * size.max(1) - 1);
        match self.rng.below(8) {
            0 => 0,
            1 => self.rng.below(10) as u128,
            2 => sign_bit,
            3 => u128::MAX,
            4 => self.rng.pick(&NON_FINITE_BITS),
            _ => u128::from_le_bytes(self.rng.guid().to_bytes()),
        }
    }

    /// The bits of a scalar as a game has them: many zeros, round numbers and recurring ids.
    fn lifelike_bits(&mut self, ty: Type<'_>) -> u128 {
        let rng = &mut *self.rng;
        if rng.one_in(3) {
            return 0;
        }
        let float = |value: f32| u128::from(value.to_bits());
        let recurring = |rng: &mut Rng| Rng::new(rng.below(4000) as u64);
        match ty.kind() {
            Kind::Bool => 1,
            Kind::Enum => rng.below(ty.resolved().def().values.len()) as u128,
            Kind::Bitmask8 => rng.below(8) as u128,
            Kind::Float32 if rng.one_in(2) => float(f32::from(rng.below(40) as u8) / 4.0),
            Kind::Float32 => float(f32::from(rng.word() as i16) / 97.0),
            Kind::Guid | Kind::ObjectReference => {
                u128::from_le_bytes(recurring(rng).guid().to_bytes())
            }
            Kind::Uint32 if rng.one_in(3) => recurring(rng).word().into(),
            _ => rng.below(300) as u128,
        }
    }
}

fn size_of(ty: Type<'_>) -> usize {
    ty.def().size as usize
}
