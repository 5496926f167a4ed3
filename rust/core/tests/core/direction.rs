//! The files of a folder import each other in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// For each file, the others that it imports from, directly or through the folder's `mod.rs`.
fn imports(folder: &str) -> BTreeMap<String, BTreeSet<String>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder);
    let read = |name: &str| fs::read_to_string(folder.join(format!("{name}.rs"))).unwrap();
    let index = read("mod");
    let mut file_of = BTreeMap::new();
    for line in index.lines().filter(|line| !line.starts_with("//")) {
        let mut words = words(line).skip_while(|word| !["mod", "use"].contains(word)).skip(1);
        if let Some(file) = words.next().filter(|&file| file != "crate") {
            file_of.extend(words.chain([file]).map(|name| (name, file)));
        }
    }
    let imported = |file: &str| {
        let text = read(file);
        let paths = text.split("use super::").skip(1).map(|rest| rest.split(';').next().unwrap());
        let names = paths
            .flat_map(|path| words(path).take(if path.starts_with('{') { usize::MAX } else { 1 }));
        names
            .filter_map(|name| file_of.get(name))
            .filter(|&&other| other != file)
            .map(|other| other.to_string())
            .collect()
    };
    file_of.values().map(|&file| (file.to_string(), imported(file))).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for folder in ["facet", "column"] {
        let mut left = imports(folder);
        assert!(left.values().map(BTreeSet::len).sum::<usize>() > left.len(), "{left:?}");
        while let Some(lowest) = left
            .iter()
            .find(|(_, imported)| imported.iter().all(|file| !left.contains_key(file)))
            .map(|(file, _)| file.clone())
        {
            left.remove(&lowest);
        }
        assert!(left.is_empty(), "a circle in {folder}, among {left:?}");
    }
}
