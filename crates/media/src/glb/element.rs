//! The values that an accessor can hold.

use gltf_json::Value;
use gltf_json::accessor::{ComponentType, Type};

/// One value of an accessor. This crate alone implements it.
///
/// | type | for |
/// |---|---|
/// | `f32` | key times and morph weights |
/// | `[f32; 2]`, `[f32; 3]` | texture coordinates; positions, normals and colours |
/// | `[f32; 4]` | tangents, joint weights and rotations |
/// | `[f32; 16]` | matrices, column by column |
/// | `[u16; 4]` | joint indices |
pub trait Element: Encode {}

/// The least and the greatest value of each component.
#[derive(Debug)]
pub struct Bounds {
    pub min: Value,
    pub max: Value,
}

/// How an [`Element`] is stored. No other crate can name this trait, which seals that one.
pub trait Encode: Sized {
    const COMPONENT: ComponentType;
    const SHAPE: Type;

    fn put(&self, buffer: &mut Vec<u8>);

    /// The bounds of `values`, which glTF demands of positions and key times.
    fn bounds(values: &[Self]) -> Option<Bounds>;
}

impl Element for f32 {}
impl Element for [f32; 2] {}
impl Element for [f32; 3] {}
impl Element for [f32; 4] {}
impl Element for [f32; 16] {}
impl Element for [u16; 4] {}

impl Encode for f32 {
    const COMPONENT: ComponentType = ComponentType::F32;
    const SHAPE: Type = Type::Scalar;

    fn put(&self, buffer: &mut Vec<u8>) {
        buffer.extend(self.to_le_bytes());
    }

    fn bounds(values: &[Self]) -> Option<Bounds> {
        let (singles, _) = values.as_chunks::<1>();
        float_bounds(singles)
    }
}

impl<const N: usize> Encode for [f32; N] {
    const COMPONENT: ComponentType = ComponentType::F32;
    const SHAPE: Type = match N {
        2 => Type::Vec2,
        3 => Type::Vec3,
        4 => Type::Vec4,
        _ => Type::Mat4,
    };

    fn put(&self, buffer: &mut Vec<u8>) {
        for component in self {
            buffer.extend(component.to_le_bytes());
        }
    }

    fn bounds(values: &[Self]) -> Option<Bounds> {
        float_bounds(values)
    }
}

impl Encode for [u16; 4] {
    const COMPONENT: ComponentType = ComponentType::U16;
    const SHAPE: Type = Type::Vec4;

    fn put(&self, buffer: &mut Vec<u8>) {
        for component in self {
            buffer.extend(component.to_le_bytes());
        }
    }

    fn bounds(_: &[Self]) -> Option<Bounds> {
        None
    }
}

/// Vertex indices. `u32` is not an [`Element`], because glTF allows it only for indices.
impl Encode for u32 {
    const COMPONENT: ComponentType = ComponentType::U32;
    const SHAPE: Type = Type::Scalar;

    fn put(&self, buffer: &mut Vec<u8>) {
        buffer.extend(self.to_le_bytes());
    }

    fn bounds(_: &[Self]) -> Option<Bounds> {
        None
    }
}

fn float_bounds<const N: usize>(values: &[[f32; N]]) -> Option<Bounds> {
    let mut min = *values.first()?;
    let mut max = min;
    for value in &values[1..] {
        for axis in 0..N {
            min[axis] = min[axis].min(value[axis]);
            max[axis] = max[axis].max(value[axis]);
        }
    }
    Some(Bounds {
        min: min.as_slice().into(),
        max: max.as_slice().into(),
    })
}
