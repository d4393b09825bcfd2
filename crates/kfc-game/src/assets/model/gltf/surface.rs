//! What a `RenderMaterialResource` says about a surface.

use gamearc_core::{Guid, ResourceId};
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Type, View};

use crate::assets::debug_name;
use crate::error::about;
use crate::rules::types::MATERIAL;
use crate::{Error, Game, Texture};

const PARAMETERS: &str = "keen::PbrRfxRenderMaterial";
const PARAMETER_FLAGS: &str = "keen::PbrRfxRenderMaterialFlag";
/// The bit of `SampleAo` in 1.0, for types that lack the enum.
const OCCLUSION_BIT: u64 = 3;

/// What an image is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Albedo,
    Normal,
    /// Metal, roughness and occlusion.
    Parameters,
    Emission,
}

/// Each role, the field of the parameters that its image fills, and the end of that image's name.
const ROLES: [(Role, &str, &str); 4] = [
    (Role::Albedo, "albedoMap", "albedo_map_0"),
    (Role::Normal, "normalMap", "normal_map_0"),
    (Role::Parameters, "materialParamsMap", "material_map_0"),
    (Role::Emission, "emissiveMap", "emissive_map_0"),
];

/// What the block of parameters decides.
#[derive(Clone, Copy)]
pub(super) struct Parameters {
    pub(super) uv_scale: [f32; 2],
    /// Whether the vertex colours multiply the albedo.
    pub(super) is_tinted: bool,
    pub(super) has_occlusion: bool,
    pub(super) emission: f32,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            uv_scale: [1.0; 2],
            is_tinted: false,
            has_occlusion: false,
            emission: 1.0,
        }
    }
}

impl Parameters {
    fn parse(block: View<'_>) -> Result<Self, Error> {
        let float = |path| -> Result<f32, Error> { Ok(block.get(path)?.deserialize()?) };
        let flag_type = block.ty().registry().find(PARAMETER_FLAGS);
        let flag_values = flag_type.map(|ty| &ty.def().values[..]).unwrap_or_default();
        let named = flag_values.iter().find(|flag| flag.name == "SampleAo");
        let occlusion_bit = named.map_or(OCCLUSION_BIT, |flag| flag.value).min(63);
        let tint_channel = block.field("multiplyAlbedoVertexColorChannelSwizzle")?;
        Ok(Self {
            uv_scale: [
                float("texCoordScaling[0].x")?,
                float("texCoordScaling[0].y")?,
            ],
            is_tinted: tint_channel.as_u64()? == 0,
            has_occlusion: (block.field("flags")?.as_u64()? >> occlusion_bit) & 1 == 1,
            emission: float("emissiveMapShaderData[0].intensity")?,
        })
    }
}

#[derive(Default)]
pub(super) struct Surface<'g> {
    pub(super) name: String,
    pub(super) is_masked: bool,
    pub(super) is_double_sided: bool,
    pub(super) parameters: Parameters,
    pub(super) images: Vec<(Role, Texture<'g>)>,
    /// What of it is not understood, and why.
    pub(super) gaps: Vec<(&'static str, String)>,
}

impl<'g> Surface<'g> {
    pub(super) fn load(game: &'g Game, guid: Guid) -> Result<Self, Error> {
        let id = ResourceId::new(guid, MATERIAL, 0);
        about(id, || Self::parse(game, id, game.resource(&id)?.view()?))
    }

    fn parse(game: &'g Game, id: ResourceId, material: View<'_>) -> Result<Self, Error> {
        let flags = material.field("flags")?.content()?;
        let has = |name| matches!(flags, Data::Flags(flags) if flags.contains(name));
        let mut surface = Self {
            name: debug_name(material),
            is_masked: has("AlphaTested") || has("HashedAlpha"),
            is_double_sided: has("DoubleSided"),
            ..Self::default()
        };
        let effect = material.field("effectId")?.as_str()?;
        if effect != "Pbr" {
            surface.gaps.push((
                "images",
                format!("its effect is `{effect}`, and only `Pbr` is supported"),
            ));
            return Ok(surface);
        }

        let data = material.field("data")?.as_bytes()?;
        let block_type = parameter_type(game, material)?;
        if let Some(ty) = block_type {
            match Parameters::parse(ty.view(data)?) {
                Ok(parameters) => surface.parameters = parameters,
                Err(cause) => surface.gaps.push(("parameters", cause.to_string())),
            }
        } else if !data.is_empty() {
            let reason = format!("they do not have the layout of `{PARAMETERS}`");
            surface.gaps.push(("parameters", reason));
        }

        let images = material.field("images")?;
        for texture in crate::assets::texture::parse_textures(game, id, material)? {
            let image = images.element(texture.image_index().unwrap_or_default())?;
            if let Some(role) = role(image, &texture, block_type)?
                && !surface.images.iter().any(|(taken, _)| *taken == role)
            {
                surface.images.push((role, texture));
            }
        }
        if surface.images.is_empty() {
            surface.gaps.push((
                "images",
                "the purpose of its images is not known".to_owned(),
            ));
        }
        Ok(surface)
    }
}

/// The type of the material's `data`, if that is the block of PBR parameters.
fn parameter_type<'g>(game: &'g Game, material: View<'_>) -> Result<Option<Type<'g>>, Error> {
    let signature = material.get("dataTypeSignature.value")?.as_u64()?;
    let ty = game.registry.find(PARAMETERS).ok();
    Ok(ty.filter(|ty| u64::from(ty.def().internal_hash) == signature))
}

/// In 1.0 an image has the offset of the field that it fills. Otherwise its name gives the role.
fn role(
    image: View<'_>,
    texture: &Texture<'_>,
    block_type: Option<Type<'_>>,
) -> Result<Option<Role>, Error> {
    let mut roles = ROLES.into_iter();
    let found = match block_type {
        Some(ty) if image.field("texture").is_ok() => {
            let offset: usize = image.field("dataOffset")?.deserialize()?;
            roles.find(|(_, name, _)| ty.field(name).is_ok_and(|field| field.offset == offset))
        }
        _ => roles.find(|(_, _, ending)| texture.name().ends_with(ending)),
    };
    Ok(found.map(|(role, ..)| role))
}
