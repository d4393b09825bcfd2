//! Just enough of a glTF reader to check what we write.

use serde_json::Value;

pub struct Glb {
    pub json: Value,
    buffer: Vec<u8>,
}

pub fn index(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

impl Glb {
    pub fn parse(file: &[u8]) -> Self {
        // The file's header takes 12 bytes, and each chunk's 8.
        let json_len = u32::from_le_bytes(*file[12..].first_chunk().unwrap());
        let (json, rest) = file[20..].split_at(json_len as usize);
        Self {
            json: serde_json::from_slice(json).unwrap(),
            buffer: rest.get(8..).unwrap_or_default().to_vec(),
        }
    }

    /// The bytes of an accessor or image.
    pub fn bytes(&self, owner: &Value) -> &[u8] {
        let view = &self.json["bufferViews"][index(&owner["bufferView"])];
        &self.buffer[index(&view["byteOffset"])..][..index(&view["byteLength"])]
    }

    fn words(&self, accessor: &Value) -> impl Iterator<Item = u32> {
        let bytes = self.bytes(&self.json["accessors"][index(accessor)]);
        let (words, _) = bytes.as_chunks();
        words.iter().copied().map(u32::from_le_bytes)
    }

    pub fn floats(&self, accessor: &Value) -> Vec<f32> {
        self.words(accessor).map(f32::from_bits).collect()
    }

    /// A vector attribute at each corner of each triangle.
    pub fn corners(&self, primitive: &Value, accessor: &Value) -> Vec<[f32; 3]> {
        let values = self.floats(accessor);
        let (vectors, _) = values.as_chunks();
        let indices = self.words(&primitive["indices"]);
        indices.map(|index| vectors[index as usize]).collect()
    }

    pub fn primitives(&self) -> &[Value] {
        self.json["meshes"][0]["primitives"].as_array().unwrap()
    }
}
