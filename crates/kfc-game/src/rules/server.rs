//! What a dedicated server lacks. One mod applies to both sides, and skips these on a server.

use gamearc_core::TypeHash;

use crate::store::Game;

/// A server has no resource of a type whose short name starts with one of these.
const CLIENT_PREFIXES: [&str; 5] = ["Ambient", "Render", "Sound", "Ui", "VoicePack"];

/// The exception to [`CLIENT_PREFIXES`].
const CLOTH_COLLIDER: &str = "RenderClothColliderResource";

/// The other types of which a server has no resource.
const CLIENT_TYPES: [&str; 28] = [
    "AchievementDefinitionResource",
    "AtmosphereResource",
    "BuildingMaterialBlendingResource",
    "BuildingMaterialParametersResource",
    "CardClusterResource",
    "CharacterScenePostProcessingResource",
    "DetailScatterResource",
    "EnemyDebugMenu",
    "FbUiBundle",
    "FishingEffectResource",
    "Game38ClientResources",
    "GiVoxelBuildingMaterialResource",
    "GpcResource",
    "IblResource",
    "LocaTagCollectionResource",
    "MapMarkerRegistryResource",
    "MaterialFeedbackCollectionResource",
    "Ps5ActivityCollection",
    "SamplerInstrumentResource",
    "SimpleWorldMaterialResource",
    "SlopeDefinition",
    "VfxCurveResource",
    "VfxResource",
    "VfxSystemResource",
    "VolumetricFog3Resource",
    "WaterSurfaceEffectMaterialResource",
    "WorldMaterialBlending2Resource",
    "ZoneVisualizationResource",
];

/// The types of which a server has only some resources, mostly because it lacks the menus' scenes.
const PARTLY_CLIENT_TYPES: [&str; 19] = [
    "AnimationGraphResource2_0",
    "BiomeMapResource",
    "FogVoxelMappingResource",
    "MaterialFeedback",
    "ModelHierarchyResource",
    "SceneEntityChunkResource",
    "SceneRandomLootResource",
    "SceneResource",
    "SceneWaterEntityResource",
    "SceneWhiteboxLabelResource",
    "VfxJointCollectionResource",
    "VfxMeshResource",
    "VolumetricFog3ModelResource",
    "VoxelTemperatureResource",
    "VoxelWorldFog3Resource",
    "VoxelWorldResource",
    "WaterChunkResource",
    "WaterDisplacingResource",
    "WaterWorldResource",
];

/// Tells a server by the name of its files, or if they were renamed, by its root resource.
pub(crate) fn is_server(game: &Game) -> bool {
    const SERVER_ROOT: TypeHash = TypeHash::of("keen::Game38ServerResources");
    const CLIENT_ROOT: TypeHash = TypeHash::of("keen::Game38ClientResources");
    let has = |ty| game.archive.index().bundle(ty).is_some();
    let stem = game.archive.stem().to_ascii_lowercase();
    stem.ends_with("_server") || (has(SERVER_ROOT) && !has(CLIENT_ROOT))
}

fn short_name(type_name: &str) -> &str {
    type_name.trim().rsplit("::").next().unwrap_or_default()
}

/// Whether `game` is a server, and so need not even know the type with this qualified or short
/// name.
pub(crate) fn may_lack_type(game: &Game, type_name: &str) -> bool {
    let name = short_name(type_name);
    let has_prefix = CLIENT_PREFIXES.iter().any(|start| name.starts_with(start));
    is_server(game) && ((has_prefix && name != CLOTH_COLLIDER) || CLIENT_TYPES.contains(&name))
}

/// Whether `game` is a server, and so may lack a resource of this type that a client has.
pub(crate) fn may_lack_resource(game: &Game, type_hash: TypeHash) -> bool {
    let Some(ty) = game.registry.by_hash(type_hash).filter(|_| is_server(game)) else {
        return false;
    };
    // A later build may have types for clients that the lists do not know.
    let has_none = game.archive.index().bundle(type_hash).is_none();
    has_none || may_lack_type(game, ty.name()) || PARTLY_CLIENT_TYPES.contains(&ty.name())
}
