#![cfg(feature = "threads")]

use std::thread;

use gamearc_core::Job;

#[test]
fn a_job_and_its_clones_keep_their_threads() {
    let thread_of = |job: &Job<'_>| job.workers().run(|| thread::current().id());
    let job = Job::new().threads(1);
    let first = thread_of(&job);
    assert_ne!(first, thread::current().id());
    for same in [&job, &job.clone(), &job.silent()] {
        assert_eq!(thread_of(same), first);
    }
    assert_eq!(job.clone().threads(3).workers().count(), 3);
    assert_eq!(job.workers().count(), 1);
}
