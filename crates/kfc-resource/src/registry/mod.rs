//! The types of one build of the game.

mod builder;
mod compile;
mod def;
mod executable;
mod image;
mod json;
pub(crate) mod node;
mod ty;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use gamearc_core::TypeHash;
use gamearc_core::fs::FileBytes;

pub use self::builder::Builder;
pub use self::compile::TypeFault;
pub use self::def::{Attribute, EnumValue, FieldDef, Kind, TypeDef, TypeFlags, TypeIndex};
use self::node::{Node, Shape};
pub use self::ty::{Field, Type};
use crate::{Error, ErrorKind, suggest};

/// Bounds on the values of a [`Registry`]'s types, far above those of real resources.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    pub(crate) depth: usize,
    pub(crate) size: usize,
}

impl Limits {
    /// Values nest up to 128 deep, and a resource that is written has up to 256 MiB.
    pub fn new() -> Self {
        Self {
            depth: 128,
            size: 256 << 20,
        }
    }

    /// Lets structs, arrays, optionals and variants nest `levels` deep. Each level takes stack space.
    pub fn depth(self, levels: usize) -> Self {
        Self {
            depth: levels,
            ..self
        }
    }

    /// Lets a resource that is written have `bytes`, up to 2 GiB.
    pub fn size(self, bytes: usize) -> Self {
        Self {
            size: bytes.min(i32::MAX as usize),
            ..self
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// A validated set of types. Clones share their data.
///
/// A type whose description makes no sense does not fail the registry; it fails the values that use it.
#[derive(Clone)]
pub struct Registry {
    shared: Arc<Shared>,
    pub(crate) limits: Limits,
}

struct Shared {
    build: String,
    defs: Vec<TypeDef>,
    nodes: Vec<Node>,
    by_hash: Vec<(u32, TypeIndex)>,
}

impl Registry {
    /// Validates `types`, which refer to each other by position. `build` names the game's build, and may be empty.
    pub fn new(types: Vec<TypeDef>, build: impl Into<String>) -> Self {
        let mut by_hash: Vec<_> = types
            .iter()
            .zip(0..)
            .map(|(def, index)| (def.qualified_hash.get(), TypeIndex(index)))
            .collect();
        by_hash.sort_unstable();
        let shared = Shared {
            build: build.into(),
            nodes: compile::compile(&types),
            defs: types,
            by_hash,
        };
        Self {
            shared: Arc::new(shared),
            limits: Limits::new(),
        }
    }

    /// Loads the game's executable or a registry's JSON form, whichever the file is.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let bytes = FileBytes::open(&path)?;
        let loaded = if bytes.starts_with(b"MZ") {
            Self::from_executable(&bytes)
        } else {
            Self::from_json(&bytes)
        };
        loaded.map_err(|error| error.in_file(Some(path.as_ref())))
    }

    /// The same types with other limits.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The same types under another build text, which the JSON form stores as `version`.
    pub fn with_build(self, build: impl Into<String>) -> Self {
        let Shared {
            defs,
            nodes,
            by_hash,
            ..
        } = Arc::try_unwrap(self.shared).unwrap_or_else(|shared| Shared {
            build: String::new(),
            defs: shared.defs.clone(),
            nodes: shared.nodes.clone(),
            by_hash: shared.by_hash.clone(),
        });
        Self {
            shared: Arc::new(Shared {
                build: build.into(),
                defs,
                nodes,
                by_hash,
            }),
            limits: self.limits,
        }
    }

    /// The text that names the game's build. An executable does not give one.
    pub fn build(&self) -> &str {
        &self.shared.build
    }

    /// Every type, in order.
    pub fn types(&self) -> impl ExactSizeIterator<Item = Type<'_>> + Clone {
        (0..self.shared.defs.len() as u32).map(|index| self.at(TypeIndex(index)))
    }

    /// The type at `index`.
    pub fn get(&self, index: TypeIndex) -> Option<Type<'_>> {
        (index.get() < self.shared.defs.len()).then(|| self.at(index))
    }

    /// The type whose qualified name has this hash.
    pub fn by_hash(&self, hash: TypeHash) -> Option<Type<'_>> {
        let sorted = &self.shared.by_hash;
        let &(found, index) =
            sorted.get(sorted.partition_point(|(other, _)| *other < hash.get()))?;
        (found == hash.get()).then(|| self.at(index))
    }

    /// The type with this qualified name, short name, or hash of eight hex digits.
    ///
    /// A short name means the type outside `keen::ds`, where the editor's twins live. The error suggests a near miss.
    pub fn find(&self, name: &str) -> Result<Type<'_>, Error> {
        self.by_qualified_name(name)
            .map_or_else(|| self.find_slowly(name), Ok)
    }

    pub(crate) fn by_qualified_name(&self, name: &str) -> Option<Type<'_>> {
        self.by_hash(TypeHash::of(name))
            .filter(|ty| ty.qualified_name() == name)
    }

    fn find_slowly(&self, name: &str) -> Result<Type<'_>, Error> {
        let mut named: Vec<_> = self
            .types()
            .filter(|ty| ty.name() == name || ty.qualified_name() == name)
            .collect();
        if named.iter().any(|ty| !ty.is_editor_twin()) {
            named.retain(|ty| !ty.is_editor_twin());
        }
        match named[..] {
            [only] => Ok(only),
            [] => name
                .parse()
                .ok()
                .and_then(|hash| self.by_hash(hash))
                .ok_or_else(|| {
                    let spelling = if name.contains("::") {
                        Type::qualified_name
                    } else {
                        Type::name
                    };
                    let nearest = suggest::nearest(
                        name,
                        self.types().filter(|ty| !ty.is_editor_twin()).map(spelling),
                    );
                    ErrorKind::UnknownType {
                        name: suggest::excerpt(name),
                        nearest: nearest.map(str::to_owned),
                    }
                    .into()
                }),
            _ => {
                let candidates = suggest::list(named.iter().map(|ty| ty.qualified_name()));
                Err(ErrorKind::AmbiguousType {
                    name: name.to_owned(),
                    candidates,
                }
                .into())
            }
        }
    }

    /// Whether an index means the same type in both.
    fn shares_types_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    /// `index` must exist.
    #[inline]
    pub(crate) fn at(&self, index: TypeIndex) -> Type<'_> {
        Type {
            registry: self,
            index,
        }
    }

    #[inline]
    pub(crate) fn node(&self, index: TypeIndex) -> &Node {
        &self.shared.nodes[index.get()]
    }

    #[inline]
    pub(crate) fn nodes(&self) -> &[Node] {
        &self.shared.nodes
    }

    pub(crate) fn name_of(&self, node: &Node) -> String {
        self.at(node.target).qualified_name().to_owned()
    }

    /// Why no value of `node`, an editor type or a broken one, can be read or written.
    #[cold]
    pub(crate) fn unusable(&self, node: &Node) -> Error {
        match &node.shape {
            Shape::Broken(culprit, fault) => ErrorKind::BrokenType {
                name: self.at(*culprit).qualified_name().to_owned(),
                fault: fault.clone(),
            }
            .into(),
            _ => ErrorKind::EditorType(self.name_of(node)).into(),
        }
    }

    /// The depth of the values inside one at `depth`.
    #[inline]
    pub(crate) fn deeper(&self, depth: usize) -> Result<usize, Error> {
        if depth < self.limits.depth {
            Ok(depth + 1)
        } else {
            Err(ErrorKind::TooDeep(self.limits.depth).into())
        }
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Registry")
            .field("build", &self.build())
            .field("types", &self.types().len())
            .finish_non_exhaustive()
    }
}
