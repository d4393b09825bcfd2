//! Which types lay their values out differently in two builds.

use std::collections::{HashMap, HashSet};

use gamearc_core::TypeHash;
use gamearc_kfc_resource::registry::{Field, Kind};
use gamearc_kfc_resource::{Registry, Type};

/// The types of `old` for which equal bytes need not be an equal value in `new`.
///
/// A type's internal hash does not tell: it may leave out the subtypes that its variants can hold.
pub(super) fn changed_types(old: &Registry, new: &Registry) -> HashSet<TypeHash> {
    let is_changed = |ty: &Type<'_>| new.by_hash(ty.hash()).is_none_or(|new| !is_alike(*ty, new));
    let mut unvisited: Vec<_> = old.types().filter(is_changed).map(Type::hash).collect();
    let mut changed = HashSet::new();
    if unvisited.is_empty() {
        return changed;
    }
    let dependents = dependents(old);
    while let Some(hash) = unvisited.pop() {
        if changed.insert(hash) {
            unvisited.extend(dependents.get(&hash).into_iter().flatten());
        }
    }
    changed
}

/// Whether the two types themselves are described alike, whatever the types inside them.
fn is_alike(old: Type<'_>, new: Type<'_>) -> bool {
    fn field(field: Field<'_>) -> (&str, usize, TypeHash) {
        (field.name, field.offset, field.ty.resolved().hash())
    }
    let inner = |ty: Type<'_>| ty.inner().map(|inner| inner.resolved().hash());
    old.kind() == new.kind()
        && old.def().size == new.def().size
        && old.def().internal_hash == new.def().internal_hash
        && old.def().values == new.def().values
        && inner(old) == inner(new)
        && old.fields().map(field).eq(new.fields().map(field))
}

/// For each type, the types that are changed by a change to it.
fn dependents(registry: &Registry) -> HashMap<TypeHash, Vec<TypeHash>> {
    let mut dependents = HashMap::<_, Vec<_>>::new();
    let mut add = |held: Type<'_>, dependent: Type<'_>| {
        dependents
            .entry(held.hash())
            .or_default()
            .push(dependent.hash());
    };
    let mut variants_of = HashMap::<_, Vec<_>>::new();
    for ty in registry.types() {
        add(ty.resolved(), ty);
        for field in ty.fields() {
            add(field.ty, ty);
        }
        match (ty.kind(), ty.inner()) {
            (Kind::BlobVariant, Some(base)) => {
                variants_of
                    .entry(base.resolved().hash())
                    .or_default()
                    .push(ty);
            }
            (Kind::ObjectReference, _) | (_, None) => {}
            (_, Some(inner)) => add(inner, ty),
        }
    }
    // A variant holds its base, and every struct that derives from that.
    for ty in registry.types() {
        let mut ancestor = Some(ty);
        while let Some(base) =
            ancestor.filter(|base| base.kind() == Kind::Struct && base.fault().is_none())
        {
            for variant in variants_of
                .get(&base.resolved().hash())
                .into_iter()
                .flatten()
            {
                add(ty, *variant);
            }
            ancestor = base.inner();
        }
    }
    dependents
}
