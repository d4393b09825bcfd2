#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gamearc_fuzz::kf2_executable(bytes));
