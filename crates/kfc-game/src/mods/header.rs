//! Which resources a document is for.

use gamearc_core::Guid;
use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::{Json, Type};

use crate::patch::syntax::{self, Fault, Object};
use crate::patch::{Compiler, Patch, Scope};
use crate::{Error, Game};

const KEYS: &[&str] = &[
    "$type",
    "$guid",
    "$part",
    "$where",
    "$optional",
    "$from",
    "$remove",
    "$value",
];

/// How the names of the types start that a server's executable may lack.
const CLIENT_PREFIXES: [&str; 8] = [
    "Render", "Model", "Sound", "Voice", "Vfx", "Ui", "FbUi", "Loca",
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

impl<'g, 'd> Header<'g, 'd> {
    /// `None` if `game` is a server, and the type is one that only a client knows.
    pub(super) fn read(root: Json<'d>, game: &'g Game) -> Result<Option<Self>, Fault<'d>> {
        let body = Object::read_with_repeats(root, "")?;
        let mut body = body.ok_or_else(|| Fault::expected(root, "", "an object with `$type`"))?;
        // A type can have two fields of one name, so those are checked with their values.
        body.refuse_repeats("", |key| key.starts_with('$'))?;
        body.refuse_keywords("", KEYS)?;
        let Some(type_json) = body.take("$type") else {
            return Err(missing(root, "`$type`, such as \"keen::ItemInfo\","));
        };
        let name = syntax::string(type_json, "$type", "a type's name")?;
        let ty = match game.registry.find(name.trim()) {
            Ok(ty) => ty,
            Err(_) if game.is_server() && is_a_clients(&name) => return Ok(None),
            Err(error) => return Err(Fault::new(type_json, "$type", error)),
        };
        let removes = body.take_flag("$remove", "")?;
        let target = Self::take_target(&mut body)?;
        let is_plain = matches!(target, Target::Guid { .. });
        if removes
            && !is_plain
            && (matches!(target, Target::Copy { .. }) || !body.members.is_empty())
        {
            return Err(Fault::expected(
                root,
                "",
                "either `$remove` or changes, and not both",
            ));
        }
        Ok(Some(Self {
            ty,
            target,
            removes,
            body,
        }))
    }

    fn take_target(body: &mut Object<'d>) -> Result<Target<'d>, Fault<'d>> {
        let guid = body
            .take("$guid")
            .map(|json| syntax::guid(json, "$guid"))
            .transpose()?;
        let part = body
            .take("$part")
            .map(|json| syntax::whole_number(json, "$part"))
            .transpose()?;
        let target = match (guid, body.take("$where"), body.take("$from")) {
            (Some(guid), None, None) => Target::Guid { guid, part },
            (Some(Guid::NIL), None, Some(donor)) => {
                let cause = Error::nil_guid_in_copy("$guid");
                return Err(Fault::new(donor, "", cause));
            }
            (Some(guid), None, Some(donor)) => Target::Copy { donor, guid, part },
            (None, None, Some(donor)) => return Err(missing(donor, "a `$guid` for the copy")),
            (None, _, None) if part.is_some() => {
                return Err(missing(body.json, "the `$guid` that `$part` is of"));
            }
            (None, Some(pattern), None) => Target::Where {
                pattern,
                is_optional: body.take_flag("$optional", "")?,
            },
            (None, None, None) => Target::Only,
            (_, Some(pattern), _) => {
                return Err(Fault::expected(
                    pattern,
                    "$where",
                    "no `$where` beside `$guid` or `$from`",
                ));
            }
        };
        body.refuse_keywords("", &["$value"])?;
        Ok(target)
    }

    /// The patch for the body. Its faults go to `compiler`.
    pub(super) fn compile(self, compiler: &mut Compiler<'d>) -> Option<Patch<'d>> {
        let mut body = self.body;
        compiler.keep(body.refuse_repeats("", |_| true))?;
        let scope = match self.target {
            Target::Copy { .. } => Scope::default().pairing_ids(),
            _ => Scope::default(),
        };
        if self.ty.kind() == Kind::Struct {
            return Some(compiler.fields(body, self.ty, &scope));
        }
        // A root that is no struct stands in `$value`.
        let value = body
            .take("$value")
            .ok_or_else(|| missing(body.json, "`$value`"));
        let patch = value.and_then(|value| {
            body.finish("", KEYS)?;
            compiler.patch(value, self.ty, &scope)
        });
        compiler.keep(patch)
    }
}

fn is_a_clients(type_name: &str) -> bool {
    let short = type_name.trim().rsplit("::").next().unwrap_or_default();
    CLIENT_PREFIXES
        .iter()
        .any(|prefix| short.starts_with(prefix))
}

pub(super) fn missing<'d>(json: Json<'d>, what: &str) -> Fault<'d> {
    let cause = Error::Unsuitable {
        expected: format!("{what} among the document's fields"),
        found: "none".to_owned(),
    };
    Fault::new(json, "", cause)
}
