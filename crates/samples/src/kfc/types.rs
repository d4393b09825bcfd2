//! Made-up types with the names that the library looks for.
//!
//! A type's index is its place in the order in which it is first made, and the sample executables
//! depend on that.

use gamearc_kfc_resource::Registry;
use gamearc_kfc_resource::registry::{Builder, Kind, TypeIndex};

use super::{crafting, models};

/// Which generation of field names and places the types have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Contents are bare hashes.
    EarlyAccess,
    /// Contents are references, some fields are renamed, and an item has a new first field.
    Release,
}

impl Layout {
    /// Whichever of the two belongs to this layout.
    pub(super) fn pick<T>(self, early_access: T, release: T) -> T {
        match self {
            Self::EarlyAccess => early_access,
            Self::Release => release,
        }
    }
}

/// The types of the sample game.
pub fn registry(layout: Layout) -> Registry {
    let mut types = Builder::new();
    add_item(&mut types, layout, &[]);
    add_assets(&mut types, layout);
    types.finish()
}

/// The types of the sample game with crafting and models.
pub(super) fn crafting_registry() -> Registry {
    let mut types = Builder::new();
    let extra = [
        ("itemId", crafting::id_type(&mut types)),
        ("objectId", types.primitive(Kind::Guid)),
        ("iconModel", types.primitive(Kind::Guid)),
    ];
    add_item(&mut types, Layout::Release, &extra);
    let common = add_assets(&mut types, Layout::Release);
    crafting::add_types(&mut types);
    models::add_types(&mut types, common.content);
    types.finish()
}

/// Adds the types of the text and of a render texture, without the other assets.
pub(super) fn add_text_and_texture(types: &mut Builder) {
    let common = Common::add(types, Layout::Release);
    add_text(types, Layout::Release, &common);
    let fields = [
        ("width", common.short),
        ("height", common.short),
        ("levelCount", common.byte),
        ("format", pixel_format(types)),
        ("content", common.content),
    ];
    types.structure("keen::RenderTextureResource", None, &fields);
}

fn add_assets(types: &mut Builder, layout: Layout) -> Common {
    let common = Common::add(types, layout);
    add_textures(types, layout, &common);
    add_sound(types, layout, &common);
    add_text(types, layout, &common);
    common
}

/// An enum of bytes that count up from 0.
pub(super) fn byte_enum(types: &mut Builder, name: &str, names: &[&str]) -> TypeIndex {
    let byte = types.primitive(Kind::Uint8);
    let values: Vec<_> = names.iter().copied().zip(0..).collect();
    types.enumeration(name, byte, &values)
}

/// Adds `keen::ItemInfo`, which has a field of nearly every kind, and then the fields `extra`.
pub(super) fn add_item(
    types: &mut Builder,
    layout: Layout,
    extra: &[(&str, TypeIndex)],
) -> TypeIndex {
    add_item_like(types, "keen::ItemInfo", layout, extra)
}

/// Adds `keen::Record`, which has the fields of a small item and none of the game's rules.
pub(super) fn add_record(types: &mut Builder) -> TypeIndex {
    add_item_like(types, "keen::Record", Layout::Release, &[])
}

fn add_item_like(
    types: &mut Builder,
    name: &str,
    layout: Layout,
    extra: &[(&str, TypeIndex)],
) -> TypeIndex {
    let flag = types.primitive(Kind::Bool);
    let short = types.primitive(Kind::Uint16);
    let word = types.primitive(Kind::Uint32);
    let float = types.primitive(Kind::Float32);
    let text = types.primitive(Kind::BlobString);
    let guid = types.primitive(Kind::Guid);
    let item = types.declare(name);

    let rarities = ["Common", "Uncommon", "Rare", "Epic", "Legendary"];
    let rarity = byte_enum(types, "keen::ItemRarity", &rarities);
    let trait_bit = byte_enum(types, "keen::ItemTrait", &["Flammable", "Heavy", "Cursed"]);
    let slot = byte_enum(types, "keen::EquipmentSlot", &["None", "Hand", "Head"]);

    let fields = [("x", float), ("y", float), ("z", float)];
    let float3 = types.structure("keen::float3", None, &fields);
    let fields = [("slot", slot), ("twoHanded", flag), ("gripOffset", float3)];
    let equipment = types.structure("keen::EquipmentSetup", None, &fields);
    let fields = [("id", word), ("weight", float)];
    let tag = types.structure("keen::ItemTagWeight", None, &fields);

    let effect = types.structure("keen::Effect", None, &[]);
    let fields = [("radius", float), ("colour", float3)];
    types.structure("keen::Light", Some(effect), &fields);
    let fields = [("amount", word), ("label", text)];
    types.structure("keen::Damage", Some(effect), &fields);
    let any_effect = types.variant(effect);
    let other_item = types.reference(item);

    let mut fields = vec![
        ("maxStackSize", short),
        ("rarity", rarity),
        ("traits", types.bitmask(Kind::Bitmask8, trait_bit)),
        ("name", guid),
        ("equipment", equipment),
        ("tags", types.array(tag)),
        ("effects", types.array(any_effect)),
        ("mainEffect", any_effect),
        ("glow", types.optional(float3)),
        ("levelRange", types.static_array(word, 2)),
        ("exchangeOnBroken", other_item),
        ("debugName", text),
    ];
    if layout == Layout::Release {
        fields.insert(0, ("salvageValue", word));
    }
    fields.extend(extra);
    types.structure(name, None, &fields)
}

/// The types that several kinds of asset use.
struct Common {
    byte: TypeIndex,
    short: TypeIndex,
    word: TypeIndex,
    long: TypeIndex,
    text: TypeIndex,
    hash_key: TypeIndex,
    /// What a resource names a content with.
    content: TypeIndex,
}

impl Common {
    fn add(types: &mut Builder, layout: Layout) -> Self {
        let word = types.primitive(Kind::Uint32);
        let long = types.primitive(Kind::Sint64);
        let fields = ["size", "hash0", "hash1", "hash2"].map(|name| (name, word));
        let hash = types.structure("keen::ContentHash", None, &fields);
        let hash_key = types.structure("keen::HashKey32", None, &[("value", word)]);
        let content = match layout {
            Layout::EarlyAccess => hash,
            Layout::Release => {
                let fields = [
                    ("hash", hash),
                    ("category", hash_key),
                    ("bundleId", word),
                    ("sortKey", long),
                ];
                types.structure("keen::ResourceContentReference", None, &fields)
            }
        };
        Self {
            byte: types.primitive(Kind::Uint8),
            short: types.primitive(Kind::Uint16),
            word,
            long,
            text: types.primitive(Kind::BlobString),
            hash_key,
            content,
        }
    }
}

fn pixel_format(types: &mut Builder) -> TypeIndex {
    let formats = [
        "None",
        "R8_unorm",
        "R8G8B8A8_unorm",
        "BC1_RGB_unorm_block",
        "R32_sfloat",
        "BC5_unorm_block",
        "BC6H_ufloat_block",
        "BC7_srgb_block",
    ];
    byte_enum(types, "keen::PixelFormat", &formats)
}

fn add_textures(types: &mut Builder, layout: Layout, common: &Common) {
    let format = pixel_format(types);
    let fields = [("x", common.word), ("y", common.word)];
    let size = types.structure("keen::uint2", None, &fields);

    let mut fields = vec![
        ("data", common.content),
        ("size", size),
        ("format", format),
        ("levelCount", common.byte),
    ];
    if layout == Layout::Release {
        fields.push(("debugName", common.text));
    }
    types.structure("keen::UiTextureResource", None, &fields);

    let texture_fields = vec![
        ("width", common.short),
        ("height", common.short),
        ("levelCount", common.byte),
        ("format", format),
        ("debugName", common.text),
        (layout.pick("data", "content"), common.content),
    ];
    let image_fields = match layout {
        Layout::EarlyAccess => texture_fields,
        Layout::Release => {
            let range = models::range_type(types);
            let ranges = ("mipChainContentRanges", types.array(range));
            let mut fields = texture_fields.clone();
            fields.push(ranges);
            fields.extend([("depth", common.short), ("layerCount", common.short)]);
            types.structure("keen::RenderTextureResource", None, &fields);

            let mut fields = texture_fields;
            fields.extend([("mipTailContent", common.content), ranges]);
            let texture = types.structure("keen::RenderStreamedTexture", None, &fields);
            vec![("dataOffset", common.word), ("texture", texture)]
        }
    };
    let image = types.structure("keen::RenderMaterialImage", None, &image_fields);
    let images = types.array(image);
    let effect = byte_enum(types, "keen::RenderEffectId", &["Billboard", "Pbr"]);
    let flag = byte_enum(
        types,
        "keen::RenderMaterialFlag",
        &["AlphaTested", "DoubleSided"],
    );
    let fields = [
        ("effectId", effect),
        ("flags", types.bitmask(Kind::Bitmask8, flag)),
        ("data", types.array(common.byte)),
        ("dataTypeSignature", common.hash_key),
        ("images", images),
        ("debugName", common.text),
    ];
    types.structure("keen::RenderMaterialResource", None, &fields);
}

fn add_sound(types: &mut Builder, layout: Layout, common: &Common) {
    let names = [
        "Mono",
        "Stereo",
        "Quadrophonic",
        "FiveDotOne",
        "SevenDotOne",
    ];
    let channels = byte_enum(types, "keen::SoundChannelConfiguration", &names);
    let names = ["Uncompressed", "FramelessQOA"];
    let format = byte_enum(types, "keen::SoundDataFormat", &names);
    let time = types.structure("keen::Time", None, &[("value", common.long)]);
    let fields = [
        ("channelConfiguration", channels),
        ("format", format),
        ("framesPerSecond", common.short),
        ("frameCount", common.word),
        ("duration", time),
        ("data", types.array(common.byte)),
        (layout.pick("dataHash", "streamedData"), common.content),
        ("debugName", common.text),
    ];
    types.structure("keen::SoundResource", None, &fields);
}

fn add_text(types: &mut Builder, layout: Layout, common: &Common) {
    let argument = types.structure("keen::LocaTagArgument", None, &[("id", common.word)]);
    let fields = [
        ("id", common.hash_key),
        ("text", common.text),
        ("arguments", types.array(argument)),
        ("genericArguments", common.word),
    ];
    let tag = types.structure("keen::LocaTagResource", None, &fields);
    let fields = [("tags", types.array(tag))];
    types.structure("keen::LocaTagCollectionResourceData", None, &fields);

    let language_id = byte_enum(types, "keen::LanguageId", &["None", "En_Us", "De_De"]);
    let fields = [
        ("language", language_id),
        (layout.pick("dataHash", "data"), common.content),
    ];
    let language = types.structure("keen::LocaTagCollectionResourceLanguage", None, &fields);
    let fallback = layout.pick("keenglishDataHash", "keenglishData");
    let fields = [
        (fallback, common.content),
        ("languages", types.array(language)),
    ];
    types.structure("keen::LocaTagCollectionResource", None, &fields);
}
