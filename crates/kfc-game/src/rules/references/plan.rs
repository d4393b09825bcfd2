//! Which parts of each type a search for references must look at.

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::{Registry, Type};

use crate::query::TypeFilter;
use crate::query::shape::is_guid;
use crate::rules::id_pairs::{Pair, Source};
use crate::rules::ids::{named_links, number_route};

/// What to do with a value of some type.
pub(super) enum Plan<'a> {
    /// It cannot hold a reference.
    Skip,
    Guid,
    /// It wraps a 32-bit number, as ids do.
    Id,
    /// With the fields that can hold a reference.
    Struct(Vec<FieldPlan<'a>>),
    /// An array, an optional or a variant.
    Container,
}

pub(super) struct FieldPlan<'a> {
    pub(super) position: usize,
    pub(super) name: &'a str,
    /// For a field with ids, the position of the field with their GUIDs, and the table's row.
    pub(super) pair: Option<(usize, &'static Pair)>,
}

/// The plan of every type, by its index.
pub(super) struct Plans<'a>(Vec<Plan<'a>>);

impl<'a> Plans<'a> {
    pub(super) fn new(registry: &'a Registry) -> Self {
        let mut filter = TypeFilter::new(|ty| is_guid(ty) || is_id(ty));
        Self(registry.types().map(|ty| plan(ty, &mut filter)).collect())
    }

    /// The plan of `ty`, which must be of the same registry.
    pub(super) fn of(&self, ty: Type<'_>) -> &Plan<'a> {
        &self.0[ty.index().get()]
    }
}

/// A plain number is usually a count or a size, so it is taken for an id only in a pair.
fn is_id(ty: Type<'_>) -> bool {
    ty.kind() == Kind::Struct && number_route(ty).is_some()
}

fn plan<'a>(ty: Type<'a>, filter: &mut TypeFilter) -> Plan<'a> {
    if !filter.can_hold(ty) {
        Plan::Skip
    } else if is_guid(ty) {
        Plan::Guid
    } else if is_id(ty) {
        Plan::Id
    } else if ty.kind() == Kind::Struct {
        Plan::Struct(field_plans(ty, filter))
    } else {
        Plan::Container
    }
}

fn field_plans<'a>(ty: Type<'a>, filter: &mut TypeFilter) -> Vec<FieldPlan<'a>> {
    let links = named_links(ty);
    let mut plans = Vec::new();
    for (position, field) in ty.fields().enumerate() {
        // An id in a nested struct is not paired here, and so counts as an id alone.
        let its_links = links.iter().filter(|link| link.id == [position]);
        let pairs = its_links.filter_map(|link| Some((link.guid, link.pair?)));
        // Beside both `objectId` and `itemRef`, an `itemId` is that of the other item.
        let pair = pairs.min_by_key(|(_, pair)| pair.source == Source::Own);
        if pair.is_some() || filter.can_hold(field.ty) {
            plans.push(FieldPlan {
                position,
                name: field.name,
                pair,
            });
        }
    }
    plans
}
