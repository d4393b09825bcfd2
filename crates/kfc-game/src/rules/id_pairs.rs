//! The table of fields that hold a GUID, each with the field that holds its 32-bit id.
//!
//! The game mostly reads the id. To add a pair, add a row to [`PAIRS`].

use gamearc_core::TypeHash;

use self::Source::{Hash, Item, Own, Owner};
use super::types::RECIPE_REGISTRY;

/// Where the id of a GUID comes from. It is usually the GUID's hash, but need not be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    /// The hash of the GUID.
    Hash,
    /// The hash too. The two name the struct itself, so a mod may choose another id.
    Own,
    /// The `itemId` of that item, or else the hash.
    Item,
    /// The id beside the same GUID in this resource or in one of [`ID_OWNERS`], or else the hash.
    Owner,
}

pub(super) struct Pair {
    /// The short name of the struct or of one of its bases, or [`ANY`].
    pub(super) owner: &'static str,
    /// A field with a GUID, or with an array of them.
    pub(super) guid: &'static str,
    /// The path of the field with the id, or with the array of ids.
    pub(super) id: &'static str,
    pub(super) source: Source,
    /// Whether the game computes the id if it is 0.
    pub(super) may_be_zero: bool,
}

/// Any struct that has both fields.
pub(super) const ANY: &str = "";

const fn pair(owner: &'static str, guid: &'static str, id: &'static str, source: Source) -> Pair {
    Pair {
        owner,
        guid,
        id,
        source,
        may_be_zero: false,
    }
}

#[rustfmt::skip]
pub(super) static PAIRS: &[Pair] = &[
    pair(ANY, "objectId", "itemId", Own),
    pair(ANY, "perkReferences", "perkIds", Hash),
    pair(ANY, "recipeGuid", "recipeId", Own),
    pair(ANY, "recipeGuid", "completionRequirementQuery.knowledgeOrQueryId", Own),
    pair(ANY, "workshopGuid", "workshopId", Owner),
    pair(ANY, "workshop", "workshopId", Owner),
    pair(ANY, "categoryRef", "category", Owner),
    pair(ANY, "itemRef", "item", Item),
    pair(ANY, "itemRef", "itemId", Item),
    pair(ANY, "item", "itemId", Item),
    pair("ItemSequence", "sequence", "sequenceId", Hash),
    pair("TwitchDropResource", "itemRefs", "items", Item),
    pair("SkillTreeNode", "activeSkillUnlockRef", "activeSkillUnlock", Item),
    pair("ImpactProgram", "programGuid", "id", Own),
    Pair { may_be_zero: true, ..pair("Impact", "program", "programId", Hash) },
    pair("CraftingPropResource", "craftingPropGuid", "craftingPropId", Own),
    pair("NpcResource", "characterPresetReference", "characterPresetId", Owner),
    pair("ItemMaterialInteractionConfig", "materialRef", "materialId", Owner),
    pair("BuildingTerraformingConfig", "collisionFeedbackMaterial", "materialFeedbackId", Owner),
    pair("LootTagInfo", "guid", "tagId", Owner),
    pair("ItemCommerceLink", "product", "id", Owner),
    pair("Achievement", "guid", "id", Owner),
    pair("ItemCollectionComponent", "pose", "poseId", Owner),
    pair("AnimationSpeedController", "inputName", "inputHash", Owner),
];

/// The resources in which the id of a workshop or an input category is looked up.
pub(super) const ID_OWNERS: [TypeHash; 2] = [
    RECIPE_REGISTRY,
    TypeHash::of("keen::WorkshopRegistryResource"),
];
