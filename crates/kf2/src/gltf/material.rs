//! Materials, and the images of their textures.

use std::collections::HashMap;

use gltf_json::extensions::material::{Material as Extensions, Unlit};
use gltf_json::material::{AlphaMode, PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor};
use gltf_json::texture::{Info, MagFilter, MinFilter, Sampler, WrappingMode};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Extras, Index, Material, image};

use super::document::Document;
use super::page;
use crate::error::Result;
use crate::{Blend, Texture, Vram};

const UNLIT: &str = "KHR_materials_unlit";
/// Drawing a page is work even if it then compresses to nothing.
const PAGE_COST: usize = 32 << 10;

/// Everything about a primitive that goes into its material.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Surface {
    pub texture: Option<Texture>,
    pub blend: Option<Blend>,
    pub double_sided: bool,
    pub unlit: bool,
}

impl Surface {
    /// The opacity of what is blended.
    fn alpha(self) -> u8 {
        match self.blend {
            None => 255,
            Some(Blend::AddQuarter) => 64,
            Some(_) => 128,
        }
    }

    /// A corner's colour as glTF's linear factor. On a texture 128 is neutral, and glTF cannot brighten.
    pub fn tint(self, colour: [u8; 3]) -> [f32; 3] {
        let full = if self.texture.is_some() { 128.0 } else { 255.0 };
        colour.map(|channel| match f32::from(channel) / full {
            1.0.. => 1.0,
            dark @ ..0.04045 => dark / 12.92,
            srgb => ((srgb + 0.055) / 1.055).powf(2.4),
        })
    }
}

pub(super) struct Materials<'a> {
    vram: Option<&'a Vram>,
    by_surface: HashMap<Surface, Index<Material>>,
    textures: HashMap<(Texture, u8), Index<gltf_json::Texture>>,
}

impl<'a> Materials<'a> {
    pub fn new(vram: Option<&'a Vram>) -> Self {
        Self {
            vram,
            by_surface: HashMap::new(),
            textures: HashMap::new(),
        }
    }

    pub fn get(&mut self, document: &mut Document, surface: Surface) -> Result<Index<Material>> {
        if let Some(&known) = self.by_surface.get(&surface) {
            return Ok(known);
        }
        let texture = surface.texture.zip(self.vram);
        let texture = texture
            .map(|(texture, vram)| self.texture(document, vram, texture, surface.alpha()))
            .transpose()?;
        let opacity = if texture.is_some() {
            1.0
        } else {
            f32::from(surface.alpha()) / 255.0
        };
        if surface.unlit {
            document.root.extensions_used = vec![UNLIT.to_owned()];
        }
        let info = |index| Info {
            index,
            tex_coord: 0,
            extensions: None,
            extras: Extras::default(),
        };
        let mut extensions = Extensions::default();
        extensions.unlit.get_or_insert(Unlit {});
        let material = document.root.push(Material {
            alpha_mode: Valid(match (surface.blend, texture) {
                (Some(_), _) => AlphaMode::Blend,
                (None, Some(_)) => AlphaMode::Mask,
                (None, None) => AlphaMode::Opaque,
            }),
            double_sided: surface.double_sided,
            pbr_metallic_roughness: PbrMetallicRoughness {
                base_color_factor: PbrBaseColorFactor([1.0, 1.0, 1.0, opacity]),
                base_color_texture: texture.map(info),
                metallic_factor: StrengthFactor(0.0),
                ..PbrMetallicRoughness::default()
            },
            extensions: surface.unlit.then_some(extensions),
            ..Material::default()
        });
        self.by_surface.insert(surface, material);
        Ok(material)
    }

    fn texture(
        &mut self,
        document: &mut Document,
        vram: &Vram,
        texture: Texture,
        alpha: u8,
    ) -> Result<Index<gltf_json::Texture>> {
        if let Some(&known) = self.textures.get(&(texture, alpha)) {
            return Ok(known);
        }
        document.spend(PAGE_COST)?;
        let view = document.view(page::png(vram, texture, alpha)?, None)?;
        let source = document.root.push(gltf_json::Image {
            buffer_view: Some(view),
            mime_type: Some(image::MimeType("image/png".to_owned())),
            name: Some(format!("tsb {:04x} cba {:04x}", texture.tsb, texture.cba)),
            uri: None,
            extensions: None,
            extras: Extras::default(),
        });
        if document.root.samplers.is_empty() {
            document.root.push(Sampler {
                mag_filter: Some(Valid(MagFilter::Nearest)),
                min_filter: Some(Valid(MinFilter::Nearest)),
                wrap_s: Valid(WrappingMode::ClampToEdge),
                wrap_t: Valid(WrappingMode::ClampToEdge),
                ..Sampler::default()
            });
        }
        let (sampler, extras) = (Some(Index::new(0)), Extras::default());
        let index = document.root.push(gltf_json::Texture {
            name: None,
            sampler,
            source,
            extensions: None,
            extras,
        });
        self.textures.insert((texture, alpha), index);
        Ok(index)
    }
}
