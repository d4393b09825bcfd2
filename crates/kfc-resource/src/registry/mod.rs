//! The types of one build of the game.

mod builder;
mod by_name;
mod compile;
mod def;
mod executable;
mod json;
mod kind;
mod limits;
mod nesting;
pub(crate) mod node;
mod outline;
mod rust;
mod table;
mod ty;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use gamearc_core::TypeHash;
use gamearc_core::fs::FileBytes;
use gamearc_core::text::wording;

pub use self::builder::Builder;
pub use self::compile::TypeFault;
pub use self::def::{Attribute, EnumValue, FieldDef, TypeDef, TypeFlags, TypeIndex};
pub use self::kind::Kind;
pub use self::limits::Limits;
use self::node::{Member, Node, Shape};
use self::table::TypeTable;
pub use self::ty::{Field, Type};
use crate::error::excerpt;
use crate::{Error, ErrorKind};

/// A validated set of types. Clones share their data.
///
/// A type with an invalid description does not stop the registry from loading. Only the values that
/// use that type fail.
#[derive(Clone)]
pub struct Registry {
    table: Arc<TypeTable>,
    build: Arc<str>,
    pub(crate) limits: Limits,
}

impl Registry {
    /// Validates `types`, which refer to each other by position. `build` names the game's build,
    /// and may be empty.
    pub fn new(types: Vec<TypeDef>, build: impl Into<String>) -> Self {
        Self::over(TypeTable::compiled(types)).with_build(build)
    }

    fn over(table: TypeTable) -> Self {
        Self {
            table: Arc::new(table),
            build: Arc::default(),
            limits: Limits::new(),
        }
    }

    /// Loads the game's executable or a registry's JSON form, whichever the file is.
    ///
    /// Fails if the file cannot be read, or as [`from_executable`](Self::from_executable) and
    /// [`from_json`](Self::from_json) do.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_file(&FileBytes::open(path)?)
    }

    /// Like [`open`](Self::open), for a file that is open. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn from_file(file: &FileBytes) -> Result<Self, Error> {
        let loaded = if file.starts_with(b"MZ") {
            Self::from_executable(file)
        } else {
            Self::from_json(file)
        };
        loaded.map_err(|error| error.in_file(Some(file.path())))
    }

    /// Sets the limits for values of these types.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets the name of the game's build, which the JSON form stores as `version`.
    pub fn with_build(mut self, build: impl Into<String>) -> Self {
        self.build = build.into().into();
        self
    }

    /// Returns the name of the game's build. It is empty for types from an executable, unless it
    /// has been set.
    pub fn build(&self) -> &str {
        &self.build
    }

    /// Returns every type, in the order of their indices.
    pub fn types(&self) -> impl ExactSizeIterator<Item = Type<'_>> + Clone {
        self.table.indices().map(|index| self.at(index))
    }

    /// Returns the type at `index`. An index of another registry gives an unrelated type, or
    /// `None`.
    pub fn get(&self, index: TypeIndex) -> Option<Type<'_>> {
        (index.get() < self.table.len()).then(|| self.at(index))
    }

    /// Returns the type whose qualified name has this hash.
    pub fn by_hash(&self, hash: TypeHash) -> Option<Type<'_>> {
        self.table.by_hash(hash).map(|index| self.at(index))
    }

    /// Finds a type by its qualified name, its short name, or its hash as eight hex digits.
    ///
    /// Many types have a copy for the editor in `keen::ds`, and a short name prefers the type
    /// outside that namespace. Fails if several types have the name, or if none has; in that case
    /// the error suggests a similar name.
    pub fn find(&self, name: &str) -> Result<Type<'_>, Error> {
        if let Some(ty) = self.by_qualified_name(name) {
            return Ok(ty);
        }
        match &self.all_named(name)[..] {
            [only] => Ok(*only),
            [] => {
                let by_hash = name.parse().ok().and_then(|hash| self.by_hash(hash));
                by_hash.ok_or_else(|| self.unknown_type(name))
            }
            several => Err(Error::from(ErrorKind::AmbiguousType {
                name: name.to_owned(),
                candidates: wording::listed(several.iter().map(|ty| ty.qualified_name())),
            })),
        }
    }

    pub(crate) fn by_qualified_name(&self, name: &str) -> Option<Type<'_>> {
        self.by_hash(TypeHash::of(name))
            .filter(|ty| ty.qualified_name() == name)
    }

    /// Searches all types for `name`. The editor's twins count only if nothing else has it.
    fn all_named(&self, name: &str) -> Vec<Type<'_>> {
        let mut named: Vec<_> = self
            .types()
            .filter(|ty| ty.name() == name || ty.qualified_name() == name)
            .collect();
        if named.iter().any(|ty| !ty.is_editor_twin()) {
            named.retain(|ty| !ty.is_editor_twin());
        }
        named
    }

    /// The error for `name`, with a suggestion that is qualified if `name` is.
    fn unknown_type(&self, name: &str) -> Error {
        let candidates = self.types().filter(|ty| !ty.is_editor_twin());
        let nearest = if name.contains("::") {
            wording::nearest(name, candidates.map(Type::qualified_name))
        } else {
            wording::nearest(name, candidates.map(Type::name))
        };
        Error::from(ErrorKind::UnknownType {
            name: excerpt(name),
            nearest: nearest.map(str::to_owned),
        })
    }

    /// Whether an index means the same type in both.
    fn shares_types_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.table, &other.table)
    }

    /// The type at `index`, which must exist.
    #[inline]
    pub(crate) fn at(&self, index: TypeIndex) -> Type<'_> {
        Type {
            registry: self,
            index,
        }
    }

    #[inline]
    pub(crate) fn node(&self, index: TypeIndex) -> &Node {
        self.table.node(index)
    }

    pub(crate) fn name_of(&self, node: &Node) -> String {
        self.at(node.target).qualified_name().to_owned()
    }

    /// The error for asking the struct `owner`, which has these `members`, for the field `name`.
    #[cold]
    pub(crate) fn unknown_field(&self, owner: &Node, members: &[Member], name: &str) -> Error {
        Error::from(ErrorKind::UnknownField {
            owner: self.name_of(owner),
            name: excerpt(name),
            hint: wording::hint(name, members.iter().map(|member| &*member.name)),
        })
    }

    /// Why no value of `node`, an editor type or a broken one, can be read or written.
    #[cold]
    pub(crate) fn unusable(&self, node: &Node) -> Error {
        match &node.shape {
            Shape::Broken(culprit, fault) => Error::from(ErrorKind::BrokenType {
                name: self.at(*culprit).qualified_name().to_owned(),
                fault: fault.clone(),
            }),
            _ => ErrorKind::EditorType(self.name_of(node)).into(),
        }
    }

    /// The depth of the values inside one at `depth`, unless that is beyond the limit.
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
