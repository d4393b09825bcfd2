//! Visiting every value inside another, with its path.

use super::{Data, View};
use crate::Error;
use crate::blob::Budget;
use crate::path::{push_element, push_field};

impl View<'_> {
    /// Calls `visit` with this value, and then with each field and element inside it, depth first.
    /// Where `visit` returns `false`, the inside of that value is skipped.
    ///
    /// `visit` gets a path and the value that [`get`](Self::get) gives for it, starting with the
    /// empty path. So an optional or a variant is visited once, and the fields or elements of its
    /// [content](Self::content) follow.
    ///
    /// Fails at the first damaged part that it enters. The error has that part's path.
    ///
    /// ```
    /// use gamearc_kfc_resource::registry::Kind;
    ///
    /// # let registry = gamearc_samples::kfc::registry(gamearc_samples::kfc::Layout::Release);
    /// let item = registry.find("ItemInfo")?.default_value()?;
    /// let mut floats = Vec::new();
    /// item.view().walk(|path, value| {
    ///     if value.ty().kind() == Kind::Float32 {
    ///         floats.push(path.to_owned());
    ///     }
    ///     true
    /// })?;
    /// assert_eq!(floats[0], "equipment.gripOffset.x");
    /// # Ok::<(), gamearc_kfc_resource::Error>(())
    /// ```
    pub fn walk(self, visit: impl FnMut(&str, Self) -> bool) -> Result<(), Error> {
        let mut walk = Walk {
            visit,
            path: String::new(),
            budget: Budget::of(&self.source),
        };
        // A failure leaves the path where it happened.
        walk.value(self).map_err(|error| error.within(&walk.path))
    }
}

struct Walk<F> {
    visit: F,
    path: String,
    budget: Budget,
}

impl<'a, F: FnMut(&str, View<'a>) -> bool> Walk<F> {
    fn value(&mut self, view: View<'a>) -> Result<(), Error> {
        if (self.visit)(&self.path, view) {
            self.inside(view)?;
        }
        Ok(())
    }

    fn inside(&mut self, view: View<'a>) -> Result<(), Error> {
        let path_len = self.path.len();
        match view.data_within(&mut self.budget)? {
            Data::Struct(fields) => {
                for (name, field) in fields {
                    push_field(&mut self.path, name);
                    self.value(field)?;
                    self.path.truncate(path_len);
                }
            }
            Data::Array(elements) => {
                for (index, element) in elements.enumerate() {
                    push_element(&mut self.path, index);
                    self.value(element)?;
                    self.path.truncate(path_len);
                }
            }
            Data::Optional(Some(inner)) | Data::Variant(Some(inner)) => self.inside(inner)?,
            _ => {}
        }
        Ok(())
    }
}
