//! Materials, and the images of their textures.

use std::collections::HashMap;

use gamearc_media::glb::Document;
use gamearc_media::glb::json::extensions::material::{Material as Extensions, Unlit};
use gamearc_media::glb::json::material::{AlphaMode, PbrBaseColorFactor, StrengthFactor};
use gamearc_media::glb::json::texture::{Info, MagFilter, MinFilter, Sampler, WrappingMode};
use gamearc_media::glb::json::validation::Checked::Valid;
use gamearc_media::glb::json::{self, Extras, Index, Material};

use super::budget::Budget;
use super::page::Page;
use crate::console::picture::{Blend, Texture, Vram};
use crate::error::Result;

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

    /// A corner's colour as glTF's linear factor. On a texture 128 is neutral, and glTF cannot
    /// brighten.
    pub fn tint(self, colour: [u8; 3]) -> [f32; 3] {
        let full = if self.texture.is_some() { 128.0 } else { 255.0 };
        colour.map(|channel| srgb_to_linear(f32::from(channel) / full))
    }
}

/// Undoes sRGB's transfer curve, and stops at 1.
fn srgb_to_linear(srgb: f32) -> f32 {
    if srgb >= 1.0 {
        1.0
    } else if srgb < 0.04045 {
        srgb / 12.92
    } else {
        ((srgb + 0.055) / 1.055).powf(2.4)
    }
}

/// The materials and textures of one document. Each is added once.
pub(super) struct Materials<'a> {
    vram: Option<&'a Vram>,
    by_surface: HashMap<Surface, Index<Material>>,
    textures: HashMap<Page, Index<json::Texture>>,
    sampler: Option<Index<Sampler>>,
}

impl<'a> Materials<'a> {
    pub fn new(vram: Option<&'a Vram>) -> Self {
        Self {
            vram,
            by_surface: HashMap::new(),
            textures: HashMap::new(),
            sampler: None,
        }
    }

    /// The material of `surface`, which is added to the document if it is new.
    pub fn get(
        &mut self,
        document: &mut Document,
        budget: &mut Budget,
        surface: Surface,
    ) -> Result<Index<Material>> {
        if let Some(&known) = self.by_surface.get(&surface) {
            return Ok(known);
        }
        let mut material = Material {
            double_sided: surface.double_sided,
            ..Material::default()
        };
        let pbr = &mut material.pbr_metallic_roughness;
        pbr.metallic_factor = StrengthFactor(0.0);
        if let Some(texture) = surface.texture
            && let Some(vram) = self.vram
        {
            let page = Page {
                texture,
                alpha: surface.alpha(),
            };
            pbr.base_color_texture = Some(Info {
                index: self.texture(document, budget, vram, page)?,
                tex_coord: 0,
                extensions: None,
                extras: Extras::default(),
            });
            material.alpha_mode = Valid(AlphaMode::Mask);
        } else {
            let opacity = f32::from(surface.alpha()) / 255.0;
            pbr.base_color_factor = PbrBaseColorFactor([1.0, 1.0, 1.0, opacity]);
        }
        if surface.blend.is_some() {
            material.alpha_mode = Valid(AlphaMode::Blend);
        }
        if surface.unlit {
            let extensions = material.extensions.insert(Extensions::default());
            extensions.unlit = Some(Unlit {});
            document.root_mut().extensions_used = vec![UNLIT.to_owned()];
        }

        let index = document.root_mut().push(material);
        self.by_surface.insert(surface, index);
        Ok(index)
    }

    /// The texture of `page`, which is drawn and added to the document if it is new.
    fn texture(
        &mut self,
        document: &mut Document,
        budget: &mut Budget,
        vram: &Vram,
        page: Page,
    ) -> Result<Index<json::Texture>> {
        if let Some(&known) = self.textures.get(&page) {
            return Ok(known);
        }
        budget.spend(PAGE_COST)?;
        let png = page.to_png(vram)?;
        budget.spend_on(&png)?;
        if self.sampler.is_none() {
            self.sampler = Some(document.root_mut().push(console_sampler()));
        }
        let name = format!("tsb {:04x} cba {:04x}", page.texture.tsb, page.texture.cba);
        let index = document.texture(&name, &png, self.sampler);
        self.textures.insert(page, index);
        Ok(index)
    }
}

/// A sampler that neither filters nor repeats, like the console.
fn console_sampler() -> Sampler {
    Sampler {
        mag_filter: Some(Valid(MagFilter::Nearest)),
        min_filter: Some(Valid(MinFilter::Nearest)),
        wrap_s: Valid(WrappingMode::ClampToEdge),
        wrap_t: Valid(WrappingMode::ClampToEdge),
        ..Sampler::default()
    }
}
