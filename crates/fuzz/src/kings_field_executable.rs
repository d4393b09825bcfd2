use gamearc::kf2::executable::Executable;
use gamearc::kf2::json::ExecutableTable;
use gamearc_samples::kf2 as samples;

/// The table and the sample release that the first byte of an input chooses.
pub fn chosen_executable_table(choice: u8) -> (ExecutableTable, Executable) {
    let tables: Vec<_> = ExecutableTable::all().collect();
    let file = match choice % 2 {
        0 => samples::executable(),
        _ => samples::japanese_executable(),
    };
    let table = tables[usize::from(choice / 2) % tables.len()];
    (table, Executable::parse(file).unwrap())
}

/// Reads a `GAME.EXE`. Importing what it exports must not change it.
pub fn kf2_executable(bytes: &[u8]) {
    let Ok(mut executable) = Executable::parse(bytes) else {
        return;
    };
    for table in ExecutableTable::all() {
        let text = table.to_json(&executable);
        let warnings = table.import(&mut executable, text.as_bytes()).unwrap();
        assert!(warnings.is_empty());
    }
    assert!(executable.into_bytes() == bytes);
}

/// Imports a table's file into a sample. The result must open, and take the file as no change.
pub fn kf2_executable_json(bytes: &[u8]) {
    let Some((&choice, text)) = bytes.split_first() else {
        return;
    };
    let (table, mut executable) = chosen_executable_table(choice);
    if table.import(&mut executable, text).is_err() {
        return;
    }
    let edited = executable.into_bytes();
    let mut again = Executable::parse(edited.clone()).unwrap();
    table.import(&mut again, text).unwrap();
    assert!(again.into_bytes() == edited);
}
