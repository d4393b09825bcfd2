//! Criterion, with each sample paired with one of the baseline.
//!
//! A machine's speed drifts, so two benchmarks that run one after the other make a poor ratio. Here the baseline runs
//! right before every sample, and the ratio is the median over the pairs.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

#[derive(Clone, Copy)]
pub enum Target {
    AsFast(f64),
    TheTime(f64),
    /// No target, and shown as a speed.
    AnySpeed,
    /// No target, and shown as a time.
    AnyTime,
}

pub struct Ratios {
    criterion: Criterion,
    lines: Vec<String>,
}

/// Dropping what `work` returns is not counted.
pub fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed()
}

fn quantile(mut values: Vec<f64>, quarters: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) * quarters / 4]
}

impl Ratios {
    pub fn from_arguments() -> Self {
        let criterion = Criterion::default()
            .sample_size(15)
            .warm_up_time(Duration::from_millis(300))
            .measurement_time(Duration::from_secs(2));
        Self {
            criterion: criterion.configure_from_args(),
            lines: Vec::new(),
        }
    }

    /// Both closures do the work once, and return how long the part that counts took.
    pub fn compare(
        &mut self,
        name: &str,
        target: Target,
        mut baseline: impl FnMut() -> Duration,
        mut ours: impl FnMut() -> Duration,
    ) {
        const LONG_ENOUGH: Duration = Duration::from_millis(50);
        let mut pairs = Vec::new();
        let mut group = self.criterion.benchmark_group(name);
        group
            .sampling_mode(SamplingMode::Flat)
            .bench_function("gamearc", |bencher| {
                bencher.iter_custom(|iterations| {
                    let (mut theirs, mut runs) = (Duration::ZERO, 0);
                    while u64::from(runs) < iterations && theirs < LONG_ENOUGH {
                        (theirs, runs) = (theirs + baseline(), runs + 1);
                    }
                    let total: Duration = (0..iterations).map(|_| ours()).sum();
                    pairs.push((
                        (theirs / runs).as_secs_f64(),
                        (total / iterations as u32).as_secs_f64(),
                    ));
                    total
                });
            });
        group.finish();
        // The earlier ones were the warm-up.
        let pairs = &pairs[pairs.len().saturating_sub(15)..];
        if !pairs.is_empty() {
            self.lines.push(line(name, target, pairs));
        }
    }

    pub fn print(self) {
        println!(
            "\n| work | baseline | gamearc | ratio (quartiles) | target |\n|---|---|---|---|---|"
        );
        println!("{}", self.lines.join("\n"));
    }
}

fn line(name: &str, target: Target, pairs: &[(f64, f64)]) -> String {
    let over = |measure: &dyn Fn(&(f64, f64)) -> f64, quarters| {
        quantile(pairs.iter().map(measure).collect(), quarters)
    };
    let is_time = matches!(target, Target::TheTime(_) | Target::AnyTime);
    let [low, ratio, high] = [1, 2, 3].map(|quarters| {
        over(
            &|(theirs, ours)| {
                if is_time {
                    ours / theirs
                } else {
                    theirs / ours
                }
            },
            quarters,
        )
    });
    let verdict = |goal, is_met| format!("{goal}x, {}", if is_met { "met" } else { "MISSED" });
    let verdict = match target {
        Target::AsFast(goal) => verdict(goal, ratio >= goal),
        Target::TheTime(goal) => verdict(goal, ratio <= goal),
        Target::AnySpeed | Target::AnyTime => String::new(),
    };
    let [theirs, ours] =
        [over(&|pair| pair.0, 2), over(&|pair| pair.1, 2)].map(Duration::from_secs_f64);
    let unit = if is_time { "the time" } else { "as fast" };
    format!(
        "| {name} | {theirs:.1?} | {ours:.1?} | {ratio:.2}x {unit} ({low:.2} to {high:.2}) | {verdict} |"
    )
}
