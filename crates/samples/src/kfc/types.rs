//! Made-up types with the names that the library looks for.

use gamearc_kfc_resource::Registry;
use gamearc_kfc_resource::registry::{Builder, Kind, TypeIndex};

/// Which generation of field names and places the types have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Contents are bare hashes.
    EarlyAccess,
    /// Contents are references, some fields are renamed, and an item has gained a field before its others.
    Release,
}

/// The types of the sample game.
pub fn registry(layout: Layout) -> Registry {
    let mut types = Builder::new();
    add_item(&mut types, layout);
    add_assets(&mut types, layout);
    types.finish()
}

/// An enum of bytes that count up from 0.
pub(super) fn counting(types: &mut Builder, name: &str, names: &[&str]) -> TypeIndex {
    let byte = types.primitive(Kind::Uint8);
    types.enumeration(
        name,
        byte,
        &names.iter().copied().zip(0..).collect::<Vec<_>>(),
    )
}

pub(super) fn add_item(types: &mut Builder, layout: Layout) -> TypeIndex {
    let [flag, short, word, float, text, guid] = [
        Kind::Bool,
        Kind::Uint16,
        Kind::Uint32,
        Kind::Float32,
        Kind::BlobString,
        Kind::Guid,
    ]
    .map(|kind| types.primitive(kind));
    let item = types.declare("keen::ItemInfo");
    let rarity = counting(
        types,
        "keen::ItemRarity",
        &["Common", "Uncommon", "Rare", "Epic", "Legendary"],
    );
    let trait_bit = counting(types, "keen::ItemTrait", &["Flammable", "Heavy", "Cursed"]);
    let slot = counting(types, "keen::EquipmentSlot", &["None", "Hand", "Head"]);
    let float3 = types.structure(
        "keen::float3",
        None,
        &[("x", float), ("y", float), ("z", float)],
    );
    let equipment = types.structure(
        "keen::EquipmentSetup",
        None,
        &[("slot", slot), ("twoHanded", flag), ("gripOffset", float3)],
    );
    let tag = types.structure(
        "keen::ItemTagWeight",
        None,
        &[("id", word), ("weight", float)],
    );
    let effect = types.structure("keen::Effect", None, &[]);
    types.structure(
        "keen::Light",
        Some(effect),
        &[("radius", float), ("colour", float3)],
    );
    types.structure(
        "keen::Damage",
        Some(effect),
        &[("amount", word), ("label", text)],
    );
    let (any_effect, other_item) = (types.variant(effect), types.reference(item));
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
    types.structure("keen::ItemInfo", None, &fields)
}

fn add_assets(types: &mut Builder, layout: Layout) {
    let [byte, short, word, long, text] = [
        Kind::Uint8,
        Kind::Uint16,
        Kind::Uint32,
        Kind::Sint64,
        Kind::BlobString,
    ]
    .map(|kind| types.primitive(kind));
    let is_release = layout == Layout::Release;
    let pick = |early, release| if is_release { release } else { early };
    let hash = types.structure(
        "keen::ContentHash",
        None,
        &[
            ("size", word),
            ("hash0", word),
            ("hash1", word),
            ("hash2", word),
        ],
    );
    let key = types.structure("keen::HashKey32", None, &[("value", word)]);
    let reference = [
        ("hash", hash),
        ("category", key),
        ("bundleId", word),
        ("sortKey", long),
    ];
    let content = if is_release {
        types.structure("keen::ResourceContentReference", None, &reference)
    } else {
        hash
    };

    let format = counting(
        types,
        "keen::PixelFormat",
        &[
            "None",
            "R8_unorm",
            "R8G8B8A8_unorm",
            "BC1_RGB_unorm_block",
            "R32_sfloat",
        ],
    );
    let size = types.structure("keen::uint2", None, &[("x", word), ("y", word)]);
    let ui = [
        ("data", content),
        ("size", size),
        ("format", format),
        ("levelCount", byte),
        ("debugName", text),
    ];
    types.structure(
        "keen::UiTextureResource",
        None,
        &ui[..4 + usize::from(is_release)],
    );
    let common = [
        ("width", short),
        ("height", short),
        ("levelCount", byte),
        ("format", format),
        ("debugName", text),
        (pick("data", "content"), content),
    ];
    let image = if is_release {
        types.structure(
            "keen::RenderTextureResource",
            None,
            &[&common[..], &[("depth", short), ("layerCount", short)]].concat(),
        );
        let texture = types.structure(
            "keen::RenderStreamedTexture",
            None,
            &[&common[..], &[("mipTailContent", content)]].concat(),
        );
        types.structure("keen::RenderMaterialImage", None, &[("texture", texture)])
    } else {
        types.structure("keen::RenderMaterialImage", None, &common)
    };
    let images = types.array(image);
    types.structure("keen::RenderMaterialResource", None, &[("images", images)]);

    let sound = [
        (
            "channelConfiguration",
            counting(
                types,
                "keen::SoundChannelConfiguration",
                &[
                    "Mono",
                    "Stereo",
                    "Quadrophonic",
                    "FiveDotOne",
                    "SevenDotOne",
                ],
            ),
        ),
        (
            "format",
            counting(
                types,
                "keen::SoundDataFormat",
                &["Uncompressed", "FramelessQOA"],
            ),
        ),
        ("framesPerSecond", short),
        ("frameCount", word),
        (
            "duration",
            types.structure("keen::Time", None, &[("value", long)]),
        ),
        ("data", types.array(byte)),
        (pick("dataHash", "streamedData"), content),
        ("debugName", text),
    ];
    types.structure("keen::SoundResource", None, &sound);

    let argument = types.structure("keen::LocaTagArgument", None, &[("id", word)]);
    let tag = [
        ("id", key),
        ("text", text),
        ("arguments", types.array(argument)),
        ("genericArguments", word),
    ];
    let tag = types.structure("keen::LocaTagResource", None, &tag);
    let tags = types.array(tag);
    types.structure(
        "keen::LocaTagCollectionResourceData",
        None,
        &[("tags", tags)],
    );
    let language = [
        (
            "language",
            counting(types, "keen::LanguageId", &["None", "En_Us", "De_De"]),
        ),
        (pick("dataHash", "data"), content),
    ];
    let language = types.structure("keen::LocaTagCollectionResourceLanguage", None, &language);
    let collection = [
        (pick("keenglishDataHash", "keenglishData"), content),
        ("languages", types.array(language)),
    ];
    types.structure("keen::LocaTagCollectionResource", None, &collection);
}
