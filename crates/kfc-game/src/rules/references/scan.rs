//! Collecting the GUIDs and ids of one resource.

use gamearc_core::{Guid, ResourceId};
use gamearc_kfc_resource::View;
use gamearc_kfc_resource::path::{push_element, push_field};
use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Data;

use super::meanings::{Id, Meaning, Scope};
use super::plan::{FieldPlan, Plan, Plans};
use crate::Error;
use crate::query::references::Outgoing;
use crate::query::shape::element_type;
use crate::rules::id_pairs::{Pair, Source};
use crate::rules::ids;

/// What one resource holds.
pub(super) struct Scanned {
    pub(super) outgoing: Outgoing,
    /// The ids to look up, each with its position in `outgoing`.
    pub(super) ids: Vec<(usize, Id)>,
    pub(super) meanings: Vec<Meaning>,
}

/// Scans `root`, which is the resource `id`. `None` if it holds nothing of interest.
pub(super) fn scan(
    plans: &Plans<'_>,
    id: ResourceId,
    root: View<'_>,
) -> Result<Option<Scanned>, Error> {
    if matches!(plans.of(root.ty()), Plan::Skip) {
        return Ok(None);
    }
    // This refuses overlapping blobs, so the work is bounded by the resource's size.
    root.extent()?;
    let mut scanner = Scanner {
        plans,
        path: String::new(),
        found: Scanned {
            outgoing: Outgoing::new(id),
            ids: Vec::new(),
            meanings: Vec::new(),
        },
    };
    scanner.value(root)?;
    let mut found = scanner.found;
    found.outgoing.shrink_to_fit();
    let is_empty = found.outgoing.is_empty() && found.meanings.is_empty();
    Ok((!is_empty).then_some(found))
}

struct Scanner<'p> {
    plans: &'p Plans<'p>,
    /// The path of the value at hand.
    path: String,
    found: Scanned,
}

impl Scanner<'_> {
    fn value(&mut self, view: View<'_>) -> Result<(), Error> {
        match self.plans.of(view.ty()) {
            Plan::Skip => {}
            Plan::Guid => {
                let guid = view.as_guid()?;
                if !guid.is_nil() {
                    self.found.outgoing.add_guid(&self.path, guid);
                }
            }
            Plan::Id => {
                let id = ids::number(view)?;
                if id != 0 {
                    self.add_id(Id::Alone(id));
                }
            }
            Plan::Struct(fields) => self.fields(view, fields)?,
            Plan::Container => self.container(view)?,
        }
        Ok(())
    }

    fn container(&mut self, view: View<'_>) -> Result<(), Error> {
        match view.data()? {
            Data::Array(elements) => {
                let path_len = self.path.len();
                for (index, element) in elements.enumerate() {
                    push_element(&mut self.path, index);
                    self.value(element)?;
                    self.path.truncate(path_len);
                }
                Ok(())
            }
            Data::Optional(Some(inner)) | Data::Variant(Some(inner)) => self.value(inner),
            _ => Ok(()),
        }
    }

    fn fields(&mut self, owner: View<'_>, plans: &[FieldPlan<'_>]) -> Result<(), Error> {
        let path_len = self.path.len();
        for plan in plans {
            let field = owner.child(plan.position)?;
            if path_len == 0 && self.is_own_guid(field) {
                continue;
            }
            push_field(&mut self.path, plan.name);
            match plan.pair {
                Some((position, pair)) => self.paired_ids(owner.child(position)?, field, pair)?,
                None => self.value(field)?,
            }
            self.path.truncate(path_len);
        }
        Ok(())
    }

    fn is_own_guid(&self, field: View<'_>) -> bool {
        let own = self.found.outgoing.id.guid();
        field.ty().kind() == Kind::Guid && field.as_guid().is_ok_and(|guid| guid == own)
    }

    /// Handles the field with the ids of a pair. Both fields are arrays, or neither is.
    fn paired_ids(
        &mut self,
        guid_field: View<'_>,
        id_field: View<'_>,
        pair: &'static Pair,
    ) -> Result<(), Error> {
        if element_type(id_field.ty()).is_none() {
            self.paired_id(guid_field.as_guid()?, ids::number(id_field)?, pair);
            return Ok(());
        }
        let path_len = self.path.len();
        let mut guids = guid_field.elements()?;
        for (index, id) in id_field.elements()?.enumerate() {
            let guid = guids.next().map_or(Ok(Guid::NIL), View::as_guid)?;
            push_element(&mut self.path, index);
            self.paired_id(guid, ids::number(id)?, pair);
            self.path.truncate(path_len);
        }
        Ok(())
    }

    fn paired_id(&mut self, guid: Guid, id: u32, pair: &'static Pair) {
        if id == 0 {
            return;
        }
        let scope = match pair.source {
            _ if guid.is_nil() => None,
            _ if id == guid.hash32() => Some(Scope::Everywhere),
            Source::Own => Some(Scope::Everywhere),
            Source::Owner => Some(Scope::Field(pair.id)),
            Source::Hash | Source::Item => None,
        };
        match scope {
            Some(scope) => self.found.meanings.push(Meaning { scope, id, guid }),
            None => self.add_id(Id::Paired {
                id,
                field: pair.id,
                beside: guid,
            }),
        }
    }

    fn add_id(&mut self, id: Id) {
        let position = self.found.outgoing.add_id(&self.path);
        self.found.ids.push((position, id));
    }
}
