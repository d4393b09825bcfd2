//! The large game's items, recipes, knowledge, crafting menu and text, and one real texture.

use std::fs;
use std::path::Path;

use gamearc_core::Guid;
use gamearc_kfc_resource::registry::{Builder, Kind};
use serde_json::{Value, json};

use crate::Rng;
use crate::kfc::Layout;
use crate::kfc::crafting::{self, id_of, knowledge, recipe_registry};
use crate::kfc::game::{Writer, item_fields};
use crate::kfc::types::{add_item, add_text_and_texture};

/// The number of types that this module fills, with one resource each.
pub(super) const SINGLE_TYPES: usize = 6;
const WORKSHOPS: usize = 48;
/// With this many groups of fields, an item's struct has about the client's 2,088 bytes.
const SETUPS: usize = 46;

pub(super) fn add_types(types: &mut Builder) {
    let id = crafting::id_type(types);
    let guid = types.primitive(Kind::Guid);
    let float = types.primitive(Kind::Float32);
    let fields = [
        ("isEnabled", types.primitive(Kind::Bool)),
        ("level", types.primitive(Kind::Uint32)),
        ("factors", types.static_array(float, 4)),
        ("effect", guid),
    ];
    let setup = types.structure("keen::ItemSetup", None, &fields);
    let names: Vec<_> = (0..SETUPS).map(setup_name).collect();
    let mut extra = vec![
        ("itemId", id),
        ("objectId", guid),
        ("iconModel", guid),
        ("perkReferences", types.static_array(guid, 5)),
        ("perkIds", types.static_array(id, 5)),
    ];
    extra.extend(names.iter().map(|name| (name.as_str(), setup)));
    add_item(types, Layout::Release, &extra);
    crafting::add_types(types);
    add_text_and_texture(types);
}

fn setup_name(number: usize) -> String {
    format!("setup{number}")
}

/// The fields of the item `Item_<number>`.
pub(super) fn item(guid: Guid, number: usize, rng: &mut Rng) -> Value {
    let [mut item, _] = item_fields();
    item["debugName"] = json!(format!("Item_{number}"));
    item["name"] = json!(name_tag(number));
    item["objectId"] = json!(guid);
    item["itemId"] = id_of(guid);
    item["maxStackSize"] = json!([1, 50, 500][number % 3]);
    item["perkReferences"] = json!(vec![Guid::NIL; 5]);
    item["perkIds"] = vec![json!({"value": 0}); 5].into();
    let tags = (0..rng.below(190)).map(|id| json!({"id": id, "weight": rng.below(4)}));
    item["tags"] = tags.collect();
    for number in 0..SETUPS {
        let is_enabled = rng.one_in(5);
        item[setup_name(number)] = json!({
            "isEnabled": is_enabled,
            "level": if is_enabled { rng.below(50) } else { 0 },
            "factors": [1.0, 0.0, 0.0, 0.5],
            "effect": is_enabled.then(|| rng.guid()),
        });
    }
    item
}

fn name_tag(number: usize) -> Guid {
    Guid::from_name(&format!("name {number}"))
}

/// Adds what belongs to the `items`, in `tenths` of the client's counts.
pub(super) fn add_resources(game: &mut Writer, items: &[Guid], tenths: usize) {
    let guid = |byte| Guid::from_bytes([byte; 16]);
    let stack = |number: usize| {
        let item = items[number % items.len()];
        json!({"itemRef": item, "item": id_of(item), "count": 1 + number % 9})
    };
    let workshop = |number: usize| Guid::from_name(&format!("workshop {number}"));
    let mut registry = recipe_registry(200 * tenths);
    let mut known: Vec<_> = items.iter().map(|item| item.hash32()).collect();
    let mut menus = vec![Vec::new(); WORKSHOPS];
    for (number, recipe) in registry["recipes"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .enumerate()
    {
        let inputs = (1..4).map(|input| json!({"itemStack": stack(number * 7 + input)}));
        recipe["input"] = inputs.collect();
        recipe["output"] = json!([stack(number)]);
        recipe["debugName"] = json!(format!("Recipe_{number}"));
        recipe["workshopGuid"] = json!(workshop(number % WORKSHOPS));
        recipe["workshopId"] = id_of(workshop(number % WORKSHOPS));
        known.push(recipe["recipeId"]["value"].as_u64().unwrap() as u32);
        menus[number % WORKSHOPS].push(recipe["recipeId"].clone());
    }
    game.add("RecipeRegistryResource", guid(0x73), registry);

    let names: Vec<_> = (0..items.len())
        .map(|number| format!("Item_{number}"))
        .collect();
    let registry = json!({"itemRefs": items, "blueprints": [], "dbgNames": names});
    game.add("ItemRegistryResource", guid(0x74), registry);
    let buckets = (1600 * tenths).next_power_of_two();
    game.add(
        "GameKnowledgeResource",
        guid(0x75),
        knowledge(known, buckets),
    );

    let tree = |entries: Vec<Value>| {
        let set = json!({"recipeSetId": guid(0x78), "entries": entries});
        json!({"groups": [{"groupId": guid(0x79), "sets": [set]}]})
    };
    let recipes = json!({
        "workshops": (0..WORKSHOPS).map(workshop).map(id_of).collect::<Value>(),
        "trees": menus.into_iter().map(tree).collect::<Value>(),
    });
    game.add(
        "FbUiBundle",
        guid(0x76),
        json!({"menu": {"crafting": {"recipes": recipes}}}),
    );

    let content = game.content(&[0x40; 16]);
    let texture = json!({"width": 4, "height": 4, "levelCount": 1, "format": "BC7_srgb_block", "content": content});
    game.add("RenderTextureResource", guid(0x7a), texture);

    let sentence = "A line of text that is about as long as the description of an item.";
    let texts: Vec<_> = (0..2500 * tenths)
        .map(|number| (name_tag(number), sentence))
        .collect();
    game.languages([&texts, &texts[1..], &texts[2..]]);
}

/// Writes `count` mods for the client-sized game into `folder`. Each adds `items` named items and a
/// recipe for each, with one document for every item and recipe.
pub fn write_adding_mods(folder: &Path, count: usize, items: usize) {
    for number in 0..count * items {
        let folder = folder.join(format!("mod{:02}", number / items));
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("mod.json"), "{}").unwrap();
        let guid = Guid::from_name(&format!("new item {number}"));
        let item = json!({
            "$type": "ItemInfo",
            "$from": {"debugName": format!("Item_{}", number * 7 % 4262)},
            "$guid": guid,
            "debugName": format!("NewItem_{number}"),
            "name": {"$text": format!("New item {number}")},
        });
        let step = json!({
            "$from": {"debugName": format!("Recipe_{}", number * 7 % 2000)},
            "recipeGuid": Guid::from_name(&format!("new recipe {number}")),
            "debugName": format!("NewRecipe_{number}"),
            "output": {"$edit": [{"$index": 0, "itemRef": guid}]},
        });
        let recipe = json!({"$type": "RecipeRegistryResource", "recipes": {"$edit": [step]}});
        for (kind, document) in [("item", item), ("recipe", recipe)] {
            let file = folder.join(format!("{number:04}-{kind}.json"));
            fs::write(file, document.to_string()).unwrap();
        }
    }
}
