//! Finding the resources of a type by the value of one field.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Mutex, PoisonError};

use gamearc_core::{Job, ResourceId, TypeHash};
use gamearc_kfc_resource::View;

use crate::Error;
use crate::store::Workspace;

/// An index for each field that has been asked for. It is built on first use, and catches up with
/// the edits of one workspace.
#[derive(Default)]
pub(crate) struct Index(Mutex<HashMap<(TypeHash, Vec<usize>), Column>>);

struct Column {
    /// The resources that have, or once had, each encoded value.
    resources: HashMap<Vec<u8>, Vec<ResourceId>>,
    /// The mark of the last edit that is included.
    mark: usize,
}

impl Column {
    fn enter(&mut self, id: ResourceId, resource: View<'_>, route: &[usize]) {
        if let Ok(value) = resource.at(route).and_then(View::to_bytes) {
            let resources = self.resources.entry(value).or_default();
            if resources.last() != Some(&id) {
                resources.push(id);
            }
        }
    }
}

impl Index {
    /// The resources of a type whose value at `route` is `wanted`, sorted. That must be a value
    /// whose bytes are equal whenever it is equal, such as an integer, a GUID or a string.
    ///
    /// Fails if any resource of the type cannot be read.
    pub(crate) fn find(
        &self,
        workspace: &Workspace,
        type_hash: TypeHash,
        route: &[usize],
        wanted: View<'_>,
        job: &Job<'_>,
    ) -> Result<Vec<ResourceId>, Error> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (type_hash, route.to_vec());
        let mark = workspace.pending.mark();
        // Reading uses the job's threads, and one of those may come here too. So no lock is held.
        let is_built = lock().contains_key(&key);
        let mut all = Vec::new();
        if !is_built {
            all = workspace.views(type_hash, job)?;
        }

        let mut columns = lock();
        let column = match columns.entry(key) {
            Entry::Occupied(column) => column.into_mut(),
            Entry::Vacant(free) => {
                let resources = HashMap::with_capacity(all.len());
                let column = free.insert(Column { resources, mark });
                for (id, resource) in all {
                    column.enter(id, resource, route);
                }
                column
            }
        };
        for id in workspace.pending.edited_since(column.mark) {
            if id.type_hash() == type_hash
                && let Ok(resource) = workspace.view(&id)
            {
                column.enter(id, resource, route);
            }
        }
        column.mark = mark;

        let Some(resources) = column.resources.get_mut(&wanted.to_bytes()?) else {
            return Ok(Vec::new());
        };
        resources.sort_unstable();
        resources.dedup();
        resources.retain(|id| {
            let value = workspace.view(id).ok().and_then(|view| view.at(route).ok());
            value.is_some_and(|value| super::shape::is_same(value, wanted))
        });
        Ok(resources.clone())
    }
}
