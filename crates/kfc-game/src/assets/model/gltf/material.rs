//! Surfaces as glTF materials, with their images converted.

use std::collections::HashMap;

use gamearc_core::Guid;
use gamearc_media::glb::json::extensions::material::{EmissiveStrength, EmissiveStrengthFactor};
use gamearc_media::glb::json::material::{
    AlphaMode, EmissiveFactor, NormalTexture, OcclusionTexture, StrengthFactor,
};
use gamearc_media::glb::json::texture::Info;
use gamearc_media::glb::json::validation::Checked::Valid;
use gamearc_media::glb::json::{self, Extras, Index, Material};
use gamearc_media::texture::Format;
use gamearc_media::texture::channel::{from_signed, normal_z, to_signed, to_srgb};

use super::Output;
use super::surface::{Role, Surface};
use crate::assets::texture::Storage;
use crate::{Error, Game, Mesh, Texture};

const EMISSIVE_STRENGTH: &str = "KHR_materials_emissive_strength";

/// A material of the file, and what it asks of the vertices that use it.
#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub(super) index: Index<Material>,
    pub(super) uv_scale: [f32; 2],
    pub(super) is_tinted: bool,
}

/// A material of the game as one kind of mesh uses it. glTF allows no image without coordinates.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Usage {
    material: Guid,
    has_uvs: bool,
    has_tangents: bool,
}

/// The materials and images that are in the file already.
pub(super) struct Materials<'g> {
    game: &'g Game,
    bindings: HashMap<Usage, Binding>,
    textures: HashMap<(Role, Storage), Index<json::Texture>>,
}

impl<'g> Materials<'g> {
    pub(super) fn new(game: &'g Game) -> Self {
        Self {
            game,
            bindings: HashMap::new(),
            textures: HashMap::new(),
        }
    }

    pub(super) fn add(&mut self, material: Guid, mesh: &Mesh, output: &mut Output) -> Binding {
        let usage = Usage {
            material,
            has_uvs: !mesh.uvs().is_empty(),
            has_tangents: !mesh.tangents().is_empty(),
        };
        if let Some(&binding) = self.bindings.get(&usage) {
            return binding;
        }
        let surface = Surface::load(self.game, material).unwrap_or_else(|cause| {
            output.leave_out("a material", cause);
            Surface::default()
        });
        for (part, reason) in &surface.gaps {
            output.leave_out(format!("the {part} of the material {material}"), reason);
        }
        let converted = self.convert(&surface, usage, output);
        let binding = Binding {
            index: output.document.root_mut().push(converted),
            uv_scale: surface.parameters.uv_scale,
            is_tinted: surface.parameters.is_tinted,
        };
        self.bindings.insert(usage, binding);
        binding
    }

    fn convert(&mut self, surface: &Surface<'_>, usage: Usage, output: &mut Output) -> Material {
        let mut material = Material {
            name: Some(surface.name.clone()),
            double_sided: surface.is_double_sided,
            ..Material::default()
        };
        if surface.is_masked {
            material.alpha_mode = Valid(AlphaMode::Mask);
        }
        // glTF's default is pure metal, which is right only as the factor of an image.
        material.pbr_metallic_roughness.metallic_factor = StrengthFactor(0.0);
        for (role, texture) in &surface.images {
            if !usage.has_uvs || (*role == Role::Normal && !usage.has_tangents) {
                continue;
            }
            match self.texture(*role, texture, output) {
                Ok(index) => attach(&mut material, *role, index, surface),
                Err(cause) => output.leave_out(format!("the image {}", texture.name()), cause),
            }
        }
        if material.extensions.is_some() {
            output.document.root_mut().extensions_used = vec![EMISSIVE_STRENGTH.to_owned()];
        }
        material
    }

    fn texture(
        &mut self,
        role: Role,
        texture: &Texture<'_>,
        output: &mut Output,
    ) -> Result<Index<json::Texture>, Error> {
        let key = (role, texture.storage.clone());
        if let Some(&index) = self.textures.get(&key) {
            return Ok(index);
        }
        let png = to_png(role, texture)?;
        let index = output.document.texture(texture.name(), &png, None);
        self.textures.insert(key, index);
        Ok(index)
    }
}

/// The largest level, with its channels as glTF wants them for this role.
fn to_png(role: Role, texture: &Texture<'_>) -> Result<Vec<u8>, Error> {
    let mut picture = texture.to_image()?;
    let pixels = picture.pixels_mut();
    match role {
        Role::Albedo | Role::Emission if Format::decodes_to_srgb(texture.format()) => {}
        Role::Albedo | Role::Emission => {
            let curve: [u8; 256] =
                std::array::from_fn(|byte| to_srgb(f32::from(byte as u8) / 255.0));
            for channel in pixels.iter_mut().flat_map(|pixel| &mut pixel[..3]) {
                *channel = curve[usize::from(*channel)];
            }
        }
        Role::Normal => {
            for [red, green, blue, _] in pixels {
                *blue = to_signed(normal_z(from_signed(*red), from_signed(*green)));
            }
        }
        // The game has metal in red and occlusion in blue, and glTF the reverse.
        Role::Parameters => {
            for pixel in pixels {
                pixel.swap(0, 2);
            }
        }
    }
    Ok(picture.to_png()?)
}

fn attach(material: &mut Material, role: Role, index: Index<json::Texture>, surface: &Surface<'_>) {
    let info = Some(Info {
        index,
        tex_coord: 0,
        extensions: None,
        extras: Extras::default(),
    });
    let pbr = &mut material.pbr_metallic_roughness;
    match role {
        Role::Albedo => pbr.base_color_texture = info,
        Role::Normal => {
            material.normal_texture = Some(NormalTexture {
                index,
                scale: 1.0,
                tex_coord: 0,
                extensions: None,
                extras: Extras::default(),
            });
        }
        Role::Parameters => {
            pbr.metallic_roughness_texture = info;
            pbr.metallic_factor = StrengthFactor(1.0);
            if surface.parameters.has_occlusion {
                material.occlusion_texture = Some(OcclusionTexture {
                    index,
                    strength: StrengthFactor(1.0),
                    tex_coord: 0,
                    extensions: None,
                    extras: Extras::default(),
                });
            }
        }
        Role::Emission => {
            material.emissive_texture = info;
            set_emission(material, surface.parameters.emission);
        }
    }
}

/// glTF's own factor ends at 1, and an extension has the rest.
fn set_emission(material: &mut Material, intensity: f32) {
    if !intensity.is_finite() {
        return;
    }
    material.emissive_factor = EmissiveFactor([intensity.clamp(0.0, 1.0); 3]);
    if intensity > 1.0 {
        let extensions = material.extensions.get_or_insert_default();
        extensions.emissive_strength = Some(EmissiveStrength {
            emissive_strength: EmissiveStrengthFactor(intensity),
        });
    }
}
