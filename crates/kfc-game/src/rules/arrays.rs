//! The table of arrays: what identifies their elements, and what their order must be.
//!
//! To add a key or an order, add a row to [`ARRAYS`].

use gamearc_kfc_resource::Type;

use super::id_pairs::ANY;
use crate::query::shape::derives_from;

/// As a key: the element itself, or for a variant the type that it holds.
pub(crate) const ITSELF: &str = "";

pub(crate) struct ArrayRule {
    /// The short name of the struct that has the array or of one of its bases, or [`ANY`].
    owner: &'static str,
    field: &'static str,
    /// The paths within an element that identify it, the best first. A key is used only where its
    /// value is unique in the array. Without one, an element goes by its position.
    pub(crate) keys: &'static [&'static str],
    pub(super) order: Order,
    pub(super) repeats: Repeats,
    /// The most elements that the game has room for.
    pub(super) most: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Free,
    /// Sorted by the number at this path within each element.
    Ascending(&'static str),
    Descending(&'static str),
    /// Something else refers to the elements by position, so they can only be appended to.
    Fixed,
    /// The elements belong by position to those of this other array.
    Parallel(&'static str),
    /// This hash map leads from the first key of each element to its position.
    IndexedBy(&'static str),
}

/// What it means if two elements have the same first key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repeats {
    Allowed,
    Warned,
    /// It is a fault, as is the id 0.
    Refused,
}

const fn array(
    owner: &'static str,
    field: &'static str,
    keys: &'static [&'static str],
) -> ArrayRule {
    ArrayRule {
        owner,
        field,
        keys,
        order: Order::Free,
        repeats: Repeats::Allowed,
        most: usize::MAX,
    }
}

impl ArrayRule {
    const fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    const fn repeats(self, repeats: Repeats) -> Self {
        Self { repeats, ..self }
    }

    const fn most(self, most: usize) -> Self {
        Self { most, ..self }
    }
}

/// The first row that fits an array applies to it.
#[rustfmt::skip]
static ARRAYS: &[ArrayRule] = {
    use Order::{Ascending, Descending, Fixed, IndexedBy, Parallel};
    use Repeats::{Warned, Refused};
    &[
        array("RecipeRegistryResource", "recipes", &["recipeGuid", "recipeId"]),
        array("RecipeRegistryResource", "inputCategories", &["inputCategoryId"]).order(Fixed),
        array("RecipeInputCategory", "items", &["itemId"]).order(Fixed),
        array("RecipeInfo", "input", &[]),
        array("RecipeInfo", "output", &[]),
        array(ANY, "itemRefs", &[ITSELF]).order(Parallel("dbgNames")).repeats(Warned),
        array("ItemRegistryResource", "itemTags", &["tagGuid"]),
        array("ItemRegistryResource", "weaponCategories", &["guid"]),
        array("ItemInfo", "sequences", &["sequence"]),
        array("Configurations", "simple", &["configId"]),
        array("Configurations", "scaled", &["configId"]),
        array(ANY, "uiValues", &["locaId"]),
        array("TemplateResource", "components", &[ITSELF]).repeats(Warned),
        array("ActorSequenceResource", "subSequences", &["sourceSubSequenceId", "name"]),
        array("SequenceResource", "events", &[]).order(Ascending("time.value")),
        array("ActorSubSequenceResource", "events", &[]).order(Ascending("time.value")),
        array("BuffTypeCollectionResource", "buffs", &["buffTypeId"])
            .order(IndexedBy("buffMap")).repeats(Refused),
        array("MapMarkerRegistryResource", "mapMarkers", &["markerId"]),
        array("SkillTreeResource", "nodes", &["id"]).repeats(Warned).most(256),
        array("SkillTreeResource", "links", &["id"]).repeats(Warned),
        array("SkillTreeNode", "incomingLinks", &[ITSELF]),
        array("SkillTreeNode", "outgoingLinks", &[ITSELF]),
        array("LootableItemsResource", "items", &["itemId"]),
        array("LootableItemsResource", "globalRarityDropRates", &[]).order(Fixed),
        array(ANY, "stacks", &["itemRef"]),
        array("BalancingTable", "altarsPerFlameLevel", &[]).order(Fixed),
        array("BalancingTable", "buildzoneSizesPerAltarLevel", &[]).order(Fixed),
        array("BalancingTable", "experienceValues", &["experienceValueId"]),
        array("TerraformingEfficiencyRegistryResource", "terrainConfigs", &["terrainMaterial"]),
        array("TerraformingEfficiencyRegistryResource", "buildingConfigs", &["buildingMaterial"]),
        array("WorkshopRegistryResource", "workshops", &["workshopGuid", "workshopId"]),
        array("WorkshopRegistryResource", "npcs", &["workshopGuid", "workshopId"]),
        array("WorkshopRegistryResource", "craftingProps", &["craftingPropGuid"]).order(Fixed),
        // The crafting menu and the difficulty sliders, whose types' names are not known.
        array(ANY, "workshops", &[ITSELF]).order(Parallel("trees")),
        array(ANY, "trees", &["groups[0].groupId"]),
        array(ANY, "groups", &["groupId"]),
        array(ANY, "sets", &["recipeSetId"]),
        array(ANY, "entries", &[ITSELF]),
        array(ANY, "steps", &[ITSELF]).order(Descending(ITSELF)),
        array("LocaTagCollectionResource", "languages", &["language"]),
        array("LocaTagCollectionResourceData", "tags", &["id"]).order(Ascending("id.value")),
        array("PerkCollectionResource", "perks", &[ITSELF]).repeats(Warned),
        array("ActorSequenceCollectionResource", "sequences", &[ITSELF]).repeats(Warned),
        array("ImpactRegistryResource", "programs", &[ITSELF]).repeats(Warned),
        array("TemplateCollectionResource", "templates", &[ITSELF]).repeats(Warned),
        array("EnemyArsenalRegistryResource", "arsenals", &["guid"]),
        array("EnemyArsenalResource", "attacks", &["guid"]),
        array("RenderMaterialResource", "images", &["dataOffset"]).order(Fixed),
        array("ImpactProgram", "dataLayout", &["dbgName", "configId"]).order(Fixed),
        array("SceneEntityChunkResource", "templates", &[ITSELF]).order(Fixed),
        // Hash maps. Each value repeats its key in one of these fields.
        array(ANY, "values", &["itemId", "markerId", "id"]).order(Parallel("keys")),
        array(ANY, "keys", &[ITSELF]),
    ]
};

/// The rule of an array that has no row. [`ITSELF`] counts only for GUIDs, strings and variants.
pub(crate) static UNLISTED: ArrayRule = array(
    ANY,
    ANY,
    &[
        ITSELF,
        "recipeGuid",
        "itemId",
        "tagGuid",
        "workshopGuid",
        "dbgName",
        "guid",
    ],
);

/// The rule of the array `field` in the struct `owner`.
pub(crate) fn rule(owner: Type<'_>, field: &str) -> &'static ArrayRule {
    let fits = |rule: &&ArrayRule| {
        rule.field == field && (rule.owner == ANY || derives_from(owner, rule.owner))
    };
    ARRAYS.iter().find(fits).unwrap_or(&UNLISTED)
}

/// The names of each two arrays whose elements belong together by position.
pub(super) fn parallel_names() -> impl Iterator<Item = [&'static str; 2]> {
    ARRAYS.iter().filter_map(|rule| match rule.order {
        Order::Parallel(other) => Some([rule.field, other]),
        _ => None,
    })
}

impl ArrayRule {
    pub(super) fn is_listed(&self) -> bool {
        self.field != ANY
    }

    /// The field with the hash map that is derived from this array, if there is one.
    pub(crate) fn index_map(&self) -> Option<&'static str> {
        match self.order {
            Order::IndexedBy(map) => Some(map),
            _ => None,
        }
    }
}
