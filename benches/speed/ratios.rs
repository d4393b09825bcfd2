//! Criterion, with each sample paired with one of the baseline.
//!
//! A machine's speed drifts, so two benchmarks that run one after the other make a poor ratio. Here
//! the baseline runs right before every sample, and the ratio is the median over the pairs.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

const SAMPLES: usize = 15;

#[derive(Clone, Copy)]
pub enum Target {
    /// At least this many times the baseline's speed.
    AsFast(f64),
    /// At most this many times the baseline's time.
    TheTime(f64),
    /// No target, and shown as a speed.
    AnySpeed,
    /// No target, and shown as a time.
    AnyTime,
}

impl Target {
    fn is_time(self) -> bool {
        matches!(self, Self::TheTime(_) | Self::AnyTime)
    }

    fn verdict(self, ratio: f64) -> String {
        match self {
            Self::AsFast(goal) if ratio >= goal => format!("{goal}x, met"),
            Self::TheTime(goal) if ratio <= goal => format!("{goal}x, met"),
            Self::AsFast(goal) | Self::TheTime(goal) => format!("{goal}x, MISSED"),
            Self::AnySpeed | Self::AnyTime => String::new(),
        }
    }
}

/// The seconds that one run took on each side, measured right after each other.
struct Pair {
    baseline: f64,
    ours: f64,
}

pub struct Ratios {
    criterion: Criterion,
    group: &'static str,
    rows: Vec<String>,
}

/// How long `work` takes. Dropping what it returns is not counted.
pub fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed()
}

impl Ratios {
    pub fn from_arguments() -> Self {
        let criterion = Criterion::default()
            .sample_size(SAMPLES)
            .warm_up_time(Duration::from_millis(300))
            .measurement_time(Duration::from_secs(2));
        Self {
            criterion: criterion.configure_from_args(),
            group: "",
            rows: Vec::new(),
        }
    }

    /// The rows that follow belong to `group`.
    pub fn begin_group(&mut self, group: &'static str) {
        self.group = group;
    }

    /// Measures one row. Both closures do the work once, and return how long the part that counts
    /// took.
    pub fn compare(
        &mut self,
        name: &str,
        target: Target,
        mut baseline: impl FnMut() -> Duration,
        mut ours: impl FnMut() -> Duration,
    ) {
        let mut pairs = Vec::new();
        let mut sample = |iterations: u64| {
            let baseline = mean_time(&mut baseline, iterations);
            let total: Duration = (0..iterations).map(|_| ours()).sum();
            pairs.push(Pair {
                baseline: baseline.as_secs_f64(),
                ours: (total / iterations as u32).as_secs_f64(),
            });
            total
        };
        let mut group = self.criterion.benchmark_group(self.group);
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function(name, |bencher| bencher.iter_custom(&mut sample));
        group.finish();

        // There are none if the command line filters this row out.
        if !pairs.is_empty() {
            let warm_up = pairs.len().saturating_sub(SAMPLES);
            self.rows.push(row(name, target, &pairs[warm_up..]));
        }
    }

    pub fn print(self) {
        println!("\n| work | baseline | gamearc | ratio (quartiles) | target |");
        println!("|---|---|---|---|---|");
        println!("{}", self.rows.join("\n"));
    }
}

/// The mean of up to `most_runs` runs. A slow baseline stops early.
fn mean_time(mut run: impl FnMut() -> Duration, most_runs: u64) -> Duration {
    const LONG_ENOUGH: Duration = Duration::from_millis(50);
    let mut total = Duration::ZERO;
    let mut runs = 0;
    while u64::from(runs) < most_runs && total < LONG_ENOUGH {
        total += run();
        runs += 1;
    }
    total / runs
}

/// The lower quartile, the median and the upper quartile.
fn quartiles(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarters| values[(values.len() - 1) * quarters / 4])
}

fn median_time(seconds: impl Iterator<Item = f64>) -> Duration {
    let [_, median, _] = quartiles(seconds);
    Duration::from_secs_f64(median)
}

fn row(name: &str, target: Target, pairs: &[Pair]) -> String {
    let baseline = median_time(pairs.iter().map(|pair| pair.baseline));
    let ours = median_time(pairs.iter().map(|pair| pair.ours));
    let [low, ratio, high] = if target.is_time() {
        quartiles(pairs.iter().map(|pair| pair.ours / pair.baseline))
    } else {
        quartiles(pairs.iter().map(|pair| pair.baseline / pair.ours))
    };
    let unit = if target.is_time() {
        "the time"
    } else {
        "as fast"
    };
    let ratios = format!("{ratio:.2}x {unit} ({low:.2} to {high:.2})");
    let verdict = target.verdict(ratio);
    format!("| {name} | {baseline:.1?} | {ours:.1?} | {ratios} | {verdict} |")
}
