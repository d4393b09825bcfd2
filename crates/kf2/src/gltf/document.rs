//! The JSON and the one buffer of a `.glb` file.

use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Buffer, Extras, Index, Root, Value};
use zerocopy::little_endian::U32;
use zerocopy::{Immutable, IntoBytes};

use crate::error::{Error, Result, count_u32};
use crate::raw;

/// What the JSON that describes a view and its accessor takes, roughly.
const VIEW_OVERHEAD: usize = 256;

#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct FileHeader {
    signature: [u8; 4],
    version: U32,
    len: U32,
}

#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct ChunkHeader {
    len: U32,
    kind: [u8; 4],
}

pub(super) struct Document {
    pub root: Root,
    buffer: Vec<u8>,
    spent: usize,
    limit: usize,
}

impl Document {
    pub fn new(limit: usize) -> Self {
        let mut root = Root::default();
        root.asset.generator = Some("gamearc".to_owned());
        Self {
            root,
            buffer: Vec::new(),
            spent: 0,
            limit,
        }
    }

    /// Counts output, or work in proportion, before it is done.
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent > self.limit {
            return Err(Error::too_many(
                "bytes for this model's glTF export",
                self.spent,
                self.limit,
            ));
        }
        Ok(())
    }

    pub fn view(
        &mut self,
        bytes: impl IntoIterator<Item = u8>,
        target: Option<Target>,
    ) -> Result<Index<View>> {
        let start = self.buffer.len();
        self.buffer.extend(bytes);
        let len = self.buffer.len() - start;
        raw::pad(&mut self.buffer, 4);
        self.spend(len + VIEW_OVERHEAD)?;
        Ok(self.root.push(View {
            buffer: Index::new(0),
            byte_length: len.into(),
            byte_offset: Some(start.into()),
            byte_stride: None,
            name: None,
            target: target.map(Valid),
            extensions: None,
            extras: Extras::default(),
        }))
    }

    pub fn attribute<const N: usize>(
        &mut self,
        values: impl Iterator<Item = [f32; N]>,
    ) -> Result<Index<Accessor>> {
        self.floats(&values.collect::<Vec<_>>(), Some(Target::ArrayBuffer))
    }

    /// Scalars or vectors, with the bounds that positions and times must have.
    pub fn floats<const N: usize>(
        &mut self,
        values: &[[f32; N]],
        target: Option<Target>,
    ) -> Result<Index<Accessor>> {
        let view = self.view(
            values
                .as_flattened()
                .iter()
                .flat_map(|value| value.to_le_bytes()),
            target,
        )?;
        let bound = |pick: fn(f32, f32) -> f32| {
            let axes =
                (0..N).filter_map(|axis| values.iter().map(|value| value[axis]).reduce(pick));
            Some(axes.collect::<Value>())
        };
        let shape = [Type::Scalar, Type::Vec2, Type::Vec3][N - 1];
        let plain = accessor(view, values.len(), ComponentType::F32, shape);
        Ok(self.root.push(Accessor {
            min: bound(f32::min),
            max: bound(f32::max),
            ..plain
        }))
    }

    pub fn indices(&mut self, indices: &[u32]) -> Result<Index<Accessor>> {
        let view = self.view(
            indices.iter().flat_map(|index| index.to_le_bytes()),
            Some(Target::ElementArrayBuffer),
        )?;
        Ok(self.root.push(accessor(
            view,
            indices.len(),
            ComponentType::U32,
            Type::Scalar,
        )))
    }

    pub fn into_glb(mut self) -> Result<Vec<u8>> {
        if !self.buffer.is_empty() {
            let byte_length = self.buffer.len().into();
            self.root.push(Buffer {
                byte_length,
                name: None,
                uri: None,
                extensions: None,
                extras: Extras::default(),
            });
        }
        // Serialising fails only on a map key that is no string, and the schema has none.
        let mut json = self.root.to_vec().unwrap_or_default();
        json.resize(json.len().next_multiple_of(4), b' ');
        let chunks = [(*b"JSON", json), (*b"BIN\0", self.buffer)];
        let chunks = chunks.iter().filter(|(_, data)| !data.is_empty());
        let len = chunks
            .clone()
            .map(|(_, data)| size_of::<ChunkHeader>() + data.len())
            .sum::<usize>();
        let len = count_u32("bytes for a .glb file", size_of::<FileHeader>() + len)?;
        let mut file = FileHeader {
            signature: *b"glTF",
            version: 2.into(),
            len: len.into(),
        }
        .as_bytes()
        .to_vec();
        for (kind, data) in chunks {
            file.extend(
                ChunkHeader {
                    len: (data.len() as u32).into(),
                    kind: *kind,
                }
                .as_bytes(),
            );
            file.extend(data);
        }
        Ok(file)
    }
}

fn accessor(view: Index<View>, count: usize, component: ComponentType, shape: Type) -> Accessor {
    Accessor {
        buffer_view: Some(view),
        byte_offset: None,
        count: count.into(),
        component_type: Valid(GenericComponentType(component)),
        type_: Valid(shape),
        min: None,
        max: None,
        name: None,
        normalized: false,
        sparse: None,
        extensions: None,
        extras: Extras::default(),
    }
}
