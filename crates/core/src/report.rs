//! What a verification found.

/// Everything that a `verify` call found: faults of type `F` and warnings of type `W`.
#[derive(Debug, Clone)]
#[must_use = "an archive is sound only if its report has no faults"]
pub struct Report<F, W> {
    faults: Vec<F>,
    warnings: Vec<W>,
}

impl<F, W> Report<F, W> {
    /// A report of these findings.
    pub fn new(faults: Vec<F>, warnings: Vec<W>) -> Self {
        Self { faults, warnings }
    }

    /// Whether there are no faults. There may be warnings.
    pub fn is_ok(&self) -> bool {
        self.faults.is_empty()
    }

    /// Damage: data that cannot be read, or that breaks a rule of the format.
    pub fn faults(&self) -> &[F] {
        &self.faults
    }

    /// What is valid but worth knowing.
    pub fn warnings(&self) -> &[W] {
        &self.warnings
    }

    /// The faults and the warnings.
    pub fn into_parts(self) -> (Vec<F>, Vec<W>) {
        (self.faults, self.warnings)
    }
}
