//! Which resources a document is for.

use gamearc_core::Guid;
use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::{Json, Type};

use super::Patch;
use super::compile::{Compiler, Scope};
use super::syntax::{self, Fault, Object};
use crate::Error;
use crate::rules::server;

pub(super) const KEYS: &[&str] = &[
    "$type",
    "$guid",
    "$part",
    "$where",
    "$optional",
    "$from",
    "$remove",
    "$value",
    "$if",
    "$schema",
    "$recurse",
    "$variables",
];

pub(super) struct Header<'g, 'd> {
    pub(super) ty: Type<'g>,
    pub(super) target: Target<'d>,
    pub(super) removes: bool,
    /// The document without the keys above.
    pub(super) body: Object<'d>,
}

#[derive(Clone, Copy)]
pub(super) enum Target<'d> {
    Guid {
        guid: Guid,
        part: Option<u32>,
    },
    Where {
        pattern: Json<'d>,
        is_optional: bool,
    },
    /// The type's only resource.
    Only,
    Copy {
        donor: Json<'d>,
        guid: Guid,
        part: Option<u32>,
    },
}

impl<'c, 'd> Compiler<'c, 'd> {
    /// `None` if the document's `$if` does not hold.
    pub(super) fn header(&mut self, root: Json<'d>) -> Result<Option<Header<'c, 'd>>, Fault<'d>> {
        let body = Object::read_with_repeats(root, "")?;
        let mut body = body.ok_or_else(|| Fault::expected(root, "", "an object with `$type`"))?;
        // A type can have two fields of one name, so those are checked with their values.
        body.refuse_repeats("", |key| key.starts_with('$'))?;
        body.refuse_keywords("", KEYS)?;
        body.take("$schema");
        let Some(type_json) = body.take("$type") else {
            return Err(Fault::missing(root, "`$type`, such as \"keen::ItemInfo\","));
        };
        if !self.take_condition(&mut body, &Scope::root())? {
            return Ok(None);
        }

        let name = syntax::string(type_json, "$type", "a type's name")?;
        let workspace = self.world.workspace;
        let ty = match workspace.game.registry.find(name.trim()) {
            Ok(ty) => workspace.writable_type(ty.hash()),
            Err(_) if server::may_lack_type(&workspace.game, &name) => Err(Error::Server),
            Err(error) => Err(error.into()),
        };
        let ty = ty.map_err(|cause| Fault::new(type_json, "$type", cause))?;
        let removes = body.take_flag("$remove", "")?;
        let target = take_target(&mut body)?;
        let changes_too = match target {
            Target::Guid { .. } => false,
            Target::Copy { .. } => true,
            Target::Where { .. } | Target::Only => !body.members.is_empty(),
        };
        if removes && changes_too {
            return Err(Fault::expected(
                root,
                "",
                "either `$remove` or changes, but not both",
            ));
        }
        Ok(Some(Header {
            ty,
            target,
            removes,
            body,
        }))
    }

    /// The patch that merges the body of a document into its resource.
    pub(super) fn body(&mut self, header: &Header<'_, 'd>) -> Result<Patch<'d>, Fault<'d>> {
        if header.ty.kind() == Kind::Struct {
            return Ok(self.fields(header.body.clone(), header.ty, &Scope::root()));
        }
        self.patch(root_value(header)?, header.ty, &Scope::root())
    }

    /// The patch that makes a resource of the body of a document.
    pub(super) fn whole_body(&mut self, header: &Header<'_, 'd>) -> Result<Patch<'d>, Fault<'d>> {
        if header.ty.kind() == Kind::Struct {
            return self.whole_struct(header.body.clone(), header.ty, &Scope::root());
        }
        self.whole(root_value(header)?, header.ty, &Scope::root())
    }
}

/// The `$value` of a document whose type is not a struct.
fn root_value<'d>(header: &Header<'_, 'd>) -> Result<Json<'d>, Fault<'d>> {
    let mut body = header.body.clone();
    let value = body.take("$value");
    let value = value.ok_or_else(|| Fault::missing(body.json, "`$value`"))?;
    body.finish("", &["$value"])?;
    Ok(value)
}

fn take_target<'d>(body: &mut Object<'d>) -> Result<Target<'d>, Fault<'d>> {
    let guid = body.take("$guid").map(|json| syntax::guid(json, "$guid"));
    let part = body
        .take("$part")
        .map(|json| syntax::whole_number(json, "$part"));
    let (guid, part) = (guid.transpose()?, part.transpose()?);
    let target = match (guid, body.take("$where"), body.take("$from")) {
        (Some(guid), None, None) => Target::Guid { guid, part },
        (Some(Guid::NIL), None, Some(donor)) => {
            return Err(Fault::new(donor, "", Error::nil_guid_in_copy("$guid")));
        }
        (Some(guid), None, Some(donor)) => Target::Copy { donor, guid, part },
        (None, None, Some(_)) => {
            return Err(Fault::missing(
                body.json,
                "a new random `$guid` for the copy",
            ));
        }
        (None, _, None) if part.is_some() => {
            return Err(Fault::missing(
                body.json,
                "the `$guid` that `$part` belongs to",
            ));
        }
        (None, Some(pattern), None) => Target::Where {
            pattern,
            is_optional: body.take_flag("$optional", "")?,
        },
        (None, None, None) => Target::Only,
        (_, Some(pattern), _) => {
            let expected = "only one way of choosing resources; `$where` cannot be combined with \
                `$guid` or `$from`";
            return Err(Fault::expected(pattern, "$where", expected));
        }
    };
    if let Some(json) = body.take("$optional") {
        let cause = Error::Unsuitable {
            expected:
                "a `$where` next to `$optional`, which only allows a pattern to match nothing"
                    .to_owned(),
            found: "none".to_owned(),
        };
        return Err(Fault::new(json, "", cause));
    }
    Ok(target)
}
