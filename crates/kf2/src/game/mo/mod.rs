//! MO: a model whose first object is animated by moving its vertices.
//!
//! ```
//! use gamearc_kf2::mo::{Animation, Frame, Mo, Target};
//! use gamearc_kf2::Tmd;
//!
//! # let file = gamearc_samples::kf2::tmd();
//! let mut model = Mo::new(Tmd::parse(&file)?);
//! let rest = model.rest_pose();
//! let raised: Vec<_> = rest.iter().map(|&[x, y, z]| [x, y - 100, z]).collect();
//! model.targets_mut().push(Target::between(&rest, &raised)?);
//!
//! let up = Frame { duration: 2048, target: 0, journey: vec![], reverse: false };
//! let down = Frame { reverse: true, ..up.clone() };
//! model.animations_mut().push(Animation { frames: vec![up, down] });
//!
//! let model = Mo::parse(&model.to_bytes()?)?;
//! assert_eq!(model.pose(0, 1024)?[0][1], rest[0][1] - 50);
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```

mod animation;
mod model;
mod tables;
mod target;

pub use animation::{Animation, Frame, WHOLE};
pub use model::Mo;
pub(crate) use tables::{measure, resembles_mo};
pub use target::Target;
