//! Compiling every type of an executable of the real size.

use std::hint::black_box;

use gamearc::kfc_resource::Registry;
use gamearc_samples::kfc::{Layout, real_sized_executable, registry, with_crowd};

use crate::ratios::{Ratios, Target, timed};

fn compile_all(executable: &[u8]) -> Registry {
    let registry = Registry::from_executable(executable).unwrap();
    assert!(registry.types().all(|ty| ty.fault().is_none()));
    registry
}

pub fn compiling(ratios: &mut Ratios) {
    let executable = real_sized_executable(&with_crowd(&registry(Layout::Release)));
    // A compiler that works from whole definitions must read these too.
    let with_definitions = || {
        let registry = compile_all(&executable);
        for ty in registry.types() {
            black_box(ty.def());
        }
        registry
    };
    ratios.compare(
        "compile all of 12,000 types",
        Target::AsFast(1.5),
        || timed(with_definitions),
        || timed(|| compile_all(&executable)),
    );
}
