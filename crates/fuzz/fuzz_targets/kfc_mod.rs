#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gamearc_fuzz::kfc_mod(bytes));
