//! The 32-bit ids that stand beside GUIDs, and by which the game mostly goes.

use std::collections::HashMap;
use std::sync::OnceLock;

use gamearc_core::Guid;
use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::{Type, Value, View};

use crate::known::{ITEM, RECIPE_REGISTRY};
use crate::search::Search;
use crate::{Edit, Error};

/// A field with a GUID, or an array of them, and the field with the id of each.
pub(crate) struct Pair {
    pub(crate) guid: &'static str,
    pub(crate) id: &'static str,
    source: Source,
}

/// Where the id of a GUID comes from. It is usually the GUID's hash, but need not be.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Hash,
    /// The `itemId` of that item.
    Item,
    /// What stands beside the GUID elsewhere among the recipes.
    Recipes,
}

const fn pair(guid: &'static str, id: &'static str, source: Source) -> Pair {
    Pair { guid, id, source }
}

static PAIRS: [Pair; 8] = [
    pair("objectId", "itemId", Source::Hash),
    pair("perkReferences", "perkIds", Source::Hash),
    pair("recipeGuid", "recipeId", Source::Hash),
    pair(
        "recipeGuid",
        "completionRequirementQuery.knowledgeOrQueryId",
        Source::Hash,
    ),
    pair("workshopGuid", "workshopId", Source::Recipes),
    pair("categoryRef", "category", Source::Recipes),
    pair("itemRef", "item", Source::Item),
    pair("item", "itemId", Source::Item),
];

/// The pairs that the struct `ty` has.
pub(crate) fn pairs_of(ty: Type<'_>) -> impl Iterator<Item = &'static Pair> {
    PAIRS.iter().filter(move |pair| {
        let guid = type_at(ty, pair.guid).map(without_array);
        let id = type_at(ty, pair.id).map(without_array);
        guid.is_some_and(|guid| matches!(guid.kind(), Kind::Guid | Kind::ObjectReference))
            && id.is_some_and(|id| number_path(id).is_some())
    })
}

fn type_at<'t>(mut ty: Type<'t>, dotted_path: &str) -> Option<Type<'t>> {
    for name in dotted_path.split('.') {
        ty = ty.fields().find(|field| field.name == name)?.ty;
    }
    Some(ty)
}

fn without_array(ty: Type<'_>) -> Type<'_> {
    match ty.inner() {
        Some(element) if ty.kind() == Kind::StaticArray => element,
        _ => ty,
    }
}

/// The path to the number in an id such as `{"id": {"value": 7}}`, with a dot before each field.
/// `None` if `ty` is no such wrapper of a 32-bit number.
pub(crate) fn number_path(mut ty: Type<'_>) -> Option<String> {
    let mut path = String::new();
    while ty.kind() == Kind::Struct && ty.fields().len() == 1 {
        let field = ty.fields().next()?;
        path = format!("{path}.{}", field.name);
        ty = field.ty;
    }
    (ty.kind() == Kind::Uint32).then_some(path)
}

/// The number in an id.
pub(crate) fn number(mut id: View<'_>) -> Result<u32, Error> {
    while id.ty().kind() == Kind::Struct
        && let Some((_, field)) = id.fields()?.next()
    {
        id = field;
    }
    Ok(id.deserialize()?)
}

/// Sets the number in the id at `path`.
pub(crate) fn set_number(value: &mut Value, path: &str, number: u32) -> Result<(), Error> {
    let inner = number_path(value.get(path)?.ty()).unwrap_or_default();
    let path = format!("{path}{inner}");
    Ok(value.set(path.trim_start_matches('.'), &number)?)
}

impl Pair {
    /// The GUID or GUIDs in the struct `owner`.
    pub(crate) fn guids(&self, owner: View<'_>) -> Result<Vec<Guid>, Error> {
        let field = owner.field(self.guid)?;
        if field.ty().kind() != Kind::StaticArray {
            return Ok(vec![field.as_guid()?]);
        }
        Ok(field
            .elements()?
            .map(View::as_guid)
            .collect::<Result<_, _>>()?)
    }

    /// Sets the id of each GUID that is no longer the `old` one, in the struct at `path`. Says
    /// whether there was any.
    pub(crate) fn update_ids(
        &self,
        old: &[Guid],
        value: &mut Value,
        path: &str,
        lookup: &Lookup<'_>,
    ) -> Result<bool, Error> {
        let new = self.guids(value.get(path)?)?;
        let id_path = format!("{path}.{}", self.id);
        let id_path = id_path.trim_start_matches('.');
        let is_array = value.get(id_path)?.ty().kind() == Kind::StaticArray;
        for (index, (old, new)) in old.iter().zip(&new).enumerate() {
            if old != new {
                let element = if is_array {
                    format!("[{index}]")
                } else {
                    String::new()
                };
                set_number(
                    value,
                    &format!("{id_path}{element}"),
                    lookup.id_of(*new, self.source),
                )?;
            }
        }
        Ok(old != new)
    }
}

/// Answers what a patch needs to know about the rest of the game, as it stands after the edits so
/// far.
pub(crate) struct Lookup<'e> {
    edit: &'e Edit,
    in_recipes: OnceLock<HashMap<Guid, u32>>,
}

impl<'e> Lookup<'e> {
    pub(crate) fn new(edit: &'e Edit) -> Self {
        Self {
            edit,
            in_recipes: OnceLock::new(),
        }
    }

    fn id_of(&self, guid: Guid, source: Source) -> u32 {
        if guid.is_nil() {
            return 0;
        }
        let known = match source {
            Source::Hash => None,
            Source::Item => self
                .item(guid)
                .and_then(|item| number(item.get("itemId").ok()?).ok()),
            Source::Recipes => {
                let pairs = self
                    .in_recipes
                    .get_or_init(|| self.pairs_in_recipes().unwrap_or_default());
                pairs.get(&guid).copied()
            }
        };
        known.unwrap_or_else(|| guid.hash32())
    }

    pub(crate) fn debug_name(&self, item: Guid) -> Option<String> {
        self.item(item)?.get("debugName").ok()?.deserialize().ok()
    }

    fn item(&self, guid: Guid) -> Option<Value> {
        self.edit.value(self.edit.parts(ITEM, guid).first()?).ok()
    }

    /// The id of each workshop and input category that a recipe uses.
    fn pairs_in_recipes(&self) -> Option<HashMap<Guid, u32>> {
        let registry = self
            .edit
            .value(self.edit.ids(RECIPE_REGISTRY).first()?)
            .ok()?;
        let mut ids = HashMap::new();
        for pair in PAIRS.iter().filter(|pair| pair.source == Source::Recipes) {
            let has_pair = |ty: Type<'_>| type_at(ty, pair.guid).is_some();
            let searched = Search::new(has_pair).run(registry.view(), &mut |owner, _| {
                if let Ok(guid) = owner.field(pair.guid).and_then(View::as_guid)
                    && let Ok(Ok(id)) = owner.field(pair.id).map(number)
                {
                    ids.entry(guid).or_insert(id);
                }
            });
            searched.ok()?;
        }
        Some(ids)
    }
}
