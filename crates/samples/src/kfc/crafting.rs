//! Recipes, registries, knowledge, the crafting menu and templates, under the field names of 1.0.

use gamearc_core::Guid;
use gamearc_kfc_resource::registry::{Builder, Kind, TypeIndex};
use serde_json::{Value, json};

use super::types::byte_enum;
use super::{SWORD, TORCH};

/// The GUID of the workshop in which every sample recipe is crafted.
pub const BENCH: Guid = Guid::from_bytes([0x70; 16]);
/// The GUID of a template with an inventory of 16 slots.
pub const CHEST: Guid = Guid::from_bytes([0x71; 16]);
const LAMP: Guid = Guid::from_bytes([0x72; 16]);
const BUCKETS: usize = 4;

pub(super) fn id_type(types: &mut Builder) -> TypeIndex {
    let word = types.primitive(Kind::Uint32);
    types.structure("keen::Id32", None, &[("value", word)])
}

pub(super) fn id_of(guid: Guid) -> Value {
    json!({"value": guid.hash32()})
}

pub(super) fn add_types(types: &mut Builder) {
    let id = id_type(types);
    add_recipes(types, id);
    add_knowledge(types, id);
    add_menu(types, id);
    add_templates(types);

    let guid = types.primitive(Kind::Guid);
    let text = types.primitive(Kind::BlobString);
    let fields = [
        ("itemRefs", types.array(guid)),
        ("blueprints", types.array(id)),
        ("dbgNames", types.array(text)),
    ];
    types.structure("keen::ItemRegistryResource", None, &fields);
}

fn add_recipes(types: &mut Builder, id: TypeIndex) {
    let word = types.primitive(Kind::Uint32);
    let long = types.primitive(Kind::Sint64);
    let guid = types.primitive(Kind::Guid);
    let fields = [("itemRef", guid), ("item", id), ("count", word)];
    let stack = types.structure("keen::RecipeItemStackResource", None, &fields);
    let input = types.structure("keen::RecipeInputResource", None, &[("itemStack", stack)]);
    let fields = [
        ("knowledgeOrQueryId", id),
        ("compareValue", word),
        (
            "compareOperator",
            byte_enum(types, "keen::CompareOperator", &["GreaterThan", "Equals"]),
        ),
        (
            "type",
            byte_enum(
                types,
                "keen::KnowledgeQueryDataType",
                &["Extern", "SimpleFlag"],
            ),
        ),
        (
            "isExplicitPlayerKnowledgeQuery",
            types.primitive(Kind::Bool),
        ),
    ];
    let query = types.structure("keen::KnowledgeQueryData", None, &fields);
    let fields = [
        ("recipeGuid", guid),
        ("recipeId", id),
        ("workshopGuid", guid),
        ("workshopId", id),
        ("input", types.array(input)),
        ("output", types.array(stack)),
        (
            "craftingDuration",
            types.structure("keen::Duration", None, &[("value", long)]),
        ),
        ("completionRequirementQuery", query),
        ("recipeName", guid),
        ("debugName", types.primitive(Kind::BlobString)),
    ];
    let recipe = types.structure("keen::RecipeInfo", None, &fields);
    let recipes = types.array(recipe);
    types.structure(
        "keen::RecipeRegistryResource",
        None,
        &[("recipes", recipes)],
    );
}

fn add_knowledge(types: &mut Builder, id: TypeIndex) {
    let word = types.primitive(Kind::Uint32);
    let bucket = types.structure(
        "keen::StaticHashMapEntry",
        None,
        &[("start", word), ("count", word)],
    );
    let key = types.structure("keen::KnowledgeId", None, &[("id", id)]);
    let fields = [("id", key), ("expectedFlags", word)];
    let entry = types.structure("keen::PlayerKnowledgeObjectResource", None, &fields);
    let fields = [
        ("entries", types.array(bucket)),
        ("keys", types.array(key)),
        ("values", types.array(entry)),
    ];
    let map = types.structure("keen::PlayerKnowledgeMap", None, &fields);
    types.structure(
        "keen::GameKnowledgeResource",
        None,
        &[("playerKnowledge", map)],
    );
}

fn add_menu(types: &mut Builder, id: TypeIndex) {
    let guid = types.primitive(Kind::Guid);
    let fields = [("recipeSetId", guid), ("entries", types.array(id))];
    let set = types.structure("keen::MenuSet", None, &fields);
    let fields = [("groupId", guid), ("sets", types.array(set))];
    let group = types.structure("keen::MenuGroup", None, &fields);
    let groups = types.array(group);
    let tree = types.structure("keen::MenuTree", None, &[("groups", groups)]);
    let fields = [("workshops", types.array(id)), ("trees", types.array(tree))];
    let recipes = types.structure("keen::MenuRecipes", None, &fields);
    let crafting = types.structure("keen::MenuCrafting", None, &[("recipes", recipes)]);
    let menu = types.structure("keen::Menu", None, &[("crafting", crafting)]);
    types.structure("keen::FbUiBundle", None, &[("menu", menu)]);
}

fn add_templates(types: &mut Builder) {
    let byte = types.primitive(Kind::Uint8);
    let guid = types.primitive(Kind::Guid);
    let base = types.structure("keen::ecs::Component", None, &[]);
    types.structure(
        "keen::ecs::InventorySetup",
        Some(base),
        &[("genericSlotCount", byte)],
    );
    types.structure("keen::ecs::ModelResource", Some(base), &[("model", guid)]);
    let component = types.variant(base);
    let fields = [
        ("name", types.primitive(Kind::BlobString)),
        ("components", types.array(component)),
    ];
    types.structure("keen::ecs::TemplateResource", None, &fields);
    let templates = types.array(guid);
    types.structure(
        "keen::ecs::TemplateCollectionResource",
        None,
        &[("templates", templates)],
    );
}

fn recipe_guid(number: usize) -> Guid {
    let mut bytes = [0x80; 16];
    bytes[..4].copy_from_slice(&(number as u32).to_le_bytes());
    Guid::from_bytes(bytes)
}

/// A `RecipeRegistryResource` with `count` recipes. The first makes a torch and the second a sword,
/// and so on in turn.
pub fn recipe_registry(count: usize) -> Value {
    let stack =
        |item: Guid, count: usize| json!({"itemRef": item, "item": id_of(item), "count": count});
    let recipe = |number: usize| {
        let guid = recipe_guid(number);
        let (name, output, input) = [("Torch", TORCH, SWORD), ("Sword", SWORD, TORCH)][number % 2];
        let suffix = if number < 2 {
            String::new()
        } else {
            format!("_{number}")
        };
        json!({
            "recipeGuid": guid,
            "recipeId": id_of(guid),
            "workshopGuid": BENCH,
            // Not the GUID's hash, as the game's need not be.
            "workshopId": {"value": 7},
            "input": [{"itemStack": stack(input, 2 + number % 7)}],
            "output": [stack(output, 1)],
            "craftingDuration": {"value": 10_000_000_000_u64},
            "completionRequirementQuery": {
                "knowledgeOrQueryId": id_of(guid),
                "compareValue": 2,
                "compareOperator": "Equals",
                "type": "SimpleFlag",
                "isExplicitPlayerKnowledgeQuery": true,
            },
            "recipeName": null,
            "debugName": format!("Recipe_{name}{suffix}"),
        })
    };
    json!({"recipes": (0..count).map(recipe).collect::<Vec<_>>()})
}

pub(super) fn knowledge(mut ids: Vec<u32>, buckets: usize) -> Value {
    let bucket_of = |id: &u32| *id as usize % buckets;
    ids.sort_by_key(bucket_of);
    let bucket = |number| {
        let start = ids.partition_point(|id| bucket_of(id) < number);
        let end = ids.partition_point(|id| bucket_of(id) <= number);
        json!({"start": start, "count": end - start})
    };
    let key = |id: &u32| json!({"id": {"value": id}});
    let value = |id: &u32| json!({"id": key(id), "expectedFlags": id % 100});
    json!({"playerKnowledge": {
        "entries": (0..buckets).map(bucket).collect::<Vec<_>>(),
        "keys": ids.iter().map(key).collect::<Vec<_>>(),
        "values": ids.iter().map(value).collect::<Vec<_>>(),
    }})
}

/// Each resource's type, GUID and fields.
pub(super) fn resources() -> Vec<(&'static str, Guid, Value)> {
    let guid = |byte| Guid::from_bytes([byte; 16]);
    let recipes = [recipe_guid(0), recipe_guid(1)];
    let known = [TORCH, SWORD]
        .into_iter()
        .chain(recipes)
        .map(Guid::hash32)
        .collect();
    let set = json!({"recipeSetId": guid(0x78), "entries": recipes.map(id_of)});
    let tree = json!({"groups": [{"groupId": guid(0x79), "sets": [set]}]});
    let menu = json!({"crafting": {"recipes": {"workshops": [{"value": 7}], "trees": [tree]}}});
    let items =
        json!({"itemRefs": [TORCH, SWORD], "blueprints": [], "dbgNames": ["Torch", "Sword"]});
    let inventory =
        json!({"$type": "keen::ecs::InventorySetup", "$value": {"genericSlotCount": 16}});
    vec![
        ("RecipeRegistryResource", guid(0x73), recipe_registry(2)),
        ("ItemRegistryResource", guid(0x74), items),
        (
            "GameKnowledgeResource",
            guid(0x75),
            knowledge(known, BUCKETS),
        ),
        ("FbUiBundle", guid(0x76), json!({"menu": menu})),
        (
            "TemplateCollectionResource",
            guid(0x77),
            json!({"templates": [CHEST, LAMP]}),
        ),
        (
            "keen::ecs::TemplateResource",
            CHEST,
            json!({"name": "Chest", "components": [inventory]}),
        ),
        (
            "keen::ecs::TemplateResource",
            LAMP,
            json!({"name": "Lamp", "components": []}),
        ),
    ]
}
