//! The default value of a type.

use crate::registry::Type;
use crate::registry::node::Shape;
use crate::{Error, ErrorKind, Value, View, layout};

impl<'a> Type<'a> {
    /// Returns the default value that the executable states for this type. If it states none, the
    /// value is built from the defaults of its parts, or else from zeros and empty blobs.
    ///
    /// Fails for a broken type or an editor type, or if the value exceeds the registry's limits.
    pub fn default_value(self) -> Result<Value, Error> {
        let size = self.node().size;
        let limit = self.registry.limits.size;
        if size > limit {
            return Err(ErrorKind::TooLarge(limit).into());
        }
        let mut bytes = vec![0; size];
        self.write_default(&mut bytes, 0, 0)?;
        self.view(&bytes)?.to_value()
    }

    /// The default that the executable states for this type, if that is a valid value.
    fn stated_default(self) -> Option<View<'a>> {
        let own = self.def().default_value.as_deref();
        let bytes = own.or(self.resolved().def().default_value.as_deref())?;
        let view = self.view(bytes).ok()?;
        view.extent().is_ok().then_some(view)
    }

    /// Writes the default over the zeros at `at`, and appends its blobs to `out`.
    fn write_default(self, out: &mut Vec<u8>, at: usize, depth: usize) -> Result<(), Error> {
        if let Some(default) = self.stated_default() {
            return layout::place(default.source, self.node(), 0, out, at, depth);
        }
        match self.node().shape {
            Shape::Struct(_) => {
                let depth = self.registry.deeper(depth)?;
                let mut inherited = 0;
                if let Some(base) = self.inner()
                    && base.node().size <= self.node().size
                {
                    base.write_default(out, at, depth)?;
                    inherited = base.fields().len();
                }
                for field in self.fields().skip(inherited) {
                    field.ty.write_default(out, at + field.offset, depth)?;
                }
            }
            Shape::Array { element, len } => {
                let element = self.registry.at(element);
                let depth = self.registry.deeper(depth)?;
                for index in 0..len {
                    element.write_default(out, at + index * element.node().size, depth)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}
