//! Reading and writing 32-bit ids, and keeping each in step with the GUID beside it.

use gamearc_core::Guid;
use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Elements;
use gamearc_kfc_resource::{Type, Value, View};

use super::Lookup;
use super::id_pairs::{ANY, PAIRS, Pair, Source};
use crate::Error;
use crate::query::shape::{DEEPEST, derives_from, element_type, is_guid, joined, route_to};

/// The route to the number in an id such as `{"id": {"value": 7}}`. `None` if `ty` is neither a
/// 32-bit number nor such a wrapper of one.
pub(crate) fn number_route(mut ty: Type<'_>) -> Option<Vec<usize>> {
    let mut route = Vec::new();
    while ty.kind() == Kind::Struct && ty.fields().len() == 1 && route.len() < DEEPEST {
        ty = ty.fields().next()?.ty;
        route.push(0);
    }
    (ty.kind() == Kind::Uint32).then_some(route)
}

/// The number in an id.
pub(crate) fn number(mut id: View<'_>) -> Result<u32, Error> {
    while id.ty().kind() == Kind::Struct {
        id = id.child(0)?;
    }
    Ok(id.deserialize()?)
}

/// The number in the id at `path` of each element.
pub(super) fn column(elements: &Elements<'_>, path: &str) -> Result<Vec<u32>, Error> {
    let route = route_to(elements.ty(), path);
    let route = route.and_then(|(route, ty)| Some(joined(&route, &number_route(ty)?)));
    if let Some(words) = route.and_then(|route| elements.words_at(&route)) {
        return Ok(words.collect());
    }
    let one_by_one = elements.clone().map(|element| number(element.get(path)?));
    one_by_one.collect()
}

/// Sets the number in the id at `route`.
pub(crate) fn set_number(value: &mut Value, route: &[usize], number: u32) -> Result<(), Error> {
    let inner = number_route(value.view().at(route)?.ty()).unwrap_or_default();
    Ok(value.set_at(&joined(route, &inner), &number)?)
}

/// An id of the type `ty`.
pub(crate) fn new_id(ty: Type<'_>, number: u32) -> Result<Value, Error> {
    let mut id = ty.default_value()?;
    set_number(&mut id, &[], number)?;
    Ok(id)
}

/// The id that goes with a GUID where nothing says otherwise.
pub(crate) fn hash(guid: Guid) -> u32 {
    if guid.is_nil() { 0 } else { guid.hash32() }
}

/// A field of a struct that holds GUIDs, and a field whose ids follow them.
pub(crate) struct Link {
    /// The position of the field with the GUIDs.
    pub(crate) guid: usize,
    /// The route to the field with the ids.
    pub(crate) id: Vec<usize>,
    /// `None` for two fields that the table does not pair. Such an id follows only if it was the
    /// hash of the old GUID, which proves the relation.
    pub(super) pair: Option<&'static Pair>,
}

/// The GUIDs and the ids of a [`Link`] in one struct. Each has one element unless it is an array.
#[derive(PartialEq)]
pub(crate) struct Linked {
    pub(super) guids: Vec<Guid>,
    pub(super) ids: Vec<u32>,
}

/// Whether a field holds one value or an array, and the type of each value.
fn arity(ty: Type<'_>) -> (Option<Kind>, Type<'_>) {
    match element_type(ty) {
        Some(element) => (Some(ty.kind()), element),
        None => (None, ty),
    }
}

pub(super) fn holds_guids(ty: Type<'_>) -> bool {
    is_guid(arity(ty).1)
}

fn can_link(guids: Type<'_>, ids: Type<'_>) -> bool {
    let (guid_array, guid) = arity(guids);
    let (id_array, id) = arity(ids);
    guid_array == id_array && is_guid(guid) && number_route(id).is_some()
}

/// The links of the struct `ty` that the table lists.
pub(super) fn named_links(ty: Type<'_>) -> Vec<Link> {
    let mut links = Vec::new();
    let fields = ty.fields().enumerate();
    for (position, field) in fields.filter(|(_, field)| holds_guids(field.ty)) {
        for pair in PAIRS.iter().filter(|pair| pair.guid == field.name) {
            if let Some((id, id_type)) = route_to(ty, pair.id)
                && can_link(field.ty, id_type)
                && (pair.owner == ANY || derives_from(ty, pair.owner))
            {
                links.push(Link {
                    guid: position,
                    id,
                    pair: Some(pair),
                });
            }
        }
    }
    links
}

/// The links of the struct `ty` from those of its GUID fields that are `chosen` by position.
pub(crate) fn links(ty: Type<'_>, chosen: impl Fn(usize) -> bool) -> Vec<Link> {
    let fields = ty.fields().enumerate();
    let guid_fields = fields.filter(|(position, field)| chosen(*position) && holds_guids(field.ty));
    let guid_fields: Vec<_> = guid_fields.collect();
    if guid_fields.is_empty() {
        return Vec::new();
    }
    let mut links = named_links(ty);
    let paired: Vec<_> = links.iter().map(|link| link.id[0]).collect();
    links.retain(|link| chosen(link.guid));
    for (guid, field) in guid_fields {
        for (id, other) in ty.fields().enumerate() {
            let is_list = field.ty.kind() == Kind::BlobArray;
            if !is_list && !paired.contains(&id) && can_link(field.ty, other.ty) {
                links.push(Link {
                    guid,
                    id: vec![id],
                    pair: None,
                });
            }
        }
    }
    links
}

/// The GUID or GUIDs in a field.
pub(super) fn guids_in(field: View<'_>) -> Result<Vec<Guid>, Error> {
    if element_type(field.ty()).is_none() {
        return Ok(vec![field.as_guid()?]);
    }
    let guids = field.elements()?.map(View::as_guid);
    Ok(guids.collect::<Result<_, _>>()?)
}

impl Link {
    /// Whether the table lists it. Only then does a new value get its id without giving it.
    pub(crate) fn is_named(&self) -> bool {
        self.pair.is_some()
    }

    /// Whether the ids in `owner` would follow a change of its GUIDs.
    pub(crate) fn may_follow(&self, owner: View<'_>) -> bool {
        let is_proven = |Linked { guids, ids }| {
            let mut pairs = guids.into_iter().zip(ids);
            pairs.any(|(guid, id): (Guid, u32)| !guid.is_nil() && id == guid.hash32())
        };
        self.is_named() || self.read(owner).is_ok_and(is_proven)
    }

    pub(super) fn source(&self) -> Source {
        self.pair.map_or(Source::Item, |pair| pair.source)
    }

    pub(crate) fn read(&self, owner: View<'_>) -> Result<Linked, Error> {
        let ids = owner.at(&self.id)?;
        Ok(Linked {
            guids: guids_in(owner.child(self.guid)?)?,
            ids: match element_type(ids.ty()) {
                Some(_) => column(&ids.elements()?, "")?,
                None => vec![number(ids)?],
            },
        })
    }

    /// The positions at which the GUID has changed since `old`, so that the id must follow.
    pub(crate) fn changed_slots(&self, old: &Linked, owner: View<'_>) -> Result<Vec<usize>, Error> {
        let guids = guids_in(owner.child(self.guid)?)?;
        let mut slots: Vec<_> = (0..guids.len()).collect();
        slots.retain(|&slot| old.guids.get(slot) != Some(&guids[slot]));
        if !self.is_named() {
            slots.retain(|&slot| {
                let guid = old.guids[slot];
                let was_its_hash = !guid.is_nil() && old.ids.get(slot) == Some(&guid.hash32());
                was_its_hash && !self.is_in_another_field(guid, owner)
            });
        }
        Ok(slots)
    }

    fn is_in_another_field(&self, guid: Guid, owner: View<'_>) -> bool {
        let fields = owner.fields().into_iter().flatten().enumerate();
        let mut others = fields.filter(|(position, _)| *position != self.guid);
        others.any(|(_, (_, field))| {
            holds_guids(field.ty()) && guids_in(field).is_ok_and(|guids| guids.contains(&guid))
        })
    }

    /// The new value of the field with the ids, or `None` if the GUIDs in `owner` need no change.
    ///
    /// `route` is where `owner` is in the resource of `lookup`, if it is in there yet.
    pub(crate) fn new_ids(
        &self,
        old: &Linked,
        owner: View<'_>,
        route: Option<&[usize]>,
        lookup: &Lookup<'_>,
    ) -> Result<Option<Value>, Error> {
        let slots = self.changed_slots(old, owner)?;
        let Linked { guids, mut ids } = self.read(owner)?;
        if slots.is_empty() && guids.len() == old.guids.len() {
            return Ok(None);
        }
        let ty = owner.at(&self.id)?.ty();
        if ty.kind() == Kind::BlobArray {
            ids.resize(guids.len(), 0);
        }
        for slot in slots {
            let known = lookup.known_id(guids[slot], self.source(), route);
            if let Some(id) = ids.get_mut(slot) {
                *id = known.unwrap_or_else(|| hash(guids[slot]));
            }
        }
        let Some(element) = element_type(ty) else {
            return new_id(ty, ids[0]).map(Some);
        };
        let ids = ids.into_iter().map(|id| new_id(element, id));
        let ids = ids.collect::<Result<Vec<_>, _>>()?;
        Ok(Some(Value::from_encoded(ty, ty.serialize(&ids)?)))
    }
}

/// The route of the id by which the struct `ty` names itself, beside its field `guid`.
pub(super) fn own_id_route(ty: Type<'_>, guid: &str) -> Option<Vec<usize>> {
    let pair = PAIRS
        .iter()
        .find(|pair| pair.guid == guid && pair.source == Source::Own)?;
    Some(route_to(ty, pair.id)?.0)
}
